//! What every stage of a curved tour works with.

use crate::freespace::{Clearway, CurvedSpace, FreeSpace};
use crate::geometry::{HAIR, ROUNDING, SegmentIndex, Sweep, edge_index};
use crate::motion::{Path, Pose, Segment, Steering, Trail};
use crate::problem::Problem;

/// Where a drive-only area is near, the blade is switched in steps of this length.
const BLADE_STEP: f64 = 0.25;

/// What every stage works with.
pub(crate) struct Workshop<'a> {
    pub space: &'a FreeSpace,
    pub curved: &'a CurvedSpace,
    drive_only: SegmentIndex,
}

impl<'a> Workshop<'a> {
    pub fn new(space: &'a FreeSpace, curved: &'a CurvedSpace) -> Self {
        Self { space, curved, drive_only: edge_index(&space.problem.site.drive_only) }
    }

    pub(super) fn problem(&self) -> &'a Problem {
        &self.space.problem
    }

    pub(super) fn clearway(&self) -> &'a Clearway {
        &self.curved.clearway
    }

    pub(super) fn steering(&self) -> &'a Steering {
        &self.curved.clearway.steering
    }

    pub fn cost(&self, path: &Path) -> f64 {
        self.steering().cost(path)
    }

    /// The way between two poses of the tour, with the blade on where it may be, unless it costs well over `limit`.
    pub fn link(&self, from: Pose, to: Pose, limit: f64) -> Option<Path> {
        self.curved.link(from, to, limit).map(|link| self.bladed(link))
    }

    /// What the cutter surely cuts along `path`, on its arcs and on their chords alike.
    pub(super) fn sweeps(&self, path: &Path) -> Vec<Sweep> {
        let cutting = path.iter().zip(path.drives()).filter(|(step, _)| step.blade);
        cutting.flat_map(|(_, drive)| drive.sure_sweeps(&self.problem().robot.cutter.widened(ROUNDING))).collect()
    }

    /// `path` with the blade off wherever the cutter comes onto a drive-only area.
    pub fn bladed(&self, path: Path) -> Path {
        if !self.problem().site.has_paths() {
            return path;
        }
        let mut bladed = Path::of(path.first_pose(), []);
        for (step, drive) in path.iter().zip(path.drives()) {
            if !step.blade || !self.trespasses(drive) {
                bladed.drive(drive, step.blade);
                continue;
            }
            let count = (drive.length() / BLADE_STEP).ceil().max(1.0);
            let part = |first: usize, end: usize| drive.part(first as f64 / count, end as f64 / count);
            let blades: Vec<bool> = (0..count as usize).map(|index| !self.trespasses(part(index, index + 1))).collect();
            let mut first = 0;
            for run in blades.chunk_by(|a, b| a == b) {
                bladed.drive(part(first, first + run.len()), run[0]);
                first += run.len();
            }
        }
        bladed
    }

    pub(super) fn trespasses(&self, drive: Segment) -> bool {
        let cutter = &self.problem().robot.cutter;
        let (trail, margin) = (Trail::new(drive, cutter.offset), cutter.chord_error() + HAIR);
        let mut near = self.drive_only.within(trail.from, trail.to, trail.bulge() + margin);
        near.any(|(a, b)| trail.distance_to_segment(a, b) <= margin) || self.drive_only.encloses(trail.from)
    }
}
