//! The objective near a window's present shape, as the convex function that the solver minimises.
//!
//! A bend's fixed price has no slope. So a leg between two bends is dearer by its slowness, and a gentle turn is held
//! gentle by a hinge: `max(0, |angle| - gentle)`, which is the mean of `|angle - gentle|` and `|angle + gentle|` less a
//! constant.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::draft::Draft;
use super::ring::Id;
use super::rules::Rules;
use super::tuning::{HINGE, NEARLY_GENTLE};
use super::window::Window;
use crate::geometry::{Vector, turn_between};
use crate::motion::BendCost;

/// `weight` x |the turn at the middle of `points` - `offset`|.
#[derive(Clone, Copy)]
pub(super) struct TurnTerm {
    pub points: [usize; 3],
    pub offset: f64,
    pub weight: f64,
}

pub(super) struct Prices {
    /// The cost of each moving leg for each cut width.
    pub legs: Vec<f64>,
    pub turns: Vec<TurnTerm>,
}

impl Prices {
    pub fn new(window: &Window, draft: &Draft, rules: &Rules, rng: &mut Pcg64Mcg) -> Self {
        let plain = |points| TurnTerm { points, offset: 0.0, weight: rules.turn_price };
        let Some(bends) = &rules.objective.bends else {
            let turns = window.turns.iter().copied().filter(|_| rules.turn_price > 0.0).map(plain).collect();
            return Self { legs: vec![1.0; window.moving_legs], turns };
        };
        let mut turns = Vec::with_capacity(2 * window.turns.len());
        for &points in &window.turns {
            let [a, b, c] = points.map(|point| window.points[point]);
            let turn = turn_between(b - a, c - b);
            if turn < bends.sharp || (turn < NEARLY_GENTLE * bends.sharp && rng.random_bool(0.5)) {
                let weight = HINGE * rules.turn_price / 2.0;
                turns.extend([0.98, -0.98].map(|side| TurnTerm { points, offset: side * bends.gentle, weight }));
            } else {
                turns.push(plain(points));
            }
        }
        let leg_price = |ends: &[usize; 2]| {
            let [a, b] = ends.map(|end| window.ids[end]);
            if is_slow(draft, [a, b], bends) && is_slow(draft, [b, a], bends) { 1.0 + bends.slowness } else { 1.0 }
        };
        Self { legs: window.legs[..window.moving_legs].iter().map(leg_price).collect(), turns }
    }
}

/// Whether all of the leg is driven slowly in this direction.
fn is_slow(draft: &Draft, [from, to]: [Id; 2], bends: &BendCost) -> bool {
    let (a, b) = (draft.at(from), draft.at(to));
    bends.slow_part(a, b, draft.onward(to, draft.beyond(from, to))) > 0.99 * a.distance(b)
}
