//! What one of the checks finds.

use geo::Coord;

/// Past this many faults of a kind, more say nothing new.
pub(super) const MOST_FAULTS: usize = 5;

pub(super) struct Finding {
    pub at: Coord,
    /// The words before "at (x, y)".
    pub what: String,
}
