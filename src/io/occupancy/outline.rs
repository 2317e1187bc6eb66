//! The outlines of free space: contour tracing, then a Douglas-Peucker simplification that errs on one side only.
//!
//! Rings are in cells, and have the free side on their left. A chord replaces a stretch only if all of that stretch
//! lies on it or to its right, so each replacement takes ground from the free side and none from an obstacle.

use geo::{Coord, LineString, MultiPolygon, Polygon};

use crate::{Error, ErrorKind, Field};

/// Tracing stops here. Simplifying leaves about a tenth, so more would pass the limit on a field's vertices anyway.
const MOST_CORNERS: usize = 4_000_000;
/// The most corners under one chord, which bounds the quadratic worst case.
const LONGEST_STRETCH: usize = 2048;

type Corner = (i64, i64);

/// The rings about all that is not free, each with that on its left. They may overlap where obstacles have grown.
///
/// `is_free` is asked about the grid's cells and those next to it. Up to `tolerance` cells of free ground are given up.
pub(super) fn obstacles(
    (width, height): (usize, usize),
    is_free: impl Fn(i64, i64) -> bool,
    tolerance: f64,
) -> Result<MultiPolygon, Error> {
    let mut tracer = Tracer { is_free, width, traced: vec![false; width * (height + 1)], corners: 0 };
    let mut rings = Vec::new();
    for y in 0..=height as i64 {
        for x in 0..width as i64 {
            if tracer.begins_ring((x, y)) {
                let ring = simplified(tracer.trace((x, y))?, tolerance);
                let points = ring.iter().rev().map(|&(x, y)| Coord { x: x as f64, y: y as f64 });
                rings.push(Polygon::new(points.collect::<LineString>(), Vec::new()));
                if rings.len() > Field::MOST_RINGS {
                    return Err(too_ragged(Field::MOST_RINGS, "separate obstacles"));
                }
            }
        }
    }
    Ok(MultiPolygon(rings))
}

fn too_ragged(limit: usize, what: &str) -> Error {
    let message = format!("the grid has more than {limit} {what}, which is the limit; clean it, or give a boundary");
    Error::new(ErrorKind::TooLarge, message)
}

struct Tracer<F> {
    is_free: F,
    width: usize,
    /// For each cell, whether a ring has run along its lower side in the direction of x.
    traced: Vec<bool>,
    corners: usize,
}

impl<F: Fn(i64, i64) -> bool> Tracer<F> {
    fn begins_ring(&self, (x, y): Corner) -> bool {
        (self.is_free)(x, y) && !(self.is_free)(x, y - 1) && !self.traced[y as usize * self.width + x as usize]
    }

    /// The corners of the ring that leaves `start` in the direction of x.
    fn trace(&mut self, start: Corner) -> Result<Vec<Corner>, Error> {
        let (mut at, mut way, mut ring) = (start, (1, 0), Vec::new());
        loop {
            if way == (1, 0) {
                self.traced[at.1 as usize * self.width + at.0 as usize] = true;
            }
            at = (at.0 + way.0, at.1 + way.1);
            let next = self.way_on(at, way);
            if next != way {
                ring.push(at);
                self.corners += 1;
            }
            way = next;
            if self.corners > MOST_CORNERS {
                return Err(too_ragged(MOST_CORNERS, "corners"));
            }
            if (at, way) == (start, (1, 0)) {
                return Ok(ring);
            }
        }
    }

    /// Left comes first, so that free cells that meet only at this corner stay apart.
    fn way_on(&self, at: Corner, (dx, dy): Corner) -> Corner {
        let is_free_ahead = |side: Corner| (self.is_free)(at.0 + (dx + side.0 - 1) / 2, at.1 + (dy + side.1 - 1) / 2);
        let (left, right) = ((-dy, dx), (dy, -dx));
        match (is_free_ahead(left), is_free_ahead(right)) {
            (false, _) => left,
            (true, true) => right,
            (true, false) => (dx, dy),
        }
    }
}

fn simplified(mut ring: Vec<Corner>, tolerance: f64) -> Vec<Corner> {
    let last = ring.len();
    ring.push(ring[0]);
    // Ends of stretches that are still to do, the next one on top.
    let mut ends: Vec<usize> = (1..=last).rev().step_by(LONGEST_STRETCH.min(last / 2)).collect();
    let (mut kept, mut from) = (vec![0], 0);
    while let Some(&to) = ends.last() {
        if let Some(corner) = objector(&ring[from..=to], tolerance) {
            ends.push(from + corner);
            continue;
        }
        // A split that was made for the stretch as a whole may not be needed between its neighbours.
        while let [.., before, _] = kept[..] {
            if to - before > LONGEST_STRETCH || objector(&ring[before..=to], tolerance).is_some() {
                break;
            }
            kept.pop();
        }
        kept.push(to);
        from = to;
        ends.pop();
    }
    kept.into_iter().map(|index| ring[index]).collect()
}

/// The corner that most forbids a chord over `stretch`: the farthest to its left, or else the farthest from it.
fn objector(stretch: &[Corner], tolerance: f64) -> Option<usize> {
    let (from, to) = (stretch[0], stretch[stretch.len() - 1]);
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let inner = || (1..stretch.len() - 1).map(|index| (index, stretch[index].0 - from.0, stretch[index].1 - from.1));
    let (leftmost, left) = inner().map(|(index, x, y)| (index, dx * y - dy * x)).max_by_key(|&(_, left)| left)?;
    if left > 0 || from == to {
        return Some(leftmost);
    }
    let distance = |x: i64, y: i64| {
        let share = ((x * dx + y * dy) as f64 / (dx * dx + dy * dy) as f64).clamp(0.0, 1.0);
        (x as f64 - share * dx as f64).hypot(y as f64 - share * dy as f64)
    };
    let (farthest, far) = inner().map(|(index, x, y)| (index, distance(x, y))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (far > tolerance).then_some(farthest)
}
