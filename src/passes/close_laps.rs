//! Laps that are laid from the outside in for the true body and cutter, and driven whole.
//!
//! The first is the lap on the ground, pulled as near to the edge as the body allows. Each of the others starts as an
//! offset of the last, and is pulled until it is smooth and just cuts the rim of what is left.

use geo::orient::Direction;
use geo::{Area, BooleanOps, Coord, Intersects, MultiPolygon, Simplify};
use rayon::prelude::*;

use super::laps::{LapCounts, Laps, less_cut_by};
use super::patches::Patch;
use super::pulling::{Puller, RIM_STEP};
use super::spirals::{has_gate, spirals};
use super::strokes::closed_paths;
use crate::freespace::FreeSpace;
use crate::geometry::{RADIUS, SegmentIndex, Vector, edge_index, offset, ring_area, subdivided};
use crate::model::budget::Budget;
use crate::motion::{Path, Shape};
use crate::problem::Collider;

/// The distance between laps. Under a cut width, because they do not run quite parallel.
const SPACING: f64 = 0.95;
/// An offset may stray this far to drop vertices before it is pulled.
const SMOOTHING: f64 = 0.02;
/// Lanes cut this far beyond where they can begin with no gap between their round ends that a pivot does not close.
const LANE_REACH: f64 = 0.25;
/// A part of what is left with less area than this gets no lap of its own.
const SLIVER: f64 = 1.0;
/// The rounds in which a lap that does not fit is drawn towards the ground, and the longest leg of one that is.
const RETREATS: u32 = 8;
const RETREATING_LEG: f64 = 3.0;
/// The first lap takes this share of the time. It has the farthest to go, and the others copy it.
const FIRST_LAP_SHARE: f64 = 0.6;

/// The distances from the edge at which laps run that are nearer to it than the body can turn, nearest first.
/// None unless the body is a polygon.
pub(crate) fn close_levels(space: &FreeSpace) -> Vec<f64> {
    let Some(shape @ Shape::Hull(_)) = space.collider.as_ref().map(Collider::shape) else { return Vec::new() };
    let nearest = shape.reach(space.problem.robot.edge_side);
    let levels = std::iter::successors(Some(nearest), |level| Some(level + SPACING));
    levels.take_while(|level| *level < shape.circumradius() - 0.15).collect()
}

/// How many laps cut all that lanes cannot. A lane begins where the body can turn, and its cutter may be ahead of that.
pub(crate) fn laps_needed(space: &FreeSpace) -> u32 {
    let robot = &space.problem.robot;
    let off_ground = close_levels(space).first().map_or(0.0, |level| robot.circumradius() - level);
    let (aside, away) = (robot.cutter.offset.dot(robot.edge_side), robot.cutter.offset.length());
    1 + ((off_ground + aside + away - RADIUS - LANE_REACH) / SPACING).ceil().max(0.0) as u32
}

/// Paths that drive `counts` laps along the edges of `patch`. Each begins and ends on the ground.
/// Unless `may_join`, each is one lap.
pub(crate) fn close_laps(
    space: &FreeSpace,
    patch: &Patch,
    counts: LapCounts,
    may_join: bool,
    budget: &Budget,
) -> Vec<Path> {
    let Some(collider) = space.collider.as_ref().filter(|_| counts.edge.max(counts.obstacles) > 0) else {
        return Vec::new();
    };
    let (site, robot) = (&space.problem.site, &space.problem.robot);
    let (grass, level) = (site.has_paths().then(|| edge_index(&site.grass)), close_levels(space).first().copied());
    let puller = Puller { space, collider, level: level.unwrap_or(robot.circumradius()), grass: grass.as_ref() };
    let ones = LapCounts { edge: counts.edge.min(1), obstacles: counts.obstacles.min(1), overlap: 0 };
    let mut first = Laps::new(space, patch, ones).outermost().to_vec();
    // Where the ground has no room for a closed lap there is only a line, which the repair sees to.
    first.retain(|ring| ring.len() > 3 && ring.first() == ring.last());
    if level.is_some() {
        let pulling = budget.share(FIRST_LAP_SHARE);
        first = first.into_par_iter().map(|ring| hugging(&puller, ring, &pulling)).collect();
    }

    // What the base has yet to go round, and what the cutter has yet to cut.
    let mut inside = offset(&patch.base, robot.circumradius() - puller.level);
    let mut uncut = inside.clone();
    let (mut laps, most) = (vec![first], counts.edge.max(counts.obstacles));
    for depth in 1..most {
        let last = &laps[laps.len() - 1];
        inside = inner_parts(less_cut_by(&inside, last), patch);
        let traces = || last.iter().map(|ring| puller.trace(&[&ring[..], &ring[1..2]].concat())).collect::<Vec<_>>();
        uncut =
            if robot.cutter.is_centred() { inside.clone() } else { inner_parts(less_cut_by(&uncut, &traces()), patch) };
        let mut rings = next_rings(&inside, space);
        let is_outer = |ring: &[Coord]| (ring_area(ring) > 0.0) == (robot.edge_side.y < 0.0);
        let is_wanted = |ring: &[Coord]| depth < if is_outer(ring) { counts.edge } else { counts.obstacles };
        rings.retain(|ring| is_wanted(ring));
        if rings.is_empty() {
            break;
        }
        let (rim, pulling) = (rim_of(&uncut), budget.share(1.0 / f64::from(most - depth)));
        // A start that cannot be made to fit would leave a strip all round. The last laps fit, and can be pulled inwards.
        let fitting: Option<Vec<_>> = rings.into_par_iter().map(|ring| fitted(&puller, ring)).collect();
        let starts = fitting.unwrap_or_else(|| last.iter().filter(|ring| is_wanted(ring)).cloned().collect());
        laps.push(starts.into_par_iter().map(|ring| puller.pull_ring(ring, Some(&rim), &pulling)).collect());
    }
    spirals(&puller, &laps, may_join).iter().map(|spiral| Path::along(spiral)).collect()
}

