//! A map in its file's own coordinates, as every reader fills it.

mod feature;
mod notes;
mod own;
mod sheet;

pub(super) use feature::{Feature, Shape};
pub(super) use notes::Notes;
pub(super) use own::{angle, finite, warn_of_skipped_keys};
pub(super) use sheet::{Draft, Statement};
