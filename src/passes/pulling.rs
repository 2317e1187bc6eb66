//! Pulls a safe path towards the edge, for a body that is no disc.
//!
//! Its vertices move a few at a time, and a pull is kept only if the true body still fits every leg and turn that it
//! changes. So the path hugs straight edges, swings out where a turn needs room, and is safe whenever the pulling stops.

use geo::Coord;
use rand::{Rng, RngExt};

use crate::freespace::FreeSpace;
use crate::geometry::{SegmentIndex, Vector, ring_area, subdivided};
use crate::model::budget::Budget;
use crate::problem::Collider;

/// The area that one cut width of driving must win.
const AREA_PER_COST: f64 = 0.08;
/// The passes of pulling: the longest leg in circumradii, the largest pull in cut widths, and how many rounds.
const PASSES: [(f64, f64, u32); 4] = [(1.2, 0.7, 10), (1.2, 0.25, 12), (0.6, 0.15, 14), (0.6, 0.04, 10)];

pub(super) struct Puller<'a> {
    pub space: &'a FreeSpace,
    pub collider: &'a Collider,
    /// The base comes no nearer to a wall than this.
    pub level: f64,
    /// The edge of the grass, where the ground goes on beyond it.
    pub grass: Option<&'a SegmentIndex>,
}

impl Puller<'_> {
    /// `path` with all but its ends pulled towards the edge.
    pub fn pull(&self, mut path: Vec<Coord>, budget: &Budget) -> Vec<Coord> {
        let mut rng = budget.rng(path.len() as u64);
        for (longest, largest, rounds) in PASSES {
            let longest = longest * self.collider.shape().circumradius();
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
                + along.perp() * (outward * self.space.problem.robot.edge_side.y)
                + along * if span == 1 { onward } else { 0.0 }
        });
        let moved: Vec<_> = moved.collect();
        self.replace(path, first, span, &moved, 0.0);
    }

    /// Puts `new` in the place of `span` vertices from `first` on, if that is safe and loses less than `loss`.
    fn replace(&self, path: &mut Vec<Coord>, first: usize, span: usize, new: &[Coord], loss: f64) -> bool {
        let (from, to) = (first.saturating_sub(2), (first + span + 2).min(path.len()));
        let (old, changed) = (&path[from..to], [&path[from..first], new, &path[first + span..to]].concat());
        let won = (ring_area(old) - ring_area(&changed)) * self.space.problem.robot.edge_side.y;
        let objective = &self.space.problem.objective;
        let spent = objective.of_polyline(&changed) - objective.of_polyline(old);
        if won - AREA_PER_COST * spent.max(-1.0) <= -loss {
            return false;
        }
        let touched = &changed[first - 1 - from..=first + new.len() - from];
        let ground = &self.space.ground;
        let yaw = |a: Coord, b: Coord| (b - a).angle();
        let slides = |leg: &[Coord]| {
            let keeps_level = || self.collider.walls.within(leg[0], leg[1], self.level - 1e-6).next().is_none();
            let fits = || keeps_level() && self.collider.slides(leg[0], leg[1], yaw(leg[0], leg[1]));
            leg[0].distance(leg[1]) > 0.05
                && (fits() || ground.is_clear(leg[0], leg[1]))
                && self.grass.is_none_or(|grass| !grass.is_crossed(leg[0], leg[1]))
        };
        // Going on, not doubling back: a loop would enclose area without cutting it.
        let turns = |bend: &[Coord]| {
            (bend[1] - bend[0]).unit().dot((bend[2] - bend[1]).unit()) > -0.9
                && (self.collider.turns(bend[1], yaw(bend[0], bend[1]), yaw(bend[1], bend[2]))
                    || ground.contains(bend[1]))
        };
        // Away from every wall there is area to enclose but none to win.
        let is_by_a_wall =
            |p: &Coord| self.collider.walls.within(*p, *p, self.collider.shape().circumradius() + 0.2).next().is_some();
        let is_safe = touched.windows(2).all(slides) && new.iter().all(is_by_a_wall) && changed.windows(3).all(turns);
        if is_safe {
            path.splice(first..first + span, new.iter().copied());
        }
        is_safe
    }
}
