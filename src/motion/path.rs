//! Sequences of waypoints in cut widths, and what the cutter sweeps along them.

use std::f64::consts::PI;

use geo::Coord;

use crate::geometry::{Gap, Lawn, Sweep, Vector, gaps, heading, wrap};
use crate::model::plan::Waypoint;

/// Waypoints in the workspace's frame.
pub(crate) type Course = Vec<Waypoint>;

/// A leg shorter than this has no direction of its own.
pub(crate) const NO_LENGTH: f64 = 1e-8;

pub(crate) fn waypoint(at: Coord, yaw: f64) -> Waypoint {
    Waypoint::new(at.x, at.y, yaw, true)
}

/// Drives `path` forwards with the blade on. The last waypoint keeps the heading that it arrives with.
pub(crate) fn forwards(path: &[Coord]) -> Course {
    let mut points = path.to_vec();
    points.dedup_by(|next, kept| next.distance(*kept) < NO_LENGTH);
    let mut course: Course = points.windows(2).map(|leg| waypoint(leg[0], (leg[1] - leg[0]).angle())).collect();
    let arriving = course.last().map_or(0.0, |last| last.yaw);
    course.extend(points.last().map(|&end| waypoint(end, arriving)));
    course
}

/// The poses of `course` in the opposite order: the robot backs along it.
pub(crate) fn backwards(course: &[Waypoint]) -> Course {
    let legs = course.windows(2).rev().map(|leg| waypoint(leg[1].coord(), leg[0].yaw));
    legs.chain(course.first().copied()).collect()
}

/// Continues `course` with `more`, which begins where it ends.
pub(crate) fn append(course: &mut Course, more: &[Waypoint]) {
    if course.is_empty() || more.len() > 1 {
        course.pop();
        course.extend_from_slice(more);
    }
}

pub(crate) fn positions(course: &[Waypoint]) -> Vec<Coord> {
    course.iter().map(Waypoint::coord).collect()
}

pub(crate) fn length(course: &[Waypoint]) -> f64 {
    course.windows(2).map(|leg| leg[0].coord().distance(leg[1].coord())).fold(0.0, |sum, leg| sum + leg)
}

pub(crate) fn turning(course: &[Waypoint]) -> f64 {
    course.windows(2).map(|leg| wrap(leg[1].yaw - leg[0].yaw).abs()).fold(0.0, |sum, turn| sum + turn)
}

/// The planner's objective: length + `turn_cost` x turning.
pub(crate) fn cost(course: &[Waypoint], turn_cost: f64) -> f64 {
    length(course) + turn_cost * turning(course)
}

/// A cutter, as far as coverage goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutter {
    /// Its centre in the robot's frame.
    pub offset: Coord,
    pub radius: f64,
    /// The angle in which a turn's arc is followed by chords. Each chord's sweep is narrowed to lie inside the true one.
    pub arc_step: f64,
}

impl Cutter {
    pub fn is_centred(&self) -> bool {
        self.offset == Coord::zero()
    }

    /// The same cutter, wider all round by `extra`.
    pub fn widened(self, extra: f64) -> Self {
        Self { radius: self.radius + extra, ..self }
    }

    /// Its centre when the base is at `at`, facing `yaw`.
    pub fn centre(&self, at: Coord, yaw: f64) -> Coord {
        at + self.offset.turned(heading(yaw))
    }

    /// What it cuts along `course` while the blade is on.
    pub fn sweeps(&self, course: &[Waypoint]) -> Vec<Sweep> {
        (0..course.len()).filter(|&index| course[index].blade).flat_map(|index| self.sweeps_at(course, index)).collect()
    }

    /// What it leaves of `lawn` along `course`, when the sweeps `done` are cut already.
    pub fn leaves(&self, lawn: &Lawn, done: &[Sweep], course: &[Waypoint]) -> Vec<Gap> {
        gaps(lawn, &[done, &self.sweeps(course)].concat())
    }

    /// What it cuts in the turn at waypoint `index` and on the leg from there, the leg last.
    pub fn sweeps_at(&self, course: &[Waypoint], index: usize) -> impl Iterator<Item = Sweep> + use<> {
        let (cutter, here) = (*self, course[index]);
        let before = course[index.saturating_sub(1)].yaw;
        let turn = wrap(here.yaw - before);
        // Rounding decides which way a half turn goes, so nothing may rest on its arc.
        let has_arc = !self.is_centred() && turn.abs() < PI - 1e-6;
        let chords = if has_arc { (turn.abs() / self.arc_step).ceil() } else { 0.0 };
        let step = turn / chords.max(1.0);
        let narrowed = self.radius - self.offset.length() * (1.0 - (step / 2.0).cos());
        let on_arc = move |chord: u32| cutter.centre(here.coord(), before + step * f64::from(chord));
        let arc = (0..chords as u32).map(move |chord| Sweep::new(on_arc(chord), on_arc(chord + 1), narrowed.max(0.0)));
        let next = course.get(index + 1).unwrap_or(&here).coord();
        arc.chain([Sweep::new(self.centre(here.coord(), here.yaw), self.centre(next, here.yaw), self.radius)])
    }
}
