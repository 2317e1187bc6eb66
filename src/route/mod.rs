//! Makes one tour of lanes, laps and whatever else must be driven.

mod headland;
mod links;
mod mend;
mod order;
mod splice;

pub(crate) use headland::headlands;
pub(crate) use links::{Stroke, arcs, join, stretches_where};
pub(crate) use mend::mend;
pub(crate) use order::Order;
pub(crate) use splice::{Detour, chain, splice};
