//! Transforms between frames, from `/tf` and `/tf_static`.

mod message;
mod tree;

use futures::stream::{self, LocalBoxStream, StreamExt};
use r2r::geometry_msgs::msg::TransformStamped;
use r2r::{Node, QosProfile};

use message::TfMessage;
pub use tree::{Chain, Tree, is_same_frame};

/// As deep as tf2's own listener.
const DEPTH: usize = 100;

pub struct Update {
    transforms: Vec<TransformStamped>,
    is_static: bool,
}

/// Where tf2_msgs is not installed, nobody publishes tf, and the stream is empty.
pub fn subscribe(node: &mut Node) -> r2r::Result<LocalBoxStream<'static, Update>> {
    if !message::is_installed() {
        return Ok(stream::pending().boxed_local());
    }
    let update = |is_static| move |TfMessage(transforms)| Update { transforms, is_static };
    let moving = node.subscribe("/tf", QosProfile::default().keep_last(DEPTH).best_effort())?;
    let fixed = node.subscribe("/tf_static", QosProfile::default().keep_last(DEPTH).transient_local())?;
    Ok(stream::select(moving.map(update(false)), fixed.map(update(true))).boxed_local())
}
