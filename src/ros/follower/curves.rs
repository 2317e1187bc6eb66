//! The control law for a plan of lines and arcs. The robot stops only to change gear.

use std::ops::Range;

use lmp_planner::legs::Course;
use lmp_planner::{Mower, Waypoint};

use super::{ARRIVED, CREEP, Command, Pose, approach_speed, correction, wrap};

/// How far easing from one curvature into the next may take the robot from the plan, in cut widths.
const EASING_TOLERANCE: f64 = 0.005;

/// How the robot gets from one segment to the next.
///
/// The turn rate cannot jump, so the curvature changes evenly from `reach` before the joint to `reach` after it. That
/// moves the robot sideways by `jump` x `reach`² / 6.
#[derive(Clone, Copy, Default)]
struct Easing {
    /// Of the heading's change for each metre driven.
    jump: f64,
    reach: f64,
    /// The speed limit within that reach, or 0 for a stop.
    speed: f64,
}

impl Easing {
    fn new(jump: f64, mower: &Mower) -> Self {
        let (size, acceleration) = (jump.abs(), mower.turn_acceleration());
        let longest = (6.0 * EASING_TOLERANCE * mower.cut_width / size).sqrt();
        let speed = mower.speed.min((2.0 * longest * acceleration / size).sqrt());
        Self { jump, reach: speed * speed * size / (2.0 * acceleration), speed }
    }

    /// How much further the robot has turned than the plan, this far past the joint.
    fn lead(&self, past: f64) -> f64 {
        let inside = self.reach - past.abs();
        if inside > 0.0 { self.jump * inside * inside / (4.0 * self.reach) } else { 0.0 }
    }
}

/// Drives one course from its start to its end.
pub struct CurveTracker {
    mower: Mower,
    course: Course,
    /// For each of the course's joints.
    easings: Vec<Easing>,
    longest_reach: f64,
    /// The segments between the last stop and the next.
    run: Range<usize>,
    station: f64,
    speed: f64,
}

impl CurveTracker {
    pub fn new(course: Course, mower: &Mower) -> Self {
        let mut easings = vec![Easing::default()];
        for pair in course.segments().windows(2) {
            let gear = pair[0].length.signum();
            let jump = gear * (pair[1].curvature - pair[0].curvature);
            easings.push(if gear == pair[1].length.signum() { Easing::new(jump, mower) } else { Easing::default() });
        }
        easings.push(Easing::default());
        let longest_reach = easings.iter().map(|easing| easing.reach).fold(0.0, f64::max);
        let mower = mower.clone();
        let mut tracker = Self { mower, course, easings, longest_reach, run: 0..0, station: 0.0, speed: 0.0 };
        tracker.begin_next_run();
        tracker
    }

    /// The last waypoint that the robot has reached.
    pub fn reached(&self) -> usize {
        self.course.waypoints().partition_point(|&station| station <= self.station + ARRIVED).saturating_sub(1)
    }

    /// The metres driven.
    pub fn station(&self) -> f64 {
        self.station
    }

    /// How far `pose` is from where the robot should be, in metres and in radians.
    pub fn deviation(&self, pose: Pose) -> (f64, f64) {
        // Until it has set off, the robot belongs at the start and not just anywhere on the first line.
        let station = if self.station == 0.0 { 0.0 } else { self.locate(pose) };
        let joints = self.course.joints();
        let wanted = self.pose_at(station.clamp(joints[self.run.start], joints[self.run.end]));
        ((pose.x - wanted.x).hypot(pose.y - wanted.y), wrap(pose.yaw - wanted.yaw).abs())
    }

    /// Takes note that the robot has been stopped, so that it gathers speed from rest.
    pub fn halt(&mut self) {
        self.speed = 0.0;
    }

