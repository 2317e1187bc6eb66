//! `follower_node`: drives a differential-drive mower along the plan on `coverage_plan`.

#[path = "../common/mod.rs"]
mod common;
mod follower;
mod locator;
mod parameters;
mod tracker;

use std::process::ExitCode;
use std::time::{Duration, Instant, SystemTime};

use futures::{FutureExt, StreamExt};
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::{Twist, TwistStamped};
use r2r::lmp_planner::msg::{FollowerProgress, Plan};
use r2r::nav_msgs::msg::Odometry;
use r2r::std_msgs::msg::{Bool, Header};
use r2r::{Clock, Node, Publisher, QosProfile};

use common::{Fatal, Interrupt};
use follower::{Follower, Progress, Reading, State};
use locator::Locator;
use parameters::Parameters;
use tracker::Command;

/// The longest wait between two looks at the odometry's age.
const TICK: Duration = Duration::from_millis(20);
/// A stop is repeated for this long. After that `cmd_vel` is left to others, such as a joystick.
const STOP_REPEAT: Duration = Duration::from_secs(1);
/// The time that the last stop and the last progress get to leave before the process ends.
const FAREWELL: Duration = Duration::from_millis(300);

fn main() -> ExitCode {
    common::run("follower_node", serve)
}

async fn serve(node: &mut Node, mut interrupt: Interrupt) -> Result<(), Fatal> {
    let parameters = Parameters::of(node)?;
    let mut outputs = Outputs::new(node, &parameters)?;
    let Parameters { mower, guards, base_frame, transform_timeout, is_simulated, .. } = parameters;
    let (mut follower, mut locator) = (Follower::new(mower, guards), Locator::new(base_frame, transform_timeout));
    let mut plans = common::subscribe_to_any::<Plan>(node, "coverage_plan")?;
    let mut readings = node.subscribe::<Odometry>("odom", QosProfile::sensor_data().keep_last(1))?;
    let mut transforms = common::tf::subscribe(node)?;
    let started = Instant::now();

    while (&mut interrupt).now_or_never().is_none() {
        node.spin_once(TICK);
        while let Some(Some(plan)) = plans.next().now_or_never() {
            take_plan(&mut follower, &plan);
        }
        while let Some(Some(update)) = transforms.next().now_or_never() {
            locator.hear_transforms(update);
        }
        while let Some(Some(odometry)) = readings.next().now_or_never() {
            locator.hear_odometry(odometry);
        }
        let (now, frame, mut command) = (started.elapsed().as_secs_f64(), follower.progress().frame.clone(), None);
        match locator.pose_in(&frame) {
            Ok((pose, stamp)) => {
                // Simulated stamps have nothing to do with this machine's clock.
                if is_simulated || age(&stamp) <= guards.odometry_timeout {
                    command = follower.steer(now, &Reading { stamp: seconds(&stamp), frame: &frame, pose });
                }
                outputs.stamp = stamp;
            }
            Err((state, why)) => follower.wait(state, why),
        }
        follower.watch(now);
        outputs.publish(follower.progress(), command)?;
    }

    follower.withdraw("the follower was shut down");
    outputs.publish(follower.progress(), None)?;
    std::thread::sleep(FAREWELL);
    Ok(())
}

fn take_plan(follower: &mut Follower, plan: &Plan) {
    let waypoints: Vec<_> = plan.waypoints.iter().map(common::waypoint_from).collect();
    let segments: Vec<_> = plan.segments.iter().map(common::segment_from).collect();
    if segments.is_empty() {
        follower.follow(&plan.id, &plan.header.frame_id, &waypoints);
    } else {
        follower.follow_arcs(&plan.id, &plan.header.frame_id, &waypoints, &segments);
    }
}

fn seconds(stamp: &Time) -> f64 {
    f64::from(stamp.sec) + f64::from(stamp.nanosec) * 1e-9
}

/// The seconds since `stamp` on this machine's clock.
fn age(stamp: &Time) -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() - seconds(stamp)
}

/// `cmd_vel`, in the type that the base takes.
enum Velocity {
    Plain(Publisher<Twist>),
    /// With the base's frame.
    Stamped(Publisher<TwistStamped>, String),
}

