//! What is asked.

mod bound;
mod collision;
mod frame;
mod repair;
mod site;

pub(crate) use bound::lower_bound;
pub(crate) use collision::{Fit, Shape};
pub(crate) use frame::Frame;
pub(crate) use repair::Regions;
pub(crate) use site::{Plot, Site};
