//! The rest of an old tour, led round what now stands in its way.

use geo::unary_union;

use super::insertion::LapVersions;
use super::laps::Laps;
use super::lawns::lawns;
use super::layout::driven;
use super::ledger::Wanted;
use super::tour::{Role, Tour};
use super::workshop::Workshop;
use crate::Settings;
use crate::geometry::{RADIUS, SegmentIndex};
use crate::model::budget::Budget;
use crate::motion::{Path, Pose};

/// The old tour is tested and cut back in steps of at most this length.
const STEP: f64 = 0.5;
/// Each stretch of it gives up this many radii at both ends, which is the room to swerve.
const SWERVE: f64 = 2.0;

/// A path between `ends` along all of `rest` that is still clear, with a lap along each edge that blocks it, and with
/// mends for what that leaves.
pub(crate) fn diverted(
    shop: &Workshop,
    rest: &Path,
    ends: (Pose, Option<Pose>),
    settings: &Settings,
    budget: &Budget,
) -> Option<Path> {
    let (clear, blocked) = parted(shop, rest);
    let kept: Vec<Path> = clear.iter().filter_map(|stretch| with_open_ends(shop, stretch, ends)).collect();
    let (done, lawns) = (&shop.problem().done, lawns(shop, None));
    let cut: Vec<_> = done.iter().copied().chain(kept.iter().flat_map(|stretch| shop.sweeps(stretch))).collect();
    let laps: Vec<Laps> = lawns.iter().map(|lawn| Laps::new(shop, lawn, &cut)).collect();
    let wanted = Wanted::new(&unary_union(laps.iter().map(|laps| &laps.wanted)), done);

    let passes: Vec<_> = kept.iter().map(|stretch| (stretch, Role::Fixed)).collect();
    let mut tour = Tour::new(shop, &wanted, ends, &passes)?;
    // Whatever else has no lap is what the old tour chose to leave.
    let is_new = |lap: &Path| lap.samples(STEP).iter().any(|(_, pose)| blocked.distance(pose.at) < 2.0 * RADIUS);
    for (lawn, laps) in lawns.iter().zip(&laps) {
        for lap in driven(shop, lawn, settings, laps, 1).iter().filter(|lap| is_new(&lap.ways[0])) {
            tour.insert_lap(&LapVersions::new(lap.ways.iter().collect()), lap.role);
        }
    }
    tour.mend(&budget.unhurried());
    tour.tighten(budget);
    Some(tour.path())
}

/// The stretches of `path` on which the body is inside the field, and where it is not.
fn parted(shop: &Workshop, path: &Path) -> (Vec<Path>, SegmentIndex) {
    let (mut clear, mut blocked, mut stretch) = (Vec::new(), Vec::new(), Path::default());
    for (step, drive) in path.iter().zip(path.drives()) {
        let count = (drive.length() / STEP).ceil();
        for part in (0..count as u32).map(f64::from).map(|index| drive.part(index / count, (index + 1.0) / count)) {
            if shop.clearway().holds(part.start()) && shop.clearway().clears([part]) {
                stretch.drive(part, step.blade);
            } else {
                blocked.push((part.start().at, part.end().at));
                clear.push(std::mem::take(&mut stretch));
            }
        }
    }
    clear.push(stretch);
    clear.retain(|stretch| stretch.iter().any(|step| step.blade));
    (clear, SegmentIndex::of_legs(blocked))
}

/// As much of `stretch` as the robot can get onto and away from. It needs no room where it lies at the tour's ends.
fn with_open_ends(shop: &Workshop, stretch: &Path, (from, to): (Pose, Option<Pose>)) -> Option<Path> {
    let (room, length, stops) = (SWERVE * shop.steering().radius, stretch.length(), stretch.samples(STEP));
    let leads = |from: Pose, to: Pose, along: f64| {
        shop.clearway().steer_if(from, to, |curve| curve.path().length() < along + STEP).is_some()
    };
    let may_begin = |&(behind, pose): &(f64, Pose)| {
        if behind < room { leads(from, pose, behind) } else { shop.curved.may_enter(pose) }
    };
    let may_end = |&&(behind, pose): &&(f64, Pose)| match length - behind {
        ahead if ahead < room => to.is_some_and(|to| leads(pose, to, ahead)),
        _ => shop.curved.may_leave(pose),
    };
    let first = stops.iter().position(may_begin)?;
    let last = stops[first + 1..].iter().rfind(may_end)?;
    Some(stretch.between(stops[first].0, last.0).merged())
}
