//! Drops the steps of a path that change nothing.

use crate::freespace::FreeSpace;
use crate::geometry::{NO_LENGTH, NO_TURN, OWN_ROUNDING, Vector, distance_to, wrap};
use crate::motion::{Path, Step};

/// `path` with the fewest steps. The first stays, since it gives the starting heading.
pub(crate) fn tidy(path: &Path, space: &FreeSpace) -> Path {
    let mut kept = Path::default();
    for (index, &here) in path.iter().enumerate() {
        let neighbours = kept.last().zip(path.get(index + 1));
        if !neighbours.is_some_and(|(before, after)| {
            goes_straight_on(before, &here, after, space) || turns_idly(before, &here, after, space)
        }) {
            kept.push(Step { yaw: wrap(here.yaw), ..here });
        }
    }
    if let [only] = kept[..] {
        kept.push(only);
    }
    kept
}

fn have_one_yaw(a: &Step, b: &Step) -> bool {
    wrap(a.yaw - b.yaw).abs() < NO_TURN
}

fn stands(here: &Step, after: &Step) -> bool {
    here.at.distance(after.at) < NO_LENGTH
}

/// Whether `here` only divides a leg. A recorded way's end stays: other rules hold beyond it.
fn goes_straight_on(before: &Step, here: &Step, after: &Step, space: &FreeSpace) -> bool {
    let mut ends_of_ways = space.problem.ends.recorded().flat_map(|way| way.ends());
    have_one_yaw(before, here)
        && (before.blade == here.blade || (stands(here, after) && before.blade))
        && distance_to(here.at, before.at, after.at) < NO_LENGTH
        && (stands(here, after) || !ends_of_ways.any(|end| end.distance(here.at) < OWN_ROUNDING))
}

/// Whether the next step can do the pivot of `here` too. A centred cutter cuts nothing by turning, and on the ground
/// either way round is safe.
fn turns_idly(before: &Step, here: &Step, after: &Step, space: &FreeSpace) -> bool {
    let is_same = have_one_yaw(after, here) && after.blade == here.blade;
    stands(here, after)
        && (after.blade || !here.blade || before.blade)
        && (is_same || (space.problem.robot.cutter.is_centred() && space.ground.contains(here.at)))
}
