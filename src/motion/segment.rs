//! The motions that a path is made of.

use geo::Coord;

use super::pose::Pose;
use crate::geometry::{Vector, wrap};

/// One motion of the base.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Segment {
    /// A turn on the spot to the heading `to`, the short way.
    Pivot { from: Pose, to: f64 },
    /// A straight drive that keeps the heading: backwards, if that points away from `to`.
    Line { from: Pose, to: Coord },
}

impl Segment {
    /// The pose in which it begins.
    pub fn start(self) -> Pose {
        let (Self::Pivot { from, .. } | Self::Line { from, .. }) = self;
        from
    }

    /// The pose in which it ends.
    pub fn end(self) -> Pose {
        match self {
            Self::Pivot { from, to } => Pose { yaw: to, ..from },
            Self::Line { from, to } => Pose { at: to, ..from },
        }
    }

    /// The distance driven.
    pub fn length(self) -> f64 {
        match self {
            Self::Pivot { .. } => 0.0,
            Self::Line { from, to } => from.at.distance(to),
        }
    }

    /// The change of heading, anticlockwise.
    pub fn turn(self) -> f64 {
        match self {
            Self::Pivot { from, to } => wrap(to - from.yaw),
            Self::Line { .. } => 0.0,
        }
    }
}
