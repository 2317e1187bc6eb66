//! Pulls a safe path towards the edge, or away from it, by a random local search.
//!
//! Its vertices move a few at a time. A pull is kept only if the area that it wins is worth the time that it costs, and
//! the true body still fits every leg and turn that it changes. So a lap hugs straight edges, swings out where a turn
//! needs room, passes by dents that are not worth a bend, and is safe whenever the pulling stops.

use geo::Coord;
use rand::{Rng, RngExt};

use crate::freespace::FreeSpace;
use crate::geometry::{SegmentIndex, Vector, distance_to, ring_area, subdivided};
use crate::model::budget::Budget;
use crate::motion::{Objective, Path};
use crate::problem::Collider;

/// What a square cut width along the edge is worth, in cut widths of driving. Nothing else will cut it, but every lap
/// inside repeats the bends that win it.
const EDGE_AREA_PRICE: f64 = 10.0;
/// What it is worth farther in, where lanes would cut it otherwise: their length, and a little for their ends.
const INNER_AREA_PRICE: f64 = 1.2;
/// The rim that an inner lap must cut is sampled this often, and each sample must lie this near to the cutter's centre.
/// What is left of the radius covers the notches between samples.
pub(super) const RIM_STEP: f64 = 0.25;
const RIM_REACH: f64 = 0.475;
/// The price of a sample for each cut width that it lies beyond that. Even a sliver there would cost a detour.
const RIM_PRICE: f64 = 60.0;
/// A sample that is farther out of reach than this is given up: it is in a tip that the lap cannot enter.
const RIM_LOST: f64 = 0.7;
/// The passes of pulling: the longest leg in circumradii, the largest pull in cut widths, and how many rounds.
const PASSES: [(f64, f64, u32); 4] = [(1.2, 0.7, 10), (1.2, 0.25, 12), (0.8, 0.15, 12), (0.8, 0.04, 8)];
/// The first so many passes put no fixed price on a bend, or the first vertex to move would never pay for its own.
/// For a follower that stops at every kink all do, since a long body can near a wall only by many slight turns.
const ROUGH_PASSES: usize = 2;
/// The same for an inner lap, with legs in cut widths. It starts nearly in place.
const INNER_PASSES: [(f64, f64, u32); 2] = [(5.0, 0.3, 5), (5.0, 0.08, 4)];
/// Crowded vertices jam, so between passes they go even at this loss.
const CROWDING_LOSS: f64 = 0.4;
/// What a vertex must earn to stay in the end.
const VERTEX_PRICE: f64 = 0.15;
/// A shorter leg's heading would be at the mercy of rounding.
const SHORTEST_LEG: f64 = 0.05;

pub(super) struct Puller<'a> {
    pub space: &'a FreeSpace,
    pub collider: &'a Collider,
    /// Off the ground, the base comes no nearer to a wall than this.
    pub level: f64,
    /// The edge of the grass, where the ground goes on beyond it.
    pub grass: Option<&'a SegmentIndex>,
}

/// A polyline that is being pulled.
struct Line<'a> {
    /// If it is closed, the first is not repeated. If it is open, the first and the last stay.
    points: Vec<Coord>,
    is_closed: bool,
    /// For an inner lap, the samples of what the laps before it leave.
    rim: Option<&'a SegmentIndex>,
    objective: Objective,
}

