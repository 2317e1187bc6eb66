//! How fast a mower can drive a plan. The follower keeps to these speeds, and a plan's estimated time is their sum.
//!
//! A plan says to stop at each waypoint and turn on the spot. Along a curved edge that would be a stop every few
//! centimetres, so the mower makes a small turn while it rolls, slowly enough to stay on the plan.

use super::frame::Frame;
use super::objective::Objective;
use super::path::{Path, Step};
use crate::geometry::{Vector, heading, wrap};
use crate::{Bends, Body, Follower, Mower, Waypoint};

/// How far rolling through a waypoint may take any part of the mower from the plan, in cut widths.
const ROLLING_TOLERANCE: f64 = 0.01;
/// The largest turn in radians, and the least share of the top speed, at which rolling is better than stopping.
const LARGEST_ROLLING_TURN: f64 = 0.6;
const SLOWEST_ROLL: f64 = 0.05;
/// Rolling through a turn of this many radians takes about as long as stopping for it.
const CRAWLING_TURN: f64 = 0.45;

/// How a mower gets through one waypoint.
///
/// While it rolls through, its curvature rises evenly from `reach` before the waypoint and falls evenly to `reach`
/// after it. That curve leaves and joins the two legs, and passes `turn` x `reach` / 6 inside the waypoint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// The turn in radians, anticlockwise.
    pub turn: f64,
    /// The metres before and after the waypoint over which it turns. At most half of either leg; 0 if it stops.
    pub reach: f64,
    /// The speed limit within that reach in m/s, or 0 if it stops and turns on the spot.
    pub speed: f64,
}

impl Mower {
    /// How this mower gets through each of `waypoints`. It stops at the first and the last.
    pub fn passages(&self, waypoints: &[Waypoint]) -> Vec<Passage> {
        let passage = |index: usize| {
            let (before, at) = (&waypoints[index.saturating_sub(1)], &waypoints[index]);
            let turn = wrap(at.yaw - before.yaw);
            let after = waypoints.get(index + 1).unwrap_or(at);
            let stop = Passage { turn, reach: 0.0, speed: 0.0 };
            self.roll(turn, advance(before, at), advance(at, after)).unwrap_or(stop)
        };
        (0..waypoints.len()).map(passage).collect()
    }

    /// The seconds that this mower's follower needs to drive `waypoints`.
    pub fn duration(&self, waypoints: &[Waypoint]) -> f64 {
        if self.has_own_follower() {
            return duration(waypoints, self);
        }
        let path: Path = waypoints.iter().map(|waypoint| Step::new(waypoint.coord(), waypoint.yaw)).collect();
        Objective::estimating(self).of(&path) / self.speed
    }

    /// What a bend costs this mower.
    pub fn bends(&self) -> Bends {
        let has_footprint = matches!(self.body, Body::Footprint(_));
        self.bends.unwrap_or_else(|| match self.follower {
            Follower::OpenMower => Bends::OPENMOWER,
            Follower::MowgliNext => Bends::MOWGLINEXT,
            Follower::Sunray => Bends::SUNRAY,
            Follower::Nav2 => Bends::nav2(self.speed, self.turn_rate, self.acceleration, has_footprint),
            Follower::Own => {
                let angle = (2.0 * ROLLING_TOLERANCE * self.cut_width / self.swing_radius()).clamp(0.01, CRAWLING_TURN);
                let delay = self.speed / self.acceleration + self.turn_rate / self.turn_acceleration();
                Bends::stopping(angle, delay, self.speed)
            }
        })
    }

    /// How far from the base there is a corner of the body or an offset cutter, which a turn swings aside.
    fn swing_radius(&self) -> f64 {
        let corner = if matches!(self.body, Body::Footprint(_)) { self.circumradius() } else { 0.0 };
        corner.max(self.cutter_offset.coord().length())
    }

    /// How fast the turn rate can change, in rad/s²: the mower's sides then accelerate as it does on a straight line.
    pub fn turn_acceleration(&self) -> f64 {
        self.acceleration / self.half_width()
    }

    /// Half the width of the body, or of the cutter if that is wider.
    pub(crate) fn half_width(&self) -> f64 {
        let body = match &self.body {
            Body::Free => 0.0,
            Body::Disc(radius) => *radius,
            Body::Footprint(points) => points.iter().map(|p| p.y.abs()).fold(0.0, f64::max),
        };
        body.max(self.cut_width / 2.0)
    }

    /// The way to roll through `turn` between two legs of these signed lengths, if there is one.
    fn roll(&self, turn: f64, arriving: f64, leaving: f64) -> Option<Passage> {
        let (angle, tolerance) = (turn.abs(), ROLLING_TOLERANCE * self.cut_width);
        // A corner of the body or an offset cutter would swing where the plan has not been checked for it.
        let swing = self.swing_radius() * angle / 2.0;
        if arriving * leaving <= 0.0 || angle > LARGEST_ROLLING_TURN || swing > tolerance {
            return None;
        }
        let reach = (arriving.abs().min(leaving.abs()) / 2.0).min(6.0 * tolerance / angle);
        let half_time = (angle / self.turn_acceleration()).sqrt().max(angle / self.turn_rate);
        let speed = self.speed.min(reach / half_time);
        (speed >= SLOWEST_ROLL * self.speed).then_some(Passage { turn, reach, speed })
    }
}

impl Path {
    /// The seconds that `mower` needs to drive this path of `frame`.
    pub fn time(&self, mower: &Mower, frame: &Frame) -> f64 {
        mower.duration(&frame.export(self))
    }
}

