//! Where the robot is in the plan's frame: from odometry in that frame, or else from tf.

use std::time::Duration;

use r2r::builtin_interfaces::msg::Time;
use r2r::nav_msgs::msg::Odometry;

use crate::common::tf::{Chain, Tree, Update, is_same_frame};
use crate::common::{OUT_OF_RANGE, is_in_range, yaw_of};
use crate::follower::State;
use crate::tracker::Pose;

/// Why there is no pose, and the state that says so.
pub type Lack = (State, String);

pub struct Locator {
    base_frame: String,
    transform_timeout: Duration,
    tf: Tree,
    odometry: Option<Odometry>,
}

impl Locator {
    pub fn new(base_frame: String, transform_timeout: Duration) -> Self {
        Self { base_frame, transform_timeout, tf: Tree::default(), odometry: None }
    }

    pub fn hear_transforms(&mut self, update: Update) {
        self.tf.hear(update, self.transform_timeout);
    }

    pub fn hear_odometry(&mut self, odometry: Odometry) {
        self.odometry = Some(odometry);
    }

    /// The latest pose in `frame`, and its stamp.
    pub fn pose_in(&self, frame: &str) -> Result<(Pose, Time), Lack> {
        let base = self.base_frame.as_str();
        // Where a filter publishes tf, the topic may hold the wheels' raw odometry under the same frame's name.
        let is_better =
            |odometry: &&Odometry| is_same_frame(&odometry.header.frame_id, frame) || !self.tf.connects(base, frame);
        let Some(Odometry { header, pose, .. }) = self.odometry.as_ref().filter(is_better) else {
            let waiting =
                |why| (State::NoOdometry, format!("waiting for odometry, or for '{base}' in '{frame}': {why}"));
            let chain = self.tf.chain(base, frame, self.transform_timeout).map_err(waiting)?;
            let pose = carried(&chain, 0.0, 0.0, 0.0);
            let stamp = chain.stamp.ok_or_else(|| waiting("the transform is static".into()))?;
            return Ok((pose, stamp));
        };
        let (x, y, yaw) = (pose.pose.position.x, pose.pose.position.y, yaw_of(&pose.pose.orientation));
        if !is_in_range(&[x, y, yaw]) {
            return Err((State::NoOdometry, format!("the odometry {OUT_OF_RANGE}")));
        }
        let own = &header.frame_id;
        let chain = self.tf.chain(own, frame, self.transform_timeout).map_err(|why| {
            let state = if self.tf.connects(own, frame) { State::NoOdometry } else { State::Refused };
            (state, format!("the plan is in frame {frame:?}, but the odometry is in {own:?}, and {why}"))
        })?;
        Ok((carried(&chain, x, y, yaw), header.stamp.clone()))
    }
}

fn carried(chain: &Chain, x: f64, y: f64, yaw: f64) -> Pose {
    let (x, y, yaw) = chain.carry(x, y, yaw);
    Pose { x, y, yaw }
}
