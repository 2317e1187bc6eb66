//! Which legs may be relied on to cut, where lanes are to keep their directions.

use std::f64::consts::PI;

use geo::Coord;

use super::tuning::LANE;
use crate::geometry::Vector;

/// Directions this close, in radians, differ by rounding.
const PARALLEL: f64 = 1e-10;

pub(super) enum Directions {
    Any,
    /// The lanes' angles in order, each both ways and beyond a full turn.
    Only(Vec<f64>),
}

impl Directions {
    /// The directions of the lanes in `tour`.
    pub fn of(tour: &[Coord]) -> Self {
        let lanes = tour.windows(2).map(|leg| leg[1] - leg[0]).filter(|leg| leg.length() > LANE);
        let mut angles: Vec<f64> =
            lanes.flat_map(|lane| (-2..=2).map(move |turns| lane.angle() + PI * f64::from(turns))).collect();
        angles.sort_by(f64::total_cmp);
        Self::Only(angles)
    }

    /// Whether the leg's cut counts. A long leg in a new direction is only a link: nothing may depend on it.
    pub fn admit(&self, [a, b]: [Coord; 2]) -> bool {
        let Self::Only(angles) = self else { return true };
        let angle = (b - a).angle();
        let nearest = angles.get(angles.partition_point(|&other| other < angle - PARALLEL));
        a.distance(b) <= LANE || nearest.is_some_and(|&other| other <= angle + PARALLEL)
    }
}
