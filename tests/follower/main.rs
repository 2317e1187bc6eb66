//! The follower's controller against a kinematic mower. None of it needs ROS.

#[path = "../../src/ros/follower/follower.rs"]
mod follower;
mod guards;
mod robot;
#[path = "../../src/ros/follower/tracker.rs"]
mod tracker;
mod tracking;
