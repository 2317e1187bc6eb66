//! A square grid in the plane, its cells, and the outline that is laid on it.

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient};

use crate::geometry::{Vector, xy};

/// A square of a grid. In grid coordinates it spans `col..col + 1` and `row..row + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub row: i32,
    pub col: i32,
}

impl Cell {
    pub fn centre(self) -> Coord {
        xy(f64::from(self.col) + 0.5, f64::from(self.row) + 0.5)
    }

    /// The number of steps across sides from here to `other`.
    pub fn steps_to(self, other: Self) -> u32 {
        self.row.abs_diff(other.row) + self.col.abs_diff(other.col)
    }
}

/// Where a grid lies in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    /// The unit vector along the rows.
    pub along: Coord,
    /// A pixel's side, in cut widths.
    pub size: f64,
    /// Where the grid's lines cross its own axes, in pixels.
    pub offset: Coord,
    /// Lawn that overhangs its pixels by no more than this is rounding, and gets no pixel of its own.
    pub overhang: f64,
}

impl Grid {
    /// A point of the plane in grid coordinates.
    pub fn locate(&self, point: Coord) -> Coord {
        point.turned(xy(self.along.x, -self.along.y)) / self.size - self.offset
    }

    /// Grid coordinates as a point of the plane.
    pub fn place(&self, point: Coord) -> Coord {
        ((point + self.offset) * self.size).turned(self.along)
    }

    /// The same pixels, with rows where the columns were.
    pub(super) fn quarter_turned(&self) -> Self {
        Self { along: self.along.perp(), offset: -self.offset.perp(), ..*self }
    }
}

/// The edges of a lawn, each with the lawn on its left.
pub(crate) struct Edges(pub(super) Vec<(Coord, Coord)>);

impl Edges {
    pub fn of(lawn: &MultiPolygon) -> Self {
        let lawn = lawn.orient(Direction::Default);
        let rings = lawn.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
        Self(rings.flat_map(|ring| ring.lines()).map(|line| (line.start, line.end)).filter(|(a, b)| a != b).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
