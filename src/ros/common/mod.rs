//! What both nodes need: starting, logging, stopping, and the conversions that they share.

mod logging;
pub mod overrides;
pub mod tf;

use std::error::Error;
use std::panic;
use std::process::ExitCode;
use std::time::Duration;

use futures::Stream;
use lmp_planner::{PlanSegment, Waypoint};
use r2r::geometry_msgs::msg::Quaternion;
use r2r::lmp_planner::msg;
use r2r::{Node, QosProfile, WrappedTypesupport};
use tokio::signal::unix::{SignalKind, signal};

/// Planning threads get the stack that a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// The longest that a cancelled planning thread may hold up the exit.
const WIND_DOWN: Duration = Duration::from_secs(2);

/// Why a node cannot start or go on.
pub type Fatal = Box<dyn Error>;

/// Runs `serve` on the main thread with a new node, whose log takes all `tracing` events.
///
/// `serve` is also given a future that ends on a signal to stop. It may block in `spin_once`: timers and signals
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
    let (mut hang_up, mut quit) = (signal(SignalKind::hangup())?, signal(SignalKind::quit())?);
    Ok(Box::pin(async move {
        tokio::select! {
            _ = ctrl_c.recv() => {}
            _ = terminate.recv() => {}
            _ = hang_up.recv() => {}
            _ = quit.recv() => {}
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

pub fn waypoint_from(message: &msg::Waypoint) -> Waypoint {
    Waypoint::new(message.x, message.y, message.yaw, message.blade)
}

pub fn segment_from(&msg::Segment { x, y, yaw, length, curvature, blade }: &msg::Segment) -> PlanSegment {
    PlanSegment::new(Waypoint::new(x, y, yaw, blade), length, curvature)
}

/// Finishes a sentence about numbers that [`is_in_range`] refuses.
pub const OUT_OF_RANGE: &str = "has a number that is not finite, or is beyond 1e8";

/// Whether these coordinates and angles are finite, and as small as those of any projected coordinate system.
pub fn is_in_range(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.abs() <= 1e8)
}
