//! What is asked, fixed before any search: what must be cut, what may not be touched, the body and the ends.

mod bound;
mod choice;
mod collision;
mod configuration;
mod ends;
mod margins;
mod repair;
mod robot;
mod site;
mod statement;

#[cfg(test)]
pub(crate) use bound::lower_bound;
pub(crate) use collision::Collider;
pub(crate) use configuration::{Purpose, room_at};
pub(crate) use ends::{Journey, RecordedWay, Station};
pub(crate) use repair::Regions;
pub(crate) use site::{LapWish, Plot};
pub(crate) use statement::Problem;
