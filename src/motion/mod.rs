//! How the robot moves.

pub(crate) mod path;
pub(crate) mod timing;

pub use timing::Passage;
