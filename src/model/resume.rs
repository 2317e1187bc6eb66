//! What has been mown so far.

use crate::model::error::{Error, ErrorKind, Result};
use crate::model::field::Place;
use crate::model::plan::{Plan, Waypoint};
use crate::model::segment::PlanSegment;

/// An interrupted run, for [`resume`](crate::resume()). New keep-outs go into the field.
#[derive(Clone, Debug, PartialEq)]
pub struct Resume {
    /// What was driven. Each waypoint's blade state holds up to the next one.
    pub(crate) track: Vec<Waypoint>,
    /// What the old plan still held, from the track's end on. Empty if there was none.
    pub(crate) rest: Vec<Waypoint>,
    /// The same as lines and arcs, from the one that the track ends on, if the plan had them.
    pub(crate) segments: Vec<PlanSegment>,
    /// Where the robot is now.
    pub(crate) pose: Place,
}

impl Resume {
    /// After driving `track`, whose points are joined by straight lines, the robot is at `pose`.
    pub fn from_track(track: Vec<Waypoint>, pose: Place) -> Self {
        Self { track, rest: Vec::new(), segments: Vec::new(), pose }
    }

    /// The robot has reached waypoint `reached` of `plan` (counted from 0), and is at `pose` or else at that waypoint.
    pub fn from_plan(plan: &Plan, reached: usize, pose: Option<Place>) -> Result<Self> {
        let Some(last) = plan.waypoints.get(reached) else {
            let count = plan.waypoints.len();
            let message = format!("waypoint {reached} is past the plan's end: it has {count}, counted from 0");
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        };
        let arriving = plan.waypoints[reached.saturating_sub(1)].yaw;
        let mut track = plan.driven_before.clone();
        if !track.is_empty() {
            // Nothing was cut in whatever turn the robot made between the two runs.
            track.push(Waypoint { blade: false, ..plan.waypoints[0] });
        }
        track.extend(&plan.waypoints[..reached]);
        track.push(Waypoint::new(last.x, last.y, arriving, false));
        let pose = pose.unwrap_or(Place::new(last.x, last.y, Some(arriving)));
        Ok(Self {
            track,
            rest: plan.waypoints[reached..].to_vec(),
            segments: segments_from(plan, reached).to_vec(),
            pose,
        })
    }
}

/// The segments of `plan` from the one that its waypoint `reached` is on. Each begins at a waypoint.
fn segments_from(plan: &Plan, reached: usize) -> &[PlanSegment] {
    let mut rest = &plan.segments[..];
    for waypoint in plan.waypoints.iter().take(reached + 1).skip(1) {
        if rest.get(1).is_some_and(|next| (next.x, next.y) == (waypoint.x, waypoint.y)) {
            rest = &rest[1..];
        }
    }
    rest
}
