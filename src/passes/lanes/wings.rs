//! Splits a region into wings whose lanes run in different directions.
//!
//! A region is cut along the chord that lowers its count of lanes the most, and its parts likewise: a greedy form of
//! the minimal sum of altitudes decomposition (Huang, 2001).

use std::f64::consts::PI;

use geo::orient::Direction;
use geo::{Area, BooleanOps, Coord, MultiPolygon, Orient, Polygon, Simplify};
use rayon::prelude::*;

use super::angles::{best_angles, lane_count};
use super::tuning::{DEEPEST_SPLIT, EVEN_ANGLES, LEAST_SAVING, MOST_CORNERS, SEAM_WASTE};
use crate::geometry::{HAIR, Vector, crossing, directions_at, offset, polygon, rings};

/// A part of a lawn with one lane direction.
#[derive(Clone)]
pub(crate) struct Wing {
    pub region: MultiPolygon,
    pub angle: f64,
}

/// `region` in wings, each with its best direction. `price` is the cost of one more lane.
pub(crate) fn wings(region: &MultiPolygon, price: f64) -> Vec<Wing> {
    let mut parts = Vec::new();
    region.iter().for_each(|part| split(part.clone(), price, 0, &mut parts));
    let wing = |part: Polygon| {
        let region = MultiPolygon::from(part);
        Wing { angle: best_angles(&region, price, 1)[0], region }
    };
    parts.into_iter().map(wing).collect()
}

fn split(part: Polygon, price: f64, depth: u32, parts: &mut Vec<Polygon>) {
    let side = (depth < DEEPEST_SPLIT).then(|| best_side(&part, price)).flatten();
    let Some(side) = side else { return parts.push(part) };
    // The two halves overlap by a hair, so that the lattice leaves no crack between them.
    let side = MultiPolygon::from(side);
    for half in part.intersection(&offset(&side, HAIR)).into_iter().chain(part.difference(&side)) {
        split(half, price, depth + 1, parts);
    }
}

/// The fewest lanes that any one direction needs for `region`.
fn fewest_lanes(region: &MultiPolygon) -> f64 {
    (0..EVEN_ANGLES)
        .map(|step| lane_count(region, PI * f64::from(step) / f64::from(EVEN_ANGLES)))
        .fold(f64::INFINITY, f64::min)
}

/// A polygon around what lies on one side of the best chord, if any chord pays.
fn best_side(part: &Polygon, price: f64) -> Option<Polygon> {
    let size = part.unsigned_area().sqrt();
    if size < 5.0 {
        return None;
    }
    // Chords are drawn in an outline that holds all of the part, so that each side takes its edge along.
    let tolerance = (0.015 * size).max(0.3);
    let rough = MultiPolygon::from(part.simplify(tolerance));
    let around = offset(&polygon(part.exterior().0.clone()).into(), 1.2 * tolerance).simplify(tolerance);
    let around = around.orient(Direction::Default);
    let outline = rings(&around).next()?;

    let whole = fewest_lanes(&rough);
    let saving = |(side, seam): (Polygon, f64)| {
        let lanes = fewest_lanes(&rough.intersection(&side)) + fewest_lanes(&rough.difference(&side));
        (whole - lanes - SEAM_WASTE * seam / price, side)
    };
    let savings: Vec<_> = sides_of_chords(outline).into_par_iter().map(saving).collect();
    let (saving, side) = savings.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (saving > LEAST_SAVING).then_some(side)
}

/// For chords from the sharpest reflex corners of `outline`: one side of each, and the chord's length.
fn sides_of_chords(outline: &[Coord]) -> Vec<(Polygon, f64)> {
    let count = outline.len();
    let edges = |index: usize| directions_at(outline, index);
    let mut corners: Vec<usize> = (0..count).filter(|&index| edges(index).0.cross(edges(index).1) < 0.0).collect();
    corners.sort_by(|&a, &b| edges(a).0.dot(edges(a).1).total_cmp(&edges(b).0.dot(edges(b).1)));

    let mut found = Vec::new();
    for &corner in corners.iter().take(MOST_CORNERS) {
        let (arriving, leaving) = edges(corner);
        let onward: Vec<_> = outline.iter().cycle().skip(corner).take(count).copied().collect();
        for direction in [arriving, -leaving, (arriving + leaving).unit().perp(), arriving.perp(), leaving.perp()] {
            let (from, far) = (outline[corner], outline[corner] + direction * 1e5);
            let hits =
                (1..count - 1).filter_map(|edge| Some((crossing(from, far, onward[edge], onward[edge + 1])?, edge)));
            if let Some((fraction, edge)) = hits.min_by(|a, b| a.0.total_cmp(&b.0)) {
                let end = from.lerp(far, fraction);
                found.push((polygon(onward[..=edge].iter().copied().chain([end])), from.distance(end)));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    #[test]
    fn each_arm_of_an_ell_gets_lanes_along_it_and_a_square_stays_whole() {
        let ell = [(0.0, 0.0), (60.0, 0.0), (60.0, 10.0), (10.0, 10.0), (10.0, 60.0), (0.0, 60.0)];
        let arms = wings(&polygon(ell.map(Coord::from)).into(), 5.0);
        assert_eq!(arms.len(), 2);
        assert!((arms[0].angle - arms[1].angle).cos().abs() < 0.01);

        let square = polygon([xy(0.0, 0.0), xy(30.0, 0.0), xy(30.0, 30.0), xy(0.0, 30.0)]);
        assert_eq!(wings(&square.into(), 5.0).len(), 1);
    }
}
