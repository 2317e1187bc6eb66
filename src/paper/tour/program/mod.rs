//! The paper's integer program, for a window or the whole lawn, solved by branch and cut (Padberg and Rinaldi, 1991).
//!
//! ```text
//! minimise    sum of cost(t) x(t)              over the tiles t, with x(t) a whole number from 0
//! subject to  sum of x(t) = 1                  over the covering tiles of each pixel
//!             tiles on one side = the other    at each gate
//!             sum of x(t) >= 2                 over the crossings out of each set that holds some pixels, not all
//! ```
//!
//! HiGHS takes no lazy constraints in its own tree search, so the tree is kept here. HiGHS solves each node's
//! relaxation from the last one's basis, and subtour cuts are added wherever they are broken.

mod cuts;
mod relaxation;
mod variables;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use relaxation::{Relaxation, Relaxed};
use variables::{TOLERANCE, Variables};

use super::board::Board;
use super::circuit::Link;
use super::window::PixelWindow;
use crate::model::budget::Budget;
use crate::paper::tuning::program::{DIVE_SHARE, STALLED};

pub(super) struct Solution {
    /// The best links found, which may be the window's own.
    pub links: Vec<Link>,
    /// No choice of the window's tiles costs less, in pixels.
    pub bound: f64,
    /// Whether the bound meets the cost of the links.
    pub proved: bool,
}

/// A part of the search space: the tiles whose counts are held to a range, and the least that it can cost.
struct Node {
    ranges: Vec<(usize, f64, f64)>,
    bound: f64,
}

/// The program for one window.
pub(super) struct Program {
    /// None if there is nothing to choose, or too much.
    variables: Option<Variables>,
    links: Vec<Link>,
}

impl Program {
    pub fn new(board: &Board, window: &PixelWindow) -> Self {
        Self { variables: Variables::new(board, window), links: window.links() }
    }

    /// Searches until the optimum is proved, the budget is spent, or `most_work` is done.
    ///
    /// It takes the node with the least bound, and dives from there for a tour while the bound stays near that.
    pub fn solve(self, most_work: u64, budget: &Budget) -> Solution {
        let mut best = Solution { links: self.links, bound: 0.0, proved: false };
        let Some(variables) = self.variables.filter(|_| !budget.is_spent()) else { return best };
        let Some(mut relaxation) = Relaxation::new(&variables, most_work, budget) else { return best };
        let mut cost = variables.present_cost;
        let mut open = BinaryHeap::new();
        let mut next = Some(Node { ranges: Vec::new(), bound: 0.0 });
        while let Some(mut node) = next.take().or_else(|| open.pop()).filter(|node| node.bound < cost - TOLERANCE) {
            match node.settle(&variables, &mut relaxation, cost, budget) {
                Verdict::NoBetter => {}
                Verdict::Tour(links) => (best.links, cost) = (links, node.bound),
                Verdict::Split(tile, count) => {
                    let [fewer, more] = node.split(tile, count, &variables);
                    open.push(fewer);
                    let least = open.peek().map_or(cost, |least| least.bound);
                    if more.bound <= least + DIVE_SHARE * (cost - least) { next = Some(more) } else { open.push(more) }
                }
                Verdict::Stopped => {
                    best.bound = open.peek().map_or(node.bound, |least| least.bound.min(node.bound));
                    return best;
                }
            }
        }
        Solution { bound: cost, proved: true, ..best }
    }
}

enum Verdict {
    /// The node holds no tour that is better than the best one known.
    NoBetter,
    /// These links make the node's best tour.
    Tour(Vec<Link>),
    /// This tile has this fractional count.
    Split(usize, f64),
    Stopped,
}

impl Node {
    /// Raises the node's bound by rounds of cuts, until it reaches `cost` or they no longer help.
    fn settle(&mut self, variables: &Variables, relaxation: &mut Relaxation, cost: f64, budget: &Budget) -> Verdict {
        relaxation.restrict(&self.ranges);
        loop {
            let (value, counts) = match relaxation.solve() {
                Relaxed::Optimal { value, counts } if value < cost - TOLERANCE => (value, counts),
                Relaxed::Optimal { .. } | Relaxed::Infeasible => return Verdict::NoBetter,
                Relaxed::Stopped => return Verdict::Stopped,
            };
            let stalled = value < self.bound + STALLED && !self.ranges.is_empty();
            self.bound = self.bound.max(value);
            let split = variables.most_fractional(&counts).map(|tile| Verdict::Split(tile, counts[tile]));
            let cuts = if stalled && split.is_some() { Vec::new() } else { cuts::broken(variables, &counts, budget) };
            if budget.is_spent() {
                return Verdict::Stopped;
            }
            if cuts.is_empty() {
                return split.unwrap_or_else(|| Verdict::Tour(variables.links(&counts)));
            }
            relaxation.add(&cuts);
        }
    }

    /// The two nodes in which `tile` is used less often than `count`, and more often.
    fn split(&self, tile: usize, count: f64, variables: &Variables) -> [Self; 2] {
        let narrowest = self.ranges.iter().rfind(|range| range.0 == tile);
        let (least, most) = narrowest.map_or((0.0, variables.tiles[tile].most()), |range| (range.1, range.2));
        [(tile, least, count.floor()), (tile, count.ceil(), most)]
            .map(|range| Self { ranges: [&self.ranges[..], &[range]].concat(), bound: self.bound })
    }
}

/// The node with the least bound comes first.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
