//! The free space of a robot with a least turn radius, in which a way joins poses and not places.

mod clearway;
mod docking;
mod landmarks;
mod rails;
mod roadmap;
mod ways;

pub(crate) use clearway::Clearway;

use self::docking::Docking;
use self::roadmap::Roadmap;
use super::docking::{Manoeuvre, Role};
use crate::geometry::Vector;
use crate::model::error::Result;
use crate::motion::{Path, Pose, Stand};
use crate::problem::Problem;
use crate::{Error, ErrorKind};

pub(crate) struct CurvedSpace {
    pub clearway: Clearway,
    /// None for a free mower, which can always steer straight to its goal.
    roadmap: Option<Roadmap>,
}

impl CurvedSpace {
    /// The space, and a warning for each recorded way that cannot be followed.
    pub(super) fn new(problem: &Problem) -> Result<(Self, Vec<String>)> {
        let clearway = Clearway::new(problem);
        let Some(home) = problem.home else { return Ok((Self { clearway, roadmap: None }, Vec::new())) };
        let (rails, warnings) = rails::rails(problem, &clearway);
        let roadmap = Roadmap::new(&clearway, rails, &[Pose { at: home, yaw: 0.0 }], |pose| pose.at.distance(home));
        let roadmap = roadmap.ok_or_else(|| no_room_to_turn(problem))?;
        Ok((Self { clearway, roadmap: Some(roadmap) }, warnings))
    }

    /// Whether the robot can get away from `pose` to the rest of the lawn. Its body must be inside the field there.
    pub fn may_leave(&self, pose: Pose) -> bool {
        self.roadmap.as_ref().is_none_or(|roadmap| roadmap.leads_from(&self.clearway, pose))
    }

    /// Whether the robot can get to `pose` from the rest of the lawn. Its body must be inside the field there.
    pub fn may_enter(&self, pose: Pose) -> bool {
        self.roadmap.as_ref().is_none_or(|roadmap| roadmap.leads_to(&self.clearway, pose))
    }

    /// Poses all over the ground that the robot can get to and back from. None for a free mower.
    pub fn landmarks(&self) -> impl Iterator<Item = Pose> + '_ {
        self.roadmap.iter().flat_map(Roadmap::usable)
    }

    /// A way between two poses at which the body is inside the field, unless that would cost more than about `limit`.
    pub fn link(&self, from: Pose, to: Pose, limit: f64) -> Option<Path> {
        let (clearway, steering) = (&self.clearway, &self.clearway.steering);
        let direct = clearway.steer(from, to);
        // A curve that goes round a wall by a loop can be far from the best way.
        let is_good = |cost: f64| cost < steering.least_cost(from, to) + steering.circle_cost() / 2.0;
        let Some(roadmap) = self.roadmap.as_ref().filter(|_| !direct.is_some_and(|curve| is_good(curve.cost))) else {
            return direct.map(|curve| curve.path());
        };
        let cost = direct.map_or(f64::INFINITY, |curve| curve.cost);
        let route = roadmap.route(clearway, from, to, cost.min(limit)).filter(|route| steering.cost(route) < cost);
        route.or(direct.map(|curve| curve.path()))
    }

    /// The path between `stand` and a pose from which the robot can go anywhere, in the direction of driving.
    pub(super) fn manoeuvre(&self, problem: &Problem, stand: Stand, role: Role) -> Result<Manoeuvre> {
        let is_gate = |pose: Pose| if role == Role::Leaving { self.may_leave(pose) } else { self.may_enter(pose) };
        Docking::new(problem, &self.clearway).manoeuvre(stand, role, &is_gate)
    }
}

/// The error for a lawn on which no tour of lines and arcs fits.
pub(crate) fn no_room_to_turn(problem: &Problem) -> Error {
    let (robot, unit) = (&problem.robot, problem.site.frame.unit());
    let advice = if robot.allow_reverse { "" } else { ", or set allow_reverse for three-point turns" };
    let message = format!(
        "the mower has no room to turn round on the lawn: with a min_turn_radius of {:.3} m a full circle needs a clear \
         patch about {:.2} m across; check that the radius is in metres{advice}",
        robot.min_turn_radius * unit,
        2.0 * (robot.planned_radius + robot.circumradius()) * unit,
    );
    Error::new(ErrorKind::NoRoom, message)
}
