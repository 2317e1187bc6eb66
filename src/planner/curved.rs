//! Finds a verified path of lines and arcs, for a mower with a least turn radius.

use geo::{Coord, MultiPolygon};

use super::assemble::verified;
use super::found::Found;
use super::status::Status;
use super::trip::{ON_THE_LEG, Trip};
use crate::curves::{Assignment, Lawn, Workshop, completed, diverted, lawns, mow};
use crate::freespace::{CurvedSpace, FreeSpace, no_room_to_turn};
use crate::geometry::Vector;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::motion::{Path, Pose};
use crate::verify::Clearance;
use crate::{Error, ErrorKind, Settings, Stage};

/// The share of the time that is left for the verification and the description.
const FINISHING: f64 = 0.12;
/// The share of the time for leading an old plan round new obstacles.
const DIVERTING: f64 = 0.3;
/// A robot beside its old plan rejoins it at one of these distances ahead, in turn radii.
const REJOINING: [f64; 6] = [0.0, 0.25, 0.5, 1.0, 2.0, 3.0];

/// The best path that the budget, or `effort` times the usual work, allows.
pub(super) fn find(
    (space, curved): (&FreeSpace, &CurvedSpace),
    trip: &Trip,
    settings: &Settings,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    let (shop, problem) = (Workshop::new(space, curved), &space.problem);
    let gate = trip.leaving.last().map(|step| step.pose());
    let home = trip.arriving.first().map(|step| step.pose());
    let lawns = lawns(&shop, gate.map(|gate| gate.at));
    let (mut path, mut layout) = (gate.map_or_else(Path::default, |gate| Path::of(gate, [])), Vec::new());
    let searching = budget.share(1.0 - FINISHING);
    status.enter(Stage::Search);
    for (index, lawn) in lawns.iter().enumerate() {
        let (began, is_last) = (path.first().map(|step| step.pose()), index + 1 == lawns.len());
        let to = |from: Pose| (is_last && !problem.ends.is_open).then(|| home.or(began).unwrap_or(from));
        let effort = effort / (lawns.len() as f64).sqrt();
        let task = Assignment { lawn, settings, from: path.last().map(|step| step.pose()), to: &to, effort };
        let share = lawn.size() / lawns[index..].iter().map(Lawn::size).sum::<f64>();
        if let Some(mown) = mow(&shop, &task, &searching.share(share)) {
            path.join(&mown.path);
            layout.push(mown.layout.to_owned());
        }
        budget.proceed()?;
    }
    if layout.is_empty() && trip.left.is_none() {
        return Err(if problem.site.has_paths() && lawns.is_empty() {
            no_way_to_a_lawn()
        } else {
            no_room_to_turn(problem)
        });
    }
    status.enter(Stage::Verify);
    let path = whole(&shop, trip, path, budget)?;
    status.improve(shop.cost(&path) * problem.site.frame.unit());
    Ok(Found { layout, ..path.into() })
}

/// `path` with the way back, and between the trip's ways onto the ground and off it, verified.
fn whole(shop: &Workshop, trip: &Trip, mut path: Path, budget: &Budget) -> Result<Path> {
    if !shop.space.problem.ends.is_open {
        let home = trip.arriving.first().map_or(path.first_pose(), |step| step.pose());
        let back = shop.link(path.last_pose(), home, f64::INFINITY);
        path.join(
            &back.ok_or_else(|| Error::new(ErrorKind::Internal, "no way of lines and arcs leads back to the start"))?,
        );
    }
    let mut whole = trip.leaving.clone();
    whole.join(&path);
    whole.join(&trip.arriving);
    finished(shop, &whole, budget)
}

