//! Places on earth: a robot's local frame, and the coordinate systems that files state.

mod datum;
mod projection;
mod system;

pub use datum::Datum;
pub use projection::Projection;
pub(crate) use projection::{utm_zone, wrap_degrees};
pub(crate) use system::{Shift, System};
