//! Ways through places that are wider than the body but narrower than its turning circle.
//!
//! Each such place begins at a cusp of the ground. From there its spine, the line farthest from the walls, is followed
//! until it ends or comes out, and a search over points about the spine finds legs and turns that the true body fits.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient};
use rayon::prelude::*;

use super::ground::Ground;
use crate::geometry::{Vector, directions_at, heading, path_length, rings, turn_between, xy};
use crate::model::budget::Budget;
use crate::motion::Path;
use crate::problem::Collider;

/// A corner of the ground that turns by less than this is a bend in a wall, not the mouth of anything.
const CUSP: f64 = 0.7;
/// The distance between stations on a spine, in circumradii.
const STRIDE: f64 = 0.35;
const LONGEST_SPINE: usize = 2_000;
/// The stations that a spine is carried into the rooms at its ends, to line the body up.
const RUN_UP: u32 = 3;
/// One leg passes at most this many stations.
const LONGEST_LEG: usize = 14;
/// Where the base may stand across a station, as shares of the room that it has to either side.
const SIDESTEPS: [f64; 5] = [0.0, 0.35, -0.35, 0.7, -0.7];
/// Where it may stand on a pass beside the spine, as shares of the distance that is wanted: first so that the pass
/// stays straight, and then so that it gets round a bend.
const WOBBLES: [f64; 5] = [1.0, 0.99, 0.98, 0.97, 0.96];
const RETREATS: [f64; 5] = [1.0, 0.9, 0.7, 0.4, 0.0];
/// A dead end's passes are at most this far apart, keep this much from its walls so that their legs need not be quite
/// parallel to them, and leave the middle only for at least this much.
const PASS_SPACING: f64 = 0.95;
const WALL_GAP: f64 = 0.04;
const LEAST_SIDESTEP: f64 = 0.05;
/// The search gives up after testing this many moves for each station.
const TESTS_PER_STATION: usize = 1_500;

/// A path that leaves the ground and comes back to it.
pub(crate) struct Corridor {
    pub path: Path,
    /// The usual distance from its spine to the walls. Zero if the robot backs along it.
    pub width: f64,
    /// Whether it is one of the field's recorded ways.
    pub is_recorded: bool,
}

impl Corridor {
    pub fn entry(&self) -> Coord {
        self.path.entry()
    }

    pub fn exit(&self) -> Coord {
        self.path.exit()
    }
}

/// The corridors that begin on the ground `all`. With `allow_reverse`, dead ends too.
pub(super) fn find(all: &MultiPolygon, collider: &Collider, allow_reverse: bool, budget: &Budget) -> Vec<Corridor> {
    let shape = collider.shape();
    let half_width = shape.reach(xy(0.0, 1.0)).min(shape.reach(xy(0.0, -1.0)));
    let survey = Survey { ground: Ground::new(all), collider, half_width, stride: STRIDE * shape.circumradius() };
    let from_cusp = |&(cusp, outward): &(Coord, Coord)| {
        let (spine, comes_out) = survey.spine(cusp, outward);
        if !(comes_out || allow_reverse) || budget.proceed().is_err() {
            return Vec::new();
        }
        let mut widths: Vec<f64> = spine.iter().map(|&station| collider.walls.distance(station)).collect();
        widths.sort_by(f64::total_cmp);
        let width = widths[widths.len() / 3];
        let Some(middle) = survey.drive(&spine, |room, step| room * SIDESTEPS[step]).map(|way| Path::along(&way))
        else {
            return Vec::new();
        };
        if survey.ground.contains(middle.exit()) {
            return comes_out.then_some(Corridor { path: middle, width, is_recorded: false }).into_iter().collect();
        }
        if allow_reverse { survey.dead_end(cusp, &spine, middle) } else { Vec::new() }
    };
    cusps(all).par_iter().flat_map_iter(from_cusp).collect()
}

/// The sharp corners of `region`, each with the direction that it points in.
fn cusps(region: &MultiPolygon) -> Vec<(Coord, Coord)> {
    let mut found = Vec::new();
    for ring in rings(&region.orient(Direction::Default)) {
        for (index, &at) in ring.iter().enumerate() {
            let (arriving, leaving) = directions_at(ring, index);
            if arriving.cross(leaving) > 0.0 && turn_between(arriving, leaving) > CUSP {
                found.push((at, (arriving - leaving).unit()));
            }
        }
    }
    found
}

struct Survey<'a> {
    ground: Ground,
    collider: &'a Collider,
    half_width: f64,
    stride: f64,
}

