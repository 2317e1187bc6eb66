//! The two families of subtour cuts, and the search for those that a solution breaks.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;

use super::variables::TOLERANCE;
use super::variables::{TileVariable, Variables};
use crate::model::budget::Budget;
use crate::paper::tuning::program::LEAST_BREACH;

/// Every cut asks for this many crossings: a tour that enters a set must leave it.
pub(super) const CROSSINGS: f64 = 2.0;

/// Tiles and their weights. The weighted sum of their counts is at least [`CROSSINGS`] in every tour.
pub(super) type Cut = Vec<(usize, f64)>;

/// Cuts that `counts` break. Whole counts break none only if they make one tour, unless the budget runs out.
pub(super) fn broken(variables: &Variables, counts: &[f64], budget: &Budget) -> Vec<Cut> {
    let mut cuts = around_cells(variables, counts);
    cuts.extend(around_gates(variables, counts, budget));
    cuts
}

fn cut(variables: &Variables, weight: impl Fn(usize, &TileVariable) -> f64) -> Cut {
    variables
        .tiles
        .iter()
        .enumerate()
        .map(|(index, tile)| (index, weight(index, tile)))
        .filter(|term| term.1 > 0.0)
        .collect()
}

fn used<'a>(variables: &'a Variables, counts: &'a [f64]) -> impl Iterator<Item = (&'a TileVariable, f64)> {
    variables.tiles.iter().zip(counts.iter().copied()).filter(|&(_, count)| count > TOLERANCE)
}

/// The first family: a tour leaves every set of cells that holds some of its duties but not all.
fn around_cells(variables: &Variables, counts: &[f64]) -> Vec<Cut> {
    let mut sets = UnionFind::new(variables.cells() + variables.gates());
    for (TileVariable { ends, .. }, _) in used(variables, counts) {
        for other in [ends[1].cell, variables.cells() + ends[0].gate, variables.cells() + ends[1].gate] {
            sets.union(ends[0].cell, other);
        }
    }
    let sets = sets.into_labeling();
    let mut islands: Vec<_> =
        variables.duties.iter().map(|duty| sets[variables.tiles[duty.start].ends[0].cell]).collect();
    islands.sort_unstable();
    islands.dedup();
    let around = |island: usize| {
        let inner = |tile: &TileVariable| tile.ends.into_iter().filter(|end| sets[end.cell] == island);
        let mut met = vec![[false; 2]; variables.gates()];
        variables.tiles.iter().flat_map(inner).for_each(|end| met[end.gate][usize::from(end.sign > 0.0)] = true);
        cut(variables, |_, tile| inner(tile).filter(|end| met[end.gate] != [true; 2]).count() as f64)
    };
    if islands.len() > 1 { islands.into_iter().map(around).collect() } else { Vec::new() }
}

/// The second family, for cycles that cross in a cell but share no gate.
///
/// Take a set of gates, a duty for inside it and a duty for outside. Either tiles cross the set's border twice, or one
/// of the duties takes a tile that lies wholly on the wrong side. The most broken such cut is a minimum cut.
fn around_gates(variables: &Variables, counts: &[f64], budget: &Budget) -> Vec<Cut> {
    let mut network = Network::new(variables, counts);
    let outer = variables.duties.len() / 2;
    // Gates inside a cut already found, and gates that a whole tile ties to a duty already tried.
    let (mut enclosed, mut tied) = (vec![false; variables.gates()], vec![false; variables.gates()]);
    let mut cuts = Vec::new();
    for inner in (0..variables.duties.len()).filter(|&inner| inner != outer) {
        let chosen = || variables.duties[inner].clone().filter(|&tile| counts[tile] > TOLERANCE);
        let gates = |tile: usize| variables.tiles[tile].ends.map(|end| end.gate);
        let mut is_known = chosen().flat_map(gates).all(|gate| enclosed[gate]);
        if let Some([a, b]) = chosen().find(|&tile| counts[tile] > 1.0 - TOLERANCE).map(gates) {
            is_known |= tied[a] || tied[b];
            (tied[a], tied[b]) = (true, true);
        }
        if is_known || budget.is_spent() {
            continue;
        }
        let Some(inside) = network.narrow_cut(inner, outer) else { continue };
        enclosed.iter_mut().zip(&inside).for_each(|(enclosed, &inside)| *enclosed |= inside);
        cuts.push(cut(variables, |index, tile| match tile.ends.map(|end| inside[end.gate]) {
            [true, true] if variables.duties[outer].contains(&index) => CROSSINGS,
            [false, false] if variables.duties[inner].contains(&index) => CROSSINGS,
            [a, b] => f64::from(a != b),
        }));
    }
    cuts
}

