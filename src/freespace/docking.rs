//! The way between the ground and a place that is just off it, such as a dock.

use std::f64::consts::{PI, TAU};

use geo::Coord;

use super::{Fit, Workspace};
use crate::geometry::{Vector, edge_index, heading, subdivided};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::field::Place;
use crate::model::plan::Waypoint;
use crate::motion::path::{Course, NO_LENGTH, append, forwards, length, waypoint};

/// The longest approach is this many metres and the turning radius.
const LONGEST_APPROACH: f64 = 2.0;
/// A robot this near to an earlier plan, in cut widths, may follow it back to the ground.
const BESIDE: f64 = 0.25;
const HEADINGS: u32 = 72;
/// How far the robot may drive straight on before it turns for the ground, in turning radii.
const RUNS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

/// A [`Place`] in the workspace's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stand {
    pub at: Coord,
    pub yaw: Option<f64>,
}

/// A course between a stand and the ground.
pub(crate) struct Approach {
    pub course: Course,
    /// Whether the body is outside the field for a part of it. The blade is off then.
    pub is_outside: bool,
}

impl Workspace {
    pub fn stand(&self, place: Place) -> Stand {
        Stand { at: self.site.frame.local(place.position.coord()), yaw: place.yaw }
    }

    /// The way from `stand` onto the ground. `name` is what an error calls the place.
    /// `planned` is how an earlier plan went on, which may be the only way out of a tight spot.
    pub fn leave(&self, stand: Stand, name: &str, planned: &[Waypoint]) -> Result<Approach> {
        let back_on_ground = planned.iter().position(|waypoint| self.ground.contains(waypoint.coord()));
        let known =
            back_on_ground.filter(|&last| last > 0 && planned[0].coord().distance(stand.at) < BESIDE).map(|last| {
                // The robot may stand a little beside its leg, so it makes for the leg's end, forwards or backwards.
                let towards = (planned[1].coord() - stand.at).angle();
                let is_there = planned[1].coord().distance(stand.at) < NO_LENGTH;
                let is_reversing = self.allow_reverse && (towards - planned[0].yaw).cos() < 0.0;
                let yaw = if is_there { planned[0].yaw } else { towards + if is_reversing { PI } else { 0.0 } };
                [&[Waypoint { x: stand.at.x, y: stand.at.y, yaw, ..planned[0] }], &planned[1..=last]].concat()
            });
        let ways = |fit: &Fit| {
            let can_turn = |way: &Course| stand.yaw.is_none_or(|yaw| fit.turns(stand.at, yaw, way[0].yaw));
            self.ways_out(stand, fit).into_iter().chain(known.clone().filter(can_turn)).collect()
        };
        let mut approach = self.approach(stand, name, ways, |gate| [stand.at, gate])?;
        if let Some(yaw) = stand.yaw {
            let standing = Waypoint { blade: false, ..waypoint(stand.at, yaw) };
            // A lone waypoint only marks the spot, and its heading is arbitrary.
            let moving = if approach.course.len() > 1 { approach.course } else { vec![standing] };
            approach.course = [vec![standing], moving].concat();
        }
        Ok(approach)
    }

    /// The way from the ground to `stand`.
    pub fn reach(&self, stand: Stand, name: &str) -> Result<Approach> {
        let ways_in = |_: &Fit| self.gates(stand.at).map(|gate| forwards(&[gate, stand.at])).collect();
        self.approach(stand, name, ways_in, |gate| [gate, stand.at])
    }

    /// Whether a straight leg between `outside` and `gate` may be driven though the body does not fit all along it:
    /// it is short, it enters the field once and for all, and it comes no nearer to a keep-out than it begins.
    pub fn may_approach(&self, outside: Coord, gate: Coord) -> bool {
        let Some(fit) = &self.fit else { return true };
        if outside.distance(gate) > self.longest_approach() + 1e-6 {
            return false;
        }
        let keep_out = edge_index(&self.site.keep_out);
        let wanted = keep_out.distance(outside).min(fit.shape().turning_radius()) * 0.98;
        let is_inside: Vec<_> = subdivided(&[outside, gate], 0.05).into_iter().map(|p| fit.walls.encloses(p)).collect();
        !keep_out.encloses(outside) && keep_out.within(outside, gate, wanted).next().is_none() && is_inside.is_sorted()
    }

    fn longest_approach(&self) -> f64 {
        LONGEST_APPROACH / self.site.frame.unit() + self.shape.as_ref().map_or(0.0, |shape| shape.turning_radius())
    }

