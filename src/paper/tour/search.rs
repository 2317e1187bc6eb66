//! Large neighbourhood search (Shaw, 1998): windows are solved side by side, and the tour takes what is best in each.

use rand::{Rng, RngExt};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::anneal::anneal;
use super::board::Board;
use super::circuit::{Circuit, Link, TIE};
use super::task::Improved;
use super::window::{PixelWindow, Region, bends};
use crate::model::budget::Budget;
use crate::paper::tuning::Effort;
use crate::paper::tuning::{FIRST_SIZE, HEAT_PER_TURN_COST, LARGE, LATER_SIZES, PIXELS_PER_STOP, ROUND};

/// A tour and the state of the search that improves it.
pub(super) struct WindowSearch<'a> {
    pub board: Board<'a>,
    pub tour: Circuit,
    /// In cut widths.
    pub cost: f64,
    /// For each pixel, the windows that it has been in since one of them saved anything.
    pub calm: Vec<u32>,
    windows: u64,
    pub stops: usize,
}

/// A window to solve, with its own random numbers.
pub(super) struct WindowDraw {
    pub region: Region,
    rng: Pcg64Mcg,
}

impl<'a> WindowSearch<'a> {
    pub fn new(tour: Circuit, board: Board<'a>) -> Self {
        Self { cost: board.cost(&tour), calm: vec![0; board.cells.len()], board, tour, windows: 0, stops: 0 }
    }

    /// Takes another tour if it is cheaper.
    pub fn offer(&mut self, tour: Circuit) {
        let cost = self.board.cost(&tour);
        if cost < self.cost {
            (self.tour, self.cost) = (tour, cost);
        }
    }

    /// Improves the tour by annealing windows.
    pub fn anneal(&mut self, effort: Effort, budget: &Budget, improved: &Improved) {
        let last_stop = self.stops + effort.stops;
        while budget.seconds_left().is_some() || self.stops < last_stop {
            let first = self.stops < 2 * self.board.cells.len();
            let size = |rng: &mut Pcg64Mcg| if first { FIRST_SIZE } else { rng.random_range(LATER_SIZES) };
            let Some(jobs) = self.next_round(effort, size, budget) else { break };
            let solve = |WindowDraw { region, mut rng }| {
                let heat = 1.0 + self.board.turn_cost * rng.random_range(0.0..HEAT_PER_TURN_COST);
                let window = PixelWindow::new(&self.board, &self.tour, &region);
                (region, anneal(&self.board, &window, heat, &mut rng, budget))
            };
            let rivals = jobs.into_par_iter().map(solve).collect();
            self.adopt(rivals, budget, improved);
        }
    }

    /// Windows about the bends that have been tried least, or none if the search is over.
    pub fn next_round(
        &mut self,
        effort: Effort,
        size: impl Fn(&mut Pcg64Mcg) -> usize,
        budget: &Budget,
    ) -> Option<Vec<WindowDraw>> {
        if budget.is_spent() {
            return None;
        }
        let (bends, pixels) = (bends(&self.board, &self.tour), self.board.cells.len());
        // Where lanes are long, most windows free the bends alone and so reach much further.
        let straight_share = 1.0 - bends.len() as f64 / pixels as f64;
        let count = if budget.seconds_left().is_some() { 2 * rayon::current_num_threads() } else { ROUND };
        let mut jobs = Vec::new();
        while jobs.len() < count && !budget.is_spent() {
            self.windows += 1;
            let mut rng = budget.rng(self.windows);
            let centre = bends.iter().copied().min_by_key(|&pixel| (self.calm[pixel as usize], rng.next_u32()))?;
            if self.calm[centre as usize] >= effort.patience {
                break;
            }
            let size = size(&mut rng);
            let region = if rng.random_bool(straight_share.powi(2).min(0.7)) {
                Region::around(&self.board, centre, bends.iter().copied(), size, &mut rng)
            } else {
                Region::around(&self.board, centre, 0..pixels as u32, size, &mut rng)
            };
            self.calm.iter_mut().zip(&region.inside).for_each(|(calm, &inside)| *calm += u32::from(inside));
            jobs.push(WindowDraw { region, rng });
        }
        Some(jobs).filter(|jobs| !jobs.is_empty())
    }

    /// Takes the best of other links for some regions, in their order.
    pub fn adopt(&mut self, rivals: Vec<(Region, Vec<Link>)>, budget: &Budget, improved: &Improved) {
        let before = self.cost;
        for (region, rival) in rivals {
            if self.board.cells.len() > LARGE && budget.is_spent() {
                break;
            }
            self.stops += rival.len() + 1 + self.board.cells.len() / PIXELS_PER_STOP;
            let links = PixelWindow::new(&self.board, &self.tour, &region).links();
            let saved = self.tour.adopt(&self.board, links, rival);
            if saved > TIE {
                self.cost -= saved * self.board.pixel_size();
                self.calm.iter_mut().zip(&region.inside).filter(|(_, inside)| **inside).for_each(|(calm, _)| *calm = 0);
            }
        }
        if self.cost < before {
            improved(self.cost);
        }
    }
}