impl Puller<'_> {
    /// `path` with all but its ends pulled towards the edge.
    pub fn pull(&self, path: Vec<Coord>, budget: &Budget) -> Vec<Coord> {
        self.run(Line { points: path, is_closed: false, rim: None, objective: self.space.problem.objective }, budget)
    }

    /// The closed `ring` pulled towards the edge, or with a `rim` as far from it as it can be and still cut that.
    pub fn pull_ring(&self, ring: Vec<Coord>, rim: Option<&SegmentIndex>, budget: &Budget) -> Vec<Coord> {
        let mut line = Line { points: ring, is_closed: true, rim, objective: self.space.problem.objective };
        line.points.pop();
        self.run(line, budget)
    }

    fn run(&self, mut line: Line, budget: &Budget) -> Vec<Coord> {
        let mut rng = budget.rng(line.points.len() as u64);
        let (passes, unit) = if line.rim.is_some() {
            (&INNER_PASSES[..], 1.0)
        } else {
            (&PASSES[..], self.collider.shape().circumradius())
        };
        let objective = self.space.problem.objective;
        for (pass, &(longest, largest, rounds)) in passes.iter().enumerate() {
            let is_rough = line.rim.is_none() && (pass < ROUGH_PASSES || objective.horizon() == 0.0);
            line.objective = if is_rough { Objective::of_turning(objective.turn_cost / 2.0) } else { objective };
            line.subdivide(longest * unit);
            for _ in (0..rounds).take_while(|_| !budget.is_spent()) {
                self.thin(&mut line, longest * unit);
                for first in 0..line.points.len() {
                    for span in [1, 1, 2, 4] {
                        self.tug(&mut line, first, span, largest, &mut rng);
                    }
                }
            }
        }
        self.thin(&mut line, f64::INFINITY);
        line.polyline()
    }

    /// Drops each vertex that does not earn its keep, unless that leaves a leg longer than `longest`.
    fn thin(&self, line: &mut Line, longest: f64) {
        let mut index = 0;
        while index < line.points.len() {
            let span = line.at(index, -1).distance(line.at(index, 1));
            let loss = match span {
                _ if longest.is_infinite() => VERTEX_PRICE,
                span if span < 0.6 * longest => CROWDING_LOSS,
                _ => 1e-9,
            };
            if span > longest || !self.replace(line, index, 1, &[], loss) {
                index += 1;
            }
        }
    }

    /// Tries one random pull on `span` vertices from `first` on.
    fn tug(&self, line: &mut Line, first: usize, span: usize, largest: f64, rng: &mut impl Rng) {
        if !line.may_change(first, span) {
            return;
        }
        let least = if line.rim.is_some() { -1.0 } else { -0.3 };
        let (outward, onward) = (largest * rng.random_range(least..1.0_f64), largest * rng.random_range(-1.0..1.0));
        let moved = (first..first + span).map(|index| {
            let along = (line.at(index, 1) - line.at(index, -1)).unit();
            line.points[index]
                + along.perp() * (outward * self.space.problem.robot.edge_side.y)
                + along * if span == 1 { onward } else { 0.0 }
        });
        let moved: Vec<_> = moved.collect();
        self.replace(line, first, span, &moved, 0.0);
    }

    /// Puts `new` in the place of `span` vertices from `first` on, if that is safe and loses less than `loss`.
    fn replace(&self, line: &mut Line, first: usize, span: usize, new: &[Coord], loss: f64) -> bool {
        if !line.may_change(first, span) {
            return false;
        }
        let problem = &self.space.problem;
        let (before, after) = line.context(first, span, line.objective.horizon());
        let [old, changed] = [&line.points[first..first + span], new].map(|middle| [&before, middle, &after].concat());
        let outward = (ring_area(&old) - ring_area(&changed)) * problem.robot.edge_side.y;
        let won = outward * if line.rim.is_some() { -INNER_AREA_PRICE } else { EDGE_AREA_PRICE };
        let gain = won + line.objective.of_polyline(&old) - line.objective.of_polyline(&changed) + loss;
        // The turns at the ends of these change, and nothing beyond them.
        let (skipped, extra) = (before.len().saturating_sub(2), after.len().saturating_sub(2));
        let [old, changed] = [&old, &changed].map(|all| &all[skipped..all.len() - extra]);
        let pays = match line.rim {
            Some(rim) => self.pays_for_rim(rim, old, changed, gain),
            None => gain > 0.0 && new.iter().all(|&p| self.is_by_a_wall(p)),
        };
        let legs = &changed[before.len() - 1 - skipped..][..new.len() + 2];
        let is_kept = pays
            && legs.windows(2).all(|leg| leg[0].distance(leg[1]) > SHORTEST_LEG && self.slides(leg[0], leg[1]))
            && changed.windows(3).all(|bend| goes_on(bend) && self.turns(bend[0], bend[1], bend[2]));
        if is_kept {
            line.points.splice(first..first + span, new.iter().copied());
        }
        is_kept
    }

    /// Whether `gain` is more than the price of what `new` leaves of the rim and `old` did not.
    fn pays_for_rim(&self, rim: &SegmentIndex, old: &[Coord], new: &[Coord], gain: f64) -> bool {
        let was = self.trace(old);
        let mut samples: Vec<usize> = Vec::new();
        for leg in was.windows(2) {
            samples.extend(rim.around(leg[0], leg[1], RIM_REACH + RIM_LOST));
        }
        samples.sort_unstable();
        samples.dedup();
        let price = |trace: &[Coord]| RIM_PRICE * samples.iter().map(|&id| miss(rim.segment(id).0, trace)).sum::<f64>();
        let hope = gain + price(&was);
        hope > 0.0 && hope > price(&self.trace(new))
    }

    /// Where the cutter's centre goes as the base drives `polyline`.
    pub fn trace(&self, polyline: &[Coord]) -> Vec<Coord> {
        let cutter = &self.space.problem.robot.cutter;
        if cutter.is_centred() { polyline.to_vec() } else { Path::along(polyline).trace(cutter) }
    }

    /// Whether the body may drive from `a` to `b`.
    pub fn slides(&self, a: Coord, b: Coord) -> bool {
        let keeps_level = || self.collider.walls.within(a, b, self.level - 1e-6).next().is_none();
        let fits = || keeps_level() && self.collider.slides(a, b, (b - a).angle());
        (fits() || self.space.ground.is_clear(a, b)) && self.grass.is_none_or(|grass| !grass.is_crossed(a, b))
    }

    /// Whether the body may turn at `at` on its way from `before` to `after`.
    pub fn turns(&self, before: Coord, at: Coord, after: Coord) -> bool {
        self.collider.turns(at, (at - before).angle(), (after - at).angle()) || self.space.ground.contains(at)
    }

    /// Away from every wall there is area to enclose but none to win.
    fn is_by_a_wall(&self, p: Coord) -> bool {
        self.collider.walls.within(p, p, self.collider.shape().circumradius() + 0.2).next().is_some()
    }
}

