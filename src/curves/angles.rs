//! Which way the lanes should run, when a turn between two of them takes half a circle or more.

use std::f64::consts::PI;

use geo::{Coord, MultiPolygon, Simplify};

use crate::geometry::{Vector, heading, rings, sides, wrap};
use crate::motion::Steering;

/// Evenly spread directions that are tried, besides those of so many of the longest edges.
const EVEN_ANGLES: u32 = 60;
const EDGE_ANGLES: usize = 12;
/// Angles nearer to each other than this are one choice.
const DISTINCT: f64 = 0.05;
/// A turn into the very next lane is a bulb, of this share of a circle.
const BULB: f64 = 0.82;
/// What lanes waste for each cut width along which their ends are staggered, by running on to cut the edge's corners.
const OVERSHOOT: f64 = 0.4;
/// An edge is parallel to the lanes if it crosses less than one, at less than this slope.
const PARALLEL: f64 = 0.05;

/// Up to `count` directions for the lanes of `region`, the one whose turns cost least first. There is always one.
pub(super) fn best_angles(region: &MultiPolygon, steering: &Steering, count: usize) -> Vec<f64> {
    let edges = |tolerance: f64| -> Vec<Coord> {
        rings(&region.simplify(tolerance)).flat_map(sides).map(|(a, b)| b - a).collect()
    };
    let (mut fine, mut coarse) = (edges(0.03), edges(0.4));
    let mut angles: Vec<f64> = (0..EVEN_ANGLES).map(|step| PI * f64::from(step) / f64::from(EVEN_ANGLES)).collect();
    for edges in [&mut fine, &mut coarse] {
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        angles.extend(edges.iter().take(EDGE_ANGLES).map(|edge| edge.angle().rem_euclid(PI)));
    }
    angles.sort_by_cached_key(|&angle| {
        fine.iter().map(|edge| waste(edge.turned(heading(-angle)), steering)).sum::<f64>().to_bits()
    });
    let mut best: Vec<f64> = Vec::new();
    for angle in angles {
        if best.len() < count && best.iter().all(|kept| wrap(2.0 * (kept - angle)).abs() > 2.0 * DISTINCT) {
            best.push(angle);
        }
    }
    best
}

/// What the turns cost that end lanes along the x axis on `edge`. Each serves two lanes.
fn waste(edge: Coord, steering: &Steering) -> f64 {
    let (stagger, lanes) = (edge.x.abs(), edge.y.abs());
    // A U-turn that skips lanes drives along all of their stagger, and a bulb only along that of one.
    let u_turns = lanes * steering.circle_cost() / 4.0 + stagger * steering.radius.max(0.5);
    let bulbs = lanes * BULB * steering.circle_cost() / 2.0 + stagger / 2.0;
    // An edge that no lane ends on has no stagger.
    let is_parallel = lanes < 1.0 && lanes < PARALLEL * stagger;
    if is_parallel { OVERSHOOT * stagger * (1.0 + lanes) } else { u_turns.min(bulbs) + OVERSHOOT * stagger }
}
