//! Polylines to drive, made from regions and from each other.

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient};

use crate::geometry::{rings, subdivided};

/// A polyline that must be driven, in either direction.
pub(crate) type Stroke = Vec<Coord>;

/// Each ring of `region` as a closed polyline.
pub(super) fn closed_paths(region: &MultiPolygon, direction: Direction) -> Vec<Vec<Coord>> {
    rings(&region.orient(direction)).map(|ring| ring.iter().chain(ring.first()).copied().collect()).collect()
}

/// The stretches of `path` whose legs, cut to a cut width at most, are kept.
pub(crate) fn stretches_where(path: &[Coord], is_kept: impl Fn(Coord, Coord) -> bool) -> Vec<Vec<Coord>> {
    let points = subdivided(path, 1.0);
    let kept: Vec<usize> = (1..points.len()).filter(|&leg| is_kept(points[leg - 1], points[leg])).collect();
    kept.chunk_by(|a, b| a + 1 == *b).map(|run| points[run[0] - 1..=run[run.len() - 1]].to_vec()).collect()
}
