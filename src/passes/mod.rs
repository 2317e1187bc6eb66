//! What must be driven to cut the lawn, before it has an order.

mod close_laps;
pub(crate) mod inner_passes;
pub(crate) mod lanes;
mod laps;

pub(crate) use laps::{Laps, less_cut_by};
