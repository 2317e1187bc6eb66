//! What both nodes need: starting, logging, stopping, and the conversions that they share.

mod logging;

use std::error::Error;
use std::panic;
use std::process::ExitCode;
use std::time::Duration;

use futures::Stream;
use lmp_planner::config::Value;
use r2r::geometry_msgs::msg::Quaternion;
use r2r::lmp_planner::msg;
use r2r::{Node, ParameterValue, QosProfile, WrappedTypesupport};
use tokio::signal::unix::{SignalKind, signal};

/// Planning threads get the stack that a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// The longest that a cancelled planning thread may hold up the exit.
const WIND_DOWN: Duration = Duration::from_secs(2);

/// Why a node cannot start or go on.
pub type Fatal = Box<dyn Error>;

/// Runs `serve` on the main thread with a new node, whose log takes all `tracing` events.
///
/// `serve` is also given a future that ends on Ctrl-C or SIGTERM. It may block in `spin_once`: timers and signals
/// are driven by another thread.
pub fn run(name: &str, serve: impl AsyncFnOnce(&mut Node, Interrupt) -> Result<(), Fatal>) -> ExitCode {
    let started = || -> Result<ExitCode, Fatal> {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .thread_stack_size(STACK_BYTES)
            .enable_all()
            .build()?;
        let interrupt = runtime.block_on(async { interrupt() })?;
        let mut node = Node::create(context()?, name, "")?;
        logging::forward_to_ros(&mut node)?;
        let result = runtime.block_on(serve(&mut node, interrupt));
        runtime.shutdown_timeout(WIND_DOWN);
        Ok(result.inspect_err(|error| tracing::error!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
    };
    started().unwrap_or_else(|error| {
        eprintln!("{name} cannot start: {error}");
        ExitCode::FAILURE
    })
}

/// r2r panics on arguments that ROS cannot parse, such as a broken parameter file. This makes that an error.
fn context() -> Result<r2r::Context, Fatal> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let context = panic::catch_unwind(r2r::Context::create);
    panic::set_hook(hook);
    Ok(context.map_err(|cause| cause.downcast::<String>().map_or("ROS did not start".into(), |text| *text))??)
}

/// Ends when the process is asked to stop.
pub type Interrupt = futures::future::BoxFuture<'static, ()>;

fn interrupt() -> std::io::Result<Interrupt> {
    let (mut ctrl_c, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(Box::pin(async move {
        tokio::select! {
            _ = ctrl_c.recv() => {}
            _ = terminate.recv() => {}
        }
    }))
}

/// Keeps the last message for subscribers that come later.
pub fn latched() -> QosProfile {
    QosProfile::default().keep_last(1).transient_local()
}

/// Hears volatile publishers, and what latched ones sent earlier. A latched publisher's new messages come twice.
pub fn subscribe_to_any<T: WrappedTypesupport + 'static>(
    node: &mut Node,
    topic: &str,
) -> r2r::Result<impl Stream<Item = T> + Unpin + use<T>> {
    let volatile = node.subscribe(topic, QosProfile::default().keep_last(1))?;
    Ok(futures::stream::select(volatile, node.subscribe(topic, latched())?))
}

/// The angle about the z axis.
pub fn yaw_of(&Quaternion { x, y, z, w }: &Quaternion) -> f64 {
    (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z)
}

pub fn waypoint_from(message: &msg::Waypoint) -> lmp_planner::Waypoint {
    lmp_planner::Waypoint::new(message.x, message.y, message.yaw, message.blade)
}

/// The value of a parameter that was given at start-up.
pub fn value_from(parameter: &ParameterValue) -> Result<Value, String> {
    Ok(match parameter.clone() {
        ParameterValue::NotSet => Value::auto(),
        ParameterValue::Bool(flag) => Value::Bool(flag),
        ParameterValue::Integer(number) => Value::Integer(number),
        ParameterValue::Double(number) => Value::Float(number),
        ParameterValue::String(text) => Value::Text(text),
        ParameterValue::IntegerArray(numbers) => Value::List(numbers.iter().map(|&number| number as f64).collect()),
        ParameterValue::DoubleArray(numbers) => Value::List(numbers),
        other => return Err(format!("no parameter takes a {}", other.type_name())),
    })
}
