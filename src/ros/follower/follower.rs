//! Decides when the robot may drive, and keeps the record of how far it has come. It knows no ROS and no clock.

use lmp_planner::{Mower, Waypoint};

use super::tracker::{Command, Leg, Pose, Tracker};

/// A leg may miss its end by this many metres. More, and its yaw is wrong.
const LEG_SLACK: f64 = 0.01;
/// A robot that faces this many radians away from its leg has been knocked off it.
const LARGEST_HEADING_ERROR: f64 = 1.0;
/// The seconds between odometry readings, until they have been measured.
const FIRST_PERIOD: f64 = 0.05;

/// When the follower stops.
#[derive(Clone, Copy, Debug)]
pub struct Guards {
    /// Seconds without fresh odometry.
    pub odometry_timeout: f64,
    /// Metres from the plan's start, or from the present leg.
    pub max_deviation: f64,
}

impl Default for Guards {
    fn default() -> Self {
        Self { odometry_timeout: 0.5, max_deviation: 0.1 }
    }
}

/// One odometry reading.
pub struct Reading<'a> {
    /// Seconds on the odometry's own clock.
    pub stamp: f64,
    pub frame: &'a str,
    pub pose: Pose,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Idle,
    Driving,
    Done,
    NoOdometry,
    Withdrawn,
    OffPlan,
    Refused,
}

/// What a run needs to resume. It outlives the plan that it describes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub state: State,
    pub message: String,
    pub frame: String,
    pub plan_id: String,
    pub reached: usize,
}

pub struct Follower {
    mower: Mower,
    guards: Guards,
    tracker: Option<Tracker>,
    progress: Progress,
    /// The latest reading's stamp, and the caller's time when it came.
    heard: Option<(f64, f64)>,
    period: f64,
}

impl Follower {
    pub fn new(mower: Mower, guards: Guards) -> Self {
        Self { mower, guards, tracker: None, progress: Progress::default(), heard: None, period: FIRST_PERIOD }
    }

    /// Unless the state is [`State::Driving`], the robot must stand still with the blade off.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Takes a plan in place of the present one. No waypoints withdraw it, and the same plan again changes nothing.
    pub fn follow(&mut self, id: &str, frame: &str, waypoints: &[Waypoint]) {
        if waypoints.is_empty() {
            return self.withdraw("the plan was withdrawn");
        }
        if self.tracker.is_some() && !id.is_empty() && id == self.progress.plan_id && frame == self.progress.frame {
            return;
        }
        self.progress = Progress { plan_id: id.into(), frame: frame.into(), ..Progress::default() };
        if let Some(flaw) = flaw(waypoints) {
            return self.give_up(State::Refused, flaw);
        }
        self.tracker = Some(Tracker::new(waypoints, &self.mower));
        self.report(State::NoOdometry, "waiting for odometry".into());
    }

    /// Drops the plan, if one is under way.
    pub fn withdraw(&mut self, why: &str) {
        if self.tracker.is_some() {
            self.give_up(State::Withdrawn, why.into());
        }
    }

    /// Stops if the odometry has gone stale by `now`, in seconds on any steady clock.
    pub fn watch(&mut self, now: f64) {
        let timeout = self.guards.odometry_timeout;
        let stale = self.heard.is_none_or(|(_, when)| now - when > timeout);
        if let Some(tracker) = self.tracker.as_mut().filter(|_| stale && self.progress.state == State::Driving) {
            tracker.halt();
            self.report(State::NoOdometry, format!("no fresh odometry for {timeout} s"));
        }
    }

    /// The command that answers a reading, if the robot is to drive. One with the same stamp as the last is not fresh.
    pub fn steer(&mut self, now: f64, reading: &Reading) -> Option<Command> {
        let Pose { x, y, yaw } = reading.pose;
        let interval = self.heard.map(|(stamp, _)| reading.stamp - stamp);
        if interval == Some(0.0) || !(x + y + yaw).is_finite() {
            return None;
        }
        self.heard = Some((reading.stamp, now));
        // Smoothed, so that one late or lost reading does not jerk the robot.
        if let Some(interval) = interval.filter(|interval| (0.0..self.guards.odometry_timeout).contains(interval)) {
            self.period += (interval.min(2.0 * self.period) - self.period) / 4.0;
        }

        if let Some((state, why)) = self.objection(reading) {
            self.give_up(state, why);
        }
        let tracker = self.tracker.as_mut()?;
        let command = tracker.command(reading.pose, self.period);
        self.progress.reached = tracker.reached();
        match command {
            Some(_) => self.report(State::Driving, String::new()),
            None => self.give_up(State::Done, String::new()),
        }
        command
    }

    /// Why the plan under way cannot be driven from this pose, if it cannot.
    fn objection(&self, reading: &Reading) -> Option<(State, String)> {
        let (distance, angle) = self.tracker.as_ref()?.deviation(reading.pose);
        let (Progress { frame, reached, .. }, most) = (&self.progress, self.guards.max_deviation);
        if frame.trim_start_matches('/') != reading.frame.trim_start_matches('/') {
            let why = format!("the plan is in frame {frame:?}, but the odometry is in {:?}", reading.frame);
            return Some((State::Refused, why));
        }
        let off = if distance > most {
            format!("is {distance:.3} m from the plan at waypoint {reached}, and max_deviation is {most}")
        } else if angle > LARGEST_HEADING_ERROR {
            format!("faces {angle:.2} rad away from the leg after waypoint {reached}")
        } else {
            return None;
        };
        Some((State::OffPlan, format!("the robot {off}; plan or resume from where it stands")))
    }

    fn give_up(&mut self, state: State, message: String) {
        self.tracker = None;
        self.report(state, message);
    }

    fn report(&mut self, state: State, message: String) {
        (self.progress.state, self.progress.message) = (state, message);
    }
}

/// What makes these waypoints impossible to drive, if anything does.
fn flaw(waypoints: &[Waypoint]) -> Option<String> {
    if let Some(index) = waypoints.iter().position(|at| !(at.x + at.y + at.yaw).is_finite()) {
        return Some(format!("waypoint {index} is not a finite pose"));
    }
    let sideways = |ends: &[Waypoint]| Leg::between(&ends[0], &ends[1]).locate(ends[1].x, ends[1].y).1.abs();
    let index = waypoints.windows(2).position(|ends| sideways(ends) > LEG_SLACK)?;
    Some(format!("the leg after waypoint {index} does not run along its yaw"))
}
