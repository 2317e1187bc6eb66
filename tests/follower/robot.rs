//! A kinematic mower with limited motors, and plans for it to drive.

use std::collections::VecDeque;

use geo::{Distance, Euclidean, LineString};
use lmp_planner::{Body, Mower, Waypoint};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::follower::{Follower, Guards, Reading, State};
use crate::tracker::{Command, Pose};

/// The motors are this many times as strong as the stated accelerations need.
const MOTOR_RESERVE: f64 = 2.0;
const SUBSTEPS: u32 = 8;
const LONGEST_RUN: f64 = 3600.0;

pub fn disc() -> Mower {
    Mower::new(0.2, Body::Disc(0.2))
}

/// Waypoints that drive forwards through these points with the blade on.
pub fn through(points: &[(f64, f64)]) -> Vec<Waypoint> {
    let waypoint = |(index, &(x, y)): (usize, &(f64, f64))| {
        let leg = index.min(points.len() - 2);
        let (from, to) = (points[leg], points[leg + 1]);
        Waypoint::new(x, y, (to.1 - from.1).atan2(to.0 - from.0), true)
    };
    points.iter().enumerate().map(waypoint).collect()
}

pub struct Robot {
    pub follower: Follower,
    pub pose: Pose,
    pub time: f64,
    /// The seconds between odometry readings.
    pub period: f64,
    /// The largest error of a reading, in metres and in radians.
    pub noise: f64,
    /// Commands that are on their way to the motors.
    pub delayed: VecDeque<Command>,
    /// Each pose so far, with the command that was in force on leaving it.
    pub track: Vec<(Pose, Command)>,
    mower: Mower,
    motion: Command,
    random: Pcg64,
}

impl Robot {
    /// At the start of `waypoints`, which its follower has been given as the plan "first".
    pub fn on(waypoints: &[Waypoint], mower: Mower) -> Self {
        let mut follower = Follower::new(mower.clone(), Guards::default());
        follower.follow("first", "map", waypoints);
        Self {
            follower,
            pose: Pose { x: waypoints[0].x, y: waypoints[0].y, yaw: waypoints[0].yaw },
            time: 0.0,
            period: 0.04,
            noise: 0.0,
            delayed: VecDeque::new(),
            track: Vec::new(),
            mower,
            motion: Command::default(),
            random: Pcg64::seed_from_u64(1),
        }
    }

    pub fn state(&self) -> State {
        self.follower.progress().state
    }

    /// Sends one reading, and moves for one period. Returns the follower's answer.
    pub fn step(&mut self) -> Option<Command> {
        let mut noisy = |value: f64| value + self.noise * self.random.random_range(-1.0..1.0);
        let pose = Pose { x: noisy(self.pose.x), y: noisy(self.pose.y), yaw: noisy(self.pose.yaw) };
        let answer = self.follower.steer(self.time, &Reading { stamp: self.time, frame: "map", pose });
        self.follower.watch(self.time);
        self.delayed.push_back(answer.unwrap_or_default());
        let command = self.delayed.pop_front().unwrap();
        self.track.push((self.pose, command));

        let dt = self.period / f64::from(SUBSTEPS);
        let change =
            |from: f64, to: f64, rate: f64| (to - from).clamp(-MOTOR_RESERVE * rate * dt, MOTOR_RESERVE * rate * dt);
        for _ in 0..SUBSTEPS {
            self.motion.speed += change(self.motion.speed, command.speed, self.mower.acceleration);
            self.motion.turn_rate += change(self.motion.turn_rate, command.turn_rate, self.mower.turn_acceleration());
            self.pose.x += self.motion.speed * dt * self.pose.yaw.cos();
            self.pose.y += self.motion.speed * dt * self.pose.yaw.sin();
            self.pose.yaw += self.motion.turn_rate * dt;
        }
        self.time += self.period;
        answer
    }

    pub fn drive_for(&mut self, seconds: f64) {
        let until = self.time + seconds;
        while self.time < until && self.step().is_some() {}
    }

    /// Drives to the end of the plan.
    pub fn finish(mut self) -> Self {
        self.drive_for(LONGEST_RUN);
        assert_eq!(self.state(), State::Done, "{:?}", self.follower.progress());
        self
    }

    /// The farthest that the base has been from the plan, or the plan's waypoints from its track.
    pub fn largest_error(&self, waypoints: &[Waypoint]) -> f64 {
        let planned: LineString = waypoints.iter().map(|at| (at.x, at.y)).collect();
        let driven: LineString = self.track.iter().map(|(at, _)| (at.x, at.y)).collect();
        let farthest = |from: &LineString, to| from.points().map(|p| Euclidean.distance(&p, to)).fold(0.0, f64::max);
        farthest(&driven, &planned).max(farthest(&planned, &driven))
    }
}
