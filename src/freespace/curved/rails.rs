//! Recorded ways between lawns, with the curves that lead onto them and off them.

use geo::Coord;

use super::clearway::Clearway;
use super::docking::Docking;
use super::ways::followed;
use crate::freespace::docking::Role;
use crate::geometry::Vector;
use crate::motion::{Path, Pose};
use crate::problem::Problem;
use crate::verify::Clearance;

/// Each of the ways between lawns in both directions, and a warning for each that cannot be driven so.
pub(super) fn rails(problem: &Problem, clearway: &Clearway) -> (Vec<Path>, Vec<String>) {
    let (mut rails, mut warnings) = (Vec::new(), Vec::new());
    for way in &problem.ends.ways {
        let back: Vec<Coord> = way.points.iter().rev().copied().collect();
        match [&way.points, &back].into_iter().map(|line| rail(problem, clearway, line)).collect::<Option<Vec<_>>>() {
            Some(both) => rails.extend(both),
            None => warnings.push(format!(
                "{} is not used: with min_turn_radius the mower cannot follow its bends, or get on and off at its ends",
                way.name
            )),
        }
    }
    (rails, warnings)
}

fn rail(problem: &Problem, clearway: &Clearway, line: &[Coord]) -> Option<Path> {
    let docking = Docking::new(problem, clearway);
    let threshold = |pose: Pose, role: Role| {
        let roomy = docking.way_out(&[pose], role, &|gate| clearway.has_a_circle(gate));
        roomy.or_else(|| docking.way_out(&[pose], role, &|_| true))
    };
    let ahead = line.iter().find(|point| point.distance(line[0]) > clearway.steering.radius / 2.0).or(line.last())?;
    let middle = followed(problem, clearway, Pose { at: line[0], yaw: (*ahead - line[0]).angle() }, 1.0, &line[1..])?;
    let mut rail = threshold(middle.first_pose(), Role::Arriving)?.retraced();
    rail.join(&middle);
    rail.join(&threshold(middle.last_pose(), Role::Leaving)?);
    Clearance::of_own_paths(problem).holds(&rail, false).then_some(rail)
}
