//! Laps nearer to the edge than the body can turn.
//!
//! A lap on the ground is always safe. Its vertices are pulled towards the edge, a few at a time, and a pull is kept
//! only if the true body still fits every leg and turn that it changes. So the lap hugs straight edges, swings out
//! where a turn needs room, and is safe whenever the pulling stops.

use geo::Coord;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use crate::freespace::corridors::Corridor;
use crate::freespace::{Fit, Patch, Shape, Workspace};
use crate::geometry::{SegmentIndex, Vector, edge_index, path_cost, path_length, ring_area, subdivided};
use crate::model::budget::Budget;
use crate::motion::path::{Course, append, forwards, length, positions};

/// The distance between close laps. Under a cut width, because they do not run quite parallel.
const SPACING: f64 = 0.9;
/// The area that one cut width of driving must win.
const AREA_PER_COST: f64 = 0.08;
/// A lap drives this many turning radii twice, to get near the edge and away again.
const LEAD_IN: f64 = 3.0;
/// The passes of pulling: the longest leg in turning radii, the largest pull in cut widths, and how many rounds.
const PASSES: [(f64, f64, u32); 4] = [(1.2, 0.7, 10), (1.2, 0.25, 12), (0.6, 0.15, 14), (0.6, 0.04, 10)];

impl Workspace {
    /// The distances from the edge at which close laps run, nearest first. None unless the body is a polygon.
    pub fn close_levels(&self) -> Vec<f64> {
        let Some(shape @ Shape::Hull(_)) = self.fit.as_ref().map(Fit::shape) else { return Vec::new() };
        let levels = std::iter::successors(Some(shape.reach(self.edge_side())), |level| Some(level + SPACING));
        levels.take_while(|level| *level < shape.turning_radius() - 0.15).collect()
    }

    /// Courses that cut between the edge and `patch`, and through the corridors from it. Each begins and ends in it.
    pub fn close_laps(&self, patch: &Patch, budget: &Budget) -> Vec<Course> {
        let (Some(fit), levels) = (&self.fit, self.close_levels()) else { return Vec::new() };
        if levels.is_empty() {
            return Vec::new();
        }
        let grass = edge_index(&self.site.grass);
        let puller = |level: f64| Puller { space: self, fit, level, grass: self.site.has_paths.then_some(&grass) };
        let lead_in = LEAD_IN * fit.shape().turning_radius();
        let rings: Vec<_> = self.laps(patch, 1).outermost().iter().map(|ring| unrolled(ring, lead_in)).collect();
        let laps: Vec<_> = levels.iter().flat_map(|&level| rings.iter().map(move |ring| (ring, level))).collect();
        let pulled = laps.par_iter().map(|&(ring, level)| forwards(&puller(level).pull(ring.clone(), budget)));
        let mut courses: Vec<Course> = pulled.collect();

        let here = edge_index(&patch.base);
        let on_grass =
            |way: &&Corridor| way.course.windows(2).all(|leg| grass.encloses(leg[0].coord().lerp(leg[1].coord(), 0.5)));
        let mut ways: Vec<_> =
            self.rooms.corridors.iter().filter(|way| here.encloses(way.entry())).filter(on_grass).collect();
        // Backing through a corridor cuts nothing that driving through it has not.
        ways.retain(|way| way.entry() == way.exit() || way.width > 0.0);
        for way in ways {
            let Some(back) = self.way_back(way) else { continue };
            let path = positions(&way.course);
            let sides = levels.iter().filter(|&&level| level < way.width + 0.2);
            let mut passes: Vec<_> = sides.map(|&level| forwards(&puller(level).pull(path.clone(), budget))).collect();
            if passes.is_empty() {
                passes.push(way.course.clone());
            }
            for mut pass in passes {
                append(&mut pass, &back);
                courses.push(pass);
            }
        }
        courses
    }

    /// From the exit of `way` to its entry: through the corridor beside it if there is one, else round.
    fn way_back(&self, way: &Corridor) -> Option<Course> {
        let through = |other: &Corridor| {
            let mut course = forwards(&self.ground.route(way.exit(), other.entry())?);
            append(&mut course, &other.course);
            append(&mut course, &forwards(&self.ground.route(other.exit(), way.entry())?));
            Some(course)
        };
        let miss = |other: &&Corridor| way.exit().distance(other.entry()) + other.exit().distance(way.entry());
        let beside = self.rooms.corridors.iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).and_then(through);
        let options = beside.into_iter().chain(self.travel(way.exit(), way.entry()));
        options.min_by(|a, b| length(a).total_cmp(&length(b)))
    }
}

