//! The search: batches of trials run side by side on one state of the ring, and are then adopted in order.

use geo::Coord;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::draft::Draft;
use super::moves::{Move, Proposal};
use super::refit::LEAST_GAIN;
use super::ring::{Edit, Id, JOINT, Ring};
use super::rules::{LANE, Rules};
use crate::budget::Budget;

/// The work of an untimed search.
const UNTIMED_WORK: f64 = 3e7;
/// The work of a trial apart from its refit.
const TRIAL_WORK: u64 = 150;
/// The search has converged after this many trials for each vertex without a new best.
const PATIENCE: usize = 300;
/// A leg longer than this always keeps its line.
const LONG_RAIL: f64 = 25.0;

struct Trial {
    kind: Move,
    work: u64,
    /// The edits of an allowed draft, and their price.
    found: Option<(Vec<Edit>, f64)>,
}

pub(super) struct Search<'a> {
    ring: Ring,
    rules: &'a Rules<'a>,
    budget: &'a Budget<'a>,
    yields: Yields,
    trials: usize,
    work: f64,
}

impl<'a> Search<'a> {
    pub fn new(ring: Ring, rules: &'a Rules<'a>, budget: &'a Budget<'a>) -> Self {
        Self { ring, rules, budget, yields: Yields::default(), trials: 0, work: 0.0 }
    }

    /// Searches until the budget is spent or nothing more is found, from a ring that costs `cost`.
    /// Returns the vertices of the best ring.
    pub fn run(mut self, mut cost: f64, effort: f64, improved: &(dyn Fn(f64) + Sync)) -> Vec<Coord> {
        let seconds = self.budget.seconds_left();
        let (mut best, mut best_cost, mut last_gain) = (self.ring.points(), cost, 0);
        loop {
            let progress = match seconds.zip(self.budget.seconds_left()) {
                Some((all, left)) => 1.0 - left / all,
                None => (self.work + 1.0) / (effort * UNTIMED_WORK),
            };
            let has_converged = self.trials - last_gain > PATIENCE * self.ring.order().len();
            if progress >= 1.0 || has_converged || self.budget.is_spent() {
                return best;
            }
            let trials = self.batch(0.0 * (1.0 - progress / 0.9).max(0.0));
            cost += self.adopt(trials);
            if cost < best_cost - LEAST_GAIN {
                last_gain = self.trials;
            }
            if cost < best_cost {
                (best, best_cost) = (self.ring.points(), cost);
                improved(cost);
            }
        }
    }

    fn batch(&mut self, temperature: f64) -> Vec<Trial> {
        let first = self.trials;
        self.trials += (self.ring.order().len() / 6).clamp(8, 96);
        (first..self.trials)
            .into_par_iter()
            .with_max_len(1)
            .filter_map(|number| self.trial(number, temperature))
            .collect()
    }

    fn trial(&self, number: usize, temperature: f64) -> Option<Trial> {
        // The golden ratio spreads a batch over the ring, and a run of batches evenly over its vertices.
        let order = self.ring.order();
        let id = order[((number as f64 * 0.618_033_988_749_895).fract() * order.len() as f64) as usize];
        if id == JOINT || self.budget.is_spent() {
            return None;
        }
        let mut rng = self.budget.rng(number as u64);
        let kind = self.yields.choose(&mut rng);
        let limit = if kind.is_bold() { -temperature * (1.0 - rng.random::<f64>()).ln() } else { 0.0 } - LEAST_GAIN;
        let rail = if self.rules.keep_directions || rng.random_bool(0.5) { LANE } else { LONG_RAIL };
        let mut proposal = Proposal { draft: Draft::new(&self.ring), foci: Vec::new(), rail, rules: self.rules, rng };
        let mut work = TRIAL_WORK;
        let found = proposal.make(kind, id).and_then(|()| proposal.refit(kind, limit, &mut work));
        let found = found.map(|()| self.rules.price(&proposal.draft)).map(|price| (proposal.draft.edits, price));
        Some(Trial { kind, work, found })
    }

    /// Adopts the drafts that do not disturb each other, the best first, and returns the rise in cost.
    fn adopt(&mut self, trials: Vec<Trial>) -> f64 {
        for trial in &trials {
            self.work += trial.work as f64;
            self.yields.record(trial);
        }
        let mut found: Vec<_> = (trials.into_iter())
            .filter_map(|trial| trial.found.map(|(edits, price)| (Draft::with(&self.ring, edits), price, trial.kind)))
            .map(|(draft, price, kind)| (draft.touched(), draft.edits, price, kind))
            .collect();
        found.sort_by(|a, b| a.2.total_cmp(&b.2));
        let (mut rise, mut taken, mut is_reconnected) = (0.0, Vec::<Id>::new(), false);
        for (touched, edits, _, kind) in found {
            // Two reconnections that each leave one ring may leave two together.
            let reconnects = matches!(kind, Move::Reverse | Move::Rejoin);
            if (reconnects && is_reconnected) || touched.iter().any(|id| taken.contains(id)) {
                continue;
            }
            let draft = Draft::with(&self.ring, edits);
            if !taken.is_empty() && !self.rules.allow(&draft) {
                continue;
            }
            let change = draft.change();
            rise += change.length + self.rules.turn_cost * change.turning;
            taken.extend(touched.into_iter().filter(|&id| self.ring.get(id).is_some()));
            is_reconnected |= reconnects;
            self.ring.adopt(&{ draft }.edits);
        }
        if !taken.is_empty() {
            self.ring.renumber();
        }
        rise
    }
}

/// What each kind of move has gained of late for its work, which decides how often it is tried.
#[derive(Default)]
struct Yields {
    gains: [f64; Move::ALL.len()],
    works: [f64; Move::ALL.len()],
}

impl Yields {
    fn record(&mut self, trial: &Trial) {
        let kind = trial.kind as usize;
        let gain = trial.found.as_ref().map_or(0.0, |found| (-found.1).max(0.0));
        let memory = 0.99;
        self.gains[kind] = self.gains[kind] * memory + gain;
        self.works[kind] = self.works[kind] * memory + trial.work as f64;
    }

    fn choose(&self, rng: &mut Pcg64Mcg) -> Move {
        let rates: [f64; Move::ALL.len()] = std::array::from_fn(|kind| self.gains[kind] / (self.works[kind] + 1.0));
        let floor = rates.iter().sum::<f64>() * 0.05 + 1e-30;
        let mut ticket = rng.random::<f64>() * rates.iter().map(|rate| rate + floor).sum::<f64>();
        let drawn = Move::ALL.into_iter().zip(rates).find(|(_, rate)| {
            ticket -= rate + floor;
            ticket <= 0.0
        });
        drawn.map_or(Move::Relax, |(kind, _)| kind)
    }
}
