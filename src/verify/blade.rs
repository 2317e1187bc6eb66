//! The blade is off on drive-only areas, wherever the cutter touches no grass.

use super::finding::Finding;
use crate::geometry::{Vector, crossing, edge_index};
use crate::motion::Path;
use crate::problem::Problem;

pub(super) fn running_on_paths(path: &Path, problem: &Problem) -> Vec<Finding> {
    if problem.site.drive_only.0.is_empty() {
        return Vec::new();
    }
    let drive_only = edge_index(&problem.site.drive_only);
    let trespass = |index: usize| {
        let [_, drive] = path.segments_at(index);
        let at = drive.sweeps(&problem.robot.cutter).into_iter().find_map(|sweep| {
            let (a, b) = (sweep.from, sweep.to);
            let entry = || drive_only.within(a, b, 0.0).find_map(|(p, q)| crossing(a, b, p, q));
            if drive_only.encloses(a) { Some(a) } else { entry().map(|fraction| a.lerp(b, fraction)) }
        })?;
        Some(Finding { at, what: format!("the blade runs on a drive-only area on the move from waypoint {index},") })
    };
    (0..path.len()).filter(|&index| path[index].blade).filter_map(trespass).collect()
}
