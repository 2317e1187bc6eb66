//! Which lines and arcs are safe to drive.

use std::f64::consts::TAU;

use geo::MultiPolygon;

use crate::geometry::{HAIR, Vector, offset_fully, xy};
use crate::motion::{Curve, Path, Pose, Segment, Shape, Steering};
use crate::problem::{Collider, Problem};

/// The steering and the body, with room for both an arc and its chords.
pub(crate) struct Clearway {
    pub steering: Steering,
    /// Where the base may be at some heading: along a wall, at least. Empty for a free mower.
    pub ground: MultiPolygon,
    /// How far inside the ground the base must be to turn away from a wall, since the body's tail swings out.
    pub tail_swing: f64,
    /// None for a free mower.
    collider: Option<Collider>,
}

impl Clearway {
    pub(super) fn new(problem: &Problem) -> Self {
        let robot = &problem.robot;
        let (radius, arc_step) = (robot.planned_radius, robot.cutter.arc_step);
        let steering = Steering { radius, may_reverse: robot.allow_reverse, turn_cost: problem.objective.turn_cost };
        let Some(shape) = &robot.shape else {
            return Self { steering, ground: MultiPolygon::empty(), tail_swing: 0.0, collider: None };
        };
        // On a chord the body is a little inside its arc, and its heading is off by up to half the chord's angle.
        let lever = if let Shape::Hull(_) = shape { shape.circumradius() } else { 0.0 };
        let margin = Segment::sagitta(arc_step) + lever * arc_step / 2.0 + HAIR;
        let shape = shape.grown(margin.max(problem.configuration.clearance));
        let side = shape.reach(xy(0.0, 1.0)).max(shape.reach(xy(0.0, -1.0)));
        let tail = if let Shape::Hull(_) = shape { shape.reach(xy(-1.0, 0.0)) } else { 0.0 };
        Self {
            steering,
            ground: offset_fully(&problem.space, -side - HAIR),
            tail_swing: xy(radius + side, tail).length() - radius - side,
            collider: Some(Collider::new(&problem.space, shape)),
        }
    }

    pub fn is_anywhere(&self) -> bool {
        self.collider.is_none()
    }

    /// Whether the body is inside the field at `pose`.
    pub fn holds(&self, pose: Pose) -> bool {
        self.collider.as_ref().is_none_or(|collider| collider.holds_pose(pose))
    }

    /// Whether the body touches no wall on `drives`. It may be on either side of them.
    pub fn clears(&self, drives: impl IntoIterator<Item = Segment>) -> bool {
        self.collider.as_ref().is_none_or(|collider| drives.into_iter().all(|drive| collider.clears(drive)))
    }

    /// Whether the body is inside the field all along `path`.
    pub fn holds_path(&self, path: &Path) -> bool {
        self.holds(path.first_pose()) && self.clears(path.drives())
    }

    /// Whether the robot can drive a full circle from `pose`, to one side or the other.
    pub fn has_a_circle(&self, pose: Pose) -> bool {
        [TAU, -TAU].into_iter().any(|turn| self.clears(Segment::drives(pose, TAU * self.steering.radius, turn)))
    }

    /// The cheapest curve between two poses that touches no wall.
    pub fn steer(&self, from: Pose, to: Pose) -> Option<Curve> {
        self.steer_if(from, to, |_| true)
    }

    /// The same among the curves that are `wanted`.
    pub fn steer_if(&self, from: Pose, to: Pose, wanted: impl Fn(&Curve) -> bool) -> Option<Curve> {
        self.steering.curves(from, to).into_iter().find(|curve| wanted(curve) && self.clears(curve.segments()))
    }
}