/// Whether a path goes on at this bend. One that doubled back would enclose area without cutting it.
fn goes_on(bend: &[Coord]) -> bool {
    (bend[1] - bend[0]).unit().dot((bend[2] - bend[1]).unit()) > -0.9
}

/// How far `sample` is out of the reach of a cutter on `trace`.
fn miss(sample: Coord, trace: &[Coord]) -> f64 {
    let mut nearest = RIM_REACH + RIM_LOST;
    for leg in trace.windows(2) {
        nearest = nearest.min(distance_to(sample, leg[0], leg[1]));
        if nearest <= RIM_REACH {
            return 0.0;
        }
    }
    nearest - RIM_REACH
}

impl Line<'_> {
    /// The vertex `step` after the one at `index`, as if the line were closed.
    fn at(&self, index: usize, step: isize) -> Coord {
        self.points[(index as isize + step).rem_euclid(self.points.len() as isize) as usize]
    }

    fn may_change(&self, first: usize, span: usize) -> bool {
        let count = self.points.len();
        if self.is_closed { first + span <= count && span + 4 <= count } else { first > 0 && first + span < count }
    }

    /// The vertices before and after `span` from `first` on: two if there are as many, and all within `horizon`.
    fn context(&self, first: usize, span: usize, horizon: f64) -> (Vec<Coord>, Vec<Coord>) {
        let (count, last) = (self.points.len(), first + span - 1);
        let room = if self.is_closed { [(count - span) / 2; 2] } else { [first, count - 1 - last] };
        let [mut before, after] = [(first, -1, room[0]), (last, 1, room[1])].map(|(from, sense, room)| {
            let (mut points, mut gone) = (Vec::<Coord>::with_capacity(8), 0.0);
            while points.len() < room && (points.len() < 2 || gone < horizon) {
                let next = self.at(from, sense * (points.len() as isize + 1));
                gone += points.last().map_or(0.0, |last| last.distance(next));
                points.push(next);
            }
            points
        });
        before.reverse();
        (before, after)
    }

    fn polyline(&self) -> Vec<Coord> {
        self.points.iter().chain(self.points.first().filter(|_| self.is_closed)).copied().collect()
    }

    fn subdivide(&mut self, longest: f64) {
        self.points = subdivided(&self.polyline(), longest);
        if self.is_closed {
            self.points.pop();
        }
    }
}
