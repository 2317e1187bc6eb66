//! How a robot may steer, and what that costs.

use crate::motion::path::Path;
use crate::motion::segment::Segment;

/// A stretch that is driven backwards costs this many times its length: it is slower, and the blade trails.
const BACKWARDS: f64 = 1.5;

/// How a robot may steer, and what that costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steering {
    /// No arc is tighter.
    pub radius: f64,
    pub may_reverse: bool,
    /// The length that a radian of turning is worth.
    pub turn_cost: f64,
}

impl Steering {
    /// The same steering, forwards only.
    pub fn forwards(self) -> Self {
        Self { may_reverse: false, ..self }
    }

    /// The cost of a full circle, which is about what any detour from a line costs.
    pub fn circle_cost(&self) -> f64 {
        std::f64::consts::TAU * (self.radius + self.turn_cost)
    }

    /// The cost of driving `path`, between two stretches that are driven forwards.
    pub fn cost(&self, path: &Path) -> f64 {
        self.cost_of(path.drives().map(|drive: Segment| (drive.advance(), drive.turn())))
    }

    /// The same for stretches that are each a signed length and a turn.
    pub(super) fn cost_of(&self, stretches: impl Iterator<Item = (f64, f64)>) -> f64 {
        // Stopping and starting again takes about as long as driving a turn radius, or a cut width.
        let cusp = self.radius.max(1.0);
        let (mut cost, mut was_backwards) = (0.0, false);
        for (length, turn) in stretches.filter(|(length, _)| *length != 0.0) {
            let is_backwards = length < 0.0;
            cost += self.turn_cost * turn.abs() + if is_backwards { -BACKWARDS * length } else { length };
            if is_backwards != was_backwards {
                cost += cusp;
            }
            was_backwards = is_backwards;
        }
        if was_backwards { cost + cusp } else { cost }
    }
}
