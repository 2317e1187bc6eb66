//! Decides when the robot may drive, and keeps the record of how far it has come. It knows no ROS and no clock.

use lmp_planner::legs::Course;
use lmp_planner::{Mower, PlanSegment, Waypoint};

use super::tracker::{Command, CurveTracker, Leg, Pose, Tracker};

/// A leg may miss its end by this many metres. More, and its yaw is wrong.
const LEG_SLACK: f64 = 0.01;
/// A robot that faces this many radians away from its leg has been knocked off it.
const LARGEST_HEADING_ERROR: f64 = 1.0;
/// The seconds between odometry readings, until they have been measured.
const FIRST_PERIOD: f64 = 0.05;
/// A robot makes progress if it gains this share of what its top speed would. The least commanded speed is above it.
const LEAST_PACE: f64 = 0.01;
/// The radians of a bend, and the share of a radius, that are put down to rounding.
const TURN_SLACK: f64 = 1e-3;
/// Room for every projected coordinate system, in metres.
const FARTHEST_COORDINATE: f64 = 1e8;

/// When the follower stops.
#[derive(Clone, Copy, Debug)]
pub struct Guards {
    /// Seconds without fresh odometry.
    pub odometry_timeout: f64,
    /// Metres from the plan's start, or from the present leg.
    pub max_deviation: f64,
    /// Seconds of driving, on the odometry's clock, without getting further.
    pub progress_timeout: f64,
}

