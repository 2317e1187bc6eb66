//! Joins the lawns' tours and laps into one verified course.

use geo::Coord;

use super::job::Job;
use super::trip::Trip;
use crate::freespace::Workspace;
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::plan::Waypoint;
use crate::model::settings::LapOrder;
use crate::motion::path::{Course, append, forwards};
use crate::routing::{Detour, chain, mend, splice};
use crate::routing::{rest_blade, tidy};
use crate::verify::faults;

/// The course that drives `paths`, one for each of `jobs`, on `trip`.
pub(super) fn assemble(
    jobs: &[Job],
    paths: &[Vec<Coord>],
    space: &Workspace,
    trip: &Trip,
    budget: &Budget,
) -> Result<Course> {
    let gates = trip.gates();
    let mut course = gates.map_or_else(Course::new, |(from, _)| forwards(&[from]));
    let mut waiting: Vec<_> = jobs.iter().zip(paths).map(|(job, path)| (job.edge(), job, path)).collect();
    while !waiting.is_empty() {
        let distance = |index: usize| course.last().map_or(0.0, |here| waiting[index].0.distance(here.coord()));
        let nearest = (0..waiting.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let (_, job, path) = waiting.remove(nearest);
        mow(&mut course, job, path);
    }
    if course.is_empty() {
        course = forwards(&[space.ground.nearest(Coord::zero())]);
    }
    let end = gates.map_or(course[0].coord(), |(_, to)| to);
    chain(&mut course, vec![Detour::Fixed(forwards(&[end]))], space);
    finished(course, space, trip, budget)
}

/// `course`, which runs on the ground between the gates of `trip`, mended, taken to the trip's ends and verified.
pub(super) fn finished(course: Course, space: &Workspace, trip: &Trip, budget: &Budget) -> Result<Course> {
    let mown = mend(course, &space.cells, &trip.done, space, budget)?;

    let mut course = trip.leaving.clone();
    append(&mut course, &mown);
    append(&mut course, &trip.arriving);
    // The robot ends with the blade off, and as it should stand where it has room to turn.
    let wanted = trip.stands.and_then(|(_, to)| to.yaw.filter(|_| space.ground.contains(to.at)));
    course.extend(course.last().map(|&last| Waypoint { yaw: wanted.unwrap_or(last.yaw), blade: false, ..last }));
    let course = rest_blade(tidy(&course, &space.cutter, &space.ground), &trip.done, space);
    verified(tidy(&course, &space.cutter, &space.ground), space, trip)
}

/// Continues `course` over one lawn.
fn mow(course: &mut Course, job: &Job, path: &[Coord]) {
    let (space, laps) = (job.space, job.whole_laps.clone());
    let lanes = match job.ends {
        _ if path.is_empty() => return chain(course, laps, space),
        Some(_) => vec![Detour::Fixed(forwards(path))],
        None => vec![Detour::Loop(path.to_vec())],
    };
    match job.settings.lap_order {
        LapOrder::First => [laps, lanes].into_iter().for_each(|part| chain(course, part, space)),
        LapOrder::Last => [lanes, laps].into_iter().for_each(|part| chain(course, part, space)),
        LapOrder::Any => {
            let from = course.len().saturating_sub(1);
            chain(course, lanes, space);
            let here = course.split_off(from);
            course.extend(splice(&here, &laps, space));
        }
    }
}

/// `course`, if it is sound as it will leave the library: rounded to the field's coordinates.
pub(super) fn verified(course: Course, space: &Workspace, trip: &Trip) -> Result<Course> {
    let frame = &space.site.frame;
    let Some(fault) =
        faults(&frame.local_course(&frame.world_course(&course)), space, &trip.terms()).into_iter().next()
    else {
        return Ok(course);
    };
    let message = format!(
        "the planner's tour failed its own check, so it is withheld: {}; please report this field",
        fault.message
    );
    Err(Error::new(ErrorKind::Internal, message))
}
