//! A uniform grid that finds the segments near a segment. Unlike a tree of boxes it suits long diagonal lanes.

use std::ops::Range;

use super::tuning::{MOST_INDEX_CELLS, SMALLEST_SIDE};
use geo::{Coord, Rect};

/// Items filed under every cell that their segment passes. The outer cells reach to infinity.
pub(super) struct Cells<T> {
    lattice: Lattice,
    items: Vec<Vec<T>>,
}

#[derive(Clone, Copy)]
struct Lattice {
    origin: Coord,
    side: f64,
    columns: usize,
    rows: usize,
}

/// The row or column, of `count`, at a position in units of cells.
fn clamp(position: f64, count: usize) -> usize {
    (position as usize).min(count - 1)
}

impl Lattice {
    /// Row by row, the cells that may hold a point within `reach` of the segment.
    fn along(self, a: Coord, b: Coord, reach: f64) -> impl Iterator<Item = Range<usize>> {
        let (a, b, reach) = ((a - self.origin) / self.side, (b - self.origin) / self.side, reach / self.side + 1e-9);
        let (low, high) = if a.y <= b.y { (a, b) } else { (b, a) };
        let (first, last) = (clamp(low.y - reach, self.rows), clamp(high.y + reach, self.rows));
        let x_at = move |y: f64, if_level: f64| match high.y - low.y {
            rise if rise > 0.0 => low.x + (high.x - low.x) * ((y - low.y) / rise).clamp(0.0, 1.0),
            _ => if_level,
        };
        (first..=last).map(move |row| {
            let from = if row == first { low.x } else { x_at(row as f64 - reach, low.x) };
            let to = if row == last { high.x } else { x_at((row + 1) as f64 + reach, high.x) };
            let start = row * self.columns;
            start + clamp(from.min(to) - reach, self.columns)..start + clamp(from.max(to) + reach, self.columns) + 1
        })
    }
}

impl<T: Copy + Ord> Cells<T> {
    pub fn new(bounds: Rect) -> Self {
        let (width, height) = (bounds.width(), bounds.height());
        let side =
            (width * height / MOST_INDEX_CELLS).sqrt().max(width.max(height) / MOST_INDEX_CELLS).max(SMALLEST_SIDE);
        let (columns, rows) = ((width / side) as usize + 1, (height / side) as usize + 1);
        Self { lattice: Lattice { origin: bounds.min(), side, columns, rows }, items: vec![Vec::new(); columns * rows] }
    }

    /// Cells that are whole rows: one holds every segment that a level ray from a point in it can meet.
    pub fn rows(bounds: Rect) -> Self {
        let side = (bounds.height() / MOST_INDEX_CELLS).max(0.5);
        let rows = (bounds.height() / side) as usize + 1;
        Self { lattice: Lattice { origin: bounds.min(), side, columns: 1, rows }, items: vec![Vec::new(); rows] }
    }

    pub fn insert(&mut self, item: T, a: Coord, b: Coord) {
        for cell in self.lattice.along(a, b, 0.0).flatten() {
            self.items[cell].push(item);
        }
    }

    pub fn insert_box(&mut self, item: T, bounds: Rect) {
        let Lattice { origin, side, columns, rows } = self.lattice;
        let (low, high) = ((bounds.min() - origin) / side, (bounds.max() - origin) / side);
        for row in clamp(low.y, rows)..=clamp(high.y, rows) {
            let cells = &mut self.items[row * columns..][clamp(low.x, columns)..=clamp(high.x, columns)];
            cells.iter_mut().for_each(|cell| cell.push(item));
        }
    }

    /// Undoes the `insert` with the same arguments.
    pub fn remove(&mut self, item: T, a: Coord, b: Coord) {
        for cell in self.lattice.along(a, b, 0.0).flatten() {
            self.items[cell].retain(|other| *other != item);
        }
    }

    /// The items in the cell of `point`.
    pub fn at(&self, point: Coord) -> &[T] {
        self.lattice.along(point, point, 0.0).next().map_or(&[], |cells| &self.items[cells.start])
    }

    /// Every item within `reach` of one of the segments, and some beyond, in order and once each.
    pub fn near(&self, segments: &[[Coord; 2]], reach: f64) -> Vec<T> {
        let mut cells = Vec::with_capacity(32 * segments.len());
        cells.extend(segments.iter().flat_map(|&[a, b]| self.lattice.along(a, b, reach)).flatten());
        if segments.len() > 1 {
            cells.sort_unstable();
            cells.dedup();
        }
        let mut found = Vec::with_capacity(128);
        cells.into_iter().for_each(|cell| found.extend_from_slice(&self.items[cell]));
        found.sort_unstable();
        found.dedup();
        found
    }
}
