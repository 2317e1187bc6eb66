//! Cuts the specks that a tour has left, by short detours.

use std::f64::consts::TAU;

use geo::Coord;
use rstar::RTree;

use super::splice::{Detour, splice};
use crate::freespace::FreeSpace;
use crate::geometry::{Gap, Lawn, ROUNDING, SegmentIndex, Sweep, Vector, gaps, heading, subdivided};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::motion::{Path, Step};

/// Each round cuts a disc out of every gap, so a gap that outlasts these is no speck.
const MOST_ROUNDS: u32 = 40;
const HEADINGS: u32 = 24;

/// `path` with detours to whatever it and the sweeps `done` leave of `lawn`.
pub(crate) fn mend(mut path: Path, lawn: &Lawn, done: &[Sweep], space: &FreeSpace, budget: &Budget) -> Result<Path> {
    let cutter = space.problem.robot.cutter.widened(ROUNDING);
    let left_by = |lawn: &Lawn, path: &Path| gaps(lawn, &[done, &path.sweeps(&cutter)].concat());
    let mut left = left_by(lawn, &path);
    for _ in 0..MOST_ROUNDS {
        budget.proceed()?;
        if left.is_empty() || path.is_empty() {
            break;
        }
        path = splice(&path, &stamps(&left, &path, space), space);
        left = left_by(&Lawn::of_gaps(&left), &path);
        // A detour from a waypoint changes the turn there, and with it what an offset cutter's arc had cut.
        if left.is_empty() && !cutter.is_centred() {
            left = left_by(lawn, &path);
        }
    }
    Ok(path)
}

/// Poses that put the cutter over `gaps`.
fn stamps(gaps: &[Gap], path: &Path, space: &FreeSpace) -> Vec<Detour> {
    let tour = SegmentIndex::of_legs(path.positions().windows(2).map(|leg| (leg[0], leg[1])));
    let cutter = &space.problem.robot.cutter;
    let radius = cutter.radius;
    let mut centres: RTree<[f64; 2]> = RTree::new();
    let mut stamps = Vec::new();
    for gap in gaps {
        let farthest =
            gap.corners.iter().copied().max_by(|a, b| a.distance(gap.point).total_cmp(&b.distance(gap.point)));
        for target in subdivided(&[gap.point, farthest.unwrap_or(gap.point)], 1.4 * radius) {
            let is_stamped =
                centres.nearest_neighbor(target.into()).is_some_and(|&c| target.distance(c.into()) < 0.98 * radius);
            if let Some((base, yaw)) = (!is_stamped).then(|| pose_over(target, &tour, space)).flatten() {
                centres.insert(cutter.centre(base, yaw).into());
                stamps.push(Detour::Fixed(Path(vec![Step::new(base, yaw); if cutter.is_centred() { 1 } else { 2 }])));
            }
        }
    }
    stamps
}

/// A pose on the ground, near the tour, that puts the cutter well over `target`, or else as far over it as may be.
fn pose_over(target: Coord, tour: &SegmentIndex, space: &FreeSpace) -> Option<(Coord, f64)> {
    let (away, radius) = (space.problem.robot.cutter.offset.length(), space.problem.robot.cutter.radius);
    let on_tour = tour.by_distance(target).next().map_or(target, |(_, nearest)| nearest);
    let around = (0..HEADINGS).map(|step| heading(TAU * f64::from(step) / f64::from(HEADINGS)));
    let directions: Vec<_> = around.chain([(on_tour - target).unit()]).collect();
    let distances = [0.6, -0.6, 0.0, -0.95].map(|share| (away + share * radius).max(0.0));
    let ringed = distances.into_iter().flat_map(|distance| directions.iter().map(move |d| target + *d * distance));
    let bases = ringed.chain([on_tour, space.ground.nearest(target)]);

    let miss = |base: Coord| (base.distance(target) - away).abs();
    let rank = |base: &Coord| 100.0 * miss(*base).max(0.61 * radius) + base.distance(on_tour);
    let mut bases: Vec<_> = bases.filter(|&base| miss(base) < radius).collect();
    bases.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    let base = bases.into_iter().find(|&base| space.ground.contains(base))?;
    Some((base, (target - base).angle() - space.problem.robot.cutter.offset.angle()))
}
