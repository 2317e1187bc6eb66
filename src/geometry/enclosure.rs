//! Tests of points and segments against a region that they may touch.

use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, Coord, MultiPolygon};

use super::index::SegmentIndex;
use super::region::edge_index;
use super::tolerance::HAIR;

/// A region whose walls stand a hair outside it, so that a path along its own edge is clear with no test resting on
/// rounding.
pub(crate) struct Enclosure {
    pub walls: SegmentIndex,
}

impl Enclosure {
    pub fn new(region: &MultiPolygon) -> Self {
        Self { walls: edge_index(&region.buffer_with_style(BufferStyle::new(HAIR).line_join(LineJoin::Bevel))) }
    }

    /// Whether all of the segment `a`-`b` is inside.
    pub fn holds(&self, a: Coord, b: Coord) -> bool {
        !self.walls.is_crossed(a, b) && self.walls.encloses(a)
    }
}
