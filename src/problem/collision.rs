//! Exact tests of whether the body stays inside the field, along a leg and through a turn.

use std::f64::consts::{PI, TAU};

use geo::{Coord, MultiPolygon};

use crate::freespace::Ground;
use crate::geometry::{SegmentIndex, Vector, circle_crossings, edge_index, extent, heading, sides, wrap, xy};
use crate::model::plan::Waypoint;

/// The body's shape in cut widths.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Disc(f64),
    /// A convex polygon about the base, anticlockwise.
    Hull(Vec<Coord>),
}

impl Shape {
    /// The radius that it sweeps in a turn.
    pub fn turning_radius(&self) -> f64 {
        match self {
            Self::Disc(radius) => *radius,
            Self::Hull(corners) => corners.iter().map(|corner| corner.length()).fold(0.0, f64::max),
        }
    }

    /// How far it reaches from the base in `direction`.
    pub fn reach(&self, direction: Coord) -> f64 {
        match self {
            Self::Disc(radius) => *radius,
            Self::Hull(corners) => extent(corners, direction).1,
        }
    }

    /// Whether the disc of `radius` about `centre` lies within it.
    pub fn holds_disc(&self, centre: Coord, radius: f64) -> bool {
        match self {
            Self::Disc(own) => centre.length() + radius <= own + 1e-9,
            Self::Hull(corners) => sides(corners).all(|(a, b)| (b - a).unit().cross(centre - a) >= radius - 1e-9),
        }
    }

    /// The shape with every side moved out by `margin`, or in by a negative one that is small.
    pub fn grown(&self, margin: f64) -> Self {
        let Self::Hull(corners) = self else { return Self::Disc(self.turning_radius() + margin) };
        let normals: Vec<_> = sides(corners).map(|(a, b)| -(b - a).unit().perp()).collect();
        let mitre = |index: usize| {
            let (before, after) = (normals[(index + normals.len() - 1) % normals.len()], normals[index]);
            corners[index] + (before + after) * (margin / (1.0 + before.dot(after)))
        };
        Self::Hull((0..corners.len()).map(mitre).collect())
    }
}

/// A body among the walls of a field.
pub(crate) struct Fit {
    pub walls: SegmentIndex,
    shape: Shape,
    turning_radius: f64,
    /// The hull as half-planes `normal · p <= limit`, with those that bound its sweep along the x axis.
    faces: Vec<(Coord, f64)>,
    /// Stands in for the walls when the body is a point, which may touch them.
    point_ground: Option<Ground>,
}

