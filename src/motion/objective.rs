//! What the planner minimises.

use geo::Coord;

use super::path::Path;
use crate::geometry::path_cost;
use crate::{Mower, Settings};

/// The cost of driving, in cut widths: length + `turn_cost` x turning.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub turn_cost: f64,
}

impl Objective {
    /// `unit` is the planner's unit of length in metres.
    pub fn new(mower: &Mower, settings: &Settings, unit: f64) -> Self {
        Self { turn_cost: settings.turn_cost_for(mower) / unit }
    }

    /// The cost of driving `polyline` forwards.
    pub fn of_polyline(&self, polyline: &[Coord]) -> f64 {
        path_cost(polyline, self.turn_cost)
    }

    pub fn of(&self, path: &Path) -> f64 {
        path.length() + self.turn_cost * path.turning()
    }
}
