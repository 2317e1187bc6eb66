//! Passes side by side through places that are too narrow to turn in.

use super::close_laps::close_levels;
use super::patches::Patch;
use super::pulling::Puller;
use crate::freespace::{Corridor, FreeSpace};
use crate::geometry::{Vector, edge_index};
use crate::model::budget::Budget;
use crate::motion::Path;

/// A pass is needed if the one outside it stops short of the corridor's middle: if its level lies less than this
/// beyond the middle.
const PAST_THE_MIDDLE: f64 = 0.4;

/// A way to drive a corridor that cuts one strip of it. It has the corridor's own entry and exit.
#[derive(Clone)]
pub(crate) struct NarrowPass {
    /// The corridor's index.
    pub corridor: usize,
    pub path: Path,
}

/// The passes through the corridors on grass that leave `patch`, each corridor's outermost first.
///
/// A corridor is driven on the robot's edge side, so the one that runs the other way cuts its other half.
pub(crate) fn narrow_passes(space: &FreeSpace, patch: &Patch, budget: &Budget) -> Vec<NarrowPass> {
    let levels = close_levels(space);
    let Some(collider) = space.collider.as_ref().filter(|_| !levels.is_empty()) else { return Vec::new() };
    let (site, mut passes) = (&space.problem.site, Vec::new());
    let (grass, here) = (edge_index(&site.grass), edge_index(&patch.base));
    let puller = |level: f64| Puller { space, collider, level, grass: site.has_paths().then_some(&grass) };
    let is_on_grass = |way: &Corridor| way.path.windows(2).all(|leg| grass.encloses(leg[0].at.lerp(leg[1].at, 0.5)));
    for (corridor, way) in space.rooms.corridors.iter().enumerate() {
        if way.is_recorded || !here.encloses(way.entry()) || !is_on_grass(way) {
            continue;
        }
        let mut paths = Vec::new();
        if way.entry() == way.exit() {
            paths.push(way.path.clone());
        } else if way.width > 0.0 {
            let needed = levels.iter().filter(|&&level| level < way.width + PAST_THE_MIDDLE);
            paths.extend(needed.map(|&level| Path::along(&puller(level).pull(way.path.positions(), budget))));
        }
        passes.extend(paths.into_iter().map(|path| NarrowPass { corridor, path }));
    }
    passes
}
