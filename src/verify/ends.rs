//! A path begins and ends where it should, and each leg runs along its heading.

use super::finding::Finding;
use crate::geometry::Vector;
use crate::motion::{Path, Pose};
use crate::problem::Problem;

pub(super) fn loose_ends(path: &Path, problem: &Problem, rounding: f64) -> Vec<Finding> {
    let (ends, first, last) = (&problem.ends, path.entry(), path.exit());
    let mut found = Vec::new();
    if ends.from.is_some_and(|from| from.at.distance(first) > rounding) {
        found.push(Finding { at: first, what: "the tour does not begin at the start but".into() });
    }
    if !ends.is_open && ends.to.map_or(first, |to| to.at).distance(last) > rounding {
        found.push(Finding { at: last, what: "the tour does not return: it ends".into() });
    }
    found
}

pub(super) fn wrong_headings(path: &Path, problem: &Problem, rounding: f64) -> Vec<Finding> {
    let mut found = Vec::new();
    for (index, leg) in path.windows(2).enumerate() {
        let travel = Pose { yaw: leg[0].yaw + leg[0].bend / 2.0, at: leg[0].at }.see(leg[1].at);
        let what = if travel.y.abs() > 10.0 * rounding {
            "does not run along its yaw"
        } else if travel.x < -10.0 * rounding && !problem.robot.allow_reverse {
            "runs backwards, which needs allow_reverse,"
        } else {
            continue;
        };
        found.push(Finding { at: leg[0].at, what: format!("leg {index} {what}") });
    }
    found
}
