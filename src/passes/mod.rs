//! What must be driven to cut the lawn, before it has an order.

mod close_laps;
mod inner_passes;
pub(crate) mod lanes;
mod laps;
mod narrows;
mod patches;
mod pulling;
mod spirals;
mod strokes;

pub(crate) use close_laps::{close_laps, close_levels, laps_needed};
pub(crate) use inner_passes::inner_passes;
pub(crate) use laps::{LapCounts, Laps, cut_by, less_cut_by};
pub(crate) use narrows::{NarrowPass, narrow_passes};
pub(crate) use patches::{Patch, patches};
pub(crate) use strokes::{Stroke, stretches_where};