/// The node's topics, and what was last said on them.
struct Outputs {
    velocity: Velocity,
    is_simulated: bool,
    blade: Publisher<Bool>,
    progress: Publisher<FollowerProgress>,
    reported: Option<Progress>,
    last_driven: Option<Instant>,
    /// Of the latest pose.
    stamp: Time,
}

impl Outputs {
    fn new(node: &mut Node, parameters: &Parameters) -> r2r::Result<Self> {
        let qos = QosProfile::default().keep_last(1);
        let velocity = if parameters.stamps_velocity {
            Velocity::Stamped(node.create_publisher("cmd_vel", qos)?, parameters.base_frame.clone())
        } else {
            Velocity::Plain(node.create_publisher("cmd_vel", qos)?)
        };
        let outputs = Self {
            velocity,
            is_simulated: parameters.is_simulated,
            blade: node.create_publisher("blade", common::latched())?,
            progress: node.create_publisher("follower_progress", common::latched())?,
            reported: None,
            last_driven: None,
            stamp: Time::default(),
        };
        outputs.blade.publish(&Bool { data: false })?;
        Ok(outputs)
    }

    /// Sends the command or a stop, if either is due, and the progress, if it has changed.
    fn publish(&mut self, progress: &Progress, command: Option<Command>) -> r2r::Result<()> {
        let was_driving = self.reported.as_ref().is_some_and(|last| last.state == State::Driving);
        if was_driving || command.is_some() {
            self.last_driven = Some(Instant::now());
        }
        let stopping = progress.state != State::Driving && self.last_driven.is_some_and(|t| t.elapsed() < STOP_REPEAT);
        if let Some(Command { speed, turn_rate, blade }) = command.or(stopping.then(Command::default)) {
            let mut twist = Twist::default();
            (twist.linear.x, twist.angular.z) = (speed, turn_rate);
            self.blade.publish(&Bool { data: blade })?;
            self.send(twist)?;
        }
        if self.reported.as_ref() != Some(progress) {
            if self.reported.as_ref().is_none_or(|last| last.state != progress.state) {
                log(progress, was_driving);
            }
            self.progress.publish(&progress_message(progress, self.stamp.clone()))?;
            self.reported = Some(progress.clone());
        }
        Ok(())
    }

    fn send(&self, twist: Twist) -> r2r::Result<()> {
        match &self.velocity {
            Velocity::Plain(topic) => topic.publish(&twist),
            Velocity::Stamped(topic, frame) => {
                // A base drops a command that is old, so a stop must not carry the stamp of a stale pose.
                let now = Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
                let stamp = if self.is_simulated { self.stamp.clone() } else { now };
                topic.publish(&TwistStamped { header: Header { stamp, frame_id: frame.clone() }, twist })
            }
        }
    }
}

fn log(Progress { state, message, plan_id, reached, .. }: &Progress, was_driving: bool) {
    match state {
        State::Idle => tracing::info!("waiting for a plan"),
        State::Driving => tracing::info!("driving plan {plan_id} from waypoint {reached}"),
        State::Done => tracing::info!("plan {plan_id} is done"),
        State::NoOdometry if !was_driving => tracing::info!("{message}"),
        _ => tracing::warn!("stopped at waypoint {reached} of plan {plan_id}: {message}"),
    }
}

fn progress_message(progress: &Progress, stamp: Time) -> FollowerProgress {
    let state = match progress.state {
        State::Idle => FollowerProgress::IDLE as u8,
        State::Driving => FollowerProgress::DRIVING as u8,
        State::Done => FollowerProgress::DONE as u8,
        State::NoOdometry => FollowerProgress::NO_ODOMETRY as u8,
        State::Withdrawn => FollowerProgress::WITHDRAWN as u8,
        State::OffPlan => FollowerProgress::OFF_PLAN as u8,
        State::Refused => FollowerProgress::REFUSED as u8,
        State::Stuck => FollowerProgress::STUCK as u8,
    };
    FollowerProgress {
        header: Header { stamp, frame_id: progress.frame.clone() },
        state,
        message: progress.message.clone(),
        plan_id: progress.plan_id.clone(),
        reached: progress.reached.try_into().unwrap_or(u32::MAX),
    }
}
