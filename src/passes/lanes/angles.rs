//! Which way the lanes should run.

use std::f64::consts::PI;

use geo::{MultiPolygon, Simplify};
use rayon::prelude::*;

use super::strips::lanes;
use super::tuning::{DISTINCT, EDGE_ANGLES, EVEN_ANGLES, LAID_PER_CHOICE, TURN_LENGTH};
use crate::geometry::{Vector, heading, rings, sides, wrap};
use crate::motion::Objective;

/// What one more lane costs besides its length: the U-turn at its end.
pub(crate) fn lane_price(objective: &Objective) -> f64 {
    TURN_LENGTH + objective.lane_end()
}

/// About how many lanes at `angle` cover `region`: each has two ends on the outline.
pub(super) fn lane_count(region: &MultiPolygon, angle: f64) -> f64 {
    let along = heading(angle);
    rings(region).flat_map(sides).map(|(a, b)| along.cross(b - a).abs()).sum::<f64>() / 2.0
}

/// Up to `count` directions for the lanes of `region`, by estimated tour cost, the cheapest first.
pub(crate) fn best_angles(region: &MultiPolygon, price: f64, count: usize) -> Vec<f64> {
    let (fine, coarse) = (region.simplify(0.02), region.simplify(0.4));
    let mut angles: Vec<f64> = (0..EVEN_ANGLES).map(|step| PI * f64::from(step) / f64::from(EVEN_ANGLES)).collect();
    for outline in [&fine, &coarse] {
        let mut edges: Vec<_> = rings(outline).flat_map(sides).map(|(a, b)| b - a).collect();
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        angles.extend(edges.iter().take(EDGE_ANGLES).map(|edge| edge.angle().rem_euclid(PI)));
    }
    // Counting lanes is quick, and laying them is not. So only the directions with few lanes are laid.
    let mut counted: Vec<(f64, f64)> = angles.into_iter().map(|angle| (lane_count(&fine, angle), angle)).collect();
    counted.sort_by(|a, b| a.0.total_cmp(&b.0));
    counted.dedup_by(|a, b| a.1 == b.1);
    counted.truncate(LAID_PER_CHOICE * count * count);
    let mut ranked: Vec<_> = counted.par_iter().map(|&(_, angle)| (lanes(&fine, angle, price)[0].0, angle)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut best: Vec<f64> = Vec::new();
    for (_, angle) in ranked {
        if best.len() < count && best.iter().all(|kept| wrap(2.0 * (kept - angle)).abs() > 2.0 * DISTINCT) {
            best.push(angle);
        }
    }
    best
}
