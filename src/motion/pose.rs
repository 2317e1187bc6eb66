//! Where the robot is.

use geo::Coord;

use crate::geometry::{Vector, heading};

/// The base's position and heading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub at: Coord,
    pub yaw: f64,
}

impl Pose {
    /// Where a point of the robot's frame lies.
    pub fn place(self, point: Coord) -> Coord {
        self.at + point.turned(heading(self.yaw))
    }

    /// Where the robot is after it has driven `length`, negative if backwards, and turned evenly by `turn`.
    pub fn driven(self, length: f64, turn: f64) -> Self {
        Self { at: self.at + heading(self.yaw + turn / 2.0) * (length * chord_share(turn)), yaw: self.yaw + turn }
    }

    /// A point in the robot's frame.
    pub fn see(self, point: Coord) -> Coord {
        (point - self.at).turned(heading(-self.yaw))
    }
}

/// The chord of an arc that turns by `turn`, as a share of its length.
pub(super) fn chord_share(turn: f64) -> f64 {
    if turn == 0.0 { 1.0 } else { (turn / 2.0).sin() / (turn / 2.0) }
}

/// A pose whose heading may be left open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stand {
    pub at: Coord,
    pub yaw: Option<f64>,
}

impl Stand {
    pub fn pose(self) -> Option<Pose> {
        self.yaw.map(|yaw| Pose { at: self.at, yaw })
    }
}

impl From<Coord> for Stand {
    fn from(at: Coord) -> Self {
        Self { at, yaw: None }
    }
}

impl From<Pose> for Stand {
    fn from(Pose { at, yaw }: Pose) -> Self {
        Self { at, yaw: Some(yaw) }
    }
}
