//! Manoeuvres of lines and arcs between the roadmap and a place off it: a dock, or a start beside a wall.
//!
//! Each is a straight run and then an arc, or a recorded way and then those. It is searched outwards from the place,
//! so an arrival is searched in the other gear and retraced. The verifier says which are safe.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use geo::Coord;

use super::clearway::Clearway;
use super::ways::followed;
use crate::freespace::docking::{Manoeuvre, Role};
use crate::geometry::{Vector, wrap};
use crate::model::error::Result;
use crate::motion::{Path, Pose, Segment, Stand};
use crate::problem::{Collider, Problem, RecordedWay};
use crate::verify::Clearance;
use crate::{Error, ErrorKind};

/// The headings that are tried where none is given: every 15 degrees.
const HEADINGS: u32 = 24;
/// The straight runs that are tried begin at this length, and each is so many times the last.
const SHORTEST_RUN: f64 = 0.25;
const RUN_GROWTH: f64 = 1.3;
/// The arcs that are tried after a run, in radians, to either side.
const TURNS: [f64; 4] = [0.15, 0.4, 0.9, FRAC_PI_2];
/// A robot this near to a recorded way, in cut widths, follows it.
const BESIDE: f64 = 0.25;
/// A heading that is off by fewer radians is not worth a warning: recorded ways and docks are no truer.
const ASKEW: f64 = 0.05;

pub(super) struct Docking<'a> {
    problem: &'a Problem,
    clearway: &'a Clearway,
    clearance: Clearance<'a>,
}

/// Whether a manoeuvre may end at a pose that is clear of the walls.
pub(super) type IsGate<'a> = &'a dyn Fn(Pose) -> bool;

impl<'a> Docking<'a> {
    pub fn new(problem: &'a Problem, clearway: &'a Clearway) -> Self {
        Self { problem, clearway, clearance: Clearance::of_own_paths(problem) }
    }

    pub fn manoeuvre(&self, stand: Stand, role: Role, is_gate: IsGate) -> Result<Manoeuvre> {
        let way = self.way_to_follow(stand);
        let search = |yaws: Vec<f64>| {
            let poses: Vec<Pose> = yaws.into_iter().map(|yaw| Pose { at: stand.at, yaw }).collect();
            match way {
                Some(way) => self.along(way, &poses, role, is_gate),
                None => self.way_out(&poses, role, is_gate),
            }
        };
        let outward = self.headings(stand, role, way).into_iter().find_map(search);
        let outward = outward.ok_or_else(|| self.refusal(stand, role, way))?;
        let (place, mut warnings) = (self.name(stand, role), Vec::new());
        if let Some(wanted) = stand.yaw.filter(|yaw| wrap(outward[0].yaw - yaw).abs() > ASKEW) {
            let advice = if self.problem.robot.allow_reverse { "" } else { "; allow_reverse may help" };
            let arriving = wrap(outward[0].yaw);
            warnings.push(format!(
                "the mower cannot end at {place} with yaw {wanted:.2}, and ends at yaw {arriving:.2}{advice}"
            ));
        }
        if way.is_none() && self.is_outside(stand) {
            let metres = outward.drives().next().map_or(0.0, Segment::length) * self.problem.site.frame.unit();
            warnings.push(format!(
                "{place} is outside where the mower may go: it drives a straight approach of {metres:.2} m with the \
                 blade off, which nothing in the map shows to be clear"
            ));
        }
        Ok(Manoeuvre { path: if role == Role::Leaving { outward } else { outward.retraced() }, warnings })
    }

    /// The headings that the robot may have at `stand`, in sets, the most wanted first.
    fn headings(&self, stand: Stand, role: Role, way: Option<&RecordedWay>) -> Vec<Vec<f64>> {
        let first = match way {
            Some(way) => {
                (way.points[way.nearest_leg(stand.at).0 + 1] - way.points[way.nearest_leg(stand.at).0]).angle()
            }
            None => self.problem.home.map_or(0.0, |home| (home - stand.at).angle()),
        };
        let count = if way.is_some() { 2 } else { HEADINGS };
        let any = (0..count).map(|step| first + TAU * f64::from(step) / f64::from(count)).collect();
        match (stand.yaw, role) {
            (None, _) => vec![any],
            (Some(yaw), Role::Leaving) => vec![vec![yaw]],
            (Some(yaw), Role::Arriving) => vec![vec![yaw], vec![yaw + PI], any],
        }
    }

