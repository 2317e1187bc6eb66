//! `follower_node`: drives a differential-drive mower along the plan on `coverage_plan`.

#[path = "../common/mod.rs"]
mod common;
mod follower;
mod tracker;

use std::process::ExitCode;
use std::time::{Duration, Instant, SystemTime};

use futures::{FutureExt, StreamExt};
use lmp_planner::Mower;
use lmp_planner::config::{Config, Key};
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::Twist;
use r2r::lmp_planner::msg::{FollowerProgress, Plan};
use r2r::nav_msgs::msg::Odometry;
use r2r::std_msgs::msg::{Bool, Header};
use r2r::{Node, ParameterValue, Publisher, QosProfile};

use common::{Fatal, Interrupt};
use follower::{Follower, Guards, Progress, Reading, State};
use tracker::{Command, Pose};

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
    let (mower, guards) = parameters(node)?;
    let simulated = node.get_parameter::<bool>("use_sim_time").unwrap_or(false);
    let mut follower = Follower::new(mower, guards);
    let mut outputs = Outputs::new(node)?;
    let mut plans = common::subscribe_to_any::<Plan>(node, "coverage_plan")?;
    let mut readings = node.subscribe::<Odometry>("odom", QosProfile::sensor_data().keep_last(1))?;
    let started = Instant::now();

    while (&mut interrupt).now_or_never().is_none() {
        node.spin_once(TICK);
        while let Some(Some(plan)) = plans.next().now_or_never() {
            let waypoints: Vec<_> = plan.waypoints.iter().map(common::waypoint_from).collect();
            follower.follow(&plan.id, &plan.header.frame_id, &waypoints);
        }
        let (now, mut command) = (started.elapsed().as_secs_f64(), None);
        if let Some(Some(odometry)) = readings.next().now_or_never() {
            // Simulated stamps have nothing to do with this machine's clock.
            if simulated || age(&odometry.header.stamp) <= guards.odometry_timeout {
                command = follower.steer(now, &reading(&odometry));
            }
            outputs.stamp = odometry.header.stamp;
        }
        follower.watch(now);
        outputs.publish(follower.progress(), command)?;
    }

    follower.withdraw("the follower was shut down");
    outputs.publish(follower.progress(), None)?;
    std::thread::sleep(FAREWELL);
    Ok(())
}

/// The mower and the guards. The planner's other keys are allowed, so that both nodes can share one file.
fn parameters(node: &Node) -> Result<(Mower, Guards), Fatal> {
    let (mut config, mut guards) = (Config::default(), Guards::default());
    for (name, parameter) in node.params.lock().map_err(|error| error.to_string())?.iter() {
        let positive = || match parameter.value {
            ParameterValue::Double(number) if number > 0.0 && number.is_finite() => Ok(number),
            ParameterValue::Integer(number) if number > 0 => Ok(number as f64),
            _ => Err(format!("{name} must be a number above 0")),
        };
        match name.as_str() {
            "odometry_timeout" => guards.odometry_timeout = positive()?,
            "max_deviation" => guards.max_deviation = positive()?,
            "use_sim_time" => {}
            _ if Key::named(name).is_ok() => config.set(name, common::value_from(&parameter.value)?)?,
            _ => tracing::warn!("the parameter {name:?} is unknown, and has no effect"),
        }
    }
    Ok((config.mower()?, guards))
}

fn seconds(stamp: &Time) -> f64 {
    f64::from(stamp.sec) + f64::from(stamp.nanosec) * 1e-9
}

/// The seconds since `stamp` on this machine's clock.
fn age(stamp: &Time) -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() - seconds(stamp)
}

fn reading(odometry: &Odometry) -> Reading<'_> {
    let pose = &odometry.pose.pose;
    let pose = Pose { x: pose.position.x, y: pose.position.y, yaw: common::yaw_of(&pose.orientation) };
    Reading { stamp: seconds(&odometry.header.stamp), frame: &odometry.header.frame_id, pose }
}

/// The node's topics, and what was last said on them.
struct Outputs {
    velocity: Publisher<Twist>,
    blade: Publisher<Bool>,
    progress: Publisher<FollowerProgress>,
    reported: Option<Progress>,
    last_driven: Option<Instant>,
    /// Of the latest odometry.
    stamp: Time,
}

impl Outputs {
    fn new(node: &mut Node) -> r2r::Result<Self> {
        let outputs = Self {
            velocity: node.create_publisher("cmd_vel", QosProfile::default().keep_last(1))?,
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
            self.velocity.publish(&twist)?;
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
    };
    FollowerProgress {
        header: Header { stamp, frame_id: progress.frame.clone() },
        state,
        message: progress.message.clone(),
        plan_id: progress.plan_id.clone(),
        reached: progress.reached.try_into().unwrap_or(u32::MAX),
    }
}
