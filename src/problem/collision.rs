//! Exact tests of whether the body stays inside the field, along a leg, through a pivot and round an arc.

use std::f64::consts::{PI, TAU};

use geo::{Coord, MultiPolygon};

use crate::geometry::{Enclosure, SegmentIndex, Vector, circle_crossings, edge_index, heading, sides, wrap, xy};
use crate::motion::{Path, Pose, Segment, Shape, Stand, Trail};

/// The headings that are tried where none is given: every five degrees.
const HEADINGS: u32 = 72;

/// A body among the walls of a field.
pub(crate) struct Collider {
    pub walls: SegmentIndex,
    shape: Shape,
    circumradius: f64,
    /// The hull as half-planes `normal · p <= limit`, with those that bound its sweep along the x axis.
    faces: Vec<(Coord, f64)>,
    /// Stands in for the walls when the body is a point, which may touch them.
    point_ground: Option<Enclosure>,
}

impl Collider {
    pub fn new(space: &MultiPolygon, shape: Shape) -> Self {
        let mut normals = vec![xy(0.0, 1.0), xy(0.0, -1.0)];
        if let Shape::Hull(corners) = &shape {
            normals.extend(sides(corners).map(|(a, b)| -(b - a).unit().perp()));
        }
        let circumradius = shape.circumradius();
        Self {
            walls: edge_index(space),
            faces: normals.into_iter().map(|normal| (normal, shape.reach(normal))).collect(),
            point_ground: (circumradius <= 0.0).then(|| Enclosure::new(space)),
            shape,
            circumradius,
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Whether the body touches no wall as it moves from `a` to `b` facing `yaw`. It may be on either side of them.
    pub fn slides(&self, a: Coord, b: Coord, yaw: f64) -> bool {
        if let Some(ground) = &self.point_ground {
            return ground.holds(a, b);
        }
        let Shape::Hull(_) = self.shape else { return self.walls.within(a, b, self.circumradius).next().is_none() };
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
        self.walls_seen_from(at, at, heading(-from_yaw))
            .all(|(p, q)| self.swings_past(corners, Coord::zero(), turn, p, q))
    }

    /// Whether the body is inside the field all through `segment`.
    pub fn holds_on(&self, segment: Segment) -> bool {
        self.encloses(segment.start().at) && self.clears(segment)
    }

    /// Whether the body touches no wall all through `segment`. It may be on either side of them.
    pub fn clears(&self, segment: Segment) -> bool {
        let (from, to) = (segment.start(), segment.end());
        match (segment, segment.centre()) {
            (Segment::Pivot { to, .. }, _) => self.turns(from.at, from.yaw, to),
            (Segment::Arc { .. }, Some(centre)) => self.rounds(segment, centre),
            _ => self.slides(from.at, to.at, from.yaw),
        }
    }

    /// Whether the body touches no wall on `arc`, which turns about `centre` of the robot's frame.
    fn rounds(&self, arc: Segment, centre: Coord) -> bool {
        let (trail, from) = (Trail::new(arc, Coord::zero()), arc.start());
        let walls = self.point_ground.as_ref().map_or(&self.walls, |ground| &ground.walls);
        let reach = self.circumradius.max(0.0);
        let near = walls.around(trail.from, trail.to, trail.bulge() + reach).map(|index| walls.segment(index));
        let mut touched = near.filter(|&(p, q)| trail.distance_to_segment(p, q) <= reach);
        let Shape::Hull(corners) = &self.shape else {
            return touched.next().is_none() && (self.point_ground.is_none() || walls.encloses(from.at));
        };
        touched.all(|(p, q)| self.swings_past(corners, centre, arc.turn(), from.see(p), from.see(q)))
    }

    /// Whether the hull misses the wall `p`-`q` as it turns about `centre`, all in the robot's frame.
    fn swings_past(&self, corners: &[Coord], centre: Coord, turn: f64, p: Coord, q: Coord) -> bool {
        let meets =
            |point: Coord, turn: f64, a: Coord, b: Coord| arc_meets(point - centre, turn, a - centre, b - centre);
        // Two polygons that are apart first touch with a corner of one on a side of the other.
        !self.meets(p, q, Coord::zero())
            && !corners.iter().any(|&corner| meets(corner, turn, p, q))
            && !sides(corners).any(|(a, b)| meets(p, -turn, a, b) || meets(q, -turn, a, b))
    }

    /// Whether the body is inside the field at `pose`.
    pub fn holds_pose(&self, pose: Pose) -> bool {
        self.holds_on(Segment::Line { from: pose, to: pose.at })
    }

    /// Whether the body is inside the field through the pivot at step `index` and along the drive from there.
    pub fn holds_at(&self, path: &Path, index: usize) -> bool {
        path.segments_at(index).into_iter().all(|segment| self.holds_on(segment))
    }

    /// Whether the body is inside the field all along `path`.
    pub fn holds(&self, path: &Path) -> bool {
        (0..path.len()).all(|index| self.holds_at(path, index))
    }

    /// Whether the body is inside the field at `stand`: at its heading, or else at one of many.
    pub fn holds_stand(&self, stand: Stand) -> bool {
        let any = (0..HEADINGS).map(|step| TAU * f64::from(step) / f64::from(HEADINGS)).filter(|_| stand.yaw.is_none());
        stand.yaw.into_iter().chain(any).any(|yaw| self.holds_pose(Pose { at: stand.at, yaw }))
    }

    /// Whether the base alone is inside the field at `at`.
    pub fn holds_base(&self, at: Coord) -> bool {
        self.point_ground.as_ref().map_or(&self.walls, |ground| &ground.walls).encloses(at)
    }

    fn encloses(&self, at: Coord) -> bool {
        self.point_ground.is_some() || self.walls.encloses(at)
    }

    fn walls_seen_from(&self, a: Coord, b: Coord, unturn: Coord) -> impl Iterator<Item = (Coord, Coord)> + '_ {
        self.walls.within(a, b, self.circumradius).map(move |(p, q)| ((p - a).turned(unturn), (q - a).turned(unturn)))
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

    fn in_a_corridor_three_wide() -> Collider {
        let corridor = polygon([xy(0.0, 0.0), xy(20.0, 0.0), xy(20.0, 3.0), xy(0.0, 3.0)]);
        Collider::new(&corridor.into(), Shape::Hull(vec![xy(2.0, 1.0), xy(-0.5, 1.0), xy(-0.5, -1.0), xy(2.0, -1.0)]))
    }

    #[test]
    fn the_nose_stops_a_leg_before_the_base_reaches_the_wall() {
        let fit = in_a_corridor_three_wide();
        assert!(fit.slides(xy(1.0, 1.01), xy(17.99, 1.01), 0.0));
        assert!(!fit.slides(xy(1.0, 1.01), xy(18.01, 1.01), 0.0));
        assert!(!fit.slides(xy(1.0, 0.99), xy(5.0, 0.99), 0.0));
    }

    #[test]
    fn an_arc_fails_where_only_the_nose_swings_into_the_wall() {
        // On a radius of 2 the outer front corner is √13 from the centre, and right below it at a yaw of -0.588.
        let (fit, touching) = (in_a_corridor_three_wide(), 13.0_f64.sqrt() - 2.0 * 0.7_f64.cos());
        let arc = |y: f64| Segment::Arc { from: Pose { at: xy(10.0, y), yaw: -0.7 }, length: 0.4, turn: 0.2 };
        let wide = Collider::new(
            &polygon([xy(0.0, 0.0), xy(20.0, 0.0), xy(20.0, 9.0), xy(0.0, 9.0)]).into(),
            fit.shape().clone(),
        );
        assert!(wide.holds_on(arc(touching + 1e-6)) && !wide.holds_on(arc(touching - 1e-6)));
        assert!([0.0, 1.0].iter().all(|&share| wide.holds_pose(arc(touching - 1e-6).pose_at(share))));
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
