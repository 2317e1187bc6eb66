//! How a caller watches and stops a search.

use std::fmt;

/// A stage of planning. The middle ones may repeat, once for each lawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding what must be cut and where the base may go.
    Workspace,
    /// Building a first tour.
    FirstTour,
    /// Searching for a better order of lanes or pieces.
    Search,
    /// Moving the tour's vertices off the grid.
    Polish,
    /// Checking coverage and clearance.
    Verify,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Workspace => "workspace",
            Self::FirstTour => "first tour",
            Self::Search => "search",
            Self::Polish => "polish",
            Self::Verify => "verify",
        })
    }
}

/// Where a search stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage now running.
    pub stage: Stage,
    /// Length + turn cost x turning of the best plan so far, in metres, once there is one.
    pub cost: Option<f64>,
    /// No tour that cuts the lawn is shorter than this, in metres.
    pub lower_bound: Option<f64>,
}

/// Watches a search, from any of its threads. `()` watches nothing.
pub trait Observer: Sync {
    /// Called when a stage begins and when the best plan improves.
    fn progress(&self, _progress: &Progress) {}

    /// Polled often. Once it is true, planning ends with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}
