//! Offsets of regions, with their errors stated.
//!
//! An offset replaces each arc by chords, so it moves the edge by up to [`sagitta`] less than asked: a grown region
//! is a little too small and a shrunk one a little too large. Booleans snap to a lattice of about 1e-9 of the
//! region's size.

use geo::buffer::{BufferStyle, LineJoin};
use geo::{BoundingRect, Buffer, Coord, Intersects, LineString, MultiPolygon, Polygon};

use super::index::SegmentIndex;
use super::tolerance::{ARC_ERROR, HAIR};
use super::vector::sides;

/// The smallest angle a chord may span. The offsetting library goes no finer.
const FINEST_ARC: f64 = 0.032;
const COARSEST_ARC: f64 = 0.5;

fn arc_step(radius: f64) -> f64 {
    (8.0 * ARC_ERROR / radius).sqrt().clamp(FINEST_ARC, COARSEST_ARC)
}

/// The most by which an offset of `distance` falls short.
pub(crate) fn sagitta(distance: f64) -> f64 {
    distance.abs() * (1.0 - (arc_step(distance.abs()) / 2.0).cos())
}

/// `region` grown by `distance`, or shrunk if that is negative.
pub(crate) fn offset(region: &MultiPolygon, distance: f64) -> MultiPolygon {
    if distance == 0.0 || region.0.is_empty() {
        return region.clone();
    }
    region.buffer_with_style(BufferStyle::new(distance).line_join(LineJoin::Round(arc_step(distance.abs()))))
}

/// `region` moved by at least `distance` everywhere: outwards, or inwards if that is negative.
pub(crate) fn offset_fully(region: &MultiPolygon, distance: f64) -> MultiPolygon {
    if distance == 0.0 {
        return region.clone();
    }
    offset(region, distance + distance.signum() * (1.01 * sagitta(distance) + HAIR))
}

/// The parts of `region` whose boxes meet that of `other`. A boolean of `other` with them spares the work on the rest.
pub(crate) fn parts_near(region: &MultiPolygon, other: &MultiPolygon) -> MultiPolygon {
    let bounds = other.bounding_rect();
    let is_near = |part: &&Polygon| bounds.zip(part.bounding_rect()).is_some_and(|(a, b)| a.intersects(&b));
    region.iter().filter(is_near).cloned().collect()
}

/// Every ring of `region`, the first corner not repeated.
pub(crate) fn rings(region: &MultiPolygon) -> impl Iterator<Item = &[Coord]> {
    let all = region.iter().flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()));
    all.filter_map(|ring| ring.0.split_last().map(|(_, corners)| corners))
}

/// An index of the sides of `region`.
pub(crate) fn edge_index(region: &MultiPolygon) -> SegmentIndex {
    SegmentIndex::new(rings(region).flat_map(sides))
}

/// The polygon with these corners.
pub(crate) fn polygon(corners: impl IntoIterator<Item = Coord>) -> Polygon {
    Polygon::new(corners.into_iter().collect::<LineString>(), Vec::new())
}