    /// The recorded way that a robot at `stand` is on and must follow.
    fn way_to_follow(&self, stand: Stand) -> Option<&'a RecordedWay> {
        let ends = &self.problem.ends;
        let is_docked = |way: &&RecordedWay| way.ends()[1].distance(stand.at) < BESIDE;
        let is_clear = stand.pose().is_some_and(|pose| self.clearway.holds(pose));
        let is_on =
            |way: &&RecordedWay| !is_clear && way.nearest_leg(stand.at).1 < self.problem.robot.way_slack().max(BESIDE);
        ends.dock_way
            .as_ref()
            .filter(is_docked)
            .or_else(|| ends.recorded().find(is_on))
            .filter(|_| !self.clearway.is_anywhere())
    }

    /// From one of `poses` along `way` to a gate: by its first point, or else by its last.
    fn along(&self, way: &RecordedWay, poses: &[Pose], role: Role, is_gate: IsGate) -> Option<Path> {
        let (leg, _) = way.nearest_leg(poses.first()?.at);
        let mut lines: Vec<Vec<Coord>> = vec![way.points[..=leg].iter().rev().copied().collect()];
        if !self.problem.ends.dock_way.as_ref().is_some_and(|it| std::ptr::eq(it, way)) {
            lines.push(way.points[leg + 1..].to_vec());
        }
        let out_by = |line: &[Coord], pose: Pose, gear: f64| {
            let mut path = followed(self.problem, self.clearway, pose, gear, line)?;
            path.join(&self.way_out(&[path.last_pose()], role, is_gate)?);
            self.clearance.holds(&path, false).then_some(path)
        };
        let tries = self.gears(role).iter().flat_map(|&gear| poses.iter().map(move |&pose| (pose, gear)));
        tries.into_iter().find_map(|(pose, gear)| lines.iter().find_map(|line| out_by(line, pose, gear)))
    }

    /// The cheapest safe way outwards from one of `poses` to a gate, with the blade off.
    pub fn way_out(&self, poses: &[Pose], role: Role, is_gate: IsGate) -> Option<Path> {
        let mut ways: Vec<Path> = poses.iter().flat_map(|&pose| self.candidates(pose, role)).collect();
        let steering = &self.clearway.steering;
        ways.sort_by_cached_key(|way| {
            if role == Role::Leaving { steering.cost(way) } else { steering.cost(&way.retraced()) }.to_bits()
        });
        let is_good = |way: &Path| {
            self.clearway.holds(way.last_pose()) && self.clearance.holds(way, false) && is_gate(way.last_pose())
        };
        ways.into_iter().find(is_good)
    }

    /// Ways outwards from `pose`, tested against nothing.
    fn candidates(&self, pose: Pose, role: Role) -> Vec<Path> {
        let (radius, gears) = (self.clearway.steering.radius, self.gears(role));
        let longest = self.problem.ends.longest_manoeuvre();
        let growing =
            std::iter::successors(Some(SHORTEST_RUN), |run| Some(run * RUN_GROWTH)).take_while(|run| *run < longest);
        let runs: Vec<f64> =
            growing.chain([longest]).flat_map(|run| gears.iter().map(move |gear| run * gear)).collect();
        let mut ways = Vec::new();
        for run in [0.0].into_iter().chain(runs) {
            let straight = Path::of(pose, Segment::drives(pose, run, 0.0).filter(|_| run != 0.0)).idle();
            for (turn, gear) in TURNS
                .into_iter()
                .flat_map(|turn| [turn, -turn])
                .flat_map(|turn| gears.iter().map(move |gear| (turn, gear)))
            {
                let mut way = straight.clone();
                way.drive(Segment::Arc { from: straight.last_pose(), length: gear * radius * turn.abs(), turn }, false);
                ways.push(way);
            }
            ways.push(straight);
        }
        ways
    }

    /// The signs of the lengths on a way outwards. The one that is driven forwards is first.
    fn gears(&self, role: Role) -> &'static [f64] {
        let both: &[f64] = if role == Role::Leaving { &[1.0, -1.0] } else { &[-1.0, 1.0] };
        &both[..if self.problem.robot.allow_reverse { 2 } else { 1 }]
    }

    fn is_outside(&self, stand: Stand) -> bool {
        let shape = self.problem.robot.shape.as_ref();
        shape.is_some_and(|shape| !Collider::new(&self.problem.site.bare, shape.grown(-1e-7)).holds_stand(stand))
    }

    /// What messages call `stand`.
    fn name(&self, stand: Stand, role: Role) -> String {
        let is_away = role == Role::Leaving && self.problem.ends.to.is_some_and(|home| home.at != stand.at);
        format!("the {} at {}", if is_away { "present pose" } else { "start" }, self.problem.site.frame.name(stand.at))
    }

    fn refusal(&self, stand: Stand, role: Role, way: Option<&RecordedWay>) -> Error {
        let (robot, unit) = (&self.problem.robot, self.problem.site.frame.unit());
        let remedy = match way {
            Some(way) => format!("record {} with wider bends", way.name),
            None if self.is_outside(stand) => {
                "turn it to face the lawn, or add a drive-only area that leads there".into()
            }
            None => "turn it, or move it to where the mower has room".into(),
        };
        let message = format!(
            "no way of lines and arcs of at least {:.3} m leads {} {}{}; {}{remedy}",
            robot.min_turn_radius * unit,
            if role == Role::Leaving { "to the lawn from" } else { "from the lawn to" },
            self.name(stand, role),
            stand.yaw.map(|yaw| format!(" with yaw {yaw:.2}")).unwrap_or_default(),
            if robot.allow_reverse { "" } else { "set allow_reverse, or " },
        );
        Error::new(ErrorKind::InvalidStart, message)
    }
}
