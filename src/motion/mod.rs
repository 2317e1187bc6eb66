//! The motion model: poses, the segments between them, and the paths that those make.
//!
//! Everything here but [`Passage`] is in the planner's [`Frame`], whose unit is the cut width less the overlap.

mod arc_timing;
mod arcs;
mod body;
mod cutter;
mod frame;
mod objective;
mod path;
mod pose;
mod segment;
mod steering;
mod timing;
mod trail;

pub(crate) use body::Shape;
pub(crate) use cutter::Cutter;
pub(crate) use frame::Frame;
pub(crate) use objective::{BendCost, Objective};
pub(crate) use path::{Path, Step};
pub(crate) use pose::{Pose, Stand};
pub(crate) use segment::Segment;
pub(crate) use steering::{Curve, Guide, Steering};
pub use timing::Passage;
pub(crate) use trail::Trail;
