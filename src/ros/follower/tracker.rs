//! The control law: from a pose on a plan to the velocities that keep the robot on it.

// With its path, so that it is found when a test includes this file by its own.
#[path = "curves.rs"]
mod curves;

use std::f64::consts::{PI, TAU};

use lmp_planner::{Mower, Passage, Waypoint};

pub use curves::CurveTracker;

/// A stop is reached within this many metres, and a turn on the spot is over within this many radians.
const ARRIVED: f64 = 0.0003;
const ALIGNED: f64 = 0.001;
/// A turn that overshoots by less than this is over too, so that noise and lag cannot make the robot hunt.
const OVERSHOT: f64 = 0.01;
/// The least share of the top speed or turn rate that is commanded. Real motors stall below some such speed.
const CREEP: f64 = 0.025;
/// Steering damps an error, without overshoot, over the distance driven in this many seconds at top speed, or
/// in this many periods of a slow odometry.
const STEERING_TIME: f64 = 0.3;
const STEERING_PERIODS: f64 = 5.0;
/// The steepest angle in radians at which the robot heads back to its leg.
const STEEPEST_RETURN: f64 = 0.3;

/// Where the base is, in the plan's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
}

/// What the robot is told to do. The default is to stand still with the blade off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Command {
    /// Metres a second, negative for backwards.
    pub speed: f64,
    /// Radians a second, anticlockwise.
    pub turn_rate: f64,
    pub blade: bool,
}

/// The straight drive from one waypoint to the next.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    from: Waypoint,
    length: f64,
    /// 1 for forwards, -1 for backwards.
    gear: f64,
}

impl Leg {
    pub fn between(from: &Waypoint, to: &Waypoint) -> Self {
        let (ahead, _) = Self { from: *from, length: 0.0, gear: 1.0 }.locate(to.x, to.y);
        Self { from: *from, length: ahead.abs(), gear: 1.0_f64.copysign(ahead) }
    }

    /// How far a point is along the way of travel, and how far to the left of it.
    pub fn locate(&self, x: f64, y: f64) -> (f64, f64) {
        let ((sin, cos), dx, dy) = (self.from.yaw.sin_cos(), x - self.from.x, y - self.from.y);
        (self.gear * (dx * cos + dy * sin), self.gear * (dy * cos - dx * sin))
    }
}

/// Drives one plan from its first waypoint to its last.
pub struct Tracker {
    mower: Mower,
    /// The leg that leaves each waypoint. The last has no length.
    legs: Vec<Leg>,
    passages: Vec<Passage>,
    reached: usize,
    /// Whether the turn on the spot at the waypoint reached is still to be finished.
    pivoting: bool,
    last: Command,
}

impl Tracker {
    /// `waypoints` must not be empty.
    pub fn new(waypoints: &[Waypoint], mower: &Mower) -> Self {
        let ends = waypoints.iter().skip(1).chain(waypoints.last());
        let legs = waypoints.iter().zip(ends).map(|(from, to)| Leg::between(from, to)).collect();
        let passages = mower.passages(waypoints);
        Self { mower: mower.clone(), legs, passages, reached: 0, pivoting: true, last: Command::default() }
    }

    /// The last waypoint that the robot has reached.
    pub fn reached(&self) -> usize {
        self.reached
    }

    /// How far `pose` is from where the robot should be: in metres, and in radians if it should be driving straight.
    pub fn deviation(&self, pose: Pose) -> (f64, f64) {
        let leg = &self.legs[self.reached];
        let (along, left) = leg.locate(pose.x, pose.y);
        if self.pivoting {
            return (along.hypot(left), 0.0);
        }
        ((along - along.clamp(0.0, leg.length)).hypot(left), wrap(pose.yaw - leg.from.yaw).abs())
    }

    /// How far the robot has come since the waypoint reached: the metres driven, less the radians still to turn.
    pub fn advance(&self, pose: Pose) -> f64 {
        if self.pivoting { -self.turn_left(pose).abs() } else { self.legs[self.reached].locate(pose.x, pose.y).0 }
    }

    /// Takes note that the robot has been stopped, so that it gathers speed from rest.
    pub fn halt(&mut self) {
        self.last = Command::default();
    }

    /// The command for the next `period` seconds, or none once the plan is done.
    pub fn command(&mut self, pose: Pose, period: f64) -> Option<Command> {
        loop {
            let (leg, next) = (self.legs[self.reached], self.reached + 1);
            if self.pivoting {
                if let Some(turn_rate) = self.pivot(pose, period) {
                    self.last = Command { speed: 0.0, turn_rate, blade: leg.from.blade };
                    return Some(self.last);
                }
                self.pivoting = false;
            }
            let stops = self.passages.get(next)?.speed == 0.0;
            let (along, left) = leg.locate(pose.x, pose.y);
            if along < leg.length - if stops { ARRIVED } else { 0.0 } {
                self.last = self.drive(along, left, wrap(pose.yaw - leg.from.yaw), period);
                return Some(self.last);
            }
            (self.reached, self.pivoting) = (next, stops);
            if stops {
                self.halt();
            }
        }
    }

