//! The motions that a path is made of.

use std::f64::consts::FRAC_PI_2;

use geo::Coord;

use super::pose::Pose;
use crate::geometry::{Vector, heading, nearest_fraction, wrap, xy};

/// An arc that turns by fewer radians is a line as far as distances go, and its centre would be lost in rounding.
const NO_BEND: f64 = 1e-8;
/// Arcs of a larger radius, in cut widths, get chords of a smaller angle, so that none strays farther from its arc.
const CHORD_RADIUS: f64 = 1.5;

/// One motion of the base.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Segment {
    /// A turn on the spot to the heading `to`, the short way.
    Pivot { from: Pose, to: f64 },
    /// A straight drive that keeps the heading: backwards, if that points away from `to`.
    Line { from: Pose, to: Coord },
    /// A drive of `length`, negative if backwards, in which the heading changes evenly by `turn`: a right angle at most.
    Arc { from: Pose, length: f64, turn: f64 },
}

impl Segment {
    /// The line, or the arcs, that drive `length` from `from` and turn by `turn`.
    pub fn drives(from: Pose, length: f64, turn: f64) -> impl Iterator<Item = Self> {
        let count = (turn.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0);
        (0..count as u32).map(f64::from).map(move |index| {
            if turn == 0.0 {
                return Self::Line { from, to: from.driven(length, 0.0).at };
            }
            let from = if index == 0.0 { from } else { from.driven(length * index / count, turn * index / count) };
            Self::Arc { from, length: length / count, turn: turn / count }
        })
    }

    pub fn start(self) -> Pose {
        let (Self::Pivot { from, .. } | Self::Line { from, .. } | Self::Arc { from, .. }) = self;
        from
    }

    pub fn end(self) -> Pose {
        match self {
            Self::Pivot { from, to } => Pose { yaw: to, ..from },
            Self::Line { from, to } => Pose { at: to, ..from },
            Self::Arc { from, length, turn } => from.driven(length, turn),
        }
    }

    /// The pose after this share of it.
    pub fn pose_at(self, share: f64) -> Pose {
        match self {
            Self::Line { from, to } => Pose { at: from.at.lerp(to, share), ..from },
            _ => self.start().driven(self.advance() * share, self.turn() * share),
        }
    }

    /// What lies between two shares of it.
    pub fn part(self, first: f64, last: f64) -> Self {
        let (from, share) = (self.pose_at(first), last - first);
        match self {
            Self::Pivot { .. } => Self::Pivot { from, to: self.pose_at(last).yaw },
            Self::Line { .. } => Self::Line { from, to: self.pose_at(last).at },
            Self::Arc { length, turn, .. } => Self::Arc { from, length: length * share, turn: turn * share },
        }
    }

    /// The distance driven.
    pub fn length(self) -> f64 {
        match self {
            Self::Pivot { .. } => 0.0,
            Self::Line { from, to } => from.at.distance(to),
            Self::Arc { length, .. } => length.abs(),
        }
    }

    /// The distance driven, negative if backwards.
    pub fn advance(self) -> f64 {
        match self {
            Self::Pivot { .. } => 0.0,
            Self::Line { from, to } => self.length().copysign(heading(from.yaw).dot(to - from.at)),
            Self::Arc { length, .. } => length,
        }
    }

    /// The change of heading, anticlockwise.
    pub fn turn(self) -> f64 {
        match self {
            Self::Pivot { from, to } => wrap(to - from.yaw),
            Self::Line { .. } => 0.0,
            Self::Arc { turn, .. } => turn,
        }
    }

    /// How far along it the base is nearest to `p`. It is a line or an arc.
    pub fn distance_to_nearest(self, p: Coord) -> f64 {
        let Some(centre) = self.centre().map(|centre| self.start().place(centre)) else {
            return self.length() * nearest_fraction(p, self.start().at, self.end().at);
        };
        let (from, to) = (self.start().at - centre, p - centre);
        self.length() * (from.cross(to).atan2(from.dot(to)) / self.turn()).clamp(0.0, 1.0)
    }

    /// The point of the robot's frame that it turns about, if it turns.
    pub fn centre(self) -> Option<Coord> {
        (self.turn().abs() > NO_BEND).then(|| xy(0.0, self.advance() / self.turn()))
    }

    /// The chords that stand for it: none spans more than `arc_step`, or strays more than [`Self::sagitta`].
    pub fn chord_count(self, arc_step: f64) -> u32 {
        let turn = self.turn().abs();
        // The same arc must get the same chords after rounding, so a count that is all but whole is not rounded up.
        ((turn * turn.max(self.length() / CHORD_RADIUS)).sqrt() / arc_step - 1e-6).ceil().max(1.0) as u32
    }

    /// The farthest that the base on a chord is from where it would be on its arc.
    pub fn sagitta(arc_step: f64) -> f64 {
        CHORD_RADIUS * arc_step * arc_step / 8.0
    }
}
