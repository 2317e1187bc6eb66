//! Off-grid shortening: moves, inserts, removes and reconnects vertices while coverage and clearance hold.
//!
//! A trial changes a `draft` of the `ring` by one of the `moves`. Then `refit` takes a `window` around the change,
//! states coverage by `witnesses` and clearance by `fences`, and lets the `solver` place the vertices. The `search`
//! adopts the draft if it is cheaper and the `rules` allow it, for which `cover` is the exact test.
//!
//! All of that is for a centred cutter on the ground. `trim` then works on the whole path, for any body and cutter.

mod cells;
mod cover;
mod directions;
mod draft;
mod fences;
mod moves;
mod outline;
mod prices;
mod refit;
mod ring;
mod rules;
mod search;
mod solver;
mod system;
mod task;
#[cfg(test)]
mod tests;
mod trim;
mod tuning;
mod window;
mod witnesses;
mod yields;

use geo::{BoundingRect, Coord, CoordsIter, LineString};

use self::directions::Directions;
use self::ring::Ring;
use self::rules::Rules;
use self::search::Annealer;
pub(crate) use self::task::Task;
pub(crate) use self::trim::{Trimming, trim};
use crate::geometry::{Vector, corners, turn_between};
use crate::model::budget::Budget;

/// A tour that costs no more than `tour`, lies on the ground, and cuts all of the lawn that `tour` cuts.
/// `improved` hears each new best cost.
pub(crate) fn polish(tour: Vec<Coord>, task: &Task, budget: &Budget, improved: &(dyn Fn(f64) + Sync)) -> Vec<Coord> {
    let mut corners = corners(&tour);
    let extent: LineString = corners.iter().copied().chain(task.lawn.coords_iter()).collect();
    let Some(bounds) = extent.bounding_rect().filter(|_| corners.len() > 1 && !budget.is_spent()) else { return tour };
    let directions = if task.keep_directions { Directions::of(&corners) } else { Directions::Any };
    let mut cost = task.objective.of_polyline(&corners);
    if !task.fixed_ends {
        corners.pop();
        cost += task.objective.turn_cost * turn_at(&corners, 0);
        if let [a, b] = corners[..] {
            corners.push(a.lerp(b, 0.5));
        }
    }
    let rules = Rules::new(task, directions, bounds);
    let mut best =
        Annealer::new(Ring::new(&corners, task.fixed_ends, bounds), &rules, budget).run(cost, task.effort, improved);
    if !task.fixed_ends {
        // A path's cost leaves out the turn at its start, so the sharpest goes there.
        let sharpest = (0..best.len()).max_by(|&a, &b| turn_at(&best, a).total_cmp(&turn_at(&best, b)));
        best.rotate_left(sharpest.unwrap_or(0));
        best.push(best[0]);
    }
    if task.objective.of_polyline(&best) <= task.objective.of_polyline(&tour) { best } else { tour }
}

/// The turn at one vertex of a closed tour whose first is not repeated.
fn turn_at(ring: &[Coord], index: usize) -> f64 {
    let at = |step: usize| ring[(index + step) % ring.len()];
    turn_between(at(0) - at(ring.len() - 1), at(1) - at(0))
}
