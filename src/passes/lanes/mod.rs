//! Straight lanes over a region: their direction, their offset and their ends.

mod angles;
mod strips;
mod tuning;
mod wings;

pub(crate) use angles::{best_angles, lane_price};
pub(crate) use strips::{Lane, lanes, shifted_lanes};
pub(crate) use wings::{Wing, wings};
