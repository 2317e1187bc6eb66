//! A direct search on a whole path as it is driven, for the true body and any cutter.
//!
//! The rest of the polish reasons about a disc on the ground with a centred cutter, which lets it solve for many
//! vertices at once. This search assumes nothing and needs no derivative. A trial replaces a few vertices in a row by
//! others (`changes`), and is kept if it is cheaper and the exact tests of body and cut allow it (`judge`). So it sees
//! what the rest cannot: whole laps, the joints between laps, lanes and lawns, and an offset cutter's arcs.

mod chain;
mod changes;
mod judge;
#[cfg(test)]
mod tests;

use geo::{BoundingRect, CoordsIter, LineString};
use rand::RngExt;
use rayon::prelude::*;

use self::chain::{Chain, Change};
use self::judge::Judge;
pub(crate) use self::judge::Trimming;
use super::tuning::{ENOUGH_TRIMS, MOST_UNTIMED_TRIMS, TRIM_BATCH, TRIMS_PER_TASK, UNTIMED_TRIMS};
use crate::model::budget::Budget;
use crate::motion::Path;

/// A path with the same first and last steps that costs no more, keeps the body clear, and cuts all of the lawn that
/// `path` cuts. Steps that turn in place, reverse or have the blade off stay as they are.
pub(crate) fn trim(path: &Path, task: &Trimming, budget: &Budget) -> Path {
    let extent: LineString = path.positions().into_iter().chain(task.lawn.coords_iter()).collect();
    let Some(bounds) = extent.bounding_rect().filter(|_| path.len() > 2 && !budget.is_spent()) else {
        return path.clone();
    };
    let (mut chain, judge) = (Chain::new(path, task.cutter, task.pinned, bounds), Judge::new(task, bounds));
    let size = path.len() as f64;
    let untimed = task.effort * (UNTIMED_TRIMS * size).min(MOST_UNTIMED_TRIMS);
    let most = if budget.seconds_left().is_some() { ENOUGH_TRIMS * size } else { untimed };
    let (mut tasks, mut adopted, mut gained) = (0, 0, 0.0);
    while ((tasks * TRIMS_PER_TASK) as f64) < most && !budget.is_spent() {
        let batch = (path.len() / TRIMS_PER_TASK).clamp(2, TRIM_BATCH);
        let find = |number: usize| find(&chain, &judge, number, budget);
        let found: Vec<Change> = (tasks..tasks + batch).into_par_iter().flat_map_iter(find).collect();
        tasks += batch;
        // Each was judged alone, so it is judged again after those before it.
        for change in found {
            if let Some(gain) = chain.is_current(&change).then(|| judge.gain(&chain, &change)).flatten() {
                chain.adopt(&change);
                (adopted, gained) = (adopted + 1, gained + gain);
            }
        }
    }
    tracing::debug!(trials = tasks * TRIMS_PER_TASK, adopted, gained, "trimmed");
    chain.path()
}

/// The changes that pay among the trials of one task.
fn find(chain: &Chain, judge: &Judge, number: usize, budget: &Budget) -> Vec<Change> {
    let mut rng = budget.rng(number as u64);
    let trial = |_| {
        let change = changes::propose(chain, rng.random_range(0..chain.names()), &mut rng)?;
        judge.gain(chain, &change).map(|_| change)
    };
    (0..TRIMS_PER_TASK).filter_map(trial).collect()
}