impl Fit {
    pub fn new(space: &MultiPolygon, shape: Shape) -> Self {
        let mut normals = vec![xy(0.0, 1.0), xy(0.0, -1.0)];
        if let Shape::Hull(corners) = &shape {
            normals.extend(sides(corners).map(|(a, b)| -(b - a).unit().perp()));
        }
        let turning_radius = shape.turning_radius();
        Self {
            walls: edge_index(space),
            faces: normals.into_iter().map(|normal| (normal, shape.reach(normal))).collect(),
            point_ground: (turning_radius <= 0.0).then(|| Ground::new(space)),
            shape,
            turning_radius,
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Whether the body touches no wall as it moves from `a` to `b` facing `yaw`. It may be on either side of them.
    pub fn slides(&self, a: Coord, b: Coord, yaw: f64) -> bool {
        if let Some(ground) = &self.point_ground {
            return ground.is_clear(a, b);
        }
        let Shape::Hull(_) = self.shape else { return self.walls.within(a, b, self.turning_radius).next().is_none() };
        let unturn = heading(-yaw);
        let travel = (b - a).turned(unturn);
        self.walls_seen_from(a, b, unturn).all(|(p, q)| !self.meets(p, q, travel))
    }

    /// Whether the body touches no wall as it turns at `at`, the short way.
    pub fn turns(&self, at: Coord, from_yaw: f64, to_yaw: f64) -> bool {
        let Shape::Hull(corners) = &self.shape else { return self.slides(at, at, from_yaw) };
        let turn = wrap(to_yaw - from_yaw);
        // Rounding decides which way a half turn goes.
        let turn = if turn.abs() > PI - 1e-6 { TAU } else { turn };
        self.walls_seen_from(at, at, heading(-from_yaw)).all(|(p, q)| {
            // Two polygons that are apart first touch with a corner of one on a side of the other.
            !self.meets(p, q, Coord::zero())
                && !corners.iter().any(|&corner| arc_meets(corner, turn, p, q))
                && !sides(corners).any(|(a, b)| arc_meets(p, -turn, a, b) || arc_meets(q, -turn, a, b))
        })
    }

    /// Whether the body is inside the field through the turn at waypoint `index` and along the leg from there.
    pub fn holds_at(&self, course: &[Waypoint], index: usize) -> bool {
        let (before, here) = (course[index.saturating_sub(1)], course[index]);
        let (at, next) = (here.coord(), course.get(index + 1).unwrap_or(&here).coord());
        (self.point_ground.is_some() || self.walls.encloses(at))
            && self.slides(at, next, here.yaw)
            && self.turns(at, before.yaw, here.yaw)
    }

    /// Whether the body is inside the field all along `course`.
    pub fn holds(&self, course: &[Waypoint]) -> bool {
        (0..course.len()).all(|index| self.holds_at(course, index))
    }

    fn walls_seen_from(&self, a: Coord, b: Coord, unturn: Coord) -> impl Iterator<Item = (Coord, Coord)> + '_ {
        self.walls.within(a, b, self.turning_radius).map(move |(p, q)| ((p - a).turned(unturn), (q - a).turned(unturn)))
    }

    /// Whether the wall `p`-`q`, in the robot's frame, enters the hull swept by `travel`.
    fn meets(&self, p: Coord, q: Coord, travel: Coord) -> bool {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for &(normal, limit) in &self.faces {
            let limit = limit + normal.dot(travel).max(0.0);
            let (over_p, over_q) = (normal.dot(p) - limit, normal.dot(q) - limit);
            match (over_p > 0.0, over_q > 0.0) {
                (true, true) => return false,
                (true, false) => enters = enters.max(over_p / (over_p - over_q)),
                (false, true) => leaves = leaves.min(over_p / (over_p - over_q)),
                (false, false) => {}
            }
        }
        enters <= leaves
    }
}

/// Whether `point` meets the segment `a`-`b` as it turns by `turn` about the origin.
fn arc_meets(point: Coord, turn: f64, a: Coord, b: Coord) -> bool {
    circle_crossings(a, b, Coord::zero(), point.length())
        .any(|hit| (point.cross(hit).atan2(point.dot(hit)) * turn.signum()).rem_euclid(TAU) <= turn.abs())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polygon;

    fn in_a_corridor_three_wide() -> Fit {
        let corridor = polygon([xy(0.0, 0.0), xy(20.0, 0.0), xy(20.0, 3.0), xy(0.0, 3.0)]);
        Fit::new(&corridor.into(), Shape::Hull(vec![xy(2.0, 1.0), xy(-0.5, 1.0), xy(-0.5, -1.0), xy(2.0, -1.0)]))
    }

    #[test]
    fn the_nose_stops_a_leg_before_the_base_reaches_the_wall() {
        let fit = in_a_corridor_three_wide();
        assert!(fit.slides(xy(1.0, 1.01), xy(17.99, 1.01), 0.0));
        assert!(!fit.slides(xy(1.0, 1.01), xy(18.01, 1.01), 0.0));
        assert!(!fit.slides(xy(1.0, 0.99), xy(5.0, 0.99), 0.0));
    }

    #[test]
    fn a_turn_fails_where_only_its_middle_touches_the_wall() {
        let (fit, at) = (in_a_corridor_three_wide(), xy(10.0, 1.5));
        assert!(fit.slides(at, at, 0.0) && fit.slides(at, at, 3.1));
        assert!(!fit.turns(at, 0.0, 3.1));
        // The front corner reaches the wall when 2 sin t + cos t = 1.5, at t = 0.2717.
        assert!(fit.turns(at, 0.0, 0.271) && !fit.turns(at, 0.0, 0.272) && !fit.turns(at, 0.0, -0.272));
    }
}
