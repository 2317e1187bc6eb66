//! Which grass still stands as a path is driven, by sampling.

use geo::Coord;

use crate::geometry::{SegmentIndex, Sweep, Vector, edge_index, heading};
use crate::motion::{Cutter, Path};
use crate::problem::Problem;

/// Where the cutter is sampled across its way, as shares of its radius. The likeliest to find grass are first.
const ACROSS: [f64; 5] = [0.0, 0.97, -0.97, 0.5, -0.5];

pub(super) struct Standing<'a> {
    problem: &'a Problem,
    grass: SegmentIndex,
    /// Each with the number of steps that are driven once it is cut.
    sweeps: Vec<(usize, Sweep)>,
    index: SegmentIndex,
}

impl<'a> Standing<'a> {
    pub fn new(path: &Path, problem: &'a Problem) -> Self {
        let cutter = Cutter { radius: problem.robot.true_radius, ..problem.robot.cutter };
        let before = problem.done.iter().map(|sweep| (0, Sweep::new(sweep.from, sweep.to, cutter.radius)));
        let cutting = (0..path.len()).filter(|&step| path[step].blade);
        let own =
            cutting.flat_map(|step| path.sweeps_at(step, &cutter).into_iter().map(move |sweep| (step + 1, sweep)));
        let sweeps: Vec<_> = before.chain(own).collect();
        let index = SegmentIndex::of_legs(sweeps.iter().map(|(_, sweep)| (sweep.from, sweep.to)));
        Self { problem, grass: edge_index(&problem.site.grass), sweeps, index }
    }

    /// Whether a cutter at `centre`, facing `yaw`, is over grass that the first `steps` steps leave.
    pub fn is_under(&self, centre: Coord, yaw: f64, steps: usize) -> bool {
        let radius = self.problem.robot.true_radius;
        let is_cut = |p: Coord| {
            self.index.around(p, p, radius).any(|k| self.sweeps[k].0 <= steps && self.sweeps[k].1.contains(p))
        };
        let mut samples = ACROSS.iter().map(|share| centre + heading(yaw).perp() * (share * radius));
        samples.any(|p| !is_cut(p) && self.grass.encloses(p))
    }
}
