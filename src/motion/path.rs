//! The one type for all that the robot drives.

use std::ops::{Deref, DerefMut};

use geo::Coord;

use super::pose::{Pose, chord_share};
use super::segment::Segment;
use crate::geometry::{NO_LENGTH, Vector, heading};

/// On reaching `at` the robot pivots to `yaw`, and then drives to the next step. `blade` holds for both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub at: Coord,
    pub yaw: f64,
    pub blade: bool,
    /// How far the heading turns on the drive, which is an arc unless this is 0.
    pub bend: f64,
}

impl Step {
    /// A step with the blade on.
    pub fn new(at: Coord, yaw: f64) -> Self {
        Self { at, yaw, blade: true, bend: 0.0 }
    }

    /// The same with the blade off.
    pub fn idle(self) -> Self {
        Self { blade: false, ..self }
    }

    /// The pose in which the robot leaves.
    pub fn pose(&self) -> Pose {
        Pose { at: self.at, yaw: self.yaw }
    }

    /// The drive from here to the next step, which is at `next`.
    pub fn drive_to(&self, next: Coord) -> Segment {
        if self.bend == 0.0 {
            return Segment::Line { from: self.pose(), to: next };
        }
        let chord = heading(self.yaw + self.bend / 2.0).dot(next - self.at);
        Segment::Arc { from: self.pose(), length: chord / chord_share(self.bend), turn: self.bend }
    }
}

/// Steps in the planner's frame. The first gives the heading that the robot begins with.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Path(pub Vec<Step>);

impl Path {
    /// Drives `polyline` forwards with the blade on. The last step keeps the heading that it arrives with.
    pub fn along(polyline: &[Coord]) -> Self {
        let mut points = polyline.to_vec();
        points.dedup_by(|next, kept| next.distance(*kept) < NO_LENGTH);
        let mut path: Self = points.windows(2).map(|leg| Step::new(leg[0], (leg[1] - leg[0]).angle())).collect();
        let arriving = path.last().map_or(0.0, |last| last.yaw);
        path.extend(points.last().map(|&end| Step::new(end, arriving)));
        path
    }

    /// The same poses in the opposite order, so that what was driven forwards is driven backwards.
    pub fn retraced(&self) -> Self {
        let back = |leg: &[Step]| Step { at: leg[1].at, yaw: leg[0].yaw + leg[0].bend, bend: -leg[0].bend, ..leg[0] };
        self.windows(2).rev().map(back).chain(self.first().map(|&first| Step { bend: 0.0, ..first })).collect()
    }

    /// The same with the blade off throughout.
    pub fn idle(self) -> Self {
        self.iter().map(|step| step.idle()).collect()
    }

    /// Goes on with `more`, which begins where this ends.
    pub fn join(&mut self, more: &[Step]) {
        if self.is_empty() || more.len() > 1 {
            self.pop();
            self.extend_from_slice(more);
        }
    }

    /// The pivot at step `index`, and the drive from there.
    pub fn segments_at(&self, index: usize) -> [Segment; 2] {
        let (before, here) = (self[index.saturating_sub(1)], self[index]);
        let next = self.get(index + 1).unwrap_or(&here).at;
        let arriving = if index == 0 { here.yaw } else { before.yaw + before.bend };
        [Segment::Pivot { from: Pose { at: here.at, yaw: arriving }, to: here.yaw }, here.drive_to(next)]
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> + '_ {
        (0..self.len()).flat_map(|index| self.segments_at(index))
    }

    pub fn positions(&self) -> Vec<Coord> {
        self.iter().map(|step| step.at).collect()
    }

    /// Where it begins. It must have a step.
    pub fn entry(&self) -> Coord {
        self[0].at
    }

    /// Where it ends. It must have a step.
    pub fn exit(&self) -> Coord {
        self[self.len() - 1].at
    }

    /// The distance driven.
    pub fn length(&self) -> f64 {
        self.segments().fold(0.0, |sum, segment| sum + segment.length())
    }

    /// The sum of all turns.
    pub fn turning(&self) -> f64 {
        self.segments().fold(0.0, |sum, segment| sum + segment.turn().abs())
    }
}

impl Deref for Path {
    type Target = Vec<Step>;

    fn deref(&self) -> &Vec<Step> {
        &self.0
    }
}

impl DerefMut for Path {
    fn deref_mut(&mut self) -> &mut Vec<Step> {
        &mut self.0
    }
}

impl FromIterator<Step> for Path {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        Self(steps.into_iter().collect())
    }
}
