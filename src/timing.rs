//! How long a plan takes to drive.

use crate::geometry::{Vector, wrap};
use crate::{Mower, Waypoint};

/// The seconds that `mower` needs for these waypoints if it stops at each one.
pub(crate) fn duration(waypoints: &[Waypoint], mower: &Mower) -> f64 {
    let drive = |length: f64| {
        let ramps = mower.speed * mower.speed / mower.acceleration;
        if length >= ramps { (length + ramps) / mower.speed } else { 2.0 * (length / mower.acceleration).sqrt() }
    };
    let step = |pair: &[Waypoint]| {
        drive(pair[0].coord().distance(pair[1].coord())) + wrap(pair[1].yaw - pair[0].yaw).abs() / mower.turn_rate
    };
    waypoints.windows(2).map(step).sum()
}
