//! States the direct search on the whole path: what it must keep, and how much time it gets.

use geo::{BooleanOps, Coord};

use super::job::Job;
use super::tuning::TRIM_SHARES;
use crate::freespace::FreeSpace;
use crate::model::budget::Budget;
use crate::motion::Path;
use crate::passes::{close_levels, cut_by};
use crate::polish::{Trimming, trim};
use crate::routing::Detour;

/// The share of the time that it gets. None if the polish has seen all of the path, by the true objective.
pub(super) fn trim_share(jobs: &[Job], space: &FreeSpace) -> f64 {
    match () {
        () if !space.problem.robot.cutter.is_centred() => TRIM_SHARES[2],
        () if jobs.iter().any(|job| !job.whole_laps.is_empty()) => TRIM_SHARES[1],
        () if space.problem.objective.bends.is_some() => TRIM_SHARES[0],
        () => 0.0,
    }
}

/// `path`, which mows `jobs`, made quicker.
pub(super) fn trimmed(path: Path, jobs: &[Job], space: &FreeSpace, effort: f64, budget: &Budget) -> Path {
    if trim_share(jobs, space) == 0.0 || budget.is_spent() {
        return path;
    }
    let (problem, has_close_laps) = (&space.problem, !close_levels(space).is_empty());
    let cutter = problem.robot.cutter;
    let mut lawn = problem.reachable.clone();
    if has_close_laps || !cutter.is_centred() {
        // These laps cut more than is promised, and that stays cut.
        let trace = |lap: &Detour| match lap {
            Detour::Fixed(path) => path.trace(&cutter),
            Detour::Loop(ring) => Path::along(ring).trace(&cutter),
        };
        let mut traces: Vec<_> = jobs.iter().flat_map(|job| &job.whole_laps).map(trace).collect();
        traces.extend(jobs.iter().flat_map(|job| &job.narrows).map(|pass| pass.path.trace(&cutter)));
        lawn = lawn.union(&cut_by(&traces).intersection(&problem.site.grass));
    }
    let recorded = space.rooms.corridors.iter().filter(|way| way.is_recorded);
    let pinned: Vec<Coord> = recorded.flat_map(|way| way.path.positions()).collect();
    let task = Trimming {
        lawn: &lawn,
        ground: &space.ground,
        collider: space.collider.as_ref().filter(|_| has_close_laps),
        cutter,
        objective: problem.objective,
        pinned: &pinned,
        keep_directions: jobs.iter().any(|job| !job.zones.is_empty()),
        effort: effort * trim_share(jobs, space) / TRIM_SHARES[1],
    };
    trim(&path, &task, budget)
}
