//! What the cutter sweeps along a path, as capsules.

use std::f64::consts::PI;

use geo::Coord;

use super::path::Path;
use super::pose::Pose;
use super::segment::Segment;
use crate::geometry::{Sweep, Vector};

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

    /// The farthest that it is from the chords of its own trail, whether the robot drives an arc or the arc's chords.
    pub fn chord_error(&self) -> f64 {
        Segment::sagitta(self.arc_step) + self.offset.length() * self.arc_step / 2.0
    }

    /// Its centre when the base is at `at`, facing `yaw`.
    pub fn centre(&self, at: Coord, yaw: f64) -> Coord {
        Pose { at, yaw }.place(self.offset)
    }
}

impl Segment {
    /// Capsules that lie within what `cutter` cuts on this segment.
    pub fn sweeps(self, cutter: &Cutter) -> Vec<Sweep> {
        match self {
            Self::Line { from, to } => {
                vec![Sweep::new(from.place(cutter.offset), cutter.centre(to, from.yaw), cutter.radius)]
            }
            // Rounding decides which way a half turn goes, so nothing may rest on its arc.
            Self::Pivot { .. } if cutter.is_centred() || self.turn().abs() >= PI - 1e-6 => Vec::new(),
            Self::Pivot { from, .. } => {
                let chords = (self.turn().abs() / cutter.arc_step).ceil();
                let step = self.turn() / chords.max(1.0);
                let narrowed = (cutter.radius - cutter.offset.length() * (1.0 - (step / 2.0).cos())).max(0.0);
                let on_arc = |chord: u32| cutter.centre(from.at, from.yaw + step * f64::from(chord));
                (0..chords as u32).map(|chord| Sweep::new(on_arc(chord), on_arc(chord + 1), narrowed)).collect()
            }
            Self::Arc { .. } => self.along_chords(cutter, |_| 0.0),
        }
    }

    /// Capsules that lie within what `cutter` cuts on this line or arc, and within what it cuts on the chords.
    pub fn sure_sweeps(self, cutter: &Cutter) -> Vec<Sweep> {
        match self {
            // On a chord the heading is off by up to half its angle, which moves a cutter that is not centred.
            Self::Arc { .. } => self.along_chords(cutter, |angle| cutter.offset.length() * angle / 2.0),
            _ => self.sweeps(cutter),
        }
    }

    /// By how much less than `cutter`'s radius those capsules may reach beyond its true trail.
    pub fn sure_loss(self, cutter: &Cutter) -> f64 {
        let count = f64::from(self.chord_count(cutter.arc_step));
        let (angle, away) = (self.turn().abs() / count, cutter.offset.length());
        let sagitta = (self.length() / count + away * angle) * angle / 8.0;
        sagitta + sagitta.max(away * angle / 2.0)
    }

    /// A capsule for each chord of the cutter's own arc, narrowed by the sagitta and by `error` of the chord's angle.
    fn along_chords(self, cutter: &Cutter, error: impl Fn(f64) -> f64) -> Vec<Sweep> {
        let count = f64::from(self.chord_count(cutter.arc_step));
        let angle = self.turn().abs() / count;
        let centres: Vec<Coord> =
            (0..=count as u32).map(|end| self.pose_at(f64::from(end) / count).place(cutter.offset)).collect();
        let sagitta = centres[0].distance(centres[1]) / 2.0 * (angle / 4.0).tan();
        let radius = (cutter.radius - sagitta.max(error(angle))).max(0.0);
        centres.windows(2).map(|chord| Sweep::new(chord[0], chord[1], radius)).collect()
    }
}

impl Path {
    /// What `cutter` cuts while the blade is on.
    pub fn sweeps(&self, cutter: &Cutter) -> Vec<Sweep> {
        (0..self.len()).filter(|&index| self[index].blade).flat_map(|index| self.sweeps_at(index, cutter)).collect()
    }

    /// Where the centre of `cutter` goes, with chords for the arcs of its pivots.
    pub fn trace(&self, cutter: &Cutter) -> Vec<Coord> {
        let sweeps = (0..self.len()).flat_map(|index| self.sweeps_at(index, cutter));
        let mut trace: Vec<Coord> = sweeps.flat_map(|sweep| [sweep.from, sweep.to]).collect();
        trace.dedup_by(|next, kept| next.distance(*kept) < 1e-9);
        trace
    }

    /// What `cutter` would cut in the pivot at step `index` and on the drive from there, the drive last.
    pub fn sweeps_at(&self, index: usize, cutter: &Cutter) -> Vec<Sweep> {
        self.segments_at(index).into_iter().flat_map(|segment| segment.sweeps(cutter)).collect()
    }
}