    /// The command for the next `period` seconds, or none once the plan is done.
    pub fn command(&mut self, pose: Pose, period: f64) -> Option<Command> {
        self.station = self.locate(pose);
        while self.station >= self.course.joints()[self.run.end] - ARRIVED {
            self.station = self.course.joints()[self.run.end];
            if self.run.end == self.course.segments().len() {
                return None;
            }
            self.begin_next_run();
            self.station = self.locate(pose);
        }
        let gained = self.speed + self.mower.acceleration * period;
        let speed = self.speed_limit(period).min(gained).max(CREEP * self.mower.speed);
        let (step, heading) = (speed * period, self.heading_at(self.station));
        let bend = wrap(self.heading_at(self.station + step) - heading) / step;

        let wanted = self.pose_at(self.station);
        let left = self.offset(pose, &wanted).1;
        let curvature = bend + correction(-left, wrap(heading - pose.yaw), &self.mower, period);
        let tightest = 1.0 / self.mower.min_turn_radius;
        let curvature = curvature.clamp(-tightest, tightest);
        self.speed = speed.min(self.mower.turn_rate / curvature.abs());
        Some(Command { speed: self.speed * self.gear(), turn_rate: self.speed * curvature, blade: wanted.blade })
    }

    fn begin_next_run(&mut self) {
        let start = self.run.end;
        let rolls = self.easings[start + 1..].iter().take_while(|easing| easing.speed > 0.0).count();
        self.run = start..start + 1 + rolls;
        self.halt();
    }

    /// 1 for forwards, -1 for backwards.
    fn gear(&self) -> f64 {
        self.course.segments()[self.run.start].length.signum()
    }

    fn segment_at(&self, station: f64) -> usize {
        self.course.segment_at(station).clamp(self.run.start, self.run.end - 1)
    }

    fn pose_at(&self, station: f64) -> Waypoint {
        self.course.pose_on(self.segment_at(station), station)
    }

    /// How far `pose` is past `from` along the way of travel, and how far to the left of it.
    fn offset(&self, pose: Pose, from: &Waypoint) -> (f64, f64) {
        let ((sin, cos), dx, dy) = (from.yaw.sin_cos(), pose.x - from.x, pose.y - from.y);
        (self.gear() * (dx * cos + dy * sin), self.gear() * (dy * cos - dx * sin))
    }

    /// The station beside `pose`. It is sought from the last one, so a course may cross itself.
    fn locate(&self, pose: Pose) -> f64 {
        (0..3).fold(self.station, |station, _| station + self.offset(pose, &self.pose_at(station)).0)
    }

    /// The joints of this run whose easing may reach as far as `station`, or lies ahead of it, each with its station.
    fn joints_from(&self, station: f64) -> impl Iterator<Item = (f64, &Easing)> {
        let joints = self.segment_at(station - self.longest_reach) + 1..=self.run.end;
        joints.map(|joint| (self.course.joints()[joint], &self.easings[joint]))
    }

    fn heading_at(&self, station: f64) -> f64 {
        let near = self.joints_from(station).take_while(|(joint, _)| *joint < station + self.longest_reach);
        self.pose_at(station).yaw + near.map(|(joint, easing)| easing.lead(station - joint)).sum::<f64>()
    }

    /// The top speed here from which the robot can still slow down for each joint and each arc ahead.
    fn speed_limit(&self, period: f64) -> f64 {
        let Mower { speed, turn_rate, acceleration, .. } = self.mower;
        let on_arc_at = |station| turn_rate / self.course.segments()[self.segment_at(station)].curvature.abs();
        let mut limit = speed.min(on_arc_at(self.station));
        for (joint, easing) in self.joints_from(self.station) {
            let room = joint - easing.reach - self.station;
            if approach_speed((joint - self.longest_reach - self.station).max(0.0), 0.0, acceleration, period) >= limit
            {
                break;
            }
            if self.station <= joint + easing.reach {
                limit =
                    limit.min(approach_speed(room.max(0.0), easing.speed.min(on_arc_at(joint)), acceleration, period));
            }
        }
        limit
    }
}
