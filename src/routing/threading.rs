//! Works the passes through narrow places into a tour.

use super::splice::{Detour, splice};
use crate::freespace::FreeSpace;
use crate::geometry::Vector;
use crate::motion::{Path, Step};
use crate::passes::NarrowPass;

/// `tour` with each of `passes` driven once: in place of the bare corridor where the tour goes through it anyway, and
/// else in pairs, there and back.
pub(crate) fn thread(mut tour: Path, passes: Vec<NarrowPass>, space: &FreeSpace) -> Path {
    let mut spare: Vec<Path> = Vec::new();
    let mut is_taken = vec![false; tour.len()];
    for NarrowPass { corridor, path } in passes {
        let bare = &space.rooms.corridors[corridor].path;
        let is_bare = |steps: &[Step]| steps.iter().zip(bare.iter()).all(|(a, b)| a.at == b.at);
        match tour.windows(bare.len()).enumerate().position(|(first, steps)| !is_taken[first] && is_bare(steps)) {
            Some(first) => {
                let legs = &path[..path.len() - 1];
                tour.splice(first..first + bare.len() - 1, legs.iter().copied());
                is_taken.splice(first..first + bare.len() - 1, vec![true; legs.len()]);
            }
            None => spare.push(path),
        }
    }
    let mut detours = Vec::new();
    while !spare.is_empty() {
        let there = spare.remove(0);
        detours.extend(round_trip(there, &mut spare, space).map(Detour::Fixed));
    }
    splice(&tour, &detours, space)
}

/// `there` and the shortest way back to its entry, which takes one of `spare` if that runs beside it.
fn round_trip(mut there: Path, spare: &mut Vec<Path>, space: &FreeSpace) -> Option<Path> {
    let (entry, exit) = (there.entry(), there.exit());
    let miss = |back: &Path| exit.distance(back.entry()) + back.exit().distance(entry);
    let through = |back: &Path| {
        let mut way = Path::along(&space.ground.route(exit, back.entry())?);
        way.join(back);
        way.join(&Path::along(&space.ground.route(back.exit(), entry)?));
        Some(way)
    };
    let nearest = (0..spare.len()).min_by(|&a, &b| miss(&spare[a]).total_cmp(&miss(&spare[b])));
    let beside = nearest.filter(|&index| miss(&spare[index]) < entry.distance(exit));
    match beside.and_then(|index| Some((index, through(&spare[index])?))) {
        Some((index, way)) => {
            spare.remove(index);
            there.join(&way);
        }
        None => {
            let bare = space.rooms.corridors.iter().map(|way| &way.path).min_by(|a, b| miss(a).total_cmp(&miss(b)));
            let ways = bare.and_then(through).into_iter().chain(space.connect(exit, entry).ok());
            there.join(&ways.min_by(|a, b| a.length().total_cmp(&b.length()))?);
        }
    }
    Some(there)
}
