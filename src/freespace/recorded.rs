//! Recorded lines between lawns, as corridors between rooms.

use geo::{Coord, MultiPolygon};

use super::corridors::Corridor;
use super::docking::{Docking, Role};
use super::ground::Ground;
use crate::model::error::Result;
use crate::motion::Path;
use crate::problem::{Collider, Problem};

/// Each of the problem's ways in both directions, and a warning for each that does not meet the ground at both ends.
pub(super) fn corridors(problem: &Problem, collider: &Collider) -> (Vec<Corridor>, Vec<String>) {
    let (mut corridors, mut warnings) = (Vec::new(), Vec::new());
    if problem.ends.ways.is_empty() {
        return (corridors, warnings);
    }
    let ground = Ground::new(&problem.configuration.rooms);
    let docking = Docking { problem, ground: &ground, collider: Some(collider), unreached: &MultiPolygon::empty() };
    for way in &problem.ends.ways {
        let back: Vec<Coord> = way.points.iter().rev().copied().collect();
        match [&way.points, &back].into_iter().map(|points| through(points, &docking)).collect::<Result<Vec<_>>>() {
            Ok(both) => corridors.extend(both),
            Err(error) => warnings.push(format!("{} is not used: {error}", way.name)),
        }
    }
    (corridors, warnings)
}

fn through(points: &[Coord], docking: &Docking) -> Result<Corridor> {
    let mut path = docking.threshold(points[0], Role::Arriving)?.retraced();
    path.join(&Path::along(points));
    path.join(&docking.threshold(points[points.len() - 1], Role::Leaving)?);
    Ok(Corridor { path: path.idle(), width: 0.0, is_recorded: true })
}
