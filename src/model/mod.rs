//! The public data: what goes into a plan and what comes out.

pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod field;
pub(crate) mod follower;
mod limits;
pub(crate) mod mower;
pub(crate) mod observer;
pub(crate) mod plan;
pub(crate) mod resume;
pub(crate) mod segment;
pub(crate) mod settings;
pub(crate) mod text;
