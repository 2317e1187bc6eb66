//! The paper's third method, `turn`: the integer program, in windows and on the whole lawn.

use rayon::prelude::*;

use super::board::Board;
use super::first::{Lanes, lane_tour};
use super::program::Program;
use super::salesman::cov;
use super::search::{WindowDraw, WindowSearch};
use super::task::{Improved, Task};
use super::window::{PixelWindow, Region};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::paper::tuning::Effort;
use crate::paper::tuning::program::{
    MOST_CELLS, PROGRAM_LONGEST_LINK, PROGRAM_SIZE, PROGRAM_WINDOWS, PROGRAM_WORK, QUICK, THOROUGH, WHOLE_PROGRAM_WORK,
};

/// Improves `cov` in windows, while the whole program looks for a bound.
pub(super) fn turn<'a>(
    task: &Task,
    board: Board<'a>,
    budget: &Budget,
    improved: &Improved,
) -> Result<(WindowSearch<'a>, Option<f64>)> {
    let mut search = cov(task, board, &budget.share(0.1))?;
    // On a wide lawn plain lanes beat a tour that was found with no thought of turns.
    for lanes in [Lanes::Rows, Lanes::Columns] {
        if (lanes == Lanes::Rows || task.angle.is_none()) && !budget.is_spent() {
            search.offer(lane_tour(&search.board, lanes));
        }
    }
    improved(search.cost);
    search.anneal(QUICK, &budget.share(0.3), improved);
    let windows = |search: &mut WindowSearch| {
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
    if pixels > MOST_CELLS {
        windows(&mut search);
    } else {
        let everything = Region::everything(&search.board);
        let whole = Program::new(&search.board, &PixelWindow::new(&search.board, &search.tour, &everything));
        let work = if budget.seconds_left().is_some() { u64::MAX } else { WHOLE_PROGRAM_WORK };
        let (solution, ()) = rayon::join(|| whole.solve(work, budget), || windows(&mut search));
        search.adopt(vec![(everything, solution.links)], budget, improved);
        bound = bound.max(solution.bound);
    }
    Ok((search, Some(bound)))
}

impl WindowSearch<'_> {
    /// Improves the tour by the integer program, in windows that grow while it solves them and shrink when it fails.
    pub fn solve_windows(&mut self, effort: Effort, budget: &Budget, improved: &Improved) {
        self.calm.fill(0);
        let (last_stop, mut size) = (self.stops + effort.stops, PROGRAM_SIZE);
        while budget.seconds_left().is_some() || self.stops < last_stop {
            let Some(jobs) = self.next_round(effort, |_| size, budget) else { break };
            let solve = |job: WindowDraw| {
                let region = Region { longest_link: PROGRAM_LONGEST_LINK, ..job.region };
                let window = PixelWindow::new(&self.board, &self.tour, &region);
                let solution = Program::new(&self.board, &window).solve(PROGRAM_WORK, budget);
                (solution.proved, (region, solution.links))
            };
            let (proved, rivals): (Vec<_>, _) = jobs.into_par_iter().map(solve).unzip();
            size = if proved.contains(&false) { size - size / 8 } else { size + size / 4 };
            self.adopt(rivals, budget, improved);
        }
    }
}
