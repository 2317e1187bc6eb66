//! How a plan gets onto the ground and off it, and what is left for it to cut.

use std::f64::consts::PI;

use geo::{Coord, MultiPolygon};

use crate::freespace::{FreeSpace, Role};
use crate::geometry::{NO_LENGTH, Vector, gaps, region_of};
use crate::model::error::Result;
use crate::motion::{Path, Stand, Step};

/// A robot this near to the leg that it was on, in cut widths, is on it.
pub(super) const ON_THE_LEG: f64 = 0.25;

#[derive(Default)]
pub(super) struct Trip {
    /// From the start onto the ground. Empty if the planner may choose the start.
    pub leaving: Path,
    /// From the ground to the end. Empty likewise.
    pub arriving: Path,
    /// What an earlier run left of the lawn, if there was one.
    pub left: Option<MultiPolygon>,
    pub warnings: Vec<String>,
}

impl Trip {
    /// Over all of the lawn.
    pub fn new(space: &FreeSpace) -> Result<Self> {
        Self::between_ends(space, &Path::default())
    }

    /// Over what an earlier run has left. `rest` is what its plan still held.
    pub fn resumed(space: &FreeSpace, rest: &Path) -> Result<Self> {
        let left = region_of(&gaps(&space.problem.cells, &space.problem.done));
        Ok(Self { left: Some(left), ..Self::between_ends(space, rest)? })
    }

    fn between_ends(space: &FreeSpace, rest: &Path) -> Result<Self> {
        let (ends, mut trip) = (&space.problem.ends, Self::default());
        let Some((from, to)) = ends.from.zip(ends.to) else { return Ok(trip) };
        match space.manoeuvre(from, Role::Leaving) {
            Ok(leaving) => (trip.leaving, trip.warnings) = (leaving.path, leaving.warnings),
            Err(error) => trip.leaving = along_the_old_plan(from, rest, space).ok_or(error)?,
        }
        if let Some(pose) = from.pose() {
            let standing = Step::new(pose.at, pose.yaw).idle();
            // A lone step only marks the spot, and its heading is arbitrary.
            let moving = if trip.leaving.len() > 1 { &trip.leaving[..] } else { &[standing] };
            trip.leaving = Path([&[standing], moving].concat());
        }
        if ends.is_open {
            trip.arriving = Path::along(&[trip.leaving.exit()]);
            return Ok(trip);
        }
        let arriving = space.manoeuvre(to, Role::Arriving)?;
        // The way in repeats the warnings of the way out, but for their figures.
        let gist = |warning: &String| warning.replace(|c: char| c.is_ascii_digit(), "");
        let known: Vec<String> = trip.warnings.iter().map(gist).collect();
        trip.warnings.extend(arriving.warnings.into_iter().filter(|warning| !known.contains(&gist(warning))));
        trip.arriving = arriving.path;
        Ok(trip)
    }

    /// Where the trip first and last touches the ground.
    pub fn gates(&self) -> Option<(Coord, Coord)> {
        Some((self.leaving.last()?.at, self.arriving.first()?.at))
    }
}

/// The way that `rest` takes from `stand` to the ground, if the body still fits it.
fn along_the_old_plan(stand: Stand, rest: &Path, space: &FreeSpace) -> Option<Path> {
    let last = rest.iter().position(|step| space.ground.contains(step.at))?;
    if last == 0 || rest[0].at.distance(stand.at) > ON_THE_LEG {
        return None;
    }
    // The robot may stand a little beside its leg, so it makes for the leg's end, forwards or backwards.
    let towards = (rest[1].at - stand.at).angle();
    let is_reversing = space.problem.robot.allow_reverse && (towards - rest[0].yaw).cos() < 0.0;
    let is_there = rest[1].at.distance(stand.at) < NO_LENGTH;
    let yaw = if is_there { rest[0].yaw } else { towards + if is_reversing { PI } else { 0.0 } };
    let standing = Step::new(stand.at, stand.yaw.unwrap_or(yaw)).idle();
    let path = Path([&[standing, Step { at: stand.at, yaw, ..rest[0] }], &rest[1..=last]].concat());
    space.problem.collider()?.holds(&path).then_some(path)
}
