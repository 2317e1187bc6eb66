//! The software that drives a plan, and what a bend costs it.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::model::error::{ErrorKind, Result, require};

/// Nav2 stops and turns on the spot at a bend of more than this many radians, or the second with a footprint.
const NAV2_STOP_ANGLES: (f64, f64) = (0.3, 0.15);
/// Before a stop it slows over this many metres, which then take about twice as long.
const NAV2_APPROACH: f64 = 0.35;
/// Its turns on the spot speed up and slow down at this rate, in rad/s².
const NAV2_TURN_ACCELERATION: f64 = 2.0;
/// The seconds that it loses in starting each drive and each turn.
const NAV2_START_DELAY: f64 = 0.1;
/// Shorter legs than this, in metres, lie between two poses of a path, and a few times the error of a satellite fix.
const SHORTEST_LEG: f64 = 0.1;

/// Whose driving time is minimised and estimated. It changes no margin and no promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Follower {
    /// This package's `follower_node`.
    #[default]
    Own,
    /// OpenMower's.
    OpenMower,
    /// MowgliNext's.
    MowgliNext,
    /// Sunray's.
    Sunray,
    /// Nav2's Regulated Pure Pursuit, with this package's parameters.
    Nav2,
}

/// What a bend costs a follower. Bends that lie close together share their slow stretch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bends {
    /// A change of heading of this many radians is a bend. Only the turning beyond it takes time.
    pub angle: f64,
    /// Changes of heading add up over this many metres. At 0 each waypoint counts alone.
    pub span: f64,
    /// The speed near a bend in m/s, if that is below the top speed.
    pub speed: f64,
    /// The metres driven at that speed for one bend.
    pub distance: f64,
    /// The seconds lost at each bend besides, as in stopping.
    pub delay: f64,
    /// The shortest leg that it drives well, in metres. The planner avoids shorter ones where coverage allows.
    pub shortest_leg: f64,
}

impl Follower {
    /// The top speed and the turn rate that the follower comes with, if it has any of its own.
    pub(crate) fn speeds(self) -> Option<(f64, f64)> {
        match self {
            Self::OpenMower => Some((0.4, 45_f64.to_radians())),
            Self::MowgliNext => Some((0.2, 0.8)),
            Self::Sunray => Some((0.3, 29_f64.to_radians())),
            Self::Own | Self::Nav2 => None,
        }
    }
}

impl Bends {
    /// It slows once the next metre holds a bend. Its slow ramps make that as dear as 0.8 m at the low speed.
    pub(crate) const OPENMOWER: Self =
        Self { angle: PI / 9.0, span: 1.0, speed: 0.15, distance: 0.8, delay: 0.0, shortest_leg: SHORTEST_LEG };
    pub(crate) const MOWGLINEXT: Self =
        Self { angle: PI / 18.0, span: 0.5, speed: 0.16, distance: 0.5, delay: 0.0, shortest_leg: SHORTEST_LEG };
    /// It crawls 0.4 m up to a bend and 0.3 m away, and counts a point as reached from 0.1 m.
    pub(crate) const SUNRAY: Self =
        Self { angle: PI / 9.0, span: 0.0, speed: 0.1, distance: 0.7, delay: 0.0, shortest_leg: 0.1 };

    /// A follower with this top `speed` that stops at each bend from `angle` on, and loses `delay` by it.
    pub(crate) fn stopping(angle: f64, delay: f64, speed: f64) -> Self {
        Self { angle, span: 0.0, speed, distance: 0.0, delay, shortest_leg: SHORTEST_LEG }
    }

    pub(crate) fn nav2(speed: f64, turn_rate: f64, acceleration: f64, has_footprint: bool) -> Self {
        let angle = if has_footprint { NAV2_STOP_ANGLES.1 } else { NAV2_STOP_ANGLES.0 };
        let approach = NAV2_APPROACH / speed;
        let turn = angle / turn_rate + turn_rate / NAV2_TURN_ACCELERATION;
        Self::stopping(angle, approach + turn + speed / (2.0 * acceleration) + 2.0 * NAV2_START_DELAY, speed)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let need = |name, value, holds, wanted| require(ErrorKind::InvalidMower, name, value, holds, wanted);
        need("bend_angle", self.angle, (1e-3..=PI / 2.0).contains(&self.angle), "from 0.001 to 1.57 radians")?;
        need("bend_speed", self.speed, self.speed >= 1e-3, "at least 0.001")?;
        need("bend_delay", self.delay, (0.0..=1e3).contains(&self.delay), "from 0 to 1000 seconds")?;
        [("bend_span", self.span), ("bend_distance", self.distance), ("shortest_leg", self.shortest_leg)]
            .into_iter()
            .try_for_each(|(name, metres)| need(name, metres, (0.0..=20.0).contains(&metres), "from 0 to 20 metres"))
    }
}
