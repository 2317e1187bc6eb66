//! A plan as a navigation stack takes it: dense poses, and legs to follow one after another.
//!
//! ```
//! use lmp_planner::legs::Path;
//! use lmp_planner::{Plan, Waypoint};
//!
//! let mut plan = Plan::default();
//! let back = std::f64::consts::PI;
//! plan.waypoints = [(0.0, 0.0), (2.0, back), (0.0, back)].map(|(x, yaw)| Waypoint::new(x, 0.0, yaw, true)).into();
//! let path = Path::of(&plan, 0.1)?;
//! assert_eq!(path.legs.len(), 2);
//! assert_eq!(path.poses[path.legs[0].poses.clone()].len(), 21);
//! # Ok::<(), lmp_planner::Error>(())
//! ```

mod course;

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, FRAC_PI_6};
use std::ops::RangeInclusive;

use crate::geometry::{Vector, heading, wrap};
use crate::model::error::{Error, ErrorKind, Result, require};
use crate::{Plan, Waypoint};
pub use course::Course;

/// The most poses in a [`Path`].
pub const MOST_POSES: usize = 1_000_000;

/// A sharper turn ends a leg, since a controller would cut the corner.
const SHARPEST_BEND: f64 = FRAC_PI_6;
/// All headings of a leg lie this close together. The leg then always advances along the middle one, so it cannot
/// come back to its start or run beside itself.
const WIDEST_FAN: f64 = FRAC_PI_2;
/// The largest turn between two poses, so that the direction of a U-turn is never in doubt.
const TURN_STEP: f64 = FRAC_PI_4;
/// Metres or radians. Less is rounding, not motion.
const STILL: f64 = 1e-7;

/// A plan's tour as dense poses, cut into legs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// The same motion as the plan's waypoints. From one pose to the next the robot either drives or turns.
    /// If the plan has segments, the poses lie on those and face along them, and none is a turn on the spot.
    pub poses: Vec<Waypoint>,
    /// All of the driving, in order. Between two legs the robot only turns on the spot.
    pub legs: Vec<Leg>,
}

/// A stretch that a path follower can take in one go.
///
/// It bends by at most 30° at a time, and its headings lie within 90° of each other, so any two of its points are at
/// least 0.7 times as far apart as the way between them is long. A leg that is driven backwards is straight, unless
/// the plan has segments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// Its part of the plan's waypoints.
    pub waypoints: RangeInclusive<usize>,
    /// Its part of the path's poses. The first and the last face along the leg.
    pub poses: RangeInclusive<usize>,
    /// Whether the blade runs.
    pub cutting: bool,
    /// Whether the robot drives backwards.
    pub reverse: bool,
    /// Metres.
    pub length: f64,
}

impl Path {
    /// The path of `plan`, with at most `spacing` metres between poses. More than [`MOST_POSES`] are refused.
    pub fn of(plan: &Plan, spacing: f64) -> Result<Self> {
        require(ErrorKind::InvalidSetting, "pose_spacing", spacing, spacing > 0.0, "above 0")?;
        let waypoints = &plan.waypoints;
        let Some(&start) = waypoints.first() else { return Ok(Self::default()) };
        let mut poses = Vec::with_capacity(count_poses(waypoints, spacing)?);
        let course = (!plan.segments.is_empty()).then(|| Course::new(&plan.segments, waypoints)).transpose()?;
        poses.push(course.as_ref().map_or(start, |course| Waypoint { blade: start.blade, ..course.pose_on(0, 0.0) }));
        let mut drives = Vec::new();
        for (index, pair) in waypoints.windows(2).enumerate() {
            let (from, to, first_pose) = (pair[0], pair[1], poses.len() - 1);
            let drive_steps = match &course {
                Some(course) => push_arc(&mut poses, course, index, (from.blade, to.blade), spacing),
                None => push_motion(&mut poses, from, to, spacing),
            };
            let way = to.coord() - from.coord();
            if drive_steps > 0 {
                drives.push(Leg {
                    waypoints: index..=index + 1,
                    poses: first_pose..=first_pose + drive_steps,
                    cutting: from.blade,
                    reverse: way.dot(heading(from.yaw)) < 0.0,
                    length: way.length(),
                });
            }
        }
        Ok(Self { poses, legs: join(drives, waypoints, course.is_some()) })
    }
}

