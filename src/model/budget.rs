//! The stop condition and the random source that every search is handed. The only reader of the clock.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::model::error::{Error, ErrorKind, Result};
use crate::model::observer::Observer;

/// How long a search may go on.
///
/// With a deadline a search may use all of the time. Without one it stops on a count of its own work, so that its
/// result depends on the seed alone.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    deadline: Option<Instant>,
    seed: u64,
    observer: &'a dyn Observer,
}

impl<'a> Budget<'a> {
    pub fn new(time_limit: Option<f64>, seed: u64, observer: &'a dyn Observer) -> Self {
        Self { deadline: time_limit.map(|seconds| Instant::now() + Duration::from_secs_f64(seconds)), seed, observer }
    }

    /// A budget with no deadline and no observer.
    #[cfg(test)]
    pub fn untimed(seed: u64) -> Budget<'static> {
        Budget::new(None, seed, &())
    }

    /// Whether to stop now: the deadline has passed or the caller cancelled.
    pub fn is_spent(&self) -> bool {
        self.observer.cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Fails once the caller has cancelled.
    pub fn proceed(&self) -> Result<()> {
        if self.observer.cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "planning was cancelled"));
        }
        Ok(())
    }

    /// The seconds to the deadline, if there is one.
    pub fn seconds_left(&self) -> Option<f64> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// A budget that ends after this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        Self::new(self.seconds_left().map(|left| left * share.clamp(0.0, 1.0)), self.seed, self.observer)
    }

    /// A budget that ends `seconds` sooner.
    pub fn less(&self, seconds: f64) -> Self {
        Self::new(self.seconds_left().map(|left| (left - seconds).max(0.0)), self.seed, self.observer)
    }

    /// The same budget with no deadline, for a short step that a plan cannot do without.
    pub fn unhurried(&self) -> Self {
        Self { deadline: None, ..*self }
    }

    /// Random numbers that depend on the seed and `stream` alone, never on which thread asks.
    pub fn rng(&self, stream: u64) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(self.seed ^ stream.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    }
}
