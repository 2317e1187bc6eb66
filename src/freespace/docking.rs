//! Manoeuvres between the ground and a place off it: a dock, a start beside a wall, or the end of a recorded way.
//!
//! Each is searched outwards from the place. An arrival is such a way retraced, so it is searched in the other gear.

use std::f64::consts::{PI, TAU};

use geo::{BooleanOps, Coord, MultiPolygon};

use super::ground::Ground;
use super::shunting::Shunting;
use crate::geometry::{HAIR, NO_LENGTH, OWN_ROUNDING, Vector, edge_index, heading, nearest_on, subdivided, wrap};
use crate::model::error::Result;
use crate::motion::{Path, Pose, Segment, Shape, Stand, Step};
use crate::problem::{Collider, Problem, RecordedWay, Station};
use crate::{Error, ErrorKind};

/// A robot this near to a recorded way, in cut widths, follows it.
const BESIDE: f64 = 0.25;
/// The directions in which the ground is looked for. A body beside a wall can turn only a few degrees from it.
const HEADINGS: u32 = 144;
/// How far the robot may drive straight on before it turns for the ground, in circumradii.
const RUNS: [f64; 9] = [0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 8.0, 16.0];
/// The cut widths that a radian of turning is worth among manoeuvres: enough to prefer the straight one.
const TURN_PRICE: f64 = 1.0;
/// A heading that is off by fewer radians is not worth a warning: recorded ways and docks are no truer.
const ASKEW: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Leaving,
    Arriving,
}

/// A path between a stand and the ground, in the direction of driving.
pub(crate) struct Manoeuvre {
    pub path: Path,
    pub warnings: Vec<String>,
}

pub(super) struct Docking<'a> {
    pub problem: &'a Problem,
    pub ground: &'a Ground,
    pub collider: Option<&'a Collider>,
    /// The rooms that are not part of the ground.
    pub unreached: &'a MultiPolygon,
}

/// What a way out may do.
#[derive(Clone, Copy)]
struct Query {
    stand: Stand,
    role: Role,
    may_pivot: bool,
    is_in_station: bool,
}

