//! One lawn's part of the plan: its tour, with the laps that are driven whole.

use geo::Coord;

use super::job::Job;
use crate::LapOrder;
use crate::motion::Path;
use crate::routing::{Detour, chain, splice};

/// Continues `path` over the lawn of `job`, whose tour is `tour`.
pub(super) fn mow(path: &mut Path, job: &Job, tour: &[Coord]) {
    let (space, laps) = (job.space, job.whole_laps.clone());
    let lanes = match job.ends {
        _ if tour.is_empty() => return chain(path, laps, space),
        Some(_) => vec![Detour::Fixed(Path::along(tour))],
        None => vec![Detour::Loop(tour.to_vec())],
    };
    match job.lap_order {
        LapOrder::First => [laps, lanes].into_iter().for_each(|part| chain(path, part, space)),
        LapOrder::Last => [lanes, laps].into_iter().for_each(|part| chain(path, part, space)),
        LapOrder::Any => {
            let from = path.len().saturating_sub(1);
            chain(path, lanes, space);
            let here = Path(path.split_off(from));
            path.extend(splice(&here, &laps, space).0);
        }
    }
}