    /// The shortest of `ways` that the body fits, or else a straight `leg` from outside.
    fn approach(
        &self,
        stand: Stand,
        name: &str,
        ways: impl Fn(&Fit) -> Vec<Course>,
        leg: impl Fn(Coord) -> [Coord; 2],
    ) -> Result<Approach> {
        let (Some(shape), false) = (&self.shape, self.ground.contains(stand.at)) else {
            return Ok(Approach { course: forwards(&[stand.at]), is_outside: false });
        };
        let by_length = |a: &Course, b: &Course| length(a).total_cmp(&length(b));
        // The robot stands where it stands, so the margins are waived.
        let exact = Fit::new(&self.site.space, shape.grown(-1e-7));
        for fit in self.fit.iter().chain([&exact]) {
            if let Some(course) = ways(fit).into_iter().filter(|way| fit.holds(way)).min_by(by_length) {
                return Ok(Approach { course, is_outside: false });
            }
        }
        if edge_index(&self.rooms.unreached).encloses(stand.at) {
            return Err(self.refusal(stand, name, "is cut off: no way wide enough for the mower leads to the start"));
        }
        if stand.yaw.is_some_and(|yaw| exact.holds(&[waypoint(stand.at, yaw)])) {
            return Err(self.refusal(stand, name, "leaves the body no room to drive or turn; allow_reverse may help"));
        }
        // A dock is entered and left along its axis, backwards if need be and allowed.
        let along_axis = stand.yaw.into_iter().flat_map(|yaw| [yaw, yaw + PI].map(|way| (yaw, way)));
        let docking = along_axis.filter_map(|(yaw, way)| {
            let gate = self.gate_towards(stand.at, way).filter(|&gate| self.may_approach(stand.at, gate))?;
            Some(if self.allow_reverse { leg(gate).map(|at| waypoint(at, yaw)).to_vec() } else { forwards(&leg(gate)) })
        });
        let straight = self.gates(stand.at).filter(|&gate| self.may_approach(stand.at, gate));
        let found = docking.min_by(by_length).or_else(|| straight.map(|gate| forwards(&leg(gate))).min_by(by_length));
        let mut course = found.ok_or_else(|| self.too_far(stand, name))?;
        course.iter_mut().for_each(|waypoint| waypoint.blade = false);
        Ok(Approach { course, is_outside: true })
    }

    /// Ways from `stand` to the ground whose first turn `fit` allows: straight there, or straight on and then there.
    fn ways_out(&self, stand: Stand, fit: &Fit) -> Vec<Course> {
        let direct = |from: Coord| self.gates(from).map(move |gate| forwards(&[from, gate]));
        let Some(yaw) = stand.yaw else { return direct(stand.at).collect() };
        let mut ways: Vec<_> = direct(stand.at).filter(|way| fit.turns(stand.at, yaw, way[0].yaw)).collect();
        let signs: &[f64] = if self.allow_reverse { &[1.0, -1.0] } else { &[1.0] };
        for run in RUNS.iter().flat_map(|run| signs.iter().map(move |sign| run * sign)) {
            let corner = stand.at + heading(yaw) * (run * fit.shape().turning_radius());
            let straight = vec![waypoint(stand.at, yaw), waypoint(corner, yaw)];
            if self.ground.contains(corner) {
                ways.push(straight);
            } else if fit.holds(&straight) {
                ways.extend(direct(corner).map(|rest| {
                    let mut way = straight.clone();
                    append(&mut way, &rest);
                    way
                }));
            }
        }
        ways
    }

    /// The nearest point of the ground, and the first in each of many directions from `from`.
    fn gates(&self, from: Coord) -> impl Iterator<Item = Coord> + '_ {
        let ahead =
            (0..HEADINGS).filter_map(move |step| self.gate_towards(from, TAU * f64::from(step) / f64::from(HEADINGS)));
        [self.ground.nearest(from)]
            .into_iter()
            .chain(ahead)
            .filter(move |gate| gate.distance(from) <= self.longest_approach())
    }

    /// The first point of the ground in the direction `angle`, if an approach could be that long.
    fn gate_towards(&self, from: Coord, angle: f64) -> Option<Coord> {
        self.ground.stretches(from, from + heading(angle) * self.longest_approach()).first().map(|stretch| stretch.0)
    }

    fn too_far(&self, stand: Stand, name: &str) -> Error {
        let unit = self.site.frame.unit();
        let (distance, limit) =
            (self.ground.nearest(stand.at).distance(stand.at) * unit, self.longest_approach() * unit);
        let cause = if distance > limit {
            format!("is {distance:.2} m from where the mower may go, and an approach may be {limit:.2} m at most")
        } else {
            "is in or behind a keep-out or a wall".into()
        };
        self.refusal(stand, name, &format!("{cause}; move it, or add a drive-only area that leads there"))
    }

    fn refusal(&self, stand: Stand, name: &str, why: &str) -> Error {
        let at = self.site.frame.world(stand.at);
        Error::new(ErrorKind::InvalidStart, format!("the {name} at ({:.2}, {:.2}) {why}", at.x, at.y))
    }
}
