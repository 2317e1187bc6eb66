//! One lawn's part of the plan: its tour, with the laps that are driven whole.

use geo::Coord;

use super::job::Job;
use super::tuning::FORKS;
use crate::LapOrder;
use crate::freespace::FreeSpace;
use crate::geometry::{SegmentIndex, Vector};
use crate::motion::Path;
use crate::routing::{Detour, chain, splice};

/// Continues `path` over the lawn of `job`, whose tour is `tour`.
pub(super) fn mow(path: &mut Path, job: &Job, tour: &[Coord]) {
    let (space, laps) = (job.space, job.whole_laps.clone());
    let lanes = match job.ends {
        _ if tour.is_empty() => return chain(path, laps, space),
        Some(_) => vec![Detour::Fixed(Path::along(tour))],
        None => vec![Detour::Loop(tour.to_vec())],
    };
    match job.lap_order {
        LapOrder::First => [laps, lanes].into_iter().for_each(|part| chain(path, part, space)),
        LapOrder::Last => [lanes, laps].into_iter().for_each(|part| chain(path, part, space)),
        LapOrder::Any => {
            let from = path.len().saturating_sub(1);
            chain(path, lanes, space);
            let here = Path(path.split_off(from));
            let (here, others) = with_spirals(&here, laps, space);
            path.extend(splice(&here, &others, space).0);
        }
    }
}

/// `path` with each lap that has a fixed start driven from one of its vertices, where the tour slows anyway; and the
/// other laps. The direct search then takes out the way back to that vertex, so that the lap flows into the next lane.
fn with_spirals(path: &Path, laps: Vec<Detour>, space: &FreeSpace) -> (Path, Vec<Detour>) {
    let vertices = SegmentIndex::new(path.iter().map(|step| (step.at, step.at)));
    let (mut visits, mut others) = (vec![Vec::new(); path.len()], Vec::new());
    for lap in laps {
        let Detour::Fixed(spiral) = &lap else {
            others.push(lap);
            continue;
        };
        let near = vertices.by_distance(spiral.entry().lerp(spiral.exit(), 0.5)).take(FORKS);
        let options = near.filter_map(|(index, _)| Some((index, visit(path, index, spiral, space)?)));
        match options.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) {
            Some((index, (_, visit))) => visits[index].push(visit),
            None => others.push(lap),
        }
    }
    let mut joined = Path::default();
    for (&step, visits) in path.iter().zip(visits) {
        joined.extend(visits.iter().flat_map(|visit| &visit[..visit.len() - 1]));
        joined.push(step);
    }
    (joined, others)
}

/// The way from the step at `index` along `spiral` and back, and what its two joints cost.
fn visit(path: &Path, index: usize, spiral: &Path, space: &FreeSpace) -> Option<(f64, Path)> {
    let fork = Some(path[index].at).filter(|&fork| space.ground.contains(fork))?;
    let (there, back) = (space.connect(fork, spiral.entry()).ok()?, space.connect(spiral.exit(), fork).ok()?);
    let [before, after] = [index.saturating_sub(1), (index + 1).min(path.len() - 1)].map(|other| path[other].at);
    let [second, last_but_one] = [1.min(spiral.len() - 1), spiral.len().saturating_sub(2)].map(|step| spiral[step].at);
    let cost = |from: Coord, way: &Path, to: Coord| {
        space.problem.objective.of_polyline(&[vec![from], way.positions(), vec![to]].concat())
    };
    let added = cost(before, &there, second) + cost(last_but_one, &back, after)
        - space.problem.objective.of_polyline(&[before, fork, after]);
    let mut visit = there;
    visit.join(spiral);
    visit.join(&back);
    Some((added, visit))
}
