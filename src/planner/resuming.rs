//! Plans what an interrupted run has left.

use super::assemble::{finished, verified};
use super::checking::require_numbers;
use super::describe::describe;
use super::status::Status;
use super::trip::Trip;
use super::{Found, find};
use crate::freespace::{Purpose, Workspace};
use crate::geometry::{ROUNDING, Vector, edge_index, nearest_on, region_of};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::motion::path::{Course, append, cost, forwards, waypoint};
use crate::routing::tidy;
use crate::routing::{Detour, chain, splice, stretches_where};
use crate::{Field, Mower, Observer, Place, Plan, Resume, Settings, Waypoint};

/// The robot is waiting, so without a time limit a replan does this share of a plan's work.
const EFFORT: f64 = 0.05;
/// A robot this near to the leg that it was on, in cut widths, has driven that leg so far.
const ON_THE_LEG: f64 = 0.25;

/// Plans what an interrupted run has left, from the present pose to the start or the dock, or else to where the run
/// began.
///
/// If the rest of the old plan is still sound and the robot is on it, that rest is the answer.
pub fn resume(
    field: &Field,
    mower: &Mower,
    settings: &Settings,
    from: &Resume,
    observer: &dyn Observer,
) -> Result<Plan> {
    settings.validate(mower)?;
    let Place { position, yaw } = from.pose;
    require_numbers(&[Waypoint::new(position.x, position.y, yaw.unwrap_or(0.0), false)], "the present pose")?;
    require_numbers(&from.track, "the track")?;
    require_numbers(&from.rest, "the rest of the plan")?;
    let began = from.rest.last().or(from.track.first()).map(|w| Place::new(w.x, w.y, None));
    let home = settings.start.or(field.dock).or(began).ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidStart,
            "there is nowhere to return to: the track is empty, and no start or dock is given",
        )
    })?;
    let budget = Budget::new(settings.time_limit, settings.seed, observer);
    let status = Status::new(observer);
    let space = Workspace::new(field, mower, settings, Some(home), Purpose::Planning, &budget)?.for_resuming();

    let (track, rest, is_on_plan) = caught_up(from, ON_THE_LEG * mower.cut_width);
    let frame = &space.site.frame;
    let rest = frame.local_course(&rest);
    let trip = Trip::resumed(&space, &frame.local_course(&track), &rest, from.pose, home)?;
    let found = match continued(&rest, &space, &trip) {
        Some(course) if is_on_plan => Found { course, grid_lower_bound: None },
        old => {
            let old = old.or_else(|| diverted(&rest, &space, &trip, &budget));
            let new = find(&space, &trip, settings, EFFORT, &budget, &status)?;
            let is_cheaper = |old: &Course| cost(old, space.turn_cost) < cost(&new.course, space.turn_cost);
            old.filter(is_cheaper).map_or(new, |course| Found { course, grid_lower_bound: None })
        }
    };
    Ok(Plan { driven_before: track, ..describe(&found, &space, &trip, mower) })
}

/// The track and the rest of the plan, divided where the robot is if that is within `near` of its leg.
fn caught_up(from: &Resume, near: f64) -> (Vec<Waypoint>, Vec<Waypoint>, bool) {
    let (mut track, mut rest) = (from.track.clone(), from.rest.clone());
    let mut is_on_plan = false;
    if let Some(&leg) = rest.first() {
        let here = from.pose.position.coord();
        let reached = nearest_on(here, leg.coord(), rest.get(1).unwrap_or(&leg).coord());
        is_on_plan = reached.distance(here) <= near;
        if is_on_plan && reached != leg.coord() {
            rest[0] = Waypoint { x: reached.x, y: reached.y, ..leg };
            track.pop();
            track.extend([leg, rest[0]]);
        }
    }
    // Nothing is known to be cut between this track's end and whatever a later one adds.
    if let Some(&last) = track.last().filter(|last| last.blade) {
        track.push(Waypoint { blade: false, ..last });
    }
    (track, rest, is_on_plan)
}

/// The way from the present pose onto `rest` and along it, if that is sound.
fn continued(rest: &[Waypoint], space: &Workspace, trip: &Trip) -> Option<Course> {
    let ((pose, _), next) = (trip.stands?, rest.first()?.coord());
    let mut course = Course::new();
    if pose.at.distance(next) < 1e-6 {
        course.extend(pose.yaw.map(|yaw| Waypoint { blade: false, ..waypoint(next, yaw) }));
    } else {
        course.clone_from(&trip.leaving);
        append(&mut course, &space.travel(trip.gates()?.0, next)?);
        course.pop();
        course.iter_mut().for_each(|waypoint| waypoint.blade = false);
    }
    course.extend(rest);
    verified(tidy(&course, &space.cutter, &space.ground), space, trip).ok()
}

/// `rest` led round what now stands in its way, with laps along the new edges. A footprint would need close laps too.
fn diverted(rest: &[Waypoint], space: &Workspace, trip: &Trip, budget: &Budget) -> Option<Course> {
    if rest.is_empty() || !space.close_levels().is_empty() {
        return None;
    }
    let (from, to) = trip.gates()?;
    let mut course = forwards(&[from]);
    let stretches = rest.windows(2).flat_map(|leg| space.ground.stretches(leg[0].coord(), leg[1].coord()));
    for (a, b) in stretches.chain([(to, to)]) {
        chain(&mut course, vec![Detour::Fixed(forwards(&[a, b]))], space);
    }
    let left = space.cutter.widened(ROUNDING).leaves(&space.cells, &trip.done, &course);
    let uncut = edge_index(&region_of(&left));
    let is_needed = |a, b| uncut.within(a, b, space.cutter.radius).next().is_some();
    let laps = space.patches().into_iter().flat_map(|patch| space.laps(&patch, 1).paths);
    let detours: Vec<_> = laps.flat_map(|lap| stretches_where(&lap, is_needed)).map(Detour::along).collect();
    finished(splice(&course, &detours, space), space, trip, budget).ok()
}
