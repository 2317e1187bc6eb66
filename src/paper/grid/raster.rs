//! The lawn cut into a grid's rows. The work grows with the lawn's perimeter, not its area.

use std::collections::BTreeMap;
use std::ops::Range;

use geo::Coord;

use super::lattice::{Cell, Edges, Grid};
use crate::geometry::{Vector, hull, xy};

/// A straight part of the outline of the lawn within one row, in grid coordinates.
#[derive(Clone, Copy)]
struct RowEdge {
    row: i32,
    from: Coord,
    to: Coord,
}

/// A stretch of a row in which every pixel holds lawn, however the columns are shifted. The overhang is taken off.
#[derive(Clone, Copy)]
pub(super) struct Span {
    row: i32,
    pub left: f64,
    pub right: f64,
}

impl Span {
    fn cols(&self) -> Range<i32> {
        self.left.floor() as i32..self.right.ceil() as i32
    }
}

/// A lawn on a grid.
pub(crate) struct Raster {
    overhang: f64,
    /// The lawn's edges, cut where they pass from row to row.
    edges: Vec<RowEdge>,
    /// Where the bottom and the top of each row run through lawn.
    borders: Vec<RowEdge>,
}

impl Raster {
    pub fn new(lawn: &Edges, grid: &Grid) -> Self {
        let locate = |point| {
            let Coord { x, y } = grid.locate(point);
            xy(x, if (y - y.round()).abs() <= grid.overhang { y.round() } else { y })
        };
        let mut edges = Vec::new();
        // The row, the height of its bottom or top, where an edge meets that, and the change in winding number.
        let mut crossings: Vec<(i32, i32, f64, i32)> = Vec::new();
        for (a, b) in lawn.0.iter().map(|&(a, b)| (locate(a), locate(b))) {
            let (low, high) = (a.y.min(b.y), a.y.max(b.y));
            if low == high {
                let lawn_is_below = low == low.floor() && b.x < a.x;
                edges.push(RowEdge { row: low.floor() as i32 - i32::from(lawn_is_below), from: a, to: b });
                continue;
            }
            let at = |y: f64| xy(a.lerp(b, (y - a.y) / (b.y - a.y)).x, y);
            for row in low.floor() as i32..high.ceil() as i32 {
                let (bottom, top) = (at(low.max(row.into())), at(high.min((row + 1).into())));
                let (from, to, winding) = if a.y < b.y { (bottom, top, -1) } else { (top, bottom, 1) };
                edges.push(RowEdge { row, from, to });
                for (end, border) in [(bottom, row), (top, row + 1)] {
                    if end.y == f64::from(border) {
                        crossings.push((row, border, end.x, winding));
                    }
                }
            }
        }
        crossings.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        let mut winding = 0;
        let mut borders = Vec::new();
        for pair in crossings.windows(2) {
            let ((row, border, left, change), right) = (pair[0], pair[1].2);
            winding += change;
            if winding != 0 && right - left > 2.0 * grid.overhang {
                borders.push(RowEdge { row, from: xy(left, border.into()), to: xy(right, border.into()) });
            }
        }
        Self { overhang: grid.overhang, edges, borders }
    }

    fn span(&self, stroke: &RowEdge) -> Span {
        let (mut left, mut right) = (stroke.from.x.min(stroke.to.x), stroke.from.x.max(stroke.to.x));
        // A stroke with no width may lie on a line of the grid. It belongs to the pixel on the lawn's side.
        if right - left < 3.0 * self.overhang {
            if stroke.to.y > stroke.from.y {
                left = right - 3.0 * self.overhang;
            } else {
                right = left + 3.0 * self.overhang;
            }
        }
        Span { row: stroke.row, left: left + self.overhang, right: right - self.overhang }
    }

    /// The spans in the order of the cells. No two share a pixel.
    pub(super) fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<_> = self.edges.iter().chain(&self.borders).map(|stroke| self.span(stroke)).collect();
        spans.sort_unstable_by(|a, b| a.row.cmp(&b.row).then(a.left.total_cmp(&b.left)));
        spans.dedup_by(|next, kept| {
            let no_pixel_fits_between = next.row == kept.row && next.left - kept.right < 1.0;
            if no_pixel_fits_between {
                kept.right = kept.right.max(next.right);
            }
            no_pixel_fits_between
        });
        spans
    }

    /// The cells that hold lawn, in order.
    pub fn pixels(&self) -> Vec<Cell> {
        self.spans().iter().flat_map(|span| span.cols().map(|col| Cell { row: span.row, col })).collect()
    }

    /// For each pixel that an edge touches, the convex hull of its lawn, relative to its centre. The rest are full.
    pub fn shares(&self) -> BTreeMap<Cell, Vec<Coord>> {
        let mut shares = BTreeMap::<Cell, Vec<Coord>>::new();
        for stroke in &self.edges {
            let cols = self.span(stroke).cols();
            for cell in cols.clone().map(|col| Cell { row: stroke.row, col }) {
                shares.entry(cell).or_default().extend(stroke.within(cell, &cols));
            }
        }
        for stroke in &self.borders {
            let (row, cols) = (stroke.row, self.span(stroke).cols());
            for (&cell, points) in shares.range_mut(Cell { row, col: cols.start }..Cell { row, col: cols.end }) {
                points.extend(stroke.within(cell, &cols));
            }
        }
        for points in shares.values_mut() {
            *points = hull(points.drain(..));
        }
        shares
    }
}

impl RowEdge {
    /// The ends of the part in `cell`, relative to its centre. The outermost of `cols` take what overhangs them.
    fn within(&self, cell: Cell, cols: &Range<i32>) -> [Coord; 2] {
        let (a, b) = if self.from.x <= self.to.x { (self.from, self.to) } else { (self.to, self.from) };
        let at = |col: i32| a.lerp(b, (f64::from(col) - a.x) / (b.x - a.x));
        let left = if cell.col == cols.start { a } else { at(cell.col) };
        let right = if cell.col + 1 == cols.end { b } else { at(cell.col + 1) };
        [left, right].map(|end| end - cell.centre()).map(|end| xy(end.x.clamp(-0.5, 0.5), end.y))
    }
}
