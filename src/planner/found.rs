//! What a search returns.

use crate::motion::Path;

/// A verified path, with what the search knows about it.
#[derive(Default)]
pub(super) struct Found {
    pub path: Path,
    pub grid_lower_bound: Option<f64>,
    /// For each lawn, the start that its tour was made from.
    pub layout: Vec<String>,
    /// Whether the deadline cut the search for passes near the edge short.
    pub was_hurried: bool,
    pub warnings: Vec<String>,
}

impl From<Path> for Found {
    fn from(path: Path) -> Self {
        Self { path, ..Self::default() }
    }
}
