//! Tours of lines and arcs, for a robot with a least turn radius.
//!
//! Laps follow the edge as closely as the radius allows, and lanes fill what they enclose. The lanes are ordered by
//! the true cost of each turn, which skips lanes by itself. What is still uncut is mended with short passes, and then
//! every pass is cut back as far as the exact test of coverage allows.

mod angles;
mod diversion;
mod insertion;
mod lanes;
mod lap_guide;
mod laps;
mod lawns;
mod layout;
mod ledger;
mod mending;
mod order;
mod search;
mod tightening;
mod tour;
mod workshop;

pub(crate) use diversion::diverted;
pub(crate) use lawns::{Lawn, lawns};
pub(crate) use layout::Assignment;
pub(crate) use mending::completed;
pub(crate) use search::mow;
pub(crate) use workshop::Workshop;
