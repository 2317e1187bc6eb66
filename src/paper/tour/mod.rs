//! Tours of a grid's pixels: the paper's three methods, and the start for the off-grid polish.

mod adoption;
mod anneal;
mod board;
mod circuit;
mod first;
#[cfg(feature = "highs")]
mod program;
mod salesman;
mod search;
mod task;
#[cfg(test)]
mod tests;
#[cfg(feature = "highs")]
mod turn;
mod window;

use std::f64::consts::FRAC_1_SQRT_2;

use board::{Board, Tiling};
use salesman::{cov, from_lanes, shortest_order};
use search::WindowSearch;
use task::Improved;
pub(crate) use task::{GridTour, Task};
#[cfg(feature = "highs")]
use turn::turn;

use crate::geometry::{path_cost, path_length};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::settings::Method;
use crate::paper::grid::{Edges, fewest_pixels, promising_grids};
use crate::paper::tuning::{FINAL, FIRST_HEAT, HOPEFUL_COST, HOPEFUL_SHARE, LATER_HEAT, RACED_GRIDS, RACED_PIXELS};

/// A bound this near to a tour's length proves it best.
const PROVED: f64 = 1e-5;

/// Finds a tour, however little time is left.
pub(crate) fn grid_tour(task: &Task, budget: &Budget, improved: &Improved) -> Result<GridTour> {
    let lawn = Edges::of(task.lawn);
    if lawn.is_empty() {
        return Err(Error::new(ErrorKind::Internal, "a tour was asked for with no lawn to cut"));
    }
    let paper_board = |size, tiling| {
        Board::new(task, &lawn, fewest_pixels(&lawn, task.angle.unwrap_or(0.0), size, &budget.share(0.2)), tiling)
    };
    let (search, bound) = match task.method {
        Method::Small => (shortest_order(task, paper_board(FRAC_1_SQRT_2, Tiling::Centres), budget), None),
        Method::Cov => (cov(task, paper_board(1.0, Tiling::Steps), budget)?, None),
        Method::Turn => turn(task, paper_board(1.0, Tiling::Steps), budget, improved)?,
        Method::Best => (best(task, &lawn, budget, improved), None),
    };
    budget.proceed()?;
    let points = search.board.draw(&search.tour);
    if matches!(task.method, Method::Small | Method::Cov) {
        improved(path_cost(&points, task.turn_cost));
    }
    let length = path_length(&points);
    debug_assert_eq!(search.tour.entries().count(), search.board.cells.len(), "the tour visits every pixel");
    tracing::debug!(method = ?task.method, pixels = search.board.cells.len(), length, ?bound, "toured the grid");
    let grid_lower_bound = bound.map(|bound| if (length - bound).abs() < PROVED { length } else { bound });
    Ok(GridTour { points, grid_lower_bound })
}

#[cfg(not(feature = "highs"))]
fn turn<'a>(_: &Task, _: Board<'a>, _: &Budget, _: &Improved) -> Result<(WindowSearch<'a>, Option<f64>)> {
    let message = "method turn needs the HiGHS solver, and this build has none; \
                   build with the cargo feature `highs`, or choose the method best, cov or small";
    Err(Error::new(ErrorKind::InvalidSetting, message))
}

/// Races the most promising grids, dropping the worse half each time (successive halving), and searches on in the last one.
fn best<'a>(task: &Task<'a>, lawn: &Edges, budget: &Budget, improved: &Improved) -> WindowSearch<'a> {
    let race = budget.share(0.45);
    let grids = promising_grids(lawn, task.angle, task.turn_cost, RACED_GRIDS, &budget.share(0.15));
    let enter = |grid| {
        let mut search = from_lanes(task, Board::new(task, lawn, grid, Tiling::Shares), budget);
        search.anneal(FIRST_HEAT, &race, &|_| ());
        search
    };
    let mut field = vec![enter(grids[0].0)];
    improved(field[0].cost);
    let is_hopeful = |estimate: f64| estimate <= grids[0].1 * (1.0 + HOPEFUL_SHARE) + HOPEFUL_COST;
    let rivals = grids[1..].iter().take(RACED_PIXELS / field[0].board.cells.len());
    field.extend(rivals.take_while(|rival| is_hopeful(rival.1) && !race.is_spent()).map(|rival| enter(rival.0)));
    loop {
        field.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        field.truncate(field.len().div_ceil(2));
        improved(field[0].cost);
        if field.len() == 1 {
            break;
        }
        field.iter_mut().for_each(|search| search.anneal(LATER_HEAT, &race, &|_| ()));
    }
    let mut winner = field.swap_remove(0);
    winner.anneal(FINAL, budget, improved);
    winner
}
