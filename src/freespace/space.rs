//! The free space of one problem, and the one way to connect two poses in it.

use geo::MultiPolygon;

use super::corridors;
use super::curved::CurvedSpace;
use super::docking::{Docking, Manoeuvre, Role};
use super::ground::Ground;
use super::recorded;
use super::rooms::Rooms;
use crate::geometry::HAIR;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::motion::{Path, Shape, Stand};
use crate::problem::{Collider, Problem};
use crate::{Error, ErrorKind};

/// Off the ground the body keeps room for this error of heading, in radians: about a degree, which a follower holds.
const HEADING_MARGIN: f64 = 0.015;

/// A problem, with what a search of its field has found.
pub(crate) struct FreeSpace {
    /// It asks for every room that the mower can get to and back from.
    pub problem: Problem,
    /// Where the base may go and turn, as far as it can get there.
    pub ground: Ground,
    pub rooms: Rooms,
    /// The body with its clearance, for moves off the ground. None if the mower is free.
    pub collider: Option<Collider>,
    /// With a least turn radius, the poses that it can get to. The ground is then only where its rooms are.
    pub curved: Option<CurvedSpace>,
    /// About recorded ways that lead nowhere.
    pub warnings: Vec<String>,
}

impl FreeSpace {
    pub fn new(problem: Problem, budget: &Budget) -> Result<Self> {
        if problem.robot.min_turn_radius > 0.0 {
            return Self::with_a_turn_radius(problem);
        }
        let (Some(shape), Some(home)) = (&problem.robot.shape, problem.home) else {
            let rooms = Rooms::default();
            return Ok(Self {
                problem,
                ground: Ground::anywhere(),
                rooms,
                collider: None,
                curved: None,
                warnings: Vec::new(),
            });
        };
        let (all, allow_reverse) = (&problem.configuration.rooms, problem.robot.allow_reverse);
        let is_hull = matches!(shape, Shape::Hull(_));
        let clearance =
            if is_hull { problem.configuration.clearance.max(HEADING_MARGIN * shape.circumradius()) } else { HAIR };
        let collider = Collider::new(&problem.space, shape.grown(clearance));
        let mut corridors = if is_hull { corridors::find(all, &collider, allow_reverse, budget) } else { Vec::new() };
        let (ways, warnings) = recorded::corridors(&problem, &collider);
        corridors.extend(ways);
        let rooms = Rooms::new(all, home, corridors, allow_reverse);
        tracing::debug!(
            reached = rooms.reached.0.len(),
            rooms = all.0.len(),
            corridors = rooms.corridors.len(),
            "free space"
        );
        let (problem, ground) = (problem.including(&rooms.reached)?, Ground::new(&rooms.reached));
        Ok(Self { problem, ground, rooms, collider: Some(collider), curved: None, warnings })
    }

    fn with_a_turn_radius(problem: Problem) -> Result<Self> {
        let (curved, warnings) = CurvedSpace::new(&problem)?;
        let rooms =
            Rooms::around(&problem.configuration.rooms, &curved.landmarks().map(|pose| pose.at).collect::<Vec<_>>());
        let ground = if problem.home.is_some() { Ground::new(&rooms.reached) } else { Ground::anywhere() };
        Ok(Self { problem, ground, rooms, collider: None, curved: Some(curved), warnings })
    }

    /// A safe way from one stand to another: onto the ground, over it and through corridors, and off it again.
    ///
    /// On the ground every pivot is safe, so there the way does not spell out the first and the last. With a
    /// least turn radius it is all lines and arcs, from the one heading to the other.
    pub fn connect(&self, from: impl Into<Stand>, to: impl Into<Stand>) -> Result<Path> {
        let (from, to) = (from.into(), to.into());
        if self.ground.is_anywhere() && self.curved.is_none() {
            return Ok(Path::along(&[from.at, to.at]));
        }
        let mut way = self.manoeuvre(from, Role::Leaving)?.path;
        let arriving = self.manoeuvre(to, Role::Arriving)?.path;
        let between = match &self.curved {
            Some(curved) => curved.link(way.last_pose(), arriving.first_pose(), f64::INFINITY),
            None => self.rooms.travel(way.exit(), arriving.entry(), &self.ground),
        };
        let between = between.ok_or_else(|| {
            let [from, to] = [from, to].map(|stand| self.problem.site.frame.name(stand.at));
            Error::new(ErrorKind::NoRoom, format!("no way wide enough for the mower leads from {from} to {to}"))
        })?;
        way.join(&between);
        way.join(&arriving);
        Ok(way)
    }

    /// The part of a connection that lies between `stand` and the ground.
    pub fn manoeuvre(&self, stand: Stand, role: Role) -> Result<Manoeuvre> {
        match &self.curved {
            Some(curved) => curved.manoeuvre(&self.problem, stand, role),
            None => self.docking(&self.rooms.unreached).manoeuvre(stand, role),
        }
    }

    fn docking<'a>(&'a self, unreached: &'a MultiPolygon) -> Docking<'a> {
        Docking { problem: &self.problem, ground: &self.ground, collider: self.collider.as_ref(), unreached }
    }
}