/// The length of the leg between two waypoints, negative if it is driven backwards.
fn advance(from: &Waypoint, to: &Waypoint) -> f64 {
    let leg = to.coord() - from.coord();
    leg.length().copysign(leg.dot(heading(from.yaw)))
}

/// The seconds that `mower` needs for these waypoints.
fn duration(waypoints: &[Waypoint], mower: &Mower) -> f64 {
    let passages = mower.passages(waypoints);
    let pivot = |stop: &Passage| travel_time(stop.turn.abs(), 0.0, 0.0, mower.turn_rate, mower.turn_acceleration());
    let pivots: f64 = passages.iter().filter(|passage| passage.speed == 0.0).map(pivot).sum();

    // A leg is three stretches, each a length and a speed limit: out of one waypoint, straight, and into the next.
    let leg = |(ends, ways): (&[Waypoint], &[Passage])| {
        let straight = (advance(&ends[0], &ends[1]).abs() - ways[0].reach - ways[1].reach).max(0.0);
        [(ways[0].reach, ways[0].speed), (straight, mower.speed), (ways[1].reach, ways[1].speed)]
    };
    let stretches: Vec<(f64, f64)> = waypoints.windows(2).zip(passages.windows(2)).flat_map(leg).collect();
    pivots + driving_time(&stretches, mower.acceleration)
}

/// The seconds from standstill to standstill over `stretches`, which are each a length and a speed limit.
pub(super) fn driving_time(stretches: &[(f64, f64)], acceleration: f64) -> f64 {
    // The speed between stretches is the most that can be gained from behind and lost in time for what is ahead.
    let gained = |speed: f64, length: f64| (speed * speed + 2.0 * acceleration * length).sqrt();
    let mut speeds = vec![0.0; stretches.len() + 1];
    for (index, &(length, limit)) in stretches.iter().enumerate() {
        speeds[index] = limit.min(speeds[index]);
        speeds[index + 1] = limit.min(gained(speeds[index], length));
    }
    let mut driving = 0.0;
    for (index, &(length, limit)) in stretches.iter().enumerate().rev() {
        speeds[index] = speeds[index].min(gained(speeds[index + 1], length));
        driving += travel_time(length, speeds[index], speeds[index + 1], limit, acceleration);
    }
    driving
}

/// The least time in which to cover `distance` from the speed `entry` to the speed `exit`, never above `limit`.
fn travel_time(distance: f64, entry: f64, exit: f64, limit: f64, acceleration: f64) -> f64 {
    let ends = (entry * entry + exit * exit) / 2.0;
    let peak = limit.min((acceleration * distance + ends).sqrt());
    if peak == 0.0 {
        return 0.0;
    }
    let level = distance - (peak * peak - ends) / acceleration;
    (2.0 * peak - entry - exit) / acceleration + level / peak
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::Point;

    fn disc() -> Mower {
        Mower::new(0.2, Body::Disc(0.2))
    }

    /// Two legs of a metre with a turn between them.
    fn bend(turn: f64) -> [Waypoint; 3] {
        let end = Waypoint::new(1.0 + turn.cos(), turn.sin(), turn, true);
        [Waypoint::new(0.0, 0.0, 0.0, true), Waypoint::new(1.0, 0.0, turn, true), end]
    }

    #[test]
    fn a_corner_takes_two_drives_from_rest_and_a_turn_from_rest() {
        let expected = 2.0 * (1.0 / 0.4 + 0.4 / 0.5) + (FRAC_PI_2 / 1.0 + 1.0 / 2.5);
        assert!((duration(&bend(FRAC_PI_2), &disc()) - expected).abs() < 1e-9);
    }

    #[test]
    fn waypoints_along_a_straight_line_cost_no_time() {
        let line = [0.0, 0.01, 0.02, 1.0, 1.99, 2.0].map(|x| Waypoint::new(x, 0.0, 0.0, true));
        assert!((duration(&line, &disc()) - (2.0 / 0.4 + 0.4 / 0.5)).abs() < 1e-9);
    }

    #[test]
    fn a_sharper_turn_is_never_quicker() {
        let times: Vec<f64> = (0..150).map(|step| duration(&bend(f64::from(step) * 0.02), &disc())).collect();
        assert!(times.is_sorted_by(|gentler, sharper| *gentler <= sharper + 1e-9), "{times:?}");
    }

    #[test]
    fn a_disc_rolls_through_a_turn_at_which_a_long_nose_or_an_offset_cutter_stops() {
        let corners = [(0.45, 0.2), (0.45, -0.2), (-0.15, -0.2), (-0.15, 0.2)];
        let long = Mower::new(0.2, Body::Footprint(corners.map(Point::from).to_vec()));
        let offset = Mower { cutter_offset: Point::new(0.15, 0.0), ..disc() };
        let rolls = [disc(), long, offset].map(|mower| mower.passages(&bend(0.1))[1].speed > 0.0);
        assert_eq!(rolls, [true, false, false]);
    }

    #[test]
    fn the_mower_stops_to_reverse() {
        let there_and_back = [0.0, 1.0, 0.0].map(|x| Waypoint::new(x, 0.0, 0.0, true));
        assert!((duration(&there_and_back, &disc()) - 2.0 * (1.0 / 0.4 + 0.4 / 0.5)).abs() < 1e-9);
    }

    #[test]
    fn standing_still_takes_no_time() {
        assert_eq!([0, 1].map(|count| duration(&bend(0.0)[..count], &disc())), [0.0; 2]);
    }
}
