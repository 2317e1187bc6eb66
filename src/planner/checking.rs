//! Judges a plan from anywhere.

use crate::geometry::SOUND_ROUNDING;
use crate::model::error::{Error, ErrorKind, Result};
use crate::problem::{Journey, Problem, Purpose};
use crate::verify::{faults, faults_of_segments};
use crate::{Fault, FaultKind, Field, Mower, Place, Plan, PlanSegment, Point, Report, Settings, Waypoint};

/// No coordinate or angle of a real waypoint is larger.
const LARGEST_NUMBER: f64 = 1e9;
/// No real segment turns by more radians.
const LARGEST_ARC: f64 = 6.3;

/// Judges any plan: closure, headings, turns, coverage, clearance, the blade and its stated figures.
///
/// It must cut all that the cutter reaches from where the body can turn with 5% of a cut width to spare, in the
/// region of the start or else the largest. An overlap or a tracking error that the settings give narrows the cutter.
pub fn check(field: &Field, mower: &Mower, settings: &Settings, plan: &Plan) -> Result<Report> {
    mower.validate()?;
    settings.validate(mower)?;
    let Some(first) = plan.waypoints.first() else {
        return Err(Error::new(ErrorKind::InvalidFile, "the plan has no waypoints"));
    };
    require_numbers(&plan.waypoints, "the plan")?;
    require_numbers(&plan.driven_before, "the track driven before")?;
    require_segments(&plan.segments)?;
    let earlier = plan.driven_before.first().map(|began| Place::new(began.x, began.y, None));
    let home = settings.start.or(field.dock).or(earlier);
    let from = earlier.map(|_| Place::new(first.x, first.y, None));
    let problem =
        Problem::new(field, mower, settings, &Journey { from, home, driven: &plan.driven_before }, Purpose::Judging)?;

    let path = problem.site.frame.import(&plan.waypoints);
    let mut faults = faults(&path, &problem, SOUND_ROUNDING);
    faults.extend(faults_of_segments(&plan.segments, &path, &problem, SOUND_ROUNDING));
    let (length, rounding) = (path.length() * problem.site.frame.unit(), SOUND_ROUNDING * mower.cut_width);
    let mut figure =
        |message| faults.push(Fault { kind: FaultKind::Figure, at: Point::new(first.x, first.y), message });
    // A plan file need not state its length.
    if plan.length != 0.0 && (plan.length - length).abs() > rounding + 1e-6 * length {
        figure(format!("the stated length {} is not the measured {length}", plan.length));
    }
    if plan.lower_bound > length + rounding {
        figure(format!("the lower bound {} exceeds the length {length}", plan.lower_bound));
    }
    Ok(Report { length, turning: path.turning(), faults })
}

/// Refuses segments that hold anything but numbers of an earthly size.
pub(super) fn require_segments(segments: &[PlanSegment]) -> Result<()> {
    let is_sane = |it: &PlanSegment| {
        [it.x, it.y, it.yaw, it.length].iter().all(|value| value.abs() < LARGEST_NUMBER)
            && (it.length * it.curvature).abs() <= LARGEST_ARC
    };
    if let Some(index) = segments.iter().position(|it| !is_sane(it)) {
        let message = format!(
            "segment {index} of the plan must have finite numbers below 1e9, and turn by a full circle at most"
        );
        return Err(Error::new(ErrorKind::InvalidFile, message));
    }
    Ok(())
}

/// Refuses waypoints that hold anything but numbers of an earthly size.
pub(super) fn require_numbers(waypoints: &[Waypoint], name: &str) -> Result<()> {
    let is_sane = |w: &Waypoint| [w.x, w.y, w.yaw].iter().all(|value| value.abs() < LARGEST_NUMBER);
    let Some(index) = waypoints.iter().position(|w| !is_sane(w)) else { return Ok(()) };
    let Waypoint { x, y, yaw, .. } = waypoints[index];
    let message =
        format!("waypoint {index} of {name} is ({x}, {y}, {yaw}), but each must be a finite number below 1e9");
    Err(Error::new(ErrorKind::InvalidFile, message))
}
