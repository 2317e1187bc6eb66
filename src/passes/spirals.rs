//! Joins closed laps, each inside the last, into spirals that begin and end on the ground.
//!
//! A close lap may have no point where the body can turn freely. It is entered and left by a ramp, a straight leg at a
//! shallow angle, and the way from one lap to the next is such a leg too, so that it costs no bend.

use geo::Coord;

use super::pulling::Puller;
use crate::geometry::{SegmentIndex, Vector, corners, heading, subdivided};

/// The angles to the lap, in radians, and the lengths of the ramps that are tried.
const RAMP_ANGLES: [f64; 6] = [0.0, 0.12, 0.25, 0.5, 0.9, 1.5];
const RAMP_LENGTHS: [f64; 4] = [1.5, 3.0, 6.0, 10.0];
/// At most this many of a lap's vertices are tried as its gate.
const MOST_GATES: usize = 48;
/// The way to the next lap ends at most this far off: enough for a cut width aside at a tenth of a radian.
const LONGEST_HOP: f64 = 12.0;
/// It may end at any of the lap's points that are this far apart.
const HOP_STEP: f64 = 1.5;

/// A path from the ground that ends on a lap.
struct Spiral {
    points: Vec<Coord>,
    /// A way from its end to the ground.
    exit: Ramp,
    /// The depth of its last lap.
    depth: usize,
}

#[derive(Clone, Copy)]
struct Ramp {
    /// Its end on the ground.
    foot: Coord,
    cost: f64,
}

/// Paths that drive `laps`, which are closed and listed by their depth. Unless `may_join`, each has a path of its own.
/// A lap with no ramp is left out.
pub(super) fn spirals(puller: &Puller, laps: &[Vec<Vec<Coord>>], may_join: bool) -> Vec<Vec<Coord>> {
    let mut spirals: Vec<Spiral> = Vec::new();
    for (depth, rings) in laps.iter().enumerate() {
        let ends = SegmentIndex::new(spirals.iter().map(|spiral| (spiral.end(), spiral.end())));
        for ring in rings {
            let mut near: Vec<usize> = ring.windows(2).flat_map(|leg| ends.around(leg[0], leg[1], 2.0)).collect();
            near.sort_unstable();
            near.dedup();
            near.retain(|&index| may_join && spirals[index].depth + 1 == depth);
            if !near.into_iter().any(|index| spirals[index].go_on(puller, ring)) {
                spirals.extend(Spiral::begin(puller, ring, depth));
            }
        }
    }
    spirals.into_iter().map(|spiral| [spiral.points, vec![spiral.exit.foot]].concat()).collect()
}

/// Whether the closed `ring` can be entered and left.
pub(super) fn has_gate(puller: &Puller, ring: &[Coord]) -> bool {
    Spiral::begin(puller, ring, 0).is_some()
}

impl Spiral {
    /// Once round `ring`, from the vertex with the cheapest ramps.
    fn begin(puller: &Puller, ring: &[Coord], depth: usize) -> Option<Self> {
        let count = ring.len().checked_sub(1)?;
        let gate = |index: usize| {
            let [before, at, after] = around(ring, index);
            let (entry, exit) = (ramp(puller, after, at, false)?, ramp(puller, before, at, true)?);
            // The bend at the gate is not driven.
            Some((entry.cost + exit.cost - bend_cost(puller, [before, at, after]), index, entry, exit))
        };
        let gates = (0..count).step_by(count.div_ceil(MOST_GATES).max(1)).filter_map(gate);
        let (_, index, entry, exit) = gates.min_by(|a, b| a.0.total_cmp(&b.0)).or_else(|| (0..count).find_map(gate))?;
        Some(Self { points: [&[entry.foot], &ring[index..count], &ring[..=index]].concat(), exit, depth })
    }

    fn end(&self) -> Coord {
        self.points[self.points.len() - 1]
    }

    /// Goes on round `ring`, if a leg leads there and a ramp from there.
    fn go_on(&mut self, puller: &Puller, ring: &[Coord]) -> bool {
        let (last, here, fine) = (self.points[self.points.len() - 2], self.end(), subdivided(ring, HOP_STEP));
        let objective = &puller.space.problem.objective;
        let mut hops: Vec<(f64, usize)> = Vec::new();
        for index in (0..fine.len() - 1).filter(|&index| (0.5..LONGEST_HOP).contains(&fine[index].distance(here))) {
            let [before, at, after] = around(&fine, index);
            let [from, to] = [(here, last), (at, after)].map(|(end, other)| afar(puller, end, other));
            hops.push((objective.of_polyline(&[from, here, at, to]) - bend_cost(puller, [before, at, after]), index));
        }
        hops.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index) in hops {
            let [before, at, after] = around(&fine, index);
            let is_clear = puller.turns(last, here, at) && puller.slides(here, at) && puller.turns(here, at, after);
            if let Some(exit) = is_clear.then(|| ramp(puller, before, at, true)).flatten() {
                self.points.extend(corners(&[&fine[index..fine.len() - 1], &fine[..=index]].concat()));
                (self.exit, self.depth) = (exit, self.depth + 1);
                return true;
            }
        }
        false
    }
}

/// A vertex of the closed `ring` between its neighbours.
fn around(ring: &[Coord], index: usize) -> [Coord; 3] {
    [ring[if index == 0 { ring.len() - 2 } else { index - 1 }], ring[index], ring[index + 1]]
}

/// A point in the direction of `towards` that is too far from `at` to share a bend there.
fn afar(puller: &Puller, at: Coord, towards: Coord) -> Coord {
    at + (towards - at).unit() * (puller.space.problem.objective.horizon() + 1.0)
}

/// What the bend at the middle point costs by itself.
fn bend_cost(puller: &Puller, [before, at, after]: [Coord; 3]) -> f64 {
    let [from, to] = [before, after].map(|other| afar(puller, at, other));
    puller.space.problem.objective.of_polyline(&[from, at, to]) - from.distance(at) - at.distance(to)
}

/// The cheapest ramp between the ground and `at`, where the lap goes on to or comes from `neighbour`.
fn ramp(puller: &Puller, neighbour: Coord, at: Coord, is_exit: bool) -> Option<Ramp> {
    let ground = &puller.space.ground;
    if ground.contains(at) {
        return Some(Ramp { foot: at, cost: 0.0 });
    }
    let inward = puller.space.problem.robot.edge_side.y * if is_exit { -1.0 } else { 1.0 };
    let mut best: Option<Ramp> = None;
    for angle in RAMP_ANGLES {
        let direction = (at - neighbour).unit().turned(heading(inward * angle));
        let Some(foot) = RAMP_LENGTHS.iter().map(|&length| at + direction * length).find(|&foot| ground.contains(foot))
        else {
            continue;
        };
        // The way to a ramp and back from it is about as long again.
        let cost = 2.0 * foot.distance(at) + bend_cost(puller, [neighbour, at, foot]);
        let is_clear = || match is_exit {
            true => puller.turns(neighbour, at, foot) && puller.slides(at, foot),
            false => puller.slides(foot, at) && puller.turns(foot, at, neighbour),
        };
        if best.is_none_or(|best| cost < best.cost) && is_clear() {
            best = Some(Ramp { foot, cost });
        }
    }
    best
}
