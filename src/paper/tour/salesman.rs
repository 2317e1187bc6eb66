//! The paper's first two methods, `small` and `cov`, which rest on a travelling salesman's tour of the pixels.

use super::board::{Board, Tiling};
use super::first::{Lanes, lane_tour, put_in_pieces};
use super::search::WindowSearch;
use super::task::Task;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::paper::tuning::SALESMAN;

/// A search from lanes along the rows or, if the task allows and that is cheaper, along the columns.
pub(super) fn from_lanes<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> WindowSearch<'a> {
    let mut search = WindowSearch::new(lane_tour(&board, Lanes::Rows), board);
    if task.angle.is_none() && !budget.is_spent() {
        search.offer(lane_tour(&search.board, Lanes::Columns));
    }
    search
}

/// The travelling salesman's tour of the pixels' centres.
pub(super) fn shortest_order<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> WindowSearch<'a> {
    let mut search = from_lanes(task, board, budget);
    search.anneal(SALESMAN, budget, &|_| ());
    search
}

/// The shortest tour of steps between the pixels, with pieces put in.
pub(super) fn cov<'a>(task: &Task, board: Board<'a>, budget: &Budget) -> Result<WindowSearch<'a>> {
    let WindowSearch { mut board, mut tour, .. } = shortest_order(task, board, budget);
    budget.proceed()?;
    board.tiling = Tiling::Pieces;
    put_in_pieces(&board, &mut tour);
    Ok(WindowSearch::new(tour, board))
}
