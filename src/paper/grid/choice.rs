//! How to lay the grid: its offset and its angle.

use std::f64::consts::FRAC_PI_2;

use geo::Coord;
use rayon::prelude::*;

use super::lattice::{Edges, Grid};
use super::raster::Raster;
use crate::geometry::{Vector, heading, xy};
use crate::model::budget::Budget;
use crate::paper::tuning::{
    EDGE_ANGLES, EVEN_ANGLES, EVEN_OFFSETS, LANE_END_LENGTH, LANE_END_TURNING, MOST_TRACING, MOST_TRACING_PER_ANGLE,
};

/// The overhang on the paper's grids: the rounding of arithmetic and no more.
const EXACT_OVERHANG: f64 = 1e-8;
/// The overhang on a grid that is fitted to the lawn: the rounding of coordinates written with six decimals.
const FITTED_OVERHANG: f64 = 3e-6;

/// The grid with rows at `angle` and pixels of `size` on which the lawn has the fewest pixels.
///
/// Rows are tried through the lawn's corners. For each, the best offset of the columns is exact.
pub(crate) fn fewest_pixels(lawn: &Edges, angle: f64, size: f64, budget: &Budget) -> Grid {
    let plain = Grid { along: heading(angle), size, offset: xy(0.0, 0.0), overhang: EXACT_OVERHANG };
    let grids = shifted(lawn, plain, MOST_TRACING, budget);
    grids.into_iter().min_by_key(|&(_, pixels)| pixels).map_or(plain, |(grid, _)| grid)
}

/// At most `most` unit grids with their estimated tour costs, the cheapest first. There is always one.
pub(crate) fn promising_grids(
    lawn: &Edges,
    angle: Option<f64>,
    turn_cost: f64,
    most: usize,
    budget: &Budget,
) -> Vec<(Grid, f64)> {
    let plain = |along| Grid { along, size: 1.0, offset: xy(0.0, 0.0), overhang: FITTED_OVERHANG };
    let directions = angle.map_or_else(|| directions(lawn), |angle| vec![heading(angle)]);
    let lane_ends = LANE_END_LENGTH + LANE_END_TURNING * turn_cost;
    let lanes = |grid: &Grid| Raster::new(lawn, grid).spans().len();
    let estimate = |&(grid, pixels): &(Grid, usize)| {
        let across = if angle.is_some() { usize::MAX } else { lanes(&grid.quarter_turned()) };
        (grid, pixels as f64 + lane_ends * lanes(&grid).min(across) as f64)
    };
    let mut grids = Vec::new();
    for along in directions {
        let mut shifts = shifted(lawn, plain(along), MOST_TRACING_PER_ANGLE, budget);
        shifts.sort_by_key(|&(_, pixels)| pixels);
        grids.extend(shifts.iter().take(most).map(estimate));
        if budget.is_spent() {
            break;
        }
    }
    grids.sort_by(|a, b| a.1.total_cmp(&b.1));
    grids.truncate(most);
    grids
}

/// The directions that most of the outline follows, then evenly spaced ones. None differ by a right angle.
fn directions(lawn: &Edges) -> Vec<Coord> {
    let slope = |along: Coord| (along.angle() / FRAC_PI_2, along.length(), along.unit());
    let mut directions = commonest(lawn.0.iter().map(|&(a, b)| slope(b - a)), 1e-4);
    directions.truncate(EDGE_ANGLES);
    let first = directions.first().copied().unwrap_or(xy(1.0, 0.0));
    for even in (1..EVEN_ANGLES).map(|step| first.turned(heading(FRAC_PI_2 * step as f64 / EVEN_ANGLES as f64))) {
        if directions.iter().all(|known| (known.dot(even) * known.cross(even)).abs() > 1e-2) {
            directions.push(even);
        }
    }
    directions
}

/// Groups weighted items whose keys agree modulo 1 to within `grain`. Gives each group's heaviest, heavy groups first.
fn commonest<T: Copy>(items: impl Iterator<Item = (f64, f64, T)>, grain: f64) -> Vec<T> {
    let bin = |key: f64| ((key / grain).round() as i64).rem_euclid((1.0 / grain).round() as i64);
    let mut items: Vec<_> = items.map(|(key, weight, item)| (bin(key), weight, item)).collect();
    items.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    let weigh = |group: &[(i64, f64, T)]| (group.iter().map(|item| item.1).sum::<f64>(), group[0].2);
    let mut groups: Vec<_> = items.chunk_by(|a, b| a.0 == b.0).map(weigh).collect();
    groups.sort_by(|a, b| b.0.total_cmp(&a.0));
    groups.into_iter().map(|(_, item)| item).collect()
}

/// Shifts of `grid`, which has no offset, with their numbers of pixels. There is at least one.
fn shifted(lawn: &Edges, grid: Grid, most_tracing: f64, budget: &Budget) -> Vec<(Grid, usize)> {
    let edges = || lawn.0.iter().map(|&(a, b)| (grid.locate(a), grid.locate(b)));
    let tracing: f64 = edges().map(|(a, b)| 1.0 + (b.y - a.y).abs()).sum();
    let most = ((most_tracing / tracing) as usize).max(2);
    // A corner counts for as much as its edge runs along the rows.
    let corners = edges().map(|(a, b)| (a.y, ((b - a).x.abs() - (b - a).y.abs()).max(1e-3), a.y));
    let mut heights = commonest(corners, 10.0 * grid.overhang);
    heights.truncate(most - EVEN_OFFSETS.min(most / 2));
    let first = heights.first().copied().unwrap_or(0.0);
    let even = EVEN_OFFSETS.min(most - heights.len());
    heights.extend((1..even).map(|step| first + step as f64 / even as f64));
    let fit = |(rank, height): (usize, &f64)| {
        let rows = Grid { offset: xy(0.0, height - height.floor()), ..grid };
        (rank == 0 || !budget.is_spent()).then(|| fit_columns(lawn, rows))
    };
    heights.par_iter().enumerate().filter_map(fit).collect()
}

/// Keeps the rows and shifts the columns to leave the fewest pixels.
///
/// Shifting by s adds a pixel to each span that starts before s in its pixel, and takes one from each that ends by s.
/// So some best shift is at the start of a span.
fn fit_columns(lawn: &Edges, rows: Grid) -> (Grid, usize) {
    let spans = Raster::new(lawn, &rows).spans();
    let unshifted: usize = spans.iter().map(|span| (span.right.ceil() - span.left.floor()) as usize).sum();
    let mut starts: Vec<_> = spans.iter().map(|span| span.left - span.left.floor()).collect();
    let mut ends: Vec<_> = spans.iter().map(|span| span.right - span.right.ceil() + 1.0).collect();
    starts.sort_unstable_by(f64::total_cmp);
    ends.sort_unstable_by(f64::total_cmp);
    let pixels = |shift: f64| {
        unshifted + starts.partition_point(|&start| start < shift) - ends.partition_point(|&end| end <= shift)
    };
    // The lines go on the lawn's edge, not on the span's start, which is the overhang further in.
    let shifts = starts.iter().map(|start| start - rows.overhang);
    let best = shifts.map(|shift| (shift, pixels(shift))).min_by_key(|&(_, pixels)| pixels);
    best.map_or((rows, 0), |(shift, pixels)| (Grid { offset: xy(shift, rows.offset.y), ..rows }, pixels))
}
