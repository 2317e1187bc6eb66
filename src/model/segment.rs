//! The true lines and arcs of a plan with a least turn radius.

use serde::{Deserialize, Serialize};

/// A line or an arc of the base. Metres and radians.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanSegment {
    /// Where it begins.
    pub x: f64,
    /// Where it begins.
    pub y: f64,
    /// The robot's heading where it begins.
    pub yaw: f64,
    /// The distance driven, negative if backwards.
    pub length: f64,
    /// The change of heading for each metre of `length`, anticlockwise. 0 for a line.
    pub curvature: f64,
    /// Whether the blade runs.
    pub blade: bool,
}