    /// The radians that are left of the turn on the spot, anticlockwise.
    fn turn_left(&self, pose: Pose) -> f64 {
        // Measured from the turn's middle, a half turn goes the way that the plan was checked for.
        let half = self.passages[self.reached].turn / 2.0;
        half + wrap(self.legs[self.reached].from.yaw - half - pose.yaw)
    }

    /// The turn rate for the turn on the spot, or none once it is over.
    fn pivot(&self, pose: Pose, period: f64) -> Option<f64> {
        let remaining = self.turn_left(pose);
        let so_far = self.last.turn_rate * remaining.signum();
        if remaining.abs() < if so_far < 0.0 { OVERSHOT } else { ALIGNED } {
            return None;
        }
        let (top, acceleration) = (self.mower.turn_rate, self.mower.turn_acceleration());
        let allowed = top.min(approach_speed(remaining.abs(), 0.0, acceleration, period));
        Some(allowed.min(so_far + acceleration * period).max(CREEP * top).copysign(remaining))
    }

    /// Steers along the present leg, and along the curves at its ends where the robot rolls through a waypoint.
    fn drive(&self, along: f64, left: f64, heading: f64, period: f64) -> Command {
        let leg = &self.legs[self.reached];
        let (start, end) = (&self.passages[self.reached], &self.passages[self.reached + 1]);
        let wanted_left = inset(start, along) + inset(end, along - leg.length);
        let wanted_heading = |along: f64| turned(end, along - leg.length) - turned(start, -along);

        let gained = self.last.speed.abs() + self.mower.acceleration * period;
        let speed = self.speed_limit(along, period).min(gained).max(CREEP * self.mower.speed);
        let step = speed * period;
        let bend = (wanted_heading(along + step) - wanted_heading(along)) / step;

        let curvature = bend + correction(wanted_left - left, wanted_heading(along) - heading, &self.mower, period);
        let speed = speed.min(self.mower.turn_rate / curvature.abs());
        Command { speed: speed * leg.gear, turn_rate: speed * curvature, blade: leg.from.blade }
    }

    /// The top speed here from which the robot can still slow down for each waypoint ahead.
    fn speed_limit(&self, along: f64, period: f64) -> f64 {
        let behind = &self.passages[self.reached];
        let mut limit = if behind.speed > 0.0 && along < behind.reach { behind.speed } else { self.mower.speed };
        let mut distance = -along;
        for (leg, passage) in self.legs[self.reached..].iter().zip(&self.passages[self.reached + 1..]) {
            distance += leg.length;
            let room = (distance - passage.reach).max(0.0);
            if approach_speed(room, 0.0, self.mower.acceleration, period) >= limit {
                break;
            }
            limit = limit.min(approach_speed(room, passage.speed, self.mower.acceleration, period));
        }
        limit
    }
}

/// The curvature that steers a robot which should be this many metres and radians further to the left.
fn correction(aside: f64, turn: f64, mower: &Mower, period: f64) -> f64 {
    let distance = STEERING_TIME.max(STEERING_PERIODS * period) * mower.speed;
    2.0 * (turn + (aside / (2.0 * distance)).clamp(-STEEPEST_RETURN, STEEPEST_RETURN)) / distance
}

/// The speed that can be held for `period` and then braked to `goal` within `distance`.
fn approach_speed(distance: f64, goal: f64, braking: f64, period: f64) -> f64 {
    let lost = braking * period;
    goal.max((lost * lost + goal * goal + 2.0 * braking * distance).sqrt() - lost)
}

/// 1 at a waypoint that is rolled through, falling to 0 at the ends of its curve. `past` is the distance beyond it.
fn nearness(passage: &Passage, past: f64) -> f64 {
    if past.abs() < passage.reach { 1.0 - past.abs() / passage.reach } else { 0.0 }
}

/// How far the curve lies to the left of the legs.
fn inset(passage: &Passage, past: f64) -> f64 {
    passage.turn * passage.reach * nearness(passage, past).powi(3) / 6.0
}

/// How much of the turn has been made while rolling.
fn turned(passage: &Passage, past: f64) -> f64 {
    let share = nearness(passage, past).powi(2) / 2.0;
    passage.turn * if past > 0.0 && passage.speed > 0.0 { 1.0 - share } else { share }
}

/// The same angle in [-π, π).
fn wrap(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}
