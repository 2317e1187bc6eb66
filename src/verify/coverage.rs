//! All of the lawn is cut, by the cutter less its overlap.

use super::finding::Finding;
use crate::geometry::{Gap, Lawn, gaps, ring_area};
use crate::motion::{Cutter, Path};
use crate::problem::Problem;

/// The chords of an offset cutter's arcs in a second look, in radians. They lose 3e-6 of the offset.
const FINE_ARC_STEP: f64 = 0.005;

pub(super) fn uncut(path: &Path, problem: &Problem, rounding: f64) -> Vec<Finding> {
    let mut left = problem.left_by(path, &problem.cells, rounding);
    if !left.is_empty() && (!problem.robot.cutter.is_centred() || path.has_arcs()) {
        let fine = Cutter { arc_step: FINE_ARC_STEP, ..problem.robot.cutter.widened(rounding) };
        left = gaps(&Lawn::of_gaps(&left), &[&problem.done[..], &path.sweeps(&fine)].concat());
    }
    let area = |gap: &Gap| ring_area(&gap.corners) * problem.site.frame.unit().powi(2);
    let largest = left.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
    let what = format!("up to {:.3e} m² of lawn stays uncut, the most", left.iter().map(area).sum::<f64>());
    largest.map(|gap| Finding { at: gap.point, what }).into_iter().collect()
}