impl Docking<'_> {
    pub fn manoeuvre(&self, stand: Stand, role: Role) -> Result<Manoeuvre> {
        let way = self.way_to_follow(stand);
        if way.is_none() && self.ground.contains(stand.at) {
            return Ok(Manoeuvre { path: Path::along(&[stand.at]), warnings: Vec::new() });
        }
        let mut warnings = Vec::new();
        let outward = match way {
            Some(way) => self.along(way, stand, role)?,
            None => self.way_out(stand, role, &mut warnings)?,
        };
        let turn = stand.yaw.map_or(0.0, |yaw| wrap(outward[0].yaw - yaw).abs());
        let is_docked =
            self.station_at(stand).is_some() || way.is_some_and(|way| way.ends()[1].distance(stand.at) < BESIDE);
        let place = self.name(stand, role);
        if turn > ASKEW && role == Role::Leaving && is_docked {
            let advice = if self.problem.robot.allow_reverse {
                "check the dock's heading"
            } else {
                "allow_reverse lets it back out"
            };
            warnings.push(format!("no straight way leads out of {place}, so the mower turns in the station; {advice}"));
        } else if turn > ASKEW && role == Role::Arriving {
            let (arriving, wanted) = (wrap(outward[0].yaw), stand.yaw.unwrap_or_default());
            let advice = if self.problem.robot.allow_reverse { "" } else { "; allow_reverse may help" };
            warnings.push(format!(
                "the mower cannot end at {place} with yaw {wanted:.2}, and ends at yaw {arriving:.2}{advice}"
            ));
        }
        Ok(Manoeuvre { path: if role == Role::Leaving { outward } else { outward.retraced() }, warnings })
    }

    /// The way out from the end of a recorded way, where any pivot is excused.
    pub fn threshold(&self, at: Coord, role: Role) -> Result<Path> {
        if self.ground.contains(at) {
            return Ok(Path::along(&[at]).idle());
        }
        let query = Query { stand: at.into(), role, may_pivot: true, is_in_station: false };
        let found = self.inside(query, true).or_else(|| self.approach(query));
        found
            .map(Path::idle)
            .ok_or_else(|| self.refusal(at.into(), &format!("its end at {}", self.problem.site.frame.name(at))))
    }

    /// The recorded way that a robot at `stand` is on and must follow.
    fn way_to_follow(&self, stand: Stand) -> Option<&RecordedWay> {
        let ends = &self.problem.ends;
        let is_docked = |way: &&RecordedWay| self.is_an_end(stand) && way.ends()[1].distance(stand.at) < BESIDE;
        let is_on = |way: &&RecordedWay| way.nearest_leg(stand.at).1 < BESIDE && !self.ground.contains(stand.at);
        self.collider.and(ends.dock_way.as_ref().filter(is_docked).or_else(|| ends.recorded().find(is_on)))
    }

    fn is_an_end(&self, stand: Stand) -> bool {
        [self.problem.ends.from, self.problem.ends.to].contains(&Some(stand))
    }

    /// From `stand` along `way` to the ground: to its first point, or else to its last.
    fn along(&self, way: &RecordedWay, stand: Stand, role: Role) -> Result<Path> {
        let (leg, _) = way.nearest_leg(stand.at);
        let foot = nearest_on(stand.at, way.points[leg], way.points[leg + 1]);
        let onto = if foot.distance(stand.at) < OWN_ROUNDING { vec![stand.at] } else { vec![stand.at, foot] };
        let out_by = |points: Vec<Coord>| -> Result<Path> {
            let end = points[points.len() - 1];
            let mut path = self.in_gear(Path::along(&[onto.clone(), points].concat()), stand, role);
            let beyond = self
                .threshold(end, role)
                .map_err(|error| Error::new(error.kind(), format!("{}: {error}", way.name)))?;
            path.join(&beyond);
            Ok(path.idle())
        };
        let to_first = out_by(way.points[..=leg].iter().rev().copied().collect());
        let is_dock_way = self.problem.ends.dock_way.as_ref().is_some_and(|it| std::ptr::eq(it, way));
        if is_dock_way { to_first } else { to_first.or_else(|_| out_by(way.points[leg + 1..].to_vec())) }
    }

    /// `outward` in the role's own gear, but in the other until it is out of the station, if that spares a half turn.
    fn in_gear(&self, mut outward: Path, stand: Stand, role: Role) -> Path {
        let own = self.gears(role)[0];
        let is_turned_round = stand.yaw.is_some_and(|yaw| (outward[0].yaw + own - yaw).cos() < 0.0);
        let changes = is_turned_round && self.problem.robot.allow_reverse;
        let is_clear = |step: &Step| self.station_at(Stand::from(step.at)).is_none();
        let clear = outward.iter().skip(1).position(is_clear).map_or(outward.len(), |index| index + 1);
        for (index, step) in outward.iter_mut().enumerate() {
            step.yaw += own + if changes && index < clear { PI } else { 0.0 };
        }
        outward
    }

    /// The best way out of `stand`, giving up one wish after another: the straight way, and then the heading.
    fn way_out(&self, stand: Stand, role: Role, warnings: &mut Vec<String>) -> Result<Path> {
        let place = self.name(stand, role);
        if edge_index(self.unreached).encloses(stand.at) {
            let message = format!("{place} is cut off: no way wide enough for the mower leads to the start");
            return Err(Error::new(ErrorKind::InvalidStart, message));
        }
        let station = self.station_at(stand);
        let is_outside = !self.exact(&self.problem.site.bare).holds_stand(stand);
        let straight = Query { stand, role, may_pivot: stand.yaw.is_none(), is_in_station: station.is_some() };
        let pivoting = Query { may_pivot: true, ..straight };
        let any_heading = Query { stand: stand.at.into(), ..pivoting };
        let nose_first = Query { stand: Stand { yaw: stand.yaw.map(|yaw| yaw + PI), ..stand }, ..straight };
        let is_waived =
            |it: &Station| it.must_be_turned_in || (!it.is_given && it.dock.at.distance(stand.at) > OWN_ROUNDING);
        let may_slant = station.is_none_or(|it| is_waived(it) || (!it.is_given && !self.problem.robot.allow_reverse));
        let queries = match role {
            Role::Leaving if station.is_none() && !is_outside => vec![pivoting],
            Role::Leaving if station.is_none_or(is_waived) => vec![straight, pivoting],
            Role::Leaving => vec![straight],
            Role::Arriving if station.is_none() && !is_outside => vec![pivoting, any_heading],
            Role::Arriving if may_slant => vec![straight, nose_first, any_heading],
            Role::Arriving => vec![straight, nose_first],
        };
        let is_an_end = self.is_an_end(stand);
        let search = |query: Query| {
            let found = if is_outside && is_an_end { self.approach(query) } else { self.inside(query, is_an_end) };
            found.map(|path| (query, path))
        };
        let (query, mut path) = queries.into_iter().find_map(search).ok_or_else(|| self.refusal(stand, &place))?;
        if is_outside {
            let metres = path.length() * self.problem.site.frame.unit();
            warnings.push(format!(
                "{place} is outside where the mower may go: it drives a straight approach of {metres:.2} m with the \
                 blade off, which nothing in the map shows to be clear"
            ));
        }
        if let Some(pose) = query.stand.pose().filter(|_| role == Role::Arriving && query.may_pivot) {
            let turned = Step { yaw: pose.yaw, ..path[0] };
            path.insert(0, turned);
        }
        Ok(path)
    }

    /// The station, if the body is in it at `stand`, or would be on turning there when no heading is given.
    fn station_at(&self, stand: Stand) -> Option<&Station> {
        let station = self.problem.ends.station.as_ref()?;
        let around = self.problem.surroundings(stand.at, 0.0, &station.shape);
        let is_clear = match stand.pose() {
            Some(pose) => self.exact(&around).holds_pose(pose),
            None => Collider::new(&around, Shape::Disc(self.problem.robot.circumradius())).holds_stand(stand),
        };
        (!is_clear).then_some(station)
    }

    /// The body with no clearance in `region`.
    fn exact(&self, region: &MultiPolygon) -> Collider {
        Collider::new(region, self.problem.robot.shape.as_ref().map_or(Shape::Disc(0.0), |shape| shape.grown(-1e-7)))
    }

    /// The cheapest way out that stays in the field: with the usual clearance, else with none, else in the margins.
    fn inside(&self, query: Query, may_use_margins: bool) -> Option<Path> {
        let (problem, site) = (self.problem, &self.problem.site);
        let ways = self.candidates(query, true);
        let holds = |way: &&Path, first: &Collider, rest: &Collider| {
            let first = if query.is_in_station { first } else { rest };
            query.stand.yaw.is_none_or(|yaw| first.turns(way.entry(), yaw, way[0].yaw))
                && (0..way.len()).all(|index| if index == 0 { first } else { rest }.holds_at(way, index))
        };
        let Stand { at, yaw } = query.stand;
        let any = || (0..HEADINGS / 2).map(|step| TAU * f64::from(step) / f64::from(HEADINGS / 2)).collect();
        let yaws: Vec<f64> = yaw.map_or_else(any, |yaw| vec![yaw]);
        let simple = |first: &Collider, rest: &Collider, longest: f64| {
            ways.iter().filter(|way| way.length() <= longest).find(|way| holds(way, first, rest)).cloned()
        };
        let shunted = |first: &Collider, rest: &Collider| {
            let colliders = [if query.is_in_station { first } else { rest }, rest];
            let (gears, longest) = (self.gears(query.role), problem.ends.longest_manoeuvre());
            Shunting { ground: self.ground, colliders, gears, longest }.way_out(
                at,
                &yaws,
                query.may_pivot && yaw.is_some(),
            )
        };
        let (with_station, exact) = (self.exact(&site.space), self.exact(&problem.space));
        let in_space =
            |rest: &Collider| simple(&with_station, rest, f64::INFINITY).or_else(|| shunted(&with_station, rest));
        let in_margins = || {
            let station = problem.ends.station.as_ref();
            let rest = self.exact(&station.map_or_else(|| site.bare.clone(), |it| site.bare.difference(&it.shape)));
            let first = self.exact(&site.bare);
            simple(&first, &rest, problem.ends.longest_manoeuvre()).or_else(|| shunted(&first, &rest))
        };
        let found = self.collider.and_then(in_space).or_else(|| in_space(&exact));
        let mut way = found.or_else(|| (may_use_margins && site.has_margins).then(in_margins).flatten())?;
        way[0].blade = !query.is_in_station;
        Some(way)
    }

    /// The cheapest straight leg from outside that enters the field once and touches no keep-out.
    fn approach(&self, query: Query) -> Option<Path> {
        let (problem, site, at) = (self.problem, &self.problem.site, query.stand.at);
        let bare = self.exact(&site.bare);
        let enters_once =
            |way: &Path| subdivided(&way.positions(), 0.05).into_iter().map(|p| bare.holds_base(p)).is_sorted();
        let mut ways = self.candidates(query, false);
        ways.retain(|way| way.length() <= problem.ends.longest_approach && enters_once(way));
        let station = problem.ends.station.as_ref().filter(|_| !query.is_in_station);
        [&site.padded_keep_out, &site.keep_out].into_iter().find_map(|keep_out| {
            let obstacles = station.map_or_else(|| keep_out.clone(), |it| keep_out.union(&it.shape));
            let clear = self.exact(&problem.surroundings(at, problem.ends.longest_approach, &obstacles));
            let turns = |way: &Path| query.stand.yaw.is_none_or(|yaw| clear.turns(at, yaw, way[0].yaw));
            ways.iter().find(|way| turns(way) && clear.holds(way)).map(|way| way.clone().idle())
        })
    }

    /// Ways from the stand to the ground, tested against nothing, the most wanted first.
    fn candidates(&self, query: Query, has_runs: bool) -> Vec<Path> {
        let (Stand { at, yaw }, gears) = (query.stand, self.gears(query.role));
        let mut ways = if query.may_pivot { self.direct(at, gears) } else { Vec::new() };
        let stride = self.problem.robot.circumradius().max(1.0);
        for (yaw, gear) in yaw.into_iter().flat_map(|yaw| gears.iter().map(move |gear| (yaw, gear))) {
            let straight = |to: Coord| Path(vec![Step::new(at, yaw), Step::new(to, yaw)]);
            let farthest = self.problem.ends.longest_manoeuvre().max(RUNS[RUNS.len() - 1] * stride);
            ways.extend(self.gate_towards(at, yaw + gear, farthest).map(straight));
            let corners = RUNS.iter().map(|run| at + heading(yaw + gear) * (run * stride));
            for corner in corners.take_while(|&corner| has_runs && !self.ground.contains(corner)) {
                ways.extend(
                    self.direct(corner, gears).into_iter().map(|rest| Path([&straight(corner)[..1], &rest].concat())),
                );
            }
        }
        // A robot backs out of a station and drives into it, if it can: the contacts are at its front.
        let is_against_the_grain = |way: &Path| query.is_in_station && way[0].pose().see(way[1].at).x > 0.0;
        let first_turn =
            |way: &Path| yaw.map_or(0.0, |yaw| Segment::Pivot { from: Pose { at, yaw }, to: way[0].yaw }.turn());
        let price = |way: &Path| way.length() + TURN_PRICE * (way.turning() + first_turn(way).abs());
        ways.sort_by_cached_key(|way| (is_against_the_grain(way), price(way).to_bits()));
        ways
    }

    /// Straight legs in each of `gears` to the nearest point of the ground, and to the first in many directions.
    fn direct(&self, from: Coord, gears: &[f64]) -> Vec<Path> {
        let farthest = self.problem.ends.longest_manoeuvre();
        let around = (0..HEADINGS).map(|step| TAU * f64::from(step) / f64::from(HEADINGS));
        let gates = [self.ground.nearest(from)]
            .into_iter()
            .chain(around.filter_map(|angle| self.gate_towards(from, angle, farthest)));
        let near = gates.filter(|gate| (NO_LENGTH..=farthest).contains(&gate.distance(from)));
        let leg =
            |gate: Coord, gear: f64| Path([from, gate].map(|at| Step::new(at, (gate - from).angle() + gear)).to_vec());
        near.flat_map(|gate| gears.iter().map(move |&gear| leg(gate, gear))).collect()
    }

    /// The first point of the ground in the direction `angle`.
    fn gate_towards(&self, from: Coord, angle: f64, farthest: f64) -> Option<Coord> {
        let stretches = self.ground.stretches(from, from + heading(angle) * farthest);
        stretches.first().map(|stretch| stretch.0).filter(|gate| gate.distance(from) > HAIR / 10.0)
    }

    /// What is added to the direction of a leg outwards to give the robot's heading. The role's own gear is first.
    fn gears(&self, role: Role) -> &'static [f64] {
        let both: &[f64] = if role == Role::Leaving { &[0.0, PI] } else { &[PI, 0.0] };
        &both[..if self.problem.robot.allow_reverse { 2 } else { 1 }]
    }

    /// What messages call `stand`.
    fn name(&self, stand: Stand, role: Role) -> String {
        let ends = &self.problem.ends;
        let is_away = role == Role::Leaving && ends.to.is_some_and(|home| home.at != stand.at);
        format!("the {} at {}", if is_away { "present pose" } else { "start" }, self.problem.site.frame.name(stand.at))
    }

    fn refusal(&self, stand: Stand, place: &str) -> Error {
        let (site, unit) = (&self.problem.site, self.problem.site.frame.unit());
        let (distance, limit) = (self.ground.nearest(stand.at).distance(stand.at), self.problem.ends.longest_approach);
        let remedy = "move it, or add a drive-only area that leads there";
        let why = if self.exact(&site.bare).holds_stand(stand) {
            let station = if self.station_at(stand).is_some() { " clear of the station" } else { "" };
            let advice = if self.problem.robot.allow_reverse { remedy } else { "allow_reverse may help" };
            format!("leaves the body no room to drive or turn{station}; {advice}")
        } else if distance > limit {
            let (distance, limit) = (distance * unit, limit * unit);
            format!(
                "is {distance:.2} m from where the mower may go, and an approach may be {limit:.2} m at most; {remedy}"
            )
        } else {
            let nearest = site.nearest_obstacle(stand.at).filter(|(_, distance)| *distance <= limit);
            let named = nearest.map(|(name, _)| format!(" (the nearest is {name})")).unwrap_or_default();
            format!("is in or behind a keep-out or a wall{named}; {remedy}")
        };
        Error::new(ErrorKind::InvalidStart, format!("{place} {why}"))
    }
}