/// The gates, joined by the tiles of a solution, with their counts as capacities.
struct Network<'a> {
    variables: &'a Variables,
    counts: &'a [f64],
    /// For each gate, the tiles that meet it, the end by which they do, and the gate at their other end.
    meeting: Vec<Vec<(usize, usize, usize)>>,
    /// For each tile, the capacity that is left from each of its ends.
    left: Vec<[f64; 2]>,
}

impl<'a> Network<'a> {
    fn new(variables: &'a Variables, counts: &'a [f64]) -> Self {
        let mut meeting = vec![Vec::new(); variables.gates()];
        for (index, tile) in variables.tiles.iter().enumerate().filter(|&(index, _)| counts[index] > TOLERANCE) {
            (0..2).for_each(|end| meeting[tile.ends[end].gate].push((index, end, tile.ends[1 - end].gate)));
        }
        Self { variables, counts, meeting, left: Vec::new() }
    }

    /// Opens a duty's tiles in the middle. Gives what can then flow between that middle and each gate.
    fn open(&mut self, duty: usize) -> Vec<f64> {
        let mut capacities = vec![0.0; self.variables.gates()];
        for tile in self.variables.duties[duty].clone() {
            self.left[tile] = [0.0; 2];
            self.variables.tiles[tile].ends.iter().for_each(|end| capacities[end.gate] += self.counts[tile]);
        }
        capacities
    }

    /// The gates on the inner duty's side of a cut that is too narrow, if there is one, by augmenting paths.
    fn narrow_cut(&mut self, inner: usize, outer: usize) -> Option<Vec<bool>> {
        self.left.clear();
        self.left.extend(self.counts.iter().map(|&count| [count; 2]));
        let (mut supply, mut demand) = (self.open(inner), self.open(outer));
        let sources: Vec<_> = (0..supply.len()).filter(|&gate| supply[gate] > TOLERANCE).collect();
        let mut came_by = vec![None; supply.len()];
        let mut flow = 0.0;
        while flow < CROSSINGS - LEAST_BREACH {
            let mut reached = vec![false; supply.len()];
            let mut queue: VecDeque<_> = sources.iter().copied().filter(|&gate| supply[gate] > TOLERANCE).collect();
            queue.iter().for_each(|&gate| (reached[gate], came_by[gate]) = (true, None));
            let sink = loop {
                let Some(gate) = queue.pop_front() else { return Some(reached) };
                if demand[gate] > TOLERANCE {
                    break gate;
                }
                for &(tile, end, next) in &self.meeting[gate] {
                    if !reached[next] && self.left[tile][end] > TOLERANCE {
                        (reached[next], came_by[next]) = (true, Some((tile, end)));
                        queue.push_back(next);
                    }
                }
            };
            let gate_at = |(tile, end): (usize, usize)| self.variables.tiles[tile].ends[end].gate;
            let path: Vec<_> = std::iter::successors(came_by[sink], |&step| came_by[gate_at(step)]).collect();
            let source = path.last().map_or(sink, |&step| gate_at(step));
            let amount =
                path.iter().map(|&(tile, end)| self.left[tile][end]).fold(supply[source].min(demand[sink]), f64::min);
            for (tile, end) in path {
                self.left[tile][end] -= amount;
                self.left[tile][1 - end] += amount;
            }
            supply[source] -= amount;
            demand[sink] -= amount;
            flow += amount;
        }
        None
    }
}
