//! Where a plan begins and ends, and what is left for it to cut.

use std::f64::consts::PI;

use geo::{BooleanOps, Coord, MultiPolygon};

use crate::freespace::{Stand, Workspace};
use crate::geometry::{RADIUS, SegmentIndex, Sweep, Vector, gaps, offset, region_of, ring_area};
use crate::model::error::Result;
use crate::model::field::Place;
use crate::model::plan::Waypoint;
use crate::motion::path::{Course, Cutter, length};
use crate::problem::lower_bound;
use crate::verify::{OWN_ROUNDING, Terms};

/// How deep the lawn's edge is taken to be when resuming.
const RIM: f64 = 0.3;

pub(super) struct Trip {
    /// The start and the end, unless the planner may choose them.
    pub stands: Option<(Stand, Stand)>,
    /// From the start onto the ground. Empty without stands.
    pub leaving: Course,
    /// From the ground to the end. Empty without stands.
    pub arriving: Course,
    /// What was cut before.
    pub done: Vec<Sweep>,
    /// What that left of the lawn, if anything was.
    pub left: Option<MultiPolygon>,
    pub lower_bound: f64,
    pub warnings: Vec<String>,
}

impl Trip {
    /// Over all of the lawn, from `home` and back.
    pub fn round(space: &Workspace, home: Option<Place>) -> Result<Self> {
        let mut trip = Self::between(space, home.map(|home| (home, home)), "start", &[])?;
        trip.lower_bound = lower_bound(&space.lawn, reach(space));
        Ok(trip)
    }

    /// From `pose` to `home`, over what `track` has left. It and the `rest` of the old plan are in the workspace's frame.
    pub fn resumed(space: &Workspace, track: &[Waypoint], rest: &[Waypoint], pose: Place, home: Place) -> Result<Self> {
        let mut trip = Self::between(space, Some((pose, home)), "present pose", rest)?;
        trip.done = swept(space, track);
        let uncut = gaps(&space.cells, &trip.done);
        // What is left beyond the lawn's edge is cut by the overlap, if the narrowed cutter cuts the lawn beside it.
        let (left, rim) = (region_of(&uncut), space.lawn.difference(&offset(&space.lawn, -RIM)));
        trip.left = Some(left.union(&offset(&left, 2.0 * (space.true_radius - RADIUS)).intersection(&rim)));
        // A gap is the hull of what is uncut, so only those away from every sweep's end are sure to be all uncut.
        let ends = SegmentIndex::new(trip.done.iter().flat_map(|sweep| [sweep.from, sweep.to]).map(|end| (end, end)));
        let is_whole =
            |corners: &[Coord]| corners.iter().all(|&corner| ends.distance(corner) > space.true_radius + 1e-3);
        let area: f64 = uncut.iter().filter(|gap| is_whole(&gap.corners)).map(|gap| ring_area(&gap.corners)).sum();
        let direct = trip.stands.map_or(0.0, |(from, to)| from.at.distance(to.at));
        trip.lower_bound = direct.max((area - PI * reach(space).powi(2)) / (2.0 * reach(space)));
        Ok(trip)
    }

    fn between(space: &Workspace, places: Option<(Place, Place)>, name: &str, rest: &[Waypoint]) -> Result<Self> {
        let stands = places.map(|(from, to)| (space.stand(from), space.stand(to)));
        let (leaving, arriving, done, warnings) = Default::default();
        let mut trip = Self { stands, leaving, arriving, done, left: None, lower_bound: 0.0, warnings };
        let Some((from, to)) = stands else { return Ok(trip) };
        let (leaving, arriving) = (space.leave(from, name, rest)?, space.reach(to, "start")?);
        for (approach, stand, name) in [(&leaving, from, name), (&arriving, to, "start")] {
            let (frame, at) = (&space.site.frame, space.site.frame.world(stand.at));
            let warning = format!(
                "the {name} at ({:.2}, {:.2}) is outside where the mower may go: it drives a straight approach of \
                 {:.2} m with the blade off, which nothing in the map shows to be clear",
                at.x,
                at.y,
                length(&approach.course) * frame.unit()
            );
            if approach.is_outside && (trip.warnings.is_empty() || from.at != to.at) {
                trip.warnings.push(warning);
            }
        }
        (trip.leaving, trip.arriving) = (leaving.course, arriving.course);
        Ok(trip)
    }

    /// Where the trip first and last touches the ground.
    pub fn gates(&self) -> Option<(Coord, Coord)> {
        Some((self.leaving.last()?.coord(), self.arriving.first()?.coord()))
    }

    /// What the verification holds the planner's own course to.
    pub fn terms(&self) -> Terms<'_> {
        let (from, to) = self.stands.map(|(from, to)| (from.at, to.at)).unzip();
        Terms { from, to, done: &self.done, rounding: OWN_ROUNDING }
    }
}

/// What the whole cutter, overlap and all, has cut along `track`.
pub(super) fn swept(space: &Workspace, track: &[Waypoint]) -> Vec<Sweep> {
    Cutter { radius: space.true_radius + OWN_ROUNDING, arc_step: 0.05, ..space.cutter }.sweeps(track)
}

/// The farthest from the base that anything is cut.
fn reach(space: &Workspace) -> f64 {
    space.true_radius + space.cutter.offset.length()
}