impl Survey<'_> {
    /// Stations from inside the ground out through `cusp`, and whether they come out on the ground again.
    fn spine(&self, cusp: Coord, outward: Coord) -> (Vec<Coord>, bool) {
        let run_up = |from: Coord, along: Coord| (1..=RUN_UP).map(move |k| from + along * (self.stride * f64::from(k)));
        let mut spine: Vec<_> = run_up(cusp, -outward).rev().chain([cusp - outward * 0.01]).collect();
        let (mut here, mut along) = (cusp, outward);
        for _ in 0..LONGEST_SPINE {
            let room = |direction: &Coord| self.collider.walls.distance(here + *direction * self.stride);
            // The spine is a ridge of the distance to the walls. Climbing finds the ridge ahead, where the most room
            // of all might lie sideways along a wall.
            for (fan, steps) in [(0.15, 7), (0.015, 5)] {
                for _ in 0..steps {
                    let options = [along.turned(heading(fan)), along.turned(heading(-fan)), along];
                    along = options.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or(along);
                }
            }
            if room(&along) < self.half_width || self.collider.walls.is_crossed(here, here + along * self.stride) {
                break;
            }
            here = here + along * self.stride;
            spine.push(here);
            if self.ground.contains(here) {
                spine.extend(run_up(here, along));
                // Out of a mere corner the spine slides along a wall and back to where it came from.
                let spanned = path_length(&spine[RUN_UP as usize..=spine.len() - 1 - RUN_UP as usize]);
                let is_new =
                    self.ground.route(cusp, here).is_none_or(|round| path_length(&round) > 2.0 * spanned + 2.0);
                return (spine, is_new);
            }
        }
        (spine, false)
    }

    /// Ways into a dead end and back out, side by side. `middle` leads in along its spine.
    fn dead_end(&self, cusp: Coord, spine: &[Coord], middle: Path) -> Vec<Corridor> {
        let middle = self.deepened(middle);
        let depth = middle.exit().distance(cusp);
        if depth <= 2.0 * self.stride {
            return Vec::new();
        }
        let inside = spine.iter().filter(|station| !self.ground.contains(**station) && station.distance(cusp) < depth);
        let mut widths: Vec<f64> = inside.map(|&station| self.collider.walls.distance(station)).collect();
        widths.sort_by(f64::total_cmp);
        let room = widths.get(widths.len() / 3).map_or(0.0, |width| width - self.half_width - WALL_GAP);
        let gaps = if room < LEAST_SIDESTEP { 0 } else { (2.0 * room / PASS_SPACING).ceil() as u32 };
        let asides = (0..=gaps).filter(|_| gaps > 0).map(|pass| room * (2.0 * f64::from(pass) / f64::from(gaps) - 1.0));
        let is_deep = |way: &Path| way.exit().distance(cusp) > depth - self.stride;
        let beside = |aside: f64| {
            let way = |shares: [f64; 5]| {
                let way = self.drive(spine, |room, step| aside.clamp(-room, room) * shares[step])?;
                Some(self.deepened(Path::along(&way))).filter(|way| !self.ground.contains(way.exit()))
            };
            way(WOBBLES).filter(is_deep).or_else(|| way(RETREATS))
        };
        let mut ways: Vec<Path> = asides.filter_map(beside).collect();
        // The passes beside the middle may stop short of it, where the dead end narrows.
        if !ways.iter().any(is_deep) {
            ways.push(middle);
        }
        let and_back = |mut path: Path| {
            path.join(&path.retraced());
            Corridor { path, width: 0.0, is_recorded: false }
        };
        ways.into_iter().map(and_back).collect()
    }

    /// `way` with its last leg carried on as far as the body fits, by bisection.
    fn deepened(&self, mut way: Path) -> Path {
        let last = way.len() - 1;
        let (from, yaw) = (way[last.saturating_sub(1)].at, way[last].yaw);
        for halving in 0..8 {
            let farther = way[last].at + heading(yaw) * (self.stride / f64::from(1 << halving));
            if self.collider.slides(from, farther, yaw) {
                way[last].at = farther;
            }
        }
        way
    }

    /// A polyline along `spine` that the body fits: from the ground at its start to the ground at its end, or else as
    /// far as it gets. For the room at a station, `aside` gives five places left of it, the most wanted first.
    fn drive(&self, spine: &[Coord], aside: impl Fn(f64, usize) -> f64) -> Option<Vec<Coord>> {
        let across = SIDESTEPS.len();
        let spot = |node: usize| {
            let station = node / across;
            let along = spine[(station + 1).min(spine.len() - 1)] - spine[station.saturating_sub(1)];
            let room = (self.collider.walls.distance(spine[station]) - self.half_width).max(0.0);
            spine[station] + along.unit().perp() * aside(room, node % across)
        };
        let spots: Vec<Coord> = (0..spine.len() * across).map(spot).collect();
        let yaw = |(from, to): (usize, usize)| (spots[to] - spots[from]).angle();
        let onward =
            |node: usize| (node / across + 1) * across..spots.len().min((node / across + 1 + LONGEST_LEG) * across);
        let past_cusp = (RUN_UP as usize + 1) * across;

        // A state is a leg. The farthest along is tried first, and among those the nearest to the spine.
        let mut open = BinaryHeap::new();
        let rank = |(from, to): (usize, usize)| (to / across, Reverse(to % across + from % across));
        for from in (0..past_cusp).filter(|&node| self.ground.contains(spots[node])) {
            open.extend(onward(from).map(|to| (rank((from, to)), (from, to), None)));
        }
        let mut before: HashMap<(usize, usize), Option<(usize, usize)>> = HashMap::new();
        let mut slides: HashMap<(usize, usize), bool> = HashMap::new();
        let mut farthest: Option<(usize, usize)> = None;
        for _ in 0..TESTS_PER_STATION * spine.len() {
            let Some((_, leg, previous)) = open.pop() else { break };
            let (a, b) = (spots[leg.0], spots[leg.1]);
            if before.contains_key(&leg)
                || !*slides.entry(leg).or_insert_with(|| self.collider.slides(a, b, yaw(leg)))
                || previous.is_some_and(|previous| !self.collider.turns(a, yaw(previous), yaw(leg)))
            {
                continue;
            }
            before.insert(leg, previous);
            let is_out = leg.1 >= past_cusp && leg.1 + past_cusp >= spots.len() && self.ground.contains(b);
            if is_out || (!self.ground.contains(b) && farthest.is_none_or(|best| rank(leg) > rank(best))) {
                farthest = Some(leg);
            }
            if is_out {
                break;
            }
            open.extend(onward(leg.1).map(|to| (rank((leg.1, to)), (leg.1, to), Some(leg))));
        }
        let legs = std::iter::successors(farthest, |leg| before[leg]);
        let mut path: Vec<_> = [spots[farthest?.1]].into_iter().chain(legs.map(|leg| spots[leg.0])).collect();
        path.reverse();
        Some(path)
    }
}
