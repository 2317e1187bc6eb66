//! The ROS 2 planner node. docs/ros.md describes its interface.

#[path = "../common/mod.rs"]
mod common;

mod action;
mod answer;
mod archive;
mod events;
mod frames;
mod garden;
mod grids;
mod inputs;
mod markers;
mod outputs;
mod parameters;
mod refusal;
mod server;
mod task;
mod worker;

use std::process::ExitCode;
use std::time::Duration;

use futures::channel::mpsc::unbounded;
use futures::{FutureExt, StreamExt};
use r2r::Node;

use common::{Fatal, Interrupt};
use server::Server;

/// The longest wait for ROS, and so the longest that a worker's news lies unread.
const SPIN: Duration = Duration::from_millis(20);
/// The time that the middleware gets to deliver the last messages.
const FAREWELL: Duration = Duration::from_millis(100);

fn main() -> ExitCode {
    common::run("lmp_planner", serve)
}

async fn serve(node: &mut Node, mut interrupt: Interrupt) -> Result<(), Fatal> {
    let ((live, live_news), (queue, queue_news)) = (unbounded(), unbounded());
    let mut events = events::subscribe(node, live_news, queue_news)?;
    let mut server = Server::new(node, live, queue)?;
    tracing::info!("ready");
    while (&mut interrupt).now_or_never().is_none() {
        // Spinning and handling take turns, because r2r drops what its short channels cannot hold.
        server.node().spin_once(SPIN);
        while let Some(Some(event)) = events.next().now_or_never() {
            server.handle(event);
        }
        tokio::task::yield_now().await;
    }
    server.shut_down();
    tokio::time::sleep(FAREWELL).await;
    Ok(())
}
