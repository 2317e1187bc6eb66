//! A closed polyline whose points are named by their distance along it.

use geo::Coord;

use super::vector::{Vector, sides};

pub(crate) struct Ring {
    /// Each side's ends, after the distance at which it begins.
    sides: Vec<(f64, Coord, Coord)>,
    length: f64,
}

impl Ring {
    /// `corners` are at least two, the first not repeated.
    pub fn new(corners: &[Coord]) -> Self {
        let mut ring = Self { sides: Vec::with_capacity(corners.len()), length: 0.0 };
        for (a, b) in sides(corners) {
            ring.sides.push((ring.length, a, b));
            ring.length += a.distance(b);
        }
        ring
    }

    pub fn length(&self) -> f64 {
        self.length
    }

    /// The point at any `distance`: it goes round as often as that takes.
    pub fn point_at(&self, distance: f64) -> Coord {
        let distance = distance.rem_euclid(self.length);
        let (begins, a, b) = self.sides[self.sides.partition_point(|side| side.0 <= distance).max(1) - 1];
        a + (b - a).unit() * (distance - begins)
    }

    /// The unit direction of the chord from `reach` before `distance` to `reach` after it.
    pub fn direction_at(&self, distance: f64, reach: f64) -> Coord {
        (self.point_at(distance + reach) - self.point_at(distance - reach)).unit()
    }

    /// The distances of all corners, and of enough points between them that none is more than `spacing` from the next.
    pub fn stops(&self, spacing: f64) -> Vec<f64> {
        let stops = |&(begins, a, b): &(f64, Coord, Coord)| {
            let count = (a.distance(b) / spacing).ceil();
            (0..count as u32).map(move |index| begins + a.distance(b) * f64::from(index) / count)
        };
        self.sides.iter().flat_map(stops).collect()
    }
}
