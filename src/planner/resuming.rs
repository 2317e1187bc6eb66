//! Plans what an interrupted run has left.

use super::assemble::{finished, verified};
use super::checking::{require_numbers, require_segments};
use super::describe::describe;
use super::finding::find;
use super::found::Found;
use super::status::Status;
use super::trip::{ON_THE_LEG, Trip};
use crate::freespace::FreeSpace;
use crate::geometry::{ROUNDING, Vector, edge_index, nearest_on, region_of};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::motion::{Path, Step};
use crate::passes::{LapCounts, Laps, close_levels, patches, stretches_where};
use crate::problem::{Journey, Problem, Purpose};
use crate::routing::{Detour, chain, splice, tidy};
use crate::{Field, Mower, Observer, Place, Plan, Resume, Settings, Waypoint};

/// The robot is waiting, so without a time limit a replan does this share of a plan's work.
const EFFORT: f64 = 0.05;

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
    mower.validate()?;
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
    let (track, rest, is_on_plan) = caught_up(from, ON_THE_LEG * mower.cut_width);
    let journey = Journey { from: Some(from.pose), home: Some(home), driven: &track };
    let space = FreeSpace::new(Problem::new(field, mower, settings, &journey, Purpose::Planning)?, &budget)?;

    let rest = space.problem.site.frame.import(&rest);
    if let Some(curved) = &space.curved {
        require_segments(&from.segments)?;
        let arcs = space.problem.site.frame.import_segments(&from.segments);
        let (found, trip) =
            super::curved::resumed((&space, curved), (&arcs, &rest), settings, EFFORT, &budget, &status)?;
        return Ok(Plan { driven_before: track, ..describe(found, &space, &trip, mower, settings) });
    }
    let trip = Trip::resumed(&space, &rest)?;
    let found = match continued(&rest, &space, &trip) {
        Some(old) if is_on_plan => old,
        old => {
            let old = old.or_else(|| diverted(&rest, &space, &trip, &budget));
            let new = find(&space, &trip, settings, EFFORT, &budget, &status)?;
            let cost = |found: &Found| space.problem.objective.of(&found.path);
            old.filter(|old| cost(old) < cost(&new)).unwrap_or(new)
        }
    };
    Ok(Plan { driven_before: track, ..describe(found, &space, &trip, mower, settings) })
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
fn continued(rest: &Path, space: &FreeSpace, trip: &Trip) -> Option<Found> {
    let (pose, next) = (space.problem.ends.from?, rest.first()?.at);
    let mut path = Path::default();
    if pose.at.distance(next) < 1e-6 {
        path.extend(pose.yaw.map(|yaw| Step::new(next, yaw).idle()));
    } else if space.ground.contains(next) {
        path.clone_from(&trip.leaving);
        path.join(&space.connect(trip.gates()?.0, next).ok()?);
        path.pop();
        path = path.idle();
    } else {
        return None;
    }
    path.extend(rest.iter());
    verified(tidy(&path, space), &space.problem).ok().map(Found::from)
}

/// `rest` led round what now stands in its way, with laps along the new edges. A footprint would need close laps too.
fn diverted(rest: &Path, space: &FreeSpace, trip: &Trip, budget: &Budget) -> Option<Found> {
    let problem = &space.problem;
    if rest.is_empty() || !close_levels(space).is_empty() {
        return None;
    }
    let (from, to) = trip.gates()?;
    let mut path = Path::along(&[from]);
    let stretches = rest.windows(2).flat_map(|leg| space.ground.stretches(leg[0].at, leg[1].at));
    for (a, b) in stretches.chain((!problem.ends.is_open).then_some((to, to))) {
        chain(&mut path, vec![Detour::Fixed(Path::along(&[a, b]))], space);
    }
    let uncut = edge_index(&region_of(&problem.left_by(&path, &problem.cells, ROUNDING)));
    let is_needed = |a, b| uncut.within(a, b, problem.robot.cutter.radius).next().is_some();
    let laps = patches(space).into_iter().flat_map(|patch| Laps::new(space, &patch, LapCounts::everywhere(1)).paths);
    let detours: Vec<_> = laps.flat_map(|lap| stretches_where(&lap, is_needed)).map(Detour::along).collect();
    finished(splice(&path, &detours, space), space, trip, &|path| path, budget).ok()
}
