//! The paper's integer program, for a window or the whole lawn, solved by branch and cut.
//!
//! HiGHS takes no lazy constraints in its own tree search, so the tree is kept here. HiGHS solves each node's
//! relaxation from the last one's basis, and subtour cuts are added wherever they are broken.

mod cuts;
mod layout;
mod relaxation;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use layout::Layout;
use relaxation::{Relaxation, Relaxed};

use super::board::Board;
use super::circuit::Link;
use super::window::Window;
use crate::budget::Budget;

/// A value this near to a whole number is one, and a bound this near to a cost proves it.
const TOLERANCE: f64 = 1e-6;
/// A node branches, though cuts are still broken, once a round of them has raised its bound by less than this.
const STALLED: f64 = 0.01;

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
    layout: Option<Layout>,
    links: Vec<Link>,
}

impl Program {
    pub fn new(board: &Board, window: &Window) -> Self {
        Self { layout: Layout::new(board, window), links: window.links() }
    }

    /// Searches until the optimum is proved, the budget is spent, or `most_work` is done.
    pub fn solve(self, most_work: u64, budget: &Budget) -> Solution {
        let mut best = Solution { links: self.links, bound: 0.0, proved: false };
        let Some(layout) = self.layout.filter(|_| !budget.is_spent()) else { return best };
        let Some(mut relaxation) = Relaxation::new(&layout, most_work, budget) else { return best };
        let mut cost = layout.present_cost;
        let mut open = BinaryHeap::from([Node { ranges: Vec::new(), bound: 0.0 }]);
        'search: while let Some(mut node) = open.pop().filter(|node| node.bound < cost - TOLERANCE) {
            relaxation.restrict(&node.ranges);
            loop {
                let (value, counts) = match relaxation.solve() {
                    Relaxed::Optimal { value, counts } if value < cost - TOLERANCE => (value, counts),
                    Relaxed::Optimal { .. } | Relaxed::Infeasible => break,
                    Relaxed::Stopped => {
                        open.push(node);
                        best.bound = open.peek().map_or(0.0, |least| least.bound);
                        return best;
                    }
                };
                let stalled = value < node.bound + STALLED && !node.ranges.is_empty();
                node.bound = node.bound.max(value);
                let fractional = layout.most_fractional(&counts);
                let cuts =
                    if stalled && fractional.is_some() { Vec::new() } else { cuts::broken(&layout, &counts, budget) };
                if !cuts.is_empty() || budget.is_spent() {
                    relaxation.add(&cuts);
                    continue;
                }
                let Some(tile) = fractional else {
                    (best.links, cost) = (layout.links(&counts), value);
                    continue 'search;
                };
                let (least, most) = node.range_of(tile, &layout);
                for range in [(tile, least, counts[tile].floor()), (tile, counts[tile].ceil(), most)] {
                    open.push(Node { ranges: [&node.ranges[..], &[range]].concat(), bound: node.bound });
                }
                break;
            }
        }
        Solution { bound: cost, proved: true, ..best }
    }
}

impl Node {
    fn range_of(&self, tile: usize, layout: &Layout) -> (f64, f64) {
        let narrowest = self.ranges.iter().rfind(|range| range.0 == tile);
        narrowest.map_or((0.0, layout.tiles[tile].most()), |range| (range.1, range.2))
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
