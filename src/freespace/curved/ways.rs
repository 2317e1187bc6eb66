//! Recorded ways, with their corners rounded to the least radius.

use std::f64::consts::PI;

use geo::Coord;

use super::clearway::Clearway;
use crate::geometry::{SegmentIndex, Vector, heading, path_length, subdivided};
use crate::motion::{Curve, Guide, Path, Pose, Segment, Step, Trail};
use crate::problem::Problem;

/// The stations are this share of the radius apart.
const STATION_SPACING: f64 = 1.0 / 3.0;
/// The poses at a station stand these shares of the slack to the left of the line, so that a sharp corner can be
/// taken wide.
const SHIFTS: [f64; 3] = [0.0, 0.5, -0.5];
/// A cut width between the path and the line costs as much as this many times the distance driven so.
const STRAYING: f64 = 20.0;

/// The path from `pose` along `line` with the blade off: forwards if `gear` is 1, and backwards if it is -1.
pub(super) fn followed(problem: &Problem, clearway: &Clearway, pose: Pose, gear: f64, line: &[Coord]) -> Option<Path> {
    let (turned, radius) = (if gear < 0.0 { PI } else { 0.0 }, clearway.steering.radius);
    let line = [&[pose.at], line].concat();
    let points = evenly(&line, (STATION_SPACING * radius).max(0.25));
    // The chords of the arcs must keep within the slack too.
    let slack = 0.95 * problem.robot.way_slack() - Segment::sagitta(problem.robot.cutter.arc_step).min(0.01 * radius);
    let mut stations = vec![vec![Pose { yaw: pose.yaw + turned, ..pose }]];
    for (index, &at) in points.iter().enumerate().skip(1) {
        let yaw = (*points.get(index + 1).unwrap_or(&at) - points[index - 1]).angle();
        let shifts = &SHIFTS[..if index + 1 == points.len() { 1 } else { SHIFTS.len() }];
        stations
            .push(shifts.iter().map(|shift| Pose { at: at + heading(yaw).perp() * (shift * slack), yaw }).collect());
    }
    let guide =
        Recorded { line: SegmentIndex::new(line.windows(2).map(|leg| (leg[0], leg[1]))), points, stations, slack };
    let path = clearway.steering.trace(&guide)?.pop()?;
    Some(path.iter().map(|step| Step { yaw: step.yaw - turned, blade: false, ..*step }).collect())
}

/// Points of `line` at equal distances of at most `spacing`, its ends among them.
fn evenly(line: &[Coord], spacing: f64) -> Vec<Coord> {
    let (path, length) = (Path::along(line), path_length(line));
    let count = (length / spacing).ceil();
    let stop = |index: u32| length * f64::from(index) / count.max(1.0);
    (0..=count as u32).map(|index| path.between(stop(index), stop(index)).entry()).collect()
}

struct Recorded {
    line: SegmentIndex,
    points: Vec<Coord>,
    stations: Vec<Vec<Pose>>,
    slack: f64,
}

impl Guide for Recorded {
    fn stations(&self) -> &[Vec<Pose>] {
        &self.stations
    }

    fn straying(&self, curve: &Curve, from: usize, to: usize, _limit: f64) -> f64 {
        let trails: Vec<Trail> = curve.segments().map(|drive| Trail::new(drive, Coord::zero())).collect();
        let distance =
            |point: &Coord| trails.iter().map(|trail| trail.distance(*point)).fold(self.slack * 10.0, f64::min);
        STRAYING
            * self.points[0].distance(self.points[1])
            * self.points[from + 1..=to].iter().map(distance).sum::<f64>()
    }

    fn allows(&self, curve: &Curve) -> bool {
        let chords = curve.path().chords(0.1).positions();
        subdivided(&chords, self.slack / 4.0).into_iter().all(|at| self.line.distance(at) <= self.slack)
    }
}
