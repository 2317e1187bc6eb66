//! Makes one tour of lanes, laps and whatever else must be driven.

mod blade;
mod links;
mod order;
mod repair;
mod splice;
mod standing;
mod threading;
mod tidy;

pub(crate) use blade::rest_blade;
pub(crate) use links::{join, sections};
pub(crate) use order::{Order, PathEnds};
pub(crate) use repair::mend;
pub(crate) use splice::{Detour, chain, splice};
pub(crate) use threading::thread;
pub(crate) use tidy::tidy;
