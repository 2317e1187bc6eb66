//! Tours of a grid's pixels: the paper's three methods, and the start for the off-grid polish.

mod anneal;
mod board;
mod circuit;
mod first;
mod program;
mod search;
#[cfg(test)]
mod tests;
mod window;

use std::f64::consts::FRAC_1_SQRT_2;

use geo::{Coord, MultiPolygon};

use board::{Board, Rules};
use first::{Lanes, lane_tour, put_in_pieces};
use program::Program;
use search::{Effort, Search};
use window::{Region, Window};

use crate::freespace::Ground;
use crate::geometry::{path_cost, path_length};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::settings::Method;
use crate::paper::grid::{Edges, fewest_pixels, promising_grids};

/// The effort for the travelling salesman's tours of `small` and `cov`.
const SALESMAN: Effort = Effort { patience: 15, stops: 40_000 };
/// The efforts for `turn`: before the whole program starts, beside it, and in the program's windows.
const QUICK: Effort = Effort { patience: 10, stops: 20_000 };
const THOROUGH: Effort = Effort { patience: 100, stops: 60_000 };
const PROGRAM_WINDOWS: Effort = Effort { patience: 2, stops: 500 };
/// The work for the whole program when there is no deadline.
const WHOLE_PROGRAM_WORK: u64 = 500_000_000;
/// The efforts for `best`: for each grid at first, for those that stay in the race, and for the winner.
const FIRST_HEAT: Effort = Effort { patience: 1, stops: 3_000 };
const LATER_HEAT: Effort = Effort { patience: 3, stops: 3_000 };
const FINAL: Effort = Effort { patience: 40, stops: 25_000 };
/// At most this many grids race: those whose estimates are within a share and a cost of the best.
const RACED_GRIDS: usize = 8;
const HOPEFUL_SHARE: f64 = 0.04;
const HOPEFUL_COST: f64 = 2.0;
/// The rivals of the first grid have at most this many pixels in all.
const RACED_PIXELS: usize = 4_000;

/// A bound this near to a tour's length proves it best.
const PROVED: f64 = 1e-5;

/// Is told the cost of each better tour.
type Improved<'a> = dyn Fn(f64) + Sync + 'a;

/// What a tour must cut, and how it is found. Lengths are in cut widths.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub lawn: &'a MultiPolygon,
    /// Where the base may go. The tour may leave it, but a link that does is priced at its detour.
    pub ground: &'a Ground,
    pub method: Method,
    pub turn_cost: f64,
    /// The direction of the grid's rows, if it is not for the method to choose.
    pub angle: Option<f64>,
}

/// A tour that cuts all of a task's lawn, to within 1e-7, or 1e-5 for [`Method::Best`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GridTour {
    /// The last point equals the first.
    pub points: Vec<Coord>,
    /// No tour of the paper's tiles on the same grid is shorter.
    pub grid_lower_bound: Option<f64>,
}

/// Finds a tour, however little time is left.
pub(crate) fn grid_tour(task: &Task, budget: &Budget, improved: &Improved) -> Result<GridTour> {
    let lawn = Edges::of(task.lawn);
    if lawn.is_empty() {
        return Err(Error::new(ErrorKind::Internal, "a tour was asked for with no lawn to cut"));
    }
    let paper_board = |size, rules| {
        Board::new(task, &lawn, fewest_pixels(&lawn, task.angle.unwrap_or(0.0), size, &budget.share(0.2)), rules)
    };
    let (search, bound) = match task.method {
        Method::Small => (shortest_order(task, paper_board(FRAC_1_SQRT_2, Rules::Centres), budget), None),
        Method::Cov => (cov(task, paper_board(1.0, Rules::Steps), budget)?, None),
        Method::Turn => turn(task, paper_board(1.0, Rules::Steps), budget, improved)?,
        Method::Best => (best(task, &lawn, budget, improved), None),
    };
    budget.proceed()?;
    let points = search.board.draw(&search.tour);
    if matches!(task.method, Method::Small | Method::Cov) {
        improved(path_cost(&points, task.turn_cost));
    }
    let length = path_length(&points);
    let grid_lower_bound = bound.map(|bound| if (length - bound).abs() < PROVED { length } else { bound });
    Ok(GridTour { points, grid_lower_bound })
}

/// A search from lanes along the rows or, if the task allows and that is cheaper, along the columns.
fn from_lanes<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> Search<'a> {
    let mut search = Search::new(lane_tour(&board, Lanes::Rows), board);
    if task.angle.is_none() && !budget.is_spent() {
        search.offer(lane_tour(&search.board, Lanes::Columns));
    }
    search
}

/// The travelling salesman's tour of the pixels' centres.
fn shortest_order<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> Search<'a> {
    let mut search = from_lanes(task, board, budget);
    search.anneal(SALESMAN, budget, &|_| ());
    search
}

/// The shortest tour of steps between the pixels, with pieces put in.
fn cov<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> Result<Search<'a>> {
    let Search { mut board, mut tour, .. } = shortest_order(task, board, budget);
    budget.proceed()?;
    board.rules = Rules::Pieces;
    put_in_pieces(&board, &mut tour);
    Ok(Search::new(tour, board))
}

/// Improves `cov` in windows, while the whole program looks for a bound.
fn turn<'a>(task: &Task, board: Board<'a>, budget: &Budget, improved: &Improved) -> Result<(Search<'a>, Option<f64>)> {
    let mut search = cov(task, board, &budget.share(0.1))?;
    // On a wide lawn plain lanes beat a tour that was found with no thought of turns.
    for lanes in [Lanes::Rows, Lanes::Columns] {
        if (lanes == Lanes::Rows || task.angle.is_none()) && !budget.is_spent() {
            search.offer(lane_tour(&search.board, lanes));
        }
    }
    improved(search.cost);
    search.anneal(QUICK, &budget.share(0.3), improved);
    let windows = |search: &mut Search| {
        search.anneal(THOROUGH, &budget.share(0.9), improved);
        search.solve_windows(PROGRAM_WINDOWS, budget, improved);
    };
    // With a price on turns or detours, the program's objective is not the length.
    if !(search.board.has_tiled_links() && task.ground.is_anywhere()) {
        windows(&mut search);
        return Ok((search, None));
    }
    // No piece is shorter than 1, and a lone pixel's first tour is the best of all.
    let pixels = search.board.cells.len();
    let mut bound = if pixels == 1 { search.cost } else { pixels as f64 };
    if pixels > program::MOST_CELLS {
        windows(&mut search);
    } else {
        let everything = Region::everything(&search.board);
        let whole = Program::new(&search.board, &Window::new(&search.board, &search.tour, &everything));
        let work = if budget.seconds_left().is_some() { u64::MAX } else { WHOLE_PROGRAM_WORK };
        let (solution, ()) = rayon::join(|| whole.solve(work, budget), || windows(&mut search));
        search.adopt(vec![(everything, solution.links)], budget, improved);
        bound = bound.max(solution.bound);
    }
    Ok((search, Some(bound)))
}

/// Races the most promising grids, dropping the worse half each time, and searches on in the last one.
fn best<'a>(task: &Task<'a>, lawn: &Edges, budget: &Budget, improved: &Improved) -> Search<'a> {
    let race = budget.share(0.45);
    let grids = promising_grids(lawn, task.angle, task.turn_cost, RACED_GRIDS, &budget.share(0.15));
    let enter = |grid| {
        let mut search = from_lanes(task, Board::new(task, lawn, grid, Rules::Shares), budget);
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
