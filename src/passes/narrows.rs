//! Passes through places that are too narrow to turn in.

use super::close_laps::close_levels;
use super::patches::Patch;
use super::pulling::Puller;
use crate::freespace::{Corridor, FreeSpace};
use crate::geometry::{Vector, edge_index};
use crate::model::budget::Budget;
use crate::motion::Path;

/// Paths through the corridors that leave `patch`. Each begins and ends in it.
pub(crate) fn narrow_passes(space: &FreeSpace, patch: &Patch, budget: &Budget) -> Vec<Path> {
    let levels = close_levels(space);
    let Some(collider) = space.collider.as_ref().filter(|_| !levels.is_empty()) else { return Vec::new() };
    let (site, mut paths) = (&space.problem.site, Vec::new());
    let (grass, here) = (edge_index(&site.grass), edge_index(&patch.base));
    let puller = |level: f64| Puller { space, collider, level, grass: site.has_paths().then_some(&grass) };
    let on_grass = |way: &&Corridor| way.path.windows(2).all(|leg| grass.encloses(leg[0].at.lerp(leg[1].at, 0.5)));
    let mut ways: Vec<_> =
        space.rooms.corridors.iter().filter(|way| here.encloses(way.entry())).filter(on_grass).collect();
    // Backing through a corridor cuts nothing that driving through it has not.
    ways.retain(|way| !way.is_recorded && (way.entry() == way.exit() || way.width > 0.0));
    for way in ways {
        let Some(back) = way_back(space, way) else { continue };
        let path = way.path.positions();
        let sides = levels.iter().filter(|&&level| level < way.width + 0.2);
        let mut passes: Vec<_> = sides.map(|&level| Path::along(&puller(level).pull(path.clone(), budget))).collect();
        if passes.is_empty() {
            passes.push(way.path.clone());
        }
        for mut pass in passes {
            pass.join(&back);
            paths.push(pass);
        }
    }
    paths
}

/// From the exit of `way` to its entry: through the corridor beside it if there is one, else round.
fn way_back(space: &FreeSpace, way: &Corridor) -> Option<Path> {
    let through = |other: &Corridor| {
        let mut path = Path::along(&space.ground.route(way.exit(), other.entry())?);
        path.join(&other.path);
        path.join(&Path::along(&space.ground.route(other.exit(), way.entry())?));
        Some(path)
    };
    let miss = |other: &&Corridor| way.exit().distance(other.entry()) + other.exit().distance(way.entry());
    let beside = space.rooms.corridors.iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).and_then(through);
    let options = beside.into_iter().chain(space.connect(way.exit(), way.entry()).ok());
    options.min_by(|a, b| a.length().total_cmp(&b.length()))
}
