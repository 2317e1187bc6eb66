//! A field and a mower as a Gazebo world.
