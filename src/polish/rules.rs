//! What a draft costs, and whether it may be adopted.

use geo::{Coord, Rect};

use super::cover::Turf;
use super::directions::Directions;
use super::draft::{Change, Draft};
use super::outline::LawnEdges;
use super::task::Task;
use super::tuning::{
    BARE_VERTEX_PRICE, HEAT, KINK_PRICE, KINK_SHARE, TIDY_TURN_PRICE, TIDY_VERTEX_PRICE, TIMED_HEAT, VERTEX_TURN,
};
use crate::freespace::Ground;
use crate::geometry::{RADIUS, ROUNDING, Vector};
use crate::motion::Objective;

/// Lawn this near counts as cut. The error is measured afresh at every change, so it never adds up.
const EXACT: f64 = RADIUS + 4e-7;
/// Where the tour was not exact before, because the outline is rounded: a little stricter than the verification.
const ROUNDED: f64 = RADIUS + 0.8 * ROUNDING;
/// A shorter leg has no direction, and would hide a turn. It stays well above what the planner takes for no length.
const SHORTEST_LEG: f64 = 1e-7;

pub(super) struct Rules<'a> {
    pub outline: LawnEdges,
    turf: Turf,
    pub ground: &'a Ground,
    pub objective: Objective,
    /// What the search charges for turning: on a lawn never nothing, so that it does not scribble.
    pub turn_price: f64,
    pub keep_directions: bool,
    /// What a vertex must save to be worth having. It keeps lanes straight and corners plain.
    pub vertex_price: f64,
    /// The typical loss that the search accepts at its hottest.
    pub heat: f64,
}

impl<'a> Rules<'a> {
    pub fn new(task: &Task<'a>, directions: Directions, bounds: Rect) -> Self {
        let Objective { turn_cost, bends } = task.objective;
        let is_bare = task.ground.is_anywhere() && !task.keep_directions;
        let (vertex_price, least_turn_price) =
            if is_bare { (BARE_VERTEX_PRICE, 0.0) } else { (TIDY_VERTEX_PRICE, TIDY_TURN_PRICE) };
        Self {
            outline: LawnEdges::new(task.lawn, bounds),
            turf: Turf::new(task.lawn, directions, bounds),
            ground: task.ground,
            objective: task.objective,
            turn_price: if bends.is_some() { turn_cost + KINK_PRICE } else { turn_cost.max(least_turn_price) },
            heat: if bends.is_some() { TIMED_HEAT } else { HEAT },
            keep_directions: task.keep_directions,
            vertex_price: vertex_price
                + turn_cost * (VERTEX_TURN + bends.map_or(0.0, |bends| KINK_SHARE * bends.gentle)),
        }
    }

    /// What the draft adds to the cost, the price of its vertices included.
    pub fn price(&self, draft: &Draft) -> f64 {
        let change = draft.change(&self.objective);
        self.price_of_shape(change) + self.vertex_price * change.vertices
    }

    /// The same without the price of its vertices.
    pub fn price_of_shape(&self, change: Change) -> f64 {
        change.cost + (self.turn_price - self.objective.turn_cost) * change.turning
    }

    /// Whether the draft's new legs lie on the ground.
    pub fn is_clear(&self, draft: &Draft) -> bool {
        self.ground.is_anywhere() || draft.new_segments().iter().all(|&[a, b]| self.ground.is_clear(a, b))
    }

    /// Whether the draft passes within `radius` of all that the ring cuts.
    pub fn reaches(&self, draft: &Draft, radius: f64) -> bool {
        self.turf.is_cut(draft, &self.turf.given_up(draft), radius)
    }

    /// Whether what the draft leaves is within `horizon` of a leg, and none of it beside the middle of a `rail`.
    pub fn is_within_repair(&self, draft: &Draft, horizon: f64, rail: f64) -> bool {
        let stretches = self.turf.given_up(draft);
        let middles: Vec<[Coord; 2]> = (stretches.iter().filter(|[a, b]| a.distance(*b) > rail))
            .map(|&[a, b]| {
                let tip = (b - a).unit() * (a.distance(b) / 2.0).min(2.5);
                [a + tip, b - tip]
            })
            .collect();
        self.turf.is_cut(draft, &middles, ROUNDED) && self.turf.is_cut(draft, &stretches, horizon)
    }

    /// Whether the draft stays on the ground and cuts all that the ring cuts.
    pub fn allow(&self, draft: &Draft) -> bool {
        let was_exact = || self.turf.is_cut(&Draft::new(draft.ring), &self.turf.given_up(draft), EXACT);
        draft.new_segments().iter().all(|&[a, b]| a.distance(b) >= SHORTEST_LEG)
            && self.is_clear(draft)
            && (self.reaches(draft, EXACT) || (self.reaches(draft, ROUNDED) && !was_exact()))
    }
}
