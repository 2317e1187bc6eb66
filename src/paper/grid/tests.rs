//! Tests of the grid, and the lawns that the tests of tours share.

use std::f64::consts::TAU;

use geo::{Area, BooleanOps, Coord, MapCoords, MultiPolygon, Polygon, Rect, unary_union};
use rand::RngExt;

use super::*;
use crate::geometry::{Vector, heading, polygon, xy};
use crate::model::budget::Budget;

pub(crate) fn rectangle(from: Coord, to: Coord) -> MultiPolygon {
    Rect::new(from, to).to_polygon().into()
}

/// A pixel for each `#` of a picture.
pub(crate) fn polyomino(picture: &[&str]) -> MultiPolygon {
    let pixel =
        |col: usize, row: usize| Rect::new((col as f64, row as f64), (col as f64 + 1.0, row as f64 + 1.0)).to_polygon();
    let rows = picture.iter().enumerate();
    let pixels: Vec<_> =
        rows.flat_map(|(row, line)| line.match_indices('#').map(move |(col, _)| pixel(col, row))).collect();
    unary_union(&pixels).map_coords(|point| xy(point.x.round(), point.y.round()))
}

/// A star with a hole, and an islet beside it. For odd seeds the corners are on half pixels, so many are on lines.
pub(crate) fn random_lawn(seed: u64, radius: f64) -> MultiPolygon {
    let mut rng = Budget::untimed(seed).rng(0);
    let mut star = |centre: Coord, radius: f64, corners: u32| -> Polygon {
        let corner = |index| {
            let point =
                centre + heading(TAU * f64::from(index) / f64::from(corners)) * (radius * rng.random_range(0.5..1.0));
            if seed % 2 == 1 { xy((2.0 * point.x).round(), (2.0 * point.y).round()) / 2.0 } else { point }
        };
        polygon((0..corners).map(corner))
    };
    let (lawn, hole) = (star(xy(0.0, 0.0), radius, 9), star(xy(0.5, 0.0), radius / 2.0, 4));
    lawn.difference(&hole).union(&star(xy(radius + 2.0, 1.0), 1.0, 3))
}

/// The cells that hold some area of the lawn, by clipping it to each.
fn clipped_pixels(lawn: &MultiPolygon, grid: &Grid, least_area: f64) -> Vec<Cell> {
    let lawn = lawn.map_coords(|point| grid.locate(point));
    let half = xy(0.5, 0.5);
    let cells = (-9..9).flat_map(|row| (-9..9).map(move |col| Cell { row, col }));
    let area = |cell: &Cell| lawn.intersection(&rectangle(cell.centre() - half, cell.centre() + half)).unsigned_area();
    cells.filter(|cell| area(cell) > least_area).collect()
}

fn count(lawn: &MultiPolygon, grid: &Grid) -> usize {
    Raster::new(&Edges::of(lawn), grid).pixels().len()
}

#[test]
fn pixels_are_the_cells_that_hold_lawn() {
    for seed in 0..20 {
        let lawn = random_lawn(seed, 4.0);
        let along = heading(if seed % 2 == 1 { 0.0 } else { seed as f64 });
        let grid = Grid { along, size: 1.0, offset: xy(0.0, 0.0), overhang: 1e-6 };
        assert_eq!(Raster::new(&Edges::of(&lawn), &grid).pixels(), clipped_pixels(&lawn, &grid, 1e-7), "seed {seed}");
    }
}

#[test]
fn no_offset_of_the_authors_has_fewer_pixels() {
    for seed in 0..20 {
        let lawn = random_lawn(seed, 5.0);
        let grid = fewest_pixels(&Edges::of(&lawn), 0.0, 1.0, &Budget::untimed(0));
        let corner = geo::BoundingRect::bounding_rect(&lawn).unwrap().min();
        let offsets = (0..100).map(|step| corner + xy(f64::from(step / 10), f64::from(step % 10)) / 10.0);
        let least = offsets.map(|offset| count(&lawn, &Grid { offset, ..grid })).min().unwrap();
        assert!(count(&lawn, &grid) <= least, "seed {seed}");
    }
}

#[test]
fn a_shifted_polyomino_keeps_its_pixels() {
    let lawn = polyomino(&["####", "#..#", "##.#", ".###"]).map_coords(|point| point + xy(0.37, -1234.561));
    assert_eq!(count(&lawn, &fewest_pixels(&Edges::of(&lawn), 0.0, 1.0, &Budget::untimed(0))), 12);
}

#[test]
fn a_rectangle_written_with_six_decimals_gets_its_own_grid_at_any_angle() {
    for (step, height) in (0..200).zip([2, 3, 7, 40].into_iter().cycle()) {
        let written = |value: f64| (value * 1e6).round() / 1e6;
        let turned = |point: Coord| point.turned(heading(0.037 * f64::from(step))) + xy(0.123_456_7, 5.0);
        let lawn = rectangle(xy(0.0, 0.0), xy(2.0, height.into())).map_coords(turned);
        let lawn = lawn.map_coords(|point| xy(written(point.x), written(point.y)));
        let grids = promising_grids(&Edges::of(&lawn), None, 0.0, 4, &Budget::untimed(0));
        assert_eq!(count(&lawn, &grids[0].0), 2 * height as usize, "step {step}");
    }
}
