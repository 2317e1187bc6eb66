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
        }
    }
}

impl Path {
    /// What `cutter` cuts while the blade is on.
    pub fn sweeps(&self, cutter: &Cutter) -> Vec<Sweep> {
        (0..self.len()).filter(|&index| self[index].blade).flat_map(|index| self.sweeps_at(index, cutter)).collect()
    }

    /// What `cutter` would cut in the pivot at step `index` and on the drive from there, the drive last.
    pub fn sweeps_at(&self, index: usize, cutter: &Cutter) -> Vec<Sweep> {
        self.segments_at(index).into_iter().flat_map(|segment| segment.sweeps(cutter)).collect()
    }
}