/// The lap on the ground pulled towards the edge. If no ramp then leads to it, one vertex stays on the ground.
fn hugging(puller: &Puller, ring: Vec<Coord>, budget: &Budget) -> Vec<Coord> {
    let pulled = puller.pull_ring(ring.clone(), None, budget);
    if has_gate(puller, &pulled) { pulled } else { puller.pull(ring, budget) }
}

/// The closed paths that would just cut the rim of `inside`.
fn next_rings(inside: &MultiPolygon, space: &FreeSpace) -> Vec<Vec<Coord>> {
    let next = offset(inside, RADIUS - SPACING).simplify(SMOOTHING);
    let direction = if space.problem.robot.edge_side.y > 0.0 { Direction::Reversed } else { Direction::Default };
    closed_paths(&next, direction)
        .into_iter()
        .filter(|ring| ring.len() > 3 && ring_area(ring).abs() > SLIVER / 10.0)
        .collect()
}

/// `region` without the pockets that a lap has left by the wall, and the slivers between two laps.
fn inner_parts(mut region: MultiPolygon, patch: &Patch) -> MultiPolygon {
    region.0.retain(|part| part.unsigned_area() > SLIVER);
    let on_ground = offset(&region.intersection(&patch.base), -SMOOTHING);
    let marks: Vec<_> =
        on_ground.iter().filter(|part| part.unsigned_area() > SLIVER).map(|part| part.exterior()[0]).collect();
    region.0.retain(|part| marks.iter().any(|mark| part.intersects(mark)));
    region
}

/// Samples of the edge of `uncut`.
fn rim_of(uncut: &MultiPolygon) -> SegmentIndex {
    let samples = closed_paths(&uncut.simplify(0.005), Direction::Default)
        .into_iter()
        .flat_map(|ring| subdivided(&ring, RIM_STEP));
    SegmentIndex::new(samples.map(|sample| (sample, sample)))
}

/// The closed `ring`, drawn towards the ground wherever the body does not fit, if that makes it fit.
fn fitted(puller: &Puller, ring: Vec<Coord>) -> Option<Vec<Coord>> {
    let ground = &puller.space.ground;
    if misfits(puller, &ring).is_empty() {
        return Some(ring);
    }
    let mut ring = subdivided(&ring, RETREATING_LEG);
    for round in 1..=RETREATS {
        let bad = misfits(puller, &ring);
        if bad.is_empty() {
            return Some(ring);
        }
        for index in bad {
            ring[index] = ring[index].lerp(ground.nearest(ring[index]), (f64::from(round) / 4.0).min(1.0));
        }
        ring.pop();
        ring.push(ring[0]);
        // Between two points of the ground, the way on the ground always fits.
        let way = |leg: &[Coord]| {
            let round_about = (!puller.slides(leg[0], leg[1])).then(|| ground.route(leg[0], leg[1])).flatten();
            round_about.unwrap_or_else(|| leg.to_vec())
        };
        ring = ring.windows(2).flat_map(way).collect();
        ring.dedup_by(|next, kept| next.distance(*kept) < 1e-6);
        ring.pop();
        ring.push(*ring.first().filter(|_| ring.len() > 2)?);
    }
    misfits(puller, &ring).is_empty().then_some(ring)
}

/// The vertices of the closed `ring` at which the body cannot turn, or at either end of a leg that it cannot drive.
fn misfits(puller: &Puller, ring: &[Coord]) -> Vec<usize> {
    let count = ring.len() - 1;
    let mut bad = Vec::new();
    for index in 0..count {
        let (before, next) = ((index + count - 1) % count, (index + 1) % count);
        if !puller.slides(ring[index], ring[next]) {
            bad.extend([index, next]);
        } else if !puller.turns(ring[before], ring[index], ring[next]) {
            bad.extend([before, index, next]);
        }
    }
    bad.sort_unstable();
    bad.dedup();
    bad
}
