//! The follower's controller against a kinematic mower. None of it needs ROS.

mod arcs;
#[path = "../../src/ros/follower/follower.rs"]
mod follower;
mod guards;
mod robot;
mod stuck;
#[path = "../../src/ros/follower/tracker.rs"]
mod tracker;
mod tracking;
