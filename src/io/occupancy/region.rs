//! Connected regions of free cells, by flood fill. Cells that meet only at a corner are not connected.

use super::Grid;
use crate::{Error, ErrorKind, Point};

/// How many metres from a free cell a start may be. A dock is often mapped as an obstacle.
const START_REACH: f64 = 0.5;

/// Some of a grid's free cells.
pub(super) struct Region {
    /// As the grid's cells.
    pub holds: Vec<bool>,
    /// How many free cells that count are not in it.
    pub left_out: usize,
}

impl Grid {
    /// The region about `start`, or without one the region in which the most cells count.
    pub(super) fn region(&self, start: Option<Point>, counts: &dyn Fn(usize) -> bool) -> Result<Region, Error> {
        let seed = match start {
            Some(start) => self.free_cell_near(start)?,
            None => self.cell_of_largest_region(counts)?,
        };
        let mut holds = vec![false; self.free.len()];
        self.flood(seed, &mut holds, counts);
        let left_out = (0..holds.len()).filter(|&cell| self.free[cell] && !holds[cell] && counts(cell)).count();
        Ok(Region { holds, left_out })
    }

    fn free_cell_near(&self, start: Point) -> Result<usize, Error> {
        let (at, reach) = (self.to_cells(start), START_REACH / self.resolution());
        let span = |middle: f64| (middle - reach).floor() as i64..=(middle + reach).floor() as i64;
        let distance = |&(x, y): &(i64, i64)| (x as f64 + 0.5 - at.x).hypot(y as f64 + 0.5 - at.y);
        let is_free = |&(x, y): &(i64, i64)| self.index(x, y).is_some_and(|cell| self.free[cell]);
        let near = span(at.y).flat_map(|y| span(at.x).map(move |x| (x, y))).filter(is_free);
        let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.and_then(|(x, y)| self.index(x, y)).ok_or_else(|| {
            let Point { x, y } = start;
            let message = format!("the grid has no free cell within {START_REACH} m of the start, ({x:.2}, {y:.2})");
            Error::new(ErrorKind::InvalidStart, message)
        })
    }

    fn cell_of_largest_region(&self, counts: &dyn Fn(usize) -> bool) -> Result<usize, Error> {
        let (mut seen, mut largest, mut seed) = (vec![false; self.free.len()], 0, None);
        for cell in 0..self.free.len() {
            if self.free[cell] && !seen[cell] {
                let size = self.flood(cell, &mut seen, counts);
                if size > largest {
                    (largest, seed) = (size, Some(cell));
                }
            }
        }
        let message = "the grid has no free cell to mow; check `negate`, `free_thresh` and the boundary";
        seed.ok_or_else(|| Error::new(ErrorKind::InvalidField, message))
    }

    /// Marks the region of `seed` a row's run at a time, and returns how many of its cells count.
    fn flood(&self, seed: usize, marked: &mut [bool], counts: &dyn Fn(usize) -> bool) -> usize {
        let (mut seeds, mut size) = (vec![seed], 0);
        while let Some(seed) = seeds.pop() {
            if marked[seed] {
                continue;
            }
            let row = seed - seed % self.width;
            let first = (row..seed).rfind(|&cell| !self.free[cell]).map_or(row, |wall| wall + 1);
            let end = (seed..row + self.width).find(|&cell| !self.free[cell]).unwrap_or(row + self.width);
            marked[first..end].fill(true);
            size += (first..end).filter(|&cell| counts(cell)).count();
            let above = Some(first + self.width).filter(|&cell| cell < marked.len());
            for beside in first.checked_sub(self.width).into_iter().chain(above) {
                let begins_run = |&cell: &usize| self.free[cell] && (cell == beside || !self.free[cell - 1]);
                seeds.extend((beside..beside + end - first).filter(begins_run).filter(|&cell| !marked[cell]));
            }
        }
        size
    }
}