/// The path for what an interrupted run has left, and its trip: the rest of the old plan where that can be had and is
/// no worse, or a new one. That rest is given as `arcs`, from the one that the robot was on, and as `chords`.
pub(super) fn resumed(
    spaces: (&FreeSpace, &CurvedSpace),
    (arcs, chords): (&Path, &Path),
    settings: &Settings,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<(Found, Trip)> {
    let (space, steering) = (spaces.0, &spaces.1.clearway.steering);
    let reached = chords.first().map(|step| step.at);
    let rest = reached.zip(arcs.drives().next());
    let rest = rest.map(|(reached, drive)| arcs.between(drive.distance_to_nearest(reached), f64::INFINITY));
    let old = rest.as_ref().zip(reached).and_then(|(rest, reached)| continued(spaces, rest, reached, budget));
    let is_on_the_plan =
        reached.zip(space.problem.ends.from).is_some_and(|(reached, from)| reached.distance(from.at) <= ON_THE_LEG);
    let old_trip = || Trip { left: Some(MultiPolygon::empty()), ..Trip::default() };
    let (old, trip) = match old {
        Some(old) if is_on_the_plan => return Ok((old, old_trip())),
        old => match Trip::resumed(space, &Path::default()) {
            Ok(trip) => (old, trip),
            Err(error) => return Ok((old.ok_or(error)?, old_trip())),
        },
    };
    let is_unchanged = old.is_some();
    let old = old.or_else(|| led_round(spaces, &rest?, &trip, settings, &budget.share(DIVERTING)));
    let new = find(spaces, &trip, settings, effort, budget, status);
    budget.proceed()?;
    let is_beaten = |old: &Found| new.as_ref().is_ok_and(|new| steering.cost(&new.path) < steering.cost(&old.path));
    match old.filter(|old| !is_beaten(old)) {
        Some(old) => Ok((old, if is_unchanged { old_trip() } else { trip })),
        None => Ok((new?, trip)),
    }
}

/// `rest` with detours round what now stands in its way, if that can be made sound.
fn led_round(
    (space, curved): (&FreeSpace, &CurvedSpace),
    rest: &Path,
    trip: &Trip,
    settings: &Settings,
    budget: &Budget,
) -> Option<Found> {
    let shop = Workshop::new(space, curved);
    let home = trip.arriving.first().filter(|_| !space.problem.ends.is_open).map(|step| step.pose());
    let path = diverted(&shop, rest, (trip.leaving.last()?.pose(), home), settings, budget)?;
    whole(&shop, trip, path, budget).ok().map(Found::from)
}

/// The way from the present pose onto `rest`, which is what the old plan held, and along it, if that can be made sound.
///
/// `reached` is where it begins on the old plan's chords.
fn continued(
    (space, curved): (&FreeSpace, &CurvedSpace),
    rest: &Path,
    reached: Coord,
    budget: &Budget,
) -> Option<Found> {
    let (shop, problem, stand) = (Workshop::new(space, curved), &space.problem, space.problem.ends.from?);
    let is_aligned = stand.yaw.is_none_or(|yaw| (yaw - rest[0].yaw).cos() > problem.robot.cutter.arc_step.cos());
    let rejoined = |ahead: f64| {
        let rest = rest.between(ahead * curved.clearway.steering.radius, f64::INFINITY);
        let mut path = shop.bladed(space.connect(stand, rest.first_pose()).ok()?);
        if stand.at.distance(reached) > ON_THE_LEG {
            path = path.idle();
        }
        path.join(&rest);
        Some(path)
    };
    let path = if is_aligned && stand.at.distance(rest.entry()) < 1e-6 {
        rest.clone()
    } else {
        let tries = if stand.at.distance(reached) > ON_THE_LEG { 1 } else { REJOINING.len() };
        REJOINING.into_iter().take(tries).filter_map(rejoined).min_by_key(|path| (shop.cost(path) * 10.0) as u64)?
    };
    Clearance::of_own_paths(problem).holds(&path, true).then(|| finished(&shop, &path, budget).ok())?.map(Found::from)
}

/// `path` with detours to whatever it has missed, verified.
fn finished(shop: &Workshop, path: &Path, budget: &Budget) -> Result<Path> {
    let path = completed(shop, path.merged(), &budget.unhurried()).merged();
    budget.proceed()?;
    verified(path, &shop.space.problem)
}

fn no_way_to_a_lawn() -> Error {
    let message = "no way of lines and arcs leads from the start to a lawn and back; \
                   join them with a drive-only area that overlaps both and has wide bends";
    Error::new(ErrorKind::NoRoom, message)
}
