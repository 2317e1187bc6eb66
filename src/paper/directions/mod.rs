//! The paper's grid, pieces and integer program, asked only which way the lanes run in each pixel.
//!
//! When bends have a fixed price, nearly all that differs between two tours of a grid is their number of turn pieces.
//! So each pixel takes one straight piece, and a turn piece is charged wherever a run of them ends: at the outline, or
//! at a pixel whose piece runs another way. The pixels may then be many lanes wide. Compare Ramesh, Imeson, Fidan and
//! Smith, *Optimal partitioning of non-convex environments for minimum turn coverage planning*, which has two
//! directions and pixels of one lane.

mod pixels;
mod program;

use std::f64::consts::{FRAC_PI_2, PI};

use geo::{Area, BooleanOps, MultiPolygon, Simplify, unary_union};

use self::pixels::Pixels;
use super::tuning::directions::{DISTINCT, OUTLINE_SMOOTHING};
use crate::geometry::{HAIR, Vector, offset, rings, sides, wrap};
use crate::model::budget::Budget;
use crate::passes::lanes::{Wing, best_angles, lanes};

/// One statement of the program.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Formulation {
    /// The directions of the straight pieces: the grid's rows and columns, and beyond two those of the outline.
    pub directions: usize,
    /// About how many pixels the grid has, unless they would be narrower than a lane.
    pub pixels: f64,
}

/// `region` in wings, by a grid whose rows run at `angle`. `price` is the cost of one more lane.
/// None if the budget ends first.
pub(crate) fn grid_wings(
    region: &MultiPolygon,
    angle: f64,
    price: f64,
    formulation: Formulation,
    budget: &Budget,
) -> Option<Vec<Wing>> {
    let outline = region.simplify(OUTLINE_SMOOTHING);
    let angles = directions(&outline, angle, formulation.directions);
    let side = (region.unsigned_area() / formulation.pixels).sqrt().round().max(1.0);
    let pixels = Pixels::new(&outline, angle, side, &angles)?;
    let chosen = program::solve(&pixels, price, budget)?;
    tracing::debug!(pixels = chosen.len(), side, directions = angles.len(), "chose the lanes' directions");

    // The commonest direction takes whatever the smoothing of the outline has left outside the pixels.
    let (mut left, mut wings) = (region.clone(), Vec::new());
    let main = (0..angles.len()).max_by_key(|&piece| chosen.iter().filter(|&&own| own == piece).count())?;
    for piece in (0..angles.len()).filter(|&piece| piece != main) {
        let squares: Vec<_> =
            (0..chosen.len()).filter(|&pixel| chosen[pixel] == piece).map(|pixel| pixels.square(pixel)).collect();
        for block in unary_union(&squares) {
            // Wings overlap by a hair, so that the booleans' lattice leaves no crack between them.
            wings.push(fitted(offset(&block.clone().into(), HAIR).intersection(&left), angles[piece], price));
            left = left.difference(&block);
        }
    }
    wings.extend(left.into_iter().map(|part| fitted(part.into(), angles[main], price)));
    wings.retain(|wing| !wing.region.0.is_empty());
    Some(wings)
}

/// A wing at `angle`, or at the one that suits its own outline if that is cheaper.
fn fitted(region: MultiPolygon, angle: f64, price: f64) -> Wing {
    let cost = |angle: f64| lanes(&region, angle, price)[0].0;
    let own = best_angles(&region, price, 1)[0];
    Wing { angle: if cost(own) < cost(angle) { own } else { angle }, region }
}

/// The grid's two directions, and then those along which most of the outline runs, up to `count` in all.
fn directions(outline: &MultiPolygon, angle: f64, count: usize) -> Vec<f64> {
    let is_near = |a: f64, b: f64| wrap(2.0 * (a - b)).abs() < 2.0 * DISTINCT;
    let mut edges: Vec<(f64, f64)> =
        rings(outline).flat_map(sides).map(|(a, b)| (a.distance(b), (b - a).angle())).collect();
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Each direction is that of its longest edge, and counts the lengths of all that are near it.
    let mut bundles: Vec<(f64, f64)> = Vec::new();
    for (length, along) in edges {
        match bundles.iter_mut().find(|bundle| is_near(bundle.1, along)) {
            Some(bundle) => bundle.0 += length,
            None => bundles.push((length, along.rem_euclid(PI))),
        }
    }
    bundles.sort_by(|a, b| b.0.total_cmp(&a.0));
    let axes = [angle, angle + FRAC_PI_2];
    let others =
        bundles.into_iter().map(|bundle| bundle.1).filter(|&along| !axes.iter().any(|&axis| is_near(axis, along)));
    axes.into_iter().chain(others).take(count).collect()
}

#[cfg(test)]
mod tests {
    use geo::Coord;

    use super::*;
    use crate::geometry::{heading, polygon};

    fn wings_of(corners: &[(f64, f64)], turn: f64, directions: usize) -> (MultiPolygon, Vec<Wing>) {
        let region = polygon(corners.iter().map(|&corner| Coord::from(corner).turned(heading(turn)))).into();
        let wings = grid_wings(&region, turn, 10.0, Formulation { directions, pixels: 200.0 }, &Budget::untimed(0));
        (region, wings.unwrap())
    }

    fn lane_count(wings: &[Wing]) -> usize {
        wings.iter().map(|wing| lanes(&wing.region, wing.angle, 10.0)[0].1.len()).sum()
    }

    #[test]
    fn each_arm_of_a_turned_ell_gets_lanes_along_it() {
        let ell = [(0.0, 0.0), (60.0, 0.0), (60.0, 9.5), (9.5, 9.5), (9.5, 60.0), (0.0, 60.0)];
        let (region, wings) = wings_of(&ell, 0.3, 2);
        assert!((20..=23).contains(&lane_count(&wings)), "one direction needs 60 lanes");
        let all = unary_union(wings.iter().map(|wing| &wing.region));
        assert!(region.difference(&all).unsigned_area() < 1e-4);
    }

    #[test]
    fn a_slanted_arm_needs_a_third_direction_and_a_square_only_one() {
        let dogleg = [(0.0, 0.0), (60.0, 0.0), (110.0, 50.0), (103.0, 57.0), (56.0, 10.0), (0.0, 10.0)];
        let [two, three] = [2, 3].map(|directions| lane_count(&wings_of(&dogleg, 0.0, directions).1));
        assert!(three < 28 && two > 45, "{three} and {two}");
        assert_eq!(wings_of(&[(0.0, 0.0), (30.0, 0.0), (30.0, 20.0), (0.0, 20.0)], 1.0, 4).1.len(), 1);
    }
}
