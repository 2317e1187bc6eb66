//! What meets the world outside the planner: files, named settings, legs for Nav2, and worlds for Gazebo.

pub mod config;
mod earth;
mod files;
pub mod formats;
pub mod legs;
pub mod mission;
pub mod occupancy;
pub mod sim;
