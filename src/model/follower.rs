//! The software that drives a plan.

use serde::{Deserialize, Serialize};

/// Whose driving time is minimised and estimated. It changes no margin and no promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Follower {
    /// This package's `follower_node`.
    #[default]
    Own,
    /// OpenMower's.
    OpenMower,
    /// MowgliNext's.
    MowgliNext,
    /// Sunray's.
    Sunray,
    /// Nav2's Regulated Pure Pursuit, with this package's parameters.
    Nav2,
}
