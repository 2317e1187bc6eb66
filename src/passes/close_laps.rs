//! Laps nearer to the edge than the body can turn: laps on the ground, pulled outwards.

use geo::Coord;
use rayon::prelude::*;

use super::laps::{LapCounts, Laps};
use super::patches::Patch;
use super::pulling::Puller;
use crate::freespace::FreeSpace;
use crate::geometry::{Vector, edge_index, path_length};
use crate::model::budget::Budget;
use crate::motion::{Path, Shape};
use crate::problem::Collider;

/// The distance between close laps. Under a cut width, because they do not run quite parallel.
const SPACING: f64 = 0.9;
/// A lap drives this many circumradii twice, to get near the edge and away again.
const LEAD_IN: f64 = 3.0;

/// The distances from the edge at which close laps run, nearest first. None unless the body is a polygon.
pub(crate) fn close_levels(space: &FreeSpace) -> Vec<f64> {
    let Some(shape @ Shape::Hull(_)) = space.collider.as_ref().map(Collider::shape) else { return Vec::new() };
    let nearest = shape.reach(space.problem.robot.edge_side);
    let levels = std::iter::successors(Some(nearest), |level| Some(level + SPACING));
    levels.take_while(|level| *level < shape.circumradius() - 0.15).collect()
}

/// Paths that cut between the edge and `patch`, wherever `counts` has any lap. Each begins and ends in it.
pub(crate) fn close_laps(space: &FreeSpace, patch: &Patch, counts: LapCounts, budget: &Budget) -> Vec<Path> {
    let levels = close_levels(space);
    let Some(collider) = space.collider.as_ref().filter(|_| !levels.is_empty()) else { return Vec::new() };
    let site = &space.problem.site;
    let grass = site.has_paths().then(|| edge_index(&site.grass));
    let lead_in = LEAD_IN * collider.shape().circumradius();
    let first =
        Laps::new(space, patch, LapCounts { edge: counts.edge.min(1), obstacles: counts.obstacles.min(1), overlap: 0 });
    let rings: Vec<_> = first.outermost().iter().map(|ring| unrolled(ring, lead_in)).collect();
    let laps: Vec<_> = levels.iter().flat_map(|&level| rings.iter().map(move |ring| (ring, level))).collect();
    let pulled = |&(ring, level): &(&Vec<Coord>, f64)| {
        Path::along(&Puller { space, collider, level, grass: grass.as_ref() }.pull(ring.clone(), budget))
    };
    laps.par_iter().map(pulled).collect()
}

/// The closed `ring`, once round and `extra` farther.
fn unrolled(ring: &[Coord], extra: f64) -> Vec<Coord> {
    let mut path = ring.to_vec();
    let mut left = extra.min(path_length(ring));
    for leg in ring.windows(2) {
        let length = leg[0].distance(leg[1]);
        path.push(leg[0].lerp(leg[1], (left / length).min(1.0)));
        left -= length;
        if left <= 0.0 {
            break;
        }
    }
    path
}
