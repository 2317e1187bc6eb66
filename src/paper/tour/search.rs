//! The window search: windows are solved side by side, and the tour takes what is best in each.

use rand::{Rng, RngExt};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::Improved;
use super::anneal::anneal;
use super::board::Board;
use super::circuit::{Circuit, Link, TIE};
use super::program::Program;
use super::window::{Region, Window, bends};
use crate::model::budget::Budget;

/// The windows of one round when there is no deadline. The result must not depend on the number of threads.
const ROUND: usize = 4;
/// The pixels in an annealed window: the first ones set the tour's course, the later ones its detail.
const FIRST_SIZE: usize = 300;
const LATER_SIZES: std::ops::Range<usize> = 45..130;
/// Annealing starts hotter by a random share of this, for each pixel that a radian costs.
const HEAT_PER_TURN_COST: f64 = 4.0;
/// The pixels in the integer program's first windows, the longest link in them, and the work allowed for each.
const PROGRAM_SIZE: usize = 12;
const PROGRAM_LONGEST_LINK: u32 = 6;
const PROGRAM_WORK: u64 = 5_000_000;
/// On a large lawn, finding a window in the tour costs as much as annealing one stop for each so many pixels.
const PIXELS_PER_STOP: usize = 1000;

/// Adopting a window walks the whole tour several times. Above this many pixels that is not done past the deadline.
const LARGE: usize = 10_000;

/// When a search ends, if its budget lasts.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// It has converged once every bend has been in this many windows in a row that saved nothing.
    pub patience: u32,
    /// With no deadline, it also ends once its windows have had this many stops in all.
    pub stops: usize,
}

/// A tour and the state of the search that improves it.
pub(super) struct Search<'a> {
    pub board: Board<'a>,
    pub tour: Circuit,
    /// In cut widths.
    pub cost: f64,
    /// For each pixel, the windows that it has been in since one of them saved anything.
    calm: Vec<u32>,
    windows: u64,
    stops: usize,
}

/// A window to solve, with its own random numbers.
struct Job {
    region: Region,
    rng: Pcg64Mcg,
}

impl<'a> Search<'a> {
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
            let solve = |Job { region, mut rng }| {
                let heat = 1.0 + self.board.turn_cost * rng.random_range(0.0..HEAT_PER_TURN_COST);
                let window = Window::new(&self.board, &self.tour, &region);
                (region, anneal(&self.board, &window, heat, &mut rng, budget))
            };
            let rivals = jobs.into_par_iter().map(solve).collect();
            self.adopt(rivals, budget, improved);
        }
    }

    /// Improves the tour by the integer program, in windows that grow while it solves them and shrink when it fails.
    pub fn solve_windows(&mut self, effort: Effort, budget: &Budget, improved: &Improved) {
        self.calm.fill(0);
        let (last_stop, mut size) = (self.stops + effort.stops, PROGRAM_SIZE);
        while budget.seconds_left().is_some() || self.stops < last_stop {
            let Some(jobs) = self.next_round(effort, |_| size, budget) else { break };
            let solve = |job: Job| {
                let region = Region { longest_link: PROGRAM_LONGEST_LINK, ..job.region };
                let window = Window::new(&self.board, &self.tour, &region);
                let solution = Program::new(&self.board, &window).solve(PROGRAM_WORK, budget);
                (solution.proved, (region, solution.links))
            };
            let (proved, rivals): (Vec<_>, _) = jobs.into_par_iter().map(solve).unzip();
            size = if proved.contains(&false) { size - size / 8 } else { size + size / 4 };
            self.adopt(rivals, budget, improved);
        }
    }

    /// Windows about the bends that have been tried least, or none if the search is over.
    fn next_round(
        &mut self,
        effort: Effort,
        size: impl Fn(&mut Pcg64Mcg) -> usize,
        budget: &Budget,
    ) -> Option<Vec<Job>> {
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
            jobs.push(Job { region, rng });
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
            let links = Window::new(&self.board, &self.tour, &region).links();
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
