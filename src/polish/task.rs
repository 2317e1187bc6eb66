//! What the polish is asked for.

use geo::MultiPolygon;

use crate::freespace::Ground;
use crate::motion::Objective;

/// What a tour must do, in cut widths.
pub(crate) struct Task<'a> {
    /// What it must cut.
    pub lawn: &'a MultiPolygon,
    /// Where it may go.
    pub ground: &'a Ground,
    pub objective: Objective,
    /// Whether it is a path whose two ends stay. Otherwise it is closed, and may come to start anywhere.
    pub fixed_ends: bool,
    /// Whether its lanes keep their directions.
    pub keep_directions: bool,
    /// The share of the usual work to do, when the budget has no deadline.
    pub effort: f64,
}
