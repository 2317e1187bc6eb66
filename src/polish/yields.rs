//! What each of several options has gained of late for its work, which decides how often it is tried.

use super::tuning::{YIELD_FLOOR, YIELD_MEMORY};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy)]
pub(super) struct Yields<const N: usize> {
    gains: [f64; N],
    works: [f64; N],
}

impl<const N: usize> Yields<N> {
    /// Every option starts with a little credit, which its first trials outweigh.
    pub fn new() -> Self {
        Self { gains: [0.1; N], works: [5000.0; N] }
    }

    pub fn record(&mut self, option: usize, gain: f64, work: u64) {
        self.gains[option] = self.gains[option] * YIELD_MEMORY + gain;
        self.works[option] = self.works[option] * YIELD_MEMORY + work as f64;
    }

    /// How much each option deserves a trial: above 0 and at most 1.
    pub fn weights(&self) -> [f64; N] {
        let rates: [f64; N] = std::array::from_fn(|option| self.gains[option] / self.works[option]);
        let best = rates.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        rates.map(|rate| (rate / best + YIELD_FLOOR).min(1.0))
    }

    pub fn choose(&self, rng: &mut Pcg64Mcg) -> usize {
        let weights = self.weights();
        let mut ticket = rng.random::<f64>() * weights.iter().sum::<f64>();
        let is_drawn = |weight: &f64| {
            ticket -= weight;
            ticket < 0.0
        };
        weights.iter().position(is_drawn).unwrap_or(0)
    }
}
