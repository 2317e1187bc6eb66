//! What a draft costs, and whether it may be adopted.

use geo::{Coord, Rect};

use super::Task;
use super::cover::still_cuts;
use super::draft::Draft;
use super::outline::Outline;
use crate::geometry::{RADIUS, Vector};
use crate::workspace::Ground;

/// Lawn this far beyond the cutter counts as cut. The error is measured afresh each time and never adds up.
const ROUNDING: f64 = 4e-7;
/// A leg longer than this is a lane, where directions are to be kept.
pub(super) const LANE: f64 = 3.0;
/// A shorter leg has no direction, and would hide a turn.
const SHORTEST_LEG: f64 = 1e-7;

pub(super) struct Rules<'a> {
    pub outline: Outline,
    pub ground: &'a Ground,
    pub turn_cost: f64,
    pub keep_directions: bool,
    /// What a vertex must save to be worth having. It keeps lanes straight and corners plain.
    pub vertex_price: f64,
}

impl<'a> Rules<'a> {
    pub fn new(task: &Task<'a>, bounds: Rect) -> Self {
        let base_price = if task.ground.is_anywhere() { 1e-3 } else { 0.02 };
        Self {
            outline: Outline::new(task.lawn, bounds),
            ground: task.ground,
            turn_cost: task.turn_cost,
            keep_directions: task.keep_directions,
            vertex_price: base_price + 0.02 * task.turn_cost,
        }
    }

    /// What the draft adds to the cost, the price of its vertices included.
    pub fn price(&self, draft: &Draft) -> f64 {
        let change = draft.change();
        change.length + self.turn_cost * change.turning + self.vertex_price * change.vertices
    }

    /// Whether the draft's new legs lie on the ground.
    pub fn is_clear(&self, draft: &Draft) -> bool {
        self.ground.is_anywhere() || draft.new_legs().iter().all(|&(_, [a, b])| self.ground.is_clear(a, b))
    }

    /// Whether the draft passes within `radius` of all that the ring cuts.
    pub fn reaches(&self, draft: &Draft, radius: f64) -> bool {
        let legs = draft.new_legs().into_iter().map(|leg| leg.1);
        let old = if self.keep_directions { draft.old_legs() } else { Vec::new() };
        // Where directions are kept, a long leg in a new direction is only a link: nothing may depend on it.
        let (idle, cutting): (Vec<[Coord; 2]>, Vec<[Coord; 2]>) = legs.partition(|&[a, b]| {
            let is_parallel = |&(_, [p, q]): &(_, [Coord; 2])| (q - p).unit().cross((b - a).unit()).abs() < 1e-11;
            self.keep_directions && a.distance(b) > LANE && !old.iter().any(is_parallel)
        });
        still_cuts(draft, &self.outline, &draft.given_up(&cutting), &idle, radius)
    }

    /// Whether the draft stays on the ground and cuts all that the ring cuts.
    pub fn allow(&self, draft: &Draft) -> bool {
        draft.new_legs().iter().all(|&(_, [a, b])| a.distance(b) >= SHORTEST_LEG)
            && self.is_clear(draft)
            && self.reaches(draft, RADIUS + ROUNDING)
    }
}
