//! Up to three lines and arcs in a row.

use super::costs::Steering;
use crate::motion::path::Path;
use crate::motion::pose::Pose;
use crate::motion::segment::Segment;

/// A shorter part is what rounding leaves of one that is not there.
pub(super) const NO_PART: f64 = 1e-7;

/// What steering gives: cheap to make and to price, and a [`Path`] on demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub from: Pose,
    /// For each part the length, negative if backwards, and the turn.
    parts: [(f64, f64); 3],
    pub cost: f64,
}

impl Curve {
    pub fn new(steering: &Steering, from: Pose, parts: [(f64, f64); 3]) -> Self {
        let is_nothing = |(length, turn): (f64, f64)| length.abs() < NO_PART && turn.abs() < NO_PART;
        let parts = parts.map(|part| if is_nothing(part) { (0.0, 0.0) } else { part });
        Self { from, parts, cost: steering.cost_of(parts.into_iter()) }
    }

    /// The distance driven.
    pub fn length(&self) -> f64 {
        self.parts.iter().map(|(length, _)| length.abs()).sum()
    }

    /// Whether none of its arcs is tighter than `radius`.
    pub(super) fn keeps(&self, radius: f64) -> bool {
        self.parts.iter().all(|(length, turn)| turn.abs() * radius <= length.abs())
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> + use<> {
        let parts = self.parts.into_iter().filter(|(length, _)| *length != 0.0);
        let placed = parts.scan(self.from, |pose, (length, turn)| {
            let from = std::mem::replace(pose, pose.driven(length, turn));
            Some(Segment::drives(from, length, turn))
        });
        placed.flatten()
    }

    /// With the blade on.
    pub fn path(&self) -> Path {
        Path::of(self.from, self.segments())
    }
}
