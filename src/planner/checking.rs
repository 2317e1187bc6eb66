//! Judges a plan from anywhere.

use super::trip::swept;
use crate::freespace::{Purpose, Workspace};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::motion::path::{length, turning};
use crate::verify::{SOUND_ROUNDING, Terms, faults};
use crate::{Fault, FaultKind, Field, Mower, Place, Plan, Point, Report, Settings, Waypoint};

/// No coordinate or angle of a real waypoint is larger.
const LARGEST_NUMBER: f64 = 1e9;

/// Judges any plan: closure, headings, coverage, clearance and its stated figures.
///
/// It must cut all that the cutter reaches from where the body can turn with 5% of a cut width to spare, in the
/// region of the start or else the largest. The settings' overlap plays no part.
pub fn check(field: &Field, mower: &Mower, settings: &Settings, plan: &Plan) -> Result<Report> {
    let Some(first) = plan.waypoints.first() else {
        return Err(Error::new(ErrorKind::InvalidFile, "the plan has no waypoints"));
    };
    require_numbers(&plan.waypoints, "the plan")?;
    require_numbers(&plan.driven_before, "the track driven before")?;
    let earlier = plan.driven_before.first().map(|began| Place::new(began.x, began.y, None));
    let home = settings.start.or(field.dock).or(earlier);
    let space = Workspace::new(field, mower, settings, home, Purpose::Judging, &Budget::new(None, 0, &()))?;

    let frame = &space.site.frame;
    let to = home.map(|home| space.stand(home).at);
    let from = if earlier.is_some() { Some(frame.local(first.coord())) } else { to };
    let done = swept(&space, &frame.local_course(&plan.driven_before));
    let mut faults = faults(
        &frame.local_course(&plan.waypoints),
        &space,
        &Terms { from, to, done: &done, rounding: SOUND_ROUNDING },
    );

    let (length, rounding) = (length(&plan.waypoints), SOUND_ROUNDING * mower.cut_width);
    let mut figure =
        |message| faults.push(Fault { kind: FaultKind::Figure, at: Point::new(first.x, first.y), message });
    // A plan file need not state its length.
    if plan.length != 0.0 && (plan.length - length).abs() > rounding + 1e-6 * length {
        figure(format!("the stated length {} is not the measured {length}", plan.length));
    }
    if plan.lower_bound > length + rounding {
        figure(format!("the lower bound {} exceeds the length {length}", plan.lower_bound));
    }
    Ok(Report { length, turning: turning(&plan.waypoints), faults })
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