/// In how many steps the robot drives to `to`, and in how many it turns there.
fn steps(from: Waypoint, to: Waypoint, spacing: f64) -> (f64, f64) {
    let count = |amount: f64, step: f64| if amount < STILL { 0.0 } else { (amount / step).ceil() };
    (count(from.coord().distance(to.coord()), spacing), count(wrap(to.yaw - from.yaw).abs(), TURN_STEP))
}

fn count_poses(waypoints: &[Waypoint], spacing: f64) -> Result<usize> {
    let steps = waypoints.windows(2).map(|pair| steps(pair[0], pair[1], spacing));
    let count = 1.0 + steps.map(|(driving, turning)| driving + turning).sum::<f64>();
    if !count.is_finite() {
        return Err(Error::new(ErrorKind::InvalidFile, "the plan has a waypoint that is not a finite number"));
    }
    if count > MOST_POSES as f64 {
        let message = format!("the path would have {count} poses, and the limit is {MOST_POSES}; raise pose_spacing");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(count as usize)
}

/// Continues `poses`, which end at `from`, with the drive to `to` and the turn there. Returns the drive's steps.
fn push_motion(poses: &mut Vec<Waypoint>, from: Waypoint, to: Waypoint, spacing: f64) -> usize {
    let (driving, turning) = steps(from, to, spacing);
    let inner_shares = |steps: f64| (1..steps as usize).map(move |step| step as f64 / steps);
    for point in inner_shares(driving).map(|share| from.coord().lerp(to.coord(), share)) {
        poses.push(Waypoint { x: point.x, y: point.y, ..from });
    }
    if driving > 0.0 && turning > 0.0 {
        poses.push(Waypoint { yaw: from.yaw, ..to });
    }
    let turn = wrap(to.yaw - from.yaw);
    poses.extend(inner_shares(turning).map(|share| Waypoint { yaw: wrap(from.yaw + share * turn), ..to }));
    if driving + turning == 0.0 {
        // The two differ in their blade state at most.
        poses.pop();
    }
    poses.push(to);
    driving as usize
}

/// Continues `poses` along `course` from the waypoint `index` to the next, which have these blade states. Returns the
/// number of steps.
fn push_arc(poses: &mut Vec<Waypoint>, course: &Course, index: usize, blades: (bool, bool), spacing: f64) -> usize {
    let (from, to) = (course.waypoints()[index], course.waypoints()[index + 1]);
    let steps = if to - from < STILL { 0 } else { ((to - from) / spacing).ceil() as usize };
    for station in (1..=steps).map(|step| from + (to - from) * step as f64 / steps as f64) {
        poses.push(Waypoint { blade: blades.0, ..course.pose_on(course.segment_at(station), station) });
    }
    if let Some(last) = poses.last_mut() {
        last.blade = blades.1;
    }
    steps
}

/// Joins straight drives into the longest legs that keep the rules.
fn join(drives: Vec<Leg>, waypoints: &[Waypoint], has_arcs: bool) -> Vec<Leg> {
    let mut legs: Vec<Leg> = Vec::new();
    // The last leg's rightmost and leftmost headings, measured from its latest one.
    let (mut right, mut left) = (0.0_f64, 0.0_f64);
    for drive in drives {
        let at = *drive.waypoints.start();
        let bend = wrap(waypoints[at].yaw - waypoints[at.saturating_sub(1)].yaw);
        (right, left) = ((right - bend).min(0.0), (left - bend).max(0.0));
        let sharpest = if drive.reverse && !has_arcs { STILL } else { SHARPEST_BEND };
        let gentle = bend.abs() <= sharpest && left - right <= WIDEST_FAN;
        let continues =
            |leg: &Leg| (*leg.waypoints.end(), leg.cutting, leg.reverse) == (at, drive.cutting, drive.reverse);
        match legs.last_mut() {
            Some(leg) if gentle && continues(leg) => {
                leg.waypoints = *leg.waypoints.start()..=*drive.waypoints.end();
                leg.poses = *leg.poses.start()..=*drive.poses.end();
                leg.length += drive.length;
            }
            _ => {
                (right, left) = (0.0, 0.0);
                legs.push(drive);
            }
        }
    }
    legs
}
