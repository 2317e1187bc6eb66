//! A plan's lines and arcs as one curve, measured by the distance driven.

use crate::geometry::{Vector, heading, wrap};
use crate::model::error::{Error, ErrorKind, Result};
use crate::{PlanSegment, Waypoint};

/// By how many metres and radians two segments may miss each other. More is not rounding.
const JOINT_SLACK: f64 = 0.002;
/// The share by which an arc may be longer than its chord. At 0.25 rad it is 0.3%.
const CHORD_SLACK: f64 = 0.02;
/// How many metres from its arcs a waypoint may lie.
const WAYPOINT_SLACK: f64 = 0.02;

/// The true motion of a plan with a least turn radius. A station is the distance driven from its start, in either gear.
#[derive(Clone, Debug, PartialEq)]
pub struct Course {
    segments: Vec<PlanSegment>,
    /// Of each segment's start, and then of the end.
    joints: Vec<f64>,
    waypoints: Vec<f64>,
}

impl Course {
    /// Refuses segments that do not join, or of which `waypoints` are not the chords.
    pub fn new(segments: &[PlanSegment], waypoints: &[Waypoint]) -> Result<Self> {
        let mut joints = vec![0.0];
        for (index, segment) in segments.iter().enumerate() {
            let PlanSegment { x, y, yaw, length, curvature, .. } = *segment;
            if !(x + y + yaw + length * curvature).is_finite() {
                return Err(invalid(format!("segment {index} has a number that is not finite")));
            }
            let end = index.checked_sub(1).map(|before| along(&segments[before], segments[before].length));
            if end.is_some_and(|end| (end.x - x).hypot(end.y - y).max(wrap(end.yaw - yaw).abs()) > JOINT_SLACK) {
                return Err(invalid(format!("segment {index} does not begin where the one before it ends")));
            }
            joints.push(joints[index] + length.abs());
        }
        if segments.is_empty() || waypoints.is_empty() {
            return Err(invalid("a plan with arcs needs both segments and waypoints".into()));
        }
        let mut course = Self { segments: segments.to_vec(), joints, waypoints: Vec::new() };
        course.waypoints = course.stations_of(waypoints)?;
        Ok(course)
    }

    /// The lines and arcs.
    pub fn segments(&self) -> &[PlanSegment] {
        &self.segments
    }

    /// The station at which each segment begins, and then that of the end.
    pub fn joints(&self) -> &[f64] {
        &self.joints
    }

    /// The station of each waypoint.
    pub fn waypoints(&self) -> &[f64] {
        &self.waypoints
    }

    /// The index of the segment that is driven from `station` on.
    pub fn segment_at(&self, station: f64) -> usize {
        self.joints.partition_point(|&joint| joint <= station).clamp(1, self.segments.len()) - 1
    }

    /// The pose at `station` on the segment with this index, which is continued beyond its ends.
    pub fn pose_on(&self, index: usize, station: f64) -> Waypoint {
        let segment = &self.segments[index];
        along(segment, (station - self.joints[index]) * segment.length.signum())
    }

    fn stations_of(&self, waypoints: &[Waypoint]) -> Result<Vec<f64>> {
        let length = self.joints[self.segments.len()];
        let (mut stations, mut station) = (Vec::with_capacity(waypoints.len()), 0.0);
        for (index, waypoint) in waypoints.iter().enumerate() {
            // The arc is a little longer than the chord. The rest is measured along the tangent, short of any cusp.
            let chord = waypoints[index.saturating_sub(1)].coord().distance(waypoint.coord());
            let on = self.segment_at(station + chord * (1.0 - CHORD_SLACK));
            let guess = self.pose_on(on, station + chord);
            let rest = (waypoint.coord() - guess.coord()).dot(heading(guess.yaw)) * self.segments[on].length.signum();
            station = (station + chord + rest.min(CHORD_SLACK * chord).max(-CHORD_SLACK * chord)).min(length);
            let miss = self.pose_on(self.segment_at(station), station).coord().distance(waypoint.coord());
            if miss.is_nan() || miss > WAYPOINT_SLACK {
                return Err(invalid(format!("waypoint {index} does not lie on the plan's segments")));
            }
            stations.push(station);
        }
        if length - station > WAYPOINT_SLACK {
            return Err(invalid("the plan's segments go on after its last waypoint".into()));
        }
        Ok(stations)
    }
}

/// The pose after this signed distance.
fn along(segment: &PlanSegment, distance: f64) -> Waypoint {
    let half_turn = segment.curvature * distance / 2.0;
    let chord = if half_turn == 0.0 { distance } else { distance * half_turn.sin() / half_turn };
    let step = heading(segment.yaw + half_turn) * chord;
    Waypoint::new(segment.x + step.x, segment.y + step.y, wrap(segment.yaw + 2.0 * half_turn), segment.blade)
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidFile, message)
}
