//! A lower bound on the length of every closed tour that cuts a lawn.

use std::f64::consts::{PI, TAU};

use geo::{Area, MultiPolygon};

use crate::geometry::{Vector, hull, sides};

/// No closed tour of a cutter with this radius that cuts all of `lawn` is shorter.
///
/// The cutter starts by cutting a disc and then adds at most its width for each unit that it moves. And the tour's
/// convex hull, grown by the radius, holds the lawn's: growing adds 2πr to a perimeter, which is at most the tour.
pub(crate) fn lower_bound(lawn: &MultiPolygon, radius: f64) -> f64 {
    let by_area = (lawn.unsigned_area() - PI * radius * radius) / (2.0 * radius);
    let corners = hull(lawn.iter().flat_map(|polygon| polygon.exterior().coords().copied()));
    let by_hull = sides(&corners).map(|(a, b)| a.distance(b)).sum::<f64>() - TAU * radius;
    by_area.max(by_hull).max(0.0)
}
