//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with adaptive choice of moves (Ropke and Pisinger, 2006).
//!
//! Batches of trials run side by side on one state of the ring, and are then adopted in order.

use std::collections::HashMap;

use geo::Coord;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::draft::Draft;
use super::moves::{Move, Proposal};
use super::ring::{Edit, Id, JOINT, Ring};
use super::rules::Rules;
use super::tuning::{
    ANNEALING_TRIALS, ENOUGH_TRIALS, LANE, LAP_BAND, LEAST_GAIN, LONG_RAIL, MOST_UNTIMED_WORK, REAL_GAIN,
    SHORT_RAIL_CHANCE, STALENESS, TRIAL_WORK, UNTIMED_WORK,
};
use super::yields::Yields;
use crate::model::budget::Budget;

const RANKS: usize = STALENESS.len() + 1;

struct Trial {
    focus: Id,
    is_on_lap: bool,
    staleness: usize,
    kind: Move,
    work: u64,
    /// The edits of an allowed draft, and their price.
    found: Option<(Vec<Edit>, f64)>,
}

pub(super) struct Annealer<'a> {
    ring: Ring,
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
    /// The yield of each move, away from the laps and on them.
    moves: [Yields<{ Move::ALL.len() }>; 2],
    /// The yield of vertices by their staleness, first away from the laps and then on them.
    places: Yields<{ 2 * RANKS }>,
    /// For each vertex, the trials since its last real gain.
    failures: HashMap<Id, u32>,
    trials: usize,
    work: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(ring: Ring, rules: &'a Rules<'a>, budget: &'a Budget<'a>) -> Self {
        let (moves, places) = ([Yields::new(); 2], Yields::new());
        Self { ring, rules, budget, moves, places, failures: HashMap::new(), trials: 0, work: 0.0 }
    }

    /// Searches from a ring that costs `cost`, and returns the vertices of the best ring.
    pub fn run(mut self, mut cost: f64, effort: f64, improved: &(dyn Fn(f64) + Sync)) -> Vec<Coord> {
        let seconds = self.budget.seconds_left();
        let mut size = self.ring.order().len() as f64;
        let work = effort * (UNTIMED_WORK * size.sqrt()).min(MOST_UNTIMED_WORK);
        let (mut best, mut best_cost) = (self.ring.points(), cost);
        loop {
            size = size.max(self.ring.order().len() as f64);
            let trials_each = self.trials as f64 / size;
            let spent =
                seconds.zip(self.budget.seconds_left()).map_or(self.work / work, |(all, left)| 1.0 - left / all);
            let progress = spent.max(trials_each / ENOUGH_TRIALS);
            if progress >= 1.0 || work <= 0.0 || self.budget.is_spent() {
                tracing::debug!(trials = self.trials, vertices = best.len(), cost = best_cost, "polished");
                return best;
            }
            let trials = self.batch(self.rules.heat * temperature(progress, trials_each));
            trials.iter().for_each(|trial| self.learn(trial));
            cost += self.adopt(trials);
            if cost < best_cost {
                (best, best_cost) = (self.ring.points(), cost);
                improved(cost);
            }
        }
    }

    fn batch(&mut self, temperature: f64) -> Vec<Trial> {
        let first = self.trials;
        self.trials += (self.ring.order().len() / 6).clamp(8, 96);
        let numbers = (first..self.trials).into_par_iter().with_max_len(1);
        numbers.filter_map(|number| self.trial(number, temperature)).collect()
    }

    fn trial(&self, number: usize, temperature: f64) -> Option<Trial> {
        if self.budget.is_spent() {
            return None;
        }
        let mut rng = self.budget.rng(number as u64);
        let mut trial = self.draw(&mut rng)?;
        let kind = trial.kind;
        let limit = if kind.is_bold() { -temperature * (1.0 - rng.random::<f64>()).ln() } else { 0.0 } - LEAST_GAIN;
        let rail = if self.rules.keep_directions || rng.random_bool(SHORT_RAIL_CHANCE) { LANE } else { LONG_RAIL };
        let mut proposal = Proposal { draft: Draft::new(&self.ring), foci: Vec::new(), rail, rules: self.rules, rng };
        let found = proposal.make(kind, trial.focus).and_then(|()| proposal.refit(kind, limit, &mut trial.work));
        trial.found = found.map(|()| self.rules.price(&proposal.draft)).map(|price| (proposal.draft.edits, price));
        Some(trial)
    }

    /// Chooses a vertex and a move, each by what its like has yielded.
    fn draw(&self, rng: &mut Pcg64Mcg) -> Option<Trial> {
        let weights = self.places.weights();
        loop {
            let focus = *self.ring.order().choose(rng)?;
            let at = self.ring.get(focus)?.at;
            let is_on_lap = self.rules.ground.walls_near(at, at, LAP_BAND).next().is_some();
            let failures = self.failures.get(&focus).copied().unwrap_or(0);
            let staleness = STALENESS.partition_point(|&step| step <= failures);
            if focus != JOINT && rng.random_bool(weights[usize::from(is_on_lap) * RANKS + staleness]) {
                let kind = Move::ALL[self.moves[usize::from(is_on_lap)].choose(rng)];
                return Some(Trial { focus, is_on_lap, staleness, kind, work: TRIAL_WORK, found: None });
            }
        }
    }

    fn learn(&mut self, trial: &Trial) {
        let (lap, gain) = (usize::from(trial.is_on_lap), trial.found.as_ref().map_or(0.0, |found| (-found.1).max(0.0)));
        self.work += trial.work as f64;
        self.moves[lap].record(trial.kind as usize, gain, trial.work);
        self.places.record(lap * RANKS + trial.staleness, gain, trial.work);
        *self.failures.entry(trial.focus).or_default() += 1;
    }

    /// Adopts the drafts that do not disturb each other, the best first, and returns the rise in cost.
    fn adopt(&mut self, trials: Vec<Trial>) -> f64 {
        let mut found: Vec<_> = (trials.into_iter())
            .filter_map(|trial| trial.found.map(|(edits, price)| (Draft::with(&self.ring, edits), price, trial.kind)))
            .map(|(draft, price, kind)| (draft.touched(), draft.edits, price, kind))
            .collect();
        found.sort_by(|a, b| a.2.total_cmp(&b.2));
        let (mut rise, mut taken, mut is_reconnected) = (0.0, Vec::<Id>::new(), false);
        for (touched, edits, price, kind) in found {
            // Two reconnections that each leave one ring may leave two together.
            let reconnects = matches!(kind, Move::Reverse | Move::Rejoin);
            if (reconnects && is_reconnected) || touched.iter().any(|id| taken.contains(id)) {
                continue;
            }
            let draft = Draft::with(&self.ring, edits);
            // A draft adopted before may have taken away the bend whose slow stretch this one shared.
            if !taken.is_empty() && (self.rules.price(&draft) > price + REAL_GAIN || !self.rules.allow(&draft)) {
                continue;
            }
            debug_assert!(self.rules.is_clear(&draft), "an adopted draft stays on the ground");
            rise += draft.change(&self.rules.objective).cost;
            if price.abs() > REAL_GAIN {
                for (id, _) in &draft.edits {
                    self.failures.remove(id);
                }
            }
            taken.extend(touched.into_iter().filter(|&id| self.ring.get(id).is_some()));
            is_reconnected |= reconnects;
            let Draft { edits, .. } = draft;
            self.ring.adopt(&edits);
        }
        if !taken.is_empty() {
            self.ring.renumber();
        }
        rise
    }
}

/// From 0 to 1, the readiness to take a loss. It falls to nothing, and starts high only if there will be many trials.
fn temperature(progress: f64, trials_each: f64) -> f64 {
    let expected = trials_each / progress.max(1e-9);
    (expected / ANNEALING_TRIALS).min(1.0) * (1.0 - progress / 0.9).max(0.0)
}