impl Default for Guards {
    fn default() -> Self {
        Self { odometry_timeout: 0.5, max_deviation: 0.1, progress_timeout: 10.0 }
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
    Stuck,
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

/// The control law for one kind of plan.
enum Law {
    Pivots(Tracker),
    Curves(CurveTracker),
}

impl Law {
    /// The error says what makes the plan impossible to drive.
    fn new(waypoints: &[Waypoint], segments: &[PlanSegment], mower: &Mower) -> Result<Self, String> {
        if let Some(flaw) = flaw(waypoints).or_else(|| too_tight(waypoints, segments, mower.min_turn_radius)) {
            return Err(flaw);
        }
        if segments.is_empty() {
            return Ok(Self::Pivots(Tracker::new(waypoints, mower)));
        }
        let course = Course::new(segments, waypoints).map_err(|error| error.to_string())?;
        Ok(Self::Curves(CurveTracker::new(course, mower)))
    }

    fn halt(&mut self) {
        match self {
            Self::Pivots(tracker) => tracker.halt(),
            Self::Curves(tracker) => tracker.halt(),
        }
    }

    fn deviation(&self, pose: Pose) -> (f64, f64) {
        match self {
            Self::Pivots(tracker) => tracker.deviation(pose),
            Self::Curves(tracker) => tracker.deviation(pose),
        }
    }

    /// The command, and how far the robot has come.
    fn command(&mut self, pose: Pose, period: f64) -> (Option<Command>, Headway) {
        match self {
            Self::Pivots(it) => {
                (it.command(pose, period), Headway { reached: it.reached(), advance: it.advance(pose) })
            }
            Self::Curves(it) => (it.command(pose, period), Headway { reached: it.reached(), advance: it.station() }),
        }
    }
}

#[derive(Clone, Copy)]
struct Headway {
    reached: usize,
    /// It grows while the robot gets on from that waypoint.
    advance: f64,
}

pub struct Follower {
    mower: Mower,
    guards: Guards,
    tracker: Option<Law>,
    progress: Progress,
    /// The latest reading's stamp, and the caller's time when it came.
    heard: Option<(f64, f64)>,
    period: f64,
    /// The furthest that the robot has come, and the seconds that it has been driven since.
    furthest: Option<(Headway, f64)>,
}

impl Follower {
    pub fn new(mower: Mower, guards: Guards) -> Self {
        let progress = Progress::default();
        Self { mower, guards, tracker: None, progress, heard: None, period: FIRST_PERIOD, furthest: None }
    }

    /// Unless the state is [`State::Driving`], the robot must stand still with the blade off.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Takes a plan in place of the present one. No waypoints withdraw it, and the same plan again changes nothing.
    pub fn follow(&mut self, id: &str, frame: &str, waypoints: &[Waypoint]) {
        self.follow_arcs(id, frame, waypoints, &[]);
    }

    /// As [`Follower::follow`]. If there are `segments`, they are what is driven.
    pub fn follow_arcs(&mut self, id: &str, frame: &str, waypoints: &[Waypoint], segments: &[PlanSegment]) {
        if waypoints.is_empty() {
            return self.withdraw("the plan was withdrawn");
        }
        if self.tracker.is_some() && !id.is_empty() && id == self.progress.plan_id && frame == self.progress.frame {
            return;
        }
        self.progress = Progress { plan_id: id.into(), frame: frame.into(), ..Progress::default() };
        match Law::new(waypoints, segments, &self.mower) {
            Ok(law) => self.tracker = Some(law),
            Err(flaw) => return self.give_up(State::Refused, flaw),
        }
        self.furthest = None;
        self.wait(State::NoOdometry, "waiting for odometry".into());
    }

    /// Stops in this state until the next fresh reading, if a plan is under way.
    pub fn wait(&mut self, state: State, why: String) {
        if let Some(tracker) = &mut self.tracker {
            tracker.halt();
            self.report(state, why);
        }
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
        if stale && self.progress.state == State::Driving {
            self.wait(State::NoOdometry, format!("no fresh odometry for {timeout} s"));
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
        let (command, headway) = self.tracker.as_mut()?.command(reading.pose, self.period);
        self.progress.reached = self.progress.reached.max(headway.reached);
        match command {
            Some(_) if self.is_stuck(headway) => {
                let (seconds, reached) = (self.guards.progress_timeout, headway.reached);
                let why = format!("the robot has made no progress for {seconds} s after waypoint {reached}");
                self.give_up(State::Stuck, format!("{why}; free it, and resume from where it stands"));
                return None;
            }
            Some(_) => self.report(State::Driving, String::new()),
            None => self.give_up(State::Done, String::new()),
        }
        command
    }

    /// Counts one more period of driving, unless the robot has got further.
    fn is_stuck(&mut self, now: Headway) -> bool {
        let timeout = self.guards.progress_timeout;
        let least = LEAST_PACE * timeout * self.mower.speed.min(self.mower.turn_rate);
        let is_unbeaten =
            |(best, _): &(Headway, f64)| now.reached <= best.reached && now.advance < best.advance + least;
        let (best, seconds) = self.furthest.filter(is_unbeaten).unwrap_or((now, 0.0));
        self.furthest = Some((best, seconds + self.period));
        seconds > timeout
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
    let is_in_range = |at: &Waypoint| [at.x, at.y, at.yaw].iter().all(|part| part.abs() <= FARTHEST_COORDINATE);
    if let Some(index) = waypoints.iter().position(|at| !is_in_range(at)) {
        return Some(format!("waypoint {index} is not a finite pose within {FARTHEST_COORDINATE:e} m of the origin"));
    }
    let sideways = |ends: &[Waypoint]| Leg::between(&ends[0], &ends[1]).locate(ends[1].x, ends[1].y).1.abs();
    let index = waypoints.windows(2).position(|ends| sideways(ends) > LEG_SLACK)?;
    Some(format!("the leg after waypoint {index} does not run along its yaw"))
}

/// Where the plan turns tighter than a mower with this least radius can, if it does.
fn too_tight(waypoints: &[Waypoint], segments: &[PlanSegment], radius: f64) -> Option<String> {
    let turns = |ends: &[Waypoint]| (ends[1].yaw - ends[0].yaw).cos() < TURN_SLACK.cos();
    let place = if segments.is_empty() {
        format!("waypoint {}", waypoints.windows(2).position(turns).filter(|_| radius > 0.0)? + 1)
    } else {
        format!("segment {}", segments.iter().position(|it| it.curvature.abs() * radius > 1.0 + TURN_SLACK)?)
    };
    Some(format!("{place} turns tighter than min_turn_radius, {radius}; give the planner the same value"))
}