/// The closed `ring`, once round and `extra` farther.
fn unrolled(ring: &[Coord], extra: f64) -> Vec<Coord> {
    let mut path = ring.to_vec();
    let mut left = extra.min(path_length(ring));
    for leg in ring.windows(2) {
        let length = leg[0].distance(leg[1]);
        path.push(leg[0].lerp(leg[1], (left / length).min(1.0)));
        left -= length;
        if left <= 0.0 {
            break;
        }
    }
    path
}

struct Puller<'a> {
    space: &'a Workspace,
    fit: &'a Fit,
    /// The base comes no nearer to a wall than this.
    level: f64,
    /// The edge of the grass, where the ground goes on beyond it.
    grass: Option<&'a SegmentIndex>,
}

impl Puller<'_> {
    /// `path` with all but its ends pulled towards the edge.
    fn pull(&self, mut path: Vec<Coord>, budget: &Budget) -> Vec<Coord> {
        let mut rng = budget.rng(path.len() as u64);
        for (longest, largest, rounds) in PASSES {
            let longest = longest * self.fit.shape().turning_radius();
            path = subdivided(&path, longest);
            for _ in 0..rounds {
                if budget.is_spent() {
                    return path;
                }
                self.thin(&mut path, longest);
                for first in 1..path.len() - 1 {
                    for span in [1, 1, 2, 4] {
                        self.tug(&mut path, first, span, largest, &mut rng);
                    }
                }
            }
        }
        self.thin(&mut path, f64::INFINITY);
        path
    }

    /// Drops each vertex that does not earn its keep, unless that leaves a leg longer than `longest`.
    fn thin(&self, path: &mut Vec<Coord>, longest: f64) {
        let mut index = 1;
        while index + 1 < path.len() {
            let span = path[index - 1].distance(path[index + 1]);
            // Crowded vertices jam, so they go even at a small loss.
            let loss = if span < 0.6 * longest && longest.is_finite() { 0.05 } else { 1e-9 };
            if span > longest || !self.replace(path, index, 1, &[], loss) {
                index += 1;
            }
        }
    }

    /// Tries one random pull on `span` vertices from `first` on.
    fn tug(&self, path: &mut Vec<Coord>, first: usize, span: usize, largest: f64, rng: &mut impl Rng) {
        if first + span >= path.len() {
            return;
        }
        let (outward, onward) = (largest * rng.random_range(-0.15..1.0_f64), largest * rng.random_range(-1.0..1.0));
        let moved = (first..first + span).map(|index| {
            let along = (path[index + 1] - path[index - 1]).unit();
            path[index]
                + along.perp() * (outward * self.space.edge_side().y)
                + along * if span == 1 { onward } else { 0.0 }
        });
        let moved: Vec<_> = moved.collect();
        self.replace(path, first, span, &moved, 0.0);
    }

    /// Puts `new` in the place of `span` vertices from `first` on, if that is safe and loses less than `loss`.
    fn replace(&self, path: &mut Vec<Coord>, first: usize, span: usize, new: &[Coord], loss: f64) -> bool {
        let (from, to) = (first.saturating_sub(2), (first + span + 2).min(path.len()));
        let (old, changed) = (&path[from..to], [&path[from..first], new, &path[first + span..to]].concat());
        let won = (ring_area(old) - ring_area(&changed)) * self.space.edge_side().y;
        let spent = path_cost(&changed, self.space.turn_cost) - path_cost(old, self.space.turn_cost);
        if won - AREA_PER_COST * spent.max(-1.0) <= -loss {
            return false;
        }
        let touched = &changed[first - 1 - from..=first + new.len() - from];
        let ground = &self.space.ground;
        let yaw = |a: Coord, b: Coord| (b - a).angle();
        let slides = |leg: &[Coord]| {
            let keeps_level = || self.fit.walls.within(leg[0], leg[1], self.level - 1e-6).next().is_none();
            let fits = || keeps_level() && self.fit.slides(leg[0], leg[1], yaw(leg[0], leg[1]));
            leg[0].distance(leg[1]) > 0.05
                && (fits() || ground.is_clear(leg[0], leg[1]))
                && self.grass.is_none_or(|grass| !grass.is_crossed(leg[0], leg[1]))
        };
        // Going on, not doubling back: a loop would enclose area without cutting it.
        let turns = |bend: &[Coord]| {
            (bend[1] - bend[0]).unit().dot((bend[2] - bend[1]).unit()) > -0.9
                && (self.fit.turns(bend[1], yaw(bend[0], bend[1]), yaw(bend[1], bend[2])) || ground.contains(bend[1]))
        };
        // Away from every wall there is area to enclose but none to win.
        let is_by_a_wall =
            |p: &Coord| self.fit.walls.within(*p, *p, self.fit.shape().turning_radius() + 0.2).next().is_some();
        let is_safe = touched.windows(2).all(slides) && new.iter().all(is_by_a_wall) && changed.windows(3).all(turns);
        if is_safe {
            path.splice(first..first + span, new.iter().copied());
        }
        is_safe
    }
}
