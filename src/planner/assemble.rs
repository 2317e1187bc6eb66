//! Joins the lawns' tours and laps into one verified path.

use geo::Coord;

use super::found::Found;
use super::job::Job;
use super::lawn_tour::mow;
use super::trip::Trip;
use super::tuning::{DETOURS, NEAR_LAWNS};
use crate::freespace::FreeSpace;
use crate::geometry::{OWN_ROUNDING, SegmentIndex, Vector, path_length};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::motion::{Path, Step};
use crate::problem::Problem;
use crate::routing::{Detour, chain, mend, rest_blade, thread, tidy};
use crate::verify::faults;

/// Repair is for specks. If it adds more than this share to a tour, some pass is missing and the owner is told.
const MOST_REPAIR: f64 = 0.02;
/// A repair seldom rests on an arc that is lost in its turn.
const MOST_RESTS: u32 = 3;

/// The path that drives `tours`, one for each of `jobs`, on `trip`: by their rank, and then the nearest next.
pub(super) fn assemble(
    jobs: &[Job],
    tours: &[Vec<Coord>],
    space: &FreeSpace,
    trip: &Trip,
    trim: &dyn Fn(Path) -> Path,
    budget: &Budget,
) -> Result<Found> {
    let gates = trip.gates();
    let mut path = gates.map_or_else(Path::default, |(from, _)| Path::along(&[from]));
    let mut waiting: Vec<_> = jobs.iter().zip(tours).map(|(job, tour)| (job.edge(), job, tour)).collect();
    while !waiting.is_empty() {
        let rank = waiting.iter().map(|(_, job, _)| job.rank()).min();
        let due = waiting.iter().enumerate().filter(|(_, (_, job, _))| Some(job.rank()) == rank);
        let due: Vec<_> = due.map(|(index, (edge, ..))| (index, edge)).collect();
        let next = path.last().and_then(|here| nearest(here.at, &due, space)).unwrap_or(due[0].0);
        let (_, job, tour) = waiting.remove(next);
        mow(&mut path, job, tour);
    }
    if path.is_empty() {
        path = Path::along(&[space.ground.nearest(Coord::zero())]);
    }
    if !space.problem.ends.is_open {
        let end = gates.map_or(path.entry(), |(_, to)| to);
        chain(&mut path, vec![Detour::Fixed(Path::along(&[end]))], space);
    }
    let path = thread(path, jobs.iter().flat_map(|job| job.narrows.clone()).collect(), space);
    Ok(Found { was_hurried: jobs.iter().any(|job| job.was_hurried), ..finished(path, space, trip, trim, budget)? })
}

/// The number of the one of `edges` to which the way from `here` is shortest. A lawn just over the fence may be far.
fn nearest(here: Coord, edges: &[(usize, &SegmentIndex)], space: &FreeSpace) -> Option<usize> {
    let gate = |&(index, edge): &(usize, &SegmentIndex)| Some((index, edge.by_distance(here).next()?.1));
    let mut gates: Vec<_> = edges.iter().filter_map(gate).collect();
    gates.sort_by(|a, b| a.1.distance(here).total_cmp(&b.1.distance(here)));
    gates.truncate(NEAR_LAWNS);
    let way = |gate: Coord, most: f64| match space.rooms.are_one(here, gate) {
        true => space.ground.route_within(here, gate, most).map(|way| path_length(&way)),
        false => space.connect(here, gate).ok().map(|way| way.length()),
    };
    // A long way round is slow to find, so the short ones are looked for first.
    let best_within = |most: f64| {
        let ways = gates.iter().filter_map(|&(index, gate)| Some((index, way(space.ground.nearest(gate), most)?)));
        ways.filter(|way| way.1 <= most).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    };
    let (first, direct) = gates.first().map(|(index, gate)| (*index, gate.distance(here) + 1.0))?;
    DETOURS.iter().filter(|_| gates.len() > 1).find_map(|times| best_within(times * direct)).or(Some(first))
}

/// `mown`, which runs on the ground between the gates of `trip`, mended, improved by `trim`, taken to the trip's ends and verified.
pub(super) fn finished(
    mown: Path,
    space: &FreeSpace,
    trip: &Trip,
    trim: &dyn Fn(Path) -> Path,
    budget: &Budget,
) -> Result<Found> {
    let (problem, unmended) = (&space.problem, mown.length());
    let mown = mend(mown, &problem.cells, &problem.done, space, budget)?;
    let repair = mown.length() - unmended;
    let mown = trim(mown);

    let mut path = trip.leaving.clone();
    path.join(&mown);
    if !problem.ends.is_open {
        path.join(&trip.arriving);
    }
    // The robot ends with the blade off, and as it should stand where it has room to turn.
    let home = problem.ends.to.filter(|to| !problem.ends.is_open && space.ground.contains(to.at));
    let last = path[path.len() - 1];
    path.push(Step { yaw: home.and_then(|home| home.yaw).unwrap_or(last.yaw), ..last.idle() });
    let mut path = rested(&path, space, budget)?;
    if problem.ends.is_open {
        let end = path.iter().rposition(|step| step.blade).map_or(0, |cutting| cutting + 1);
        path.truncate(end + 1);
        path[end].yaw = path[end.saturating_sub(1)].yaw;
    }
    let mut found = Found::from(verified(tidy(&path, space), problem)?);
    tracing::debug!(repair, length = found.path.length(), "assembled");
    if repair > MOST_REPAIR * found.path.length() {
        found.warnings.push(format!(
            "{:.1} m of the tour ({:.0}%) are detours to specks that its passes left",
            repair * problem.site.frame.unit(),
            100.0 * repair / found.path.length()
        ));
    }
    Ok(found)
}

/// `path` with the blade off where it may or must be.
///
/// An offset cutter also cuts while it turns. It loses such an arc where the trip joins on, and where the blade is off
/// for the leg that follows, as on the way onto a path. So its path is mended once more.
fn rested(path: &Path, space: &FreeSpace, budget: &Budget) -> Result<Path> {
    let problem = &space.problem;
    let mut path = rest_blade(&tidy(path, space), problem);
    for _ in (0..MOST_RESTS).filter(|_| !problem.robot.cutter.is_centred()) {
        let mended = mend(path.clone(), &problem.cells, &problem.done, space, budget)?;
        if mended.len() == path.len() {
            break;
        }
        path = rest_blade(&tidy(&mended, space), problem);
    }
    Ok(path)
}

/// `path`, if it is sound as it will leave the library: rounded to the field's coordinates, as arcs and as chords.
pub(super) fn verified(path: Path, problem: &Problem) -> Result<Path> {
    let frame = &problem.site.frame;
    let (radius, chords) = (problem.robot.min_turn_radius, path.chords(problem.robot.cutter.arc_step));
    let arcs = path.has_arcs().then(|| frame.import_segments(&frame.export_segments(&path, radius)));
    let mut forms = [frame.import(&frame.export(&chords))].into_iter().chain(arcs);
    let Some(fault) = forms.find_map(|form| faults(&form, problem, OWN_ROUNDING).into_iter().next()) else {
        return Ok(path);
    };
    let message = format!(
        "the planner's tour failed its own check, so it is withheld: {}; please report this field",
        fault.message
    );
    Err(Error::new(ErrorKind::Internal, message))
}
