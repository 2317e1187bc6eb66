//! What a change gains, and the exact tests of whether the body fits and all is still cut.

use std::f64::consts::SQRT_2;

use geo::{Coord, MultiPolygon, Rect};

use super::chain::{Chain, Change};
use crate::freespace::Ground;
use crate::geometry::{RADIUS, ROUNDING, Sweep, Vector, distance_to, path_turning, xy};
use crate::motion::{Cutter, Objective, Path};
use crate::polish::cover::Turf;
use crate::polish::directions::Directions;
use crate::polish::draft::not_along;
use crate::polish::outline::LawnEdges;
use crate::polish::tuning::{
    ARC_CHORDS, KINK_PRICE, KINK_SHARE, LANE, LEAST_TRIM, SHORTEST_TRIMMED, TESTED_LENGTH, TIDY_VERTEX_PRICE,
};
use crate::problem::Collider;

/// Lanes that touch leave no crack for a cutter that is this much wider. It is far less than the verifier forgives.
const EXACT: f64 = 0.1 * ROUNDING;
/// Directions this close, in radians, differ by rounding.
const PARALLEL: f64 = 1e-9;

/// What a path must go on doing, in cut widths.
pub(crate) struct Trimming<'a> {
    /// What the path cuts of this stays cut.
    pub lawn: &'a MultiPolygon,
    pub ground: &'a Ground,
    /// The true body, where it may leave the ground.
    pub collider: Option<&'a Collider>,
    pub cutter: Cutter,
    pub objective: Objective,
    /// Steps at these places stay as they are.
    pub pinned: &'a [Coord],
    /// Whether its lanes keep their directions.
    pub keep_directions: bool,
    /// The share of the usual work to do, when the budget has no deadline.
    pub effort: f64,
}

pub(super) struct Judge<'a> {
    task: &'a Trimming<'a>,
    turf: Turf,
    outline: LawnEdges,
}

impl<'a> Judge<'a> {
    pub fn new(task: &'a Trimming<'a>, bounds: Rect) -> Self {
        Self { task, turf: Turf::new(task.lawn, Directions::Any, bounds), outline: LawnEdges::new(task.lawn, bounds) }
    }

    /// What the change saves, if that is worth having and the change is allowed. The cheapest tests come first.
    pub fn gain(&self, chain: &Chain, change: &Change) -> Option<f64> {
        let old: Vec<Coord> = change.old.iter().map(|&id| chain.step(id).at).collect();
        let new = [&old[..1], &change.new, &old[old.len() - 1..]].concat();
        if new.windows(2).any(|leg| leg[0].distance(leg[1]) < SHORTEST_TRIMMED) || !self.keeps_lanes(&old, &new) {
            return None;
        }
        let mut before = self.context(chain, change.old[0], Chain::previous);
        before.reverse();
        let after = self.context(chain, change.old[change.old.len() - 1], Chain::next);
        let [was, now] = [&old, &new].map(|middle| self.price(&[&before[..], middle, &after].concat()));
        if was - now < LEAST_TRIM {
            return None;
        }
        let steps = chain.changed(change);
        (self.cuts(chain, change, &steps) && self.fits(&steps)).then_some(was - now)
    }

    fn price(&self, polyline: &[Coord]) -> f64 {
        let objective = &self.task.objective;
        let free = objective.bends.map_or(0.0, |bends| KINK_SHARE * bends.gentle * objective.turn_cost);
        let kinks = if objective.bends.is_some() { KINK_PRICE * path_turning(polyline) } else { 0.0 };
        objective.of_polyline(polyline) + kinks + (TIDY_VERTEX_PRICE + free) * polyline.len() as f64
    }

    /// The positions beyond `id` whose cost a change up to there can alter.
    fn context(&self, chain: &Chain, id: usize, onward: fn(&Chain, usize) -> Option<usize>) -> Vec<Coord> {
        let (mut points, mut last, mut gone) = (Vec::new(), chain.step(id).at, 0.0);
        for other in std::iter::successors(onward(chain, id), |&other| onward(chain, other)) {
            points.push(chain.step(other).at);
            (last, gone) = (chain.step(other).at, gone + last.distance(chain.step(other).at));
            if gone > self.task.objective.horizon() {
                break;
            }
        }
        points
    }

    /// Whether every long new leg runs as an old one did, if lanes must.
    fn keeps_lanes(&self, old: &[Coord], new: &[Coord]) -> bool {
        let ran_so =
            |along: Coord| old.windows(2).any(|leg| (leg[1] - leg[0]).unit().cross(along.unit()).abs() < PARALLEL);
        !self.task.keep_directions
            || new.windows(2).map(|leg| leg[1] - leg[0]).all(|leg| leg.length() <= LANE || ran_so(leg))
    }

    /// Whether the body is clear on all of `steps` but the first drive and the last, which have not changed.
    fn fits(&self, steps: &Path) -> bool {
        let Trimming { ground, collider, .. } = self.task;
        (1..steps.len() - 1).all(|index| {
            let (at, [pivot, drive]) = (steps[index].at, steps.segments_at(index));
            let may_drive =
                || ground.is_clear(at, steps[index + 1].at) || collider.is_some_and(|body| body.holds_on(drive));
            (ground.contains(at) || collider.is_some_and(|body| body.holds_on(pivot)))
                && (index + 2 == steps.len() || may_drive())
        })
    }

    /// Whether `steps` and the rest of the chain cut all the lawn that the old steps cut.
    fn cuts(&self, chain: &Chain, change: &Change, steps: &Path) -> bool {
        let driven = (1..steps.len() - 1).filter(|&index| steps[index].blade);
        let new: Vec<Sweep> = driven.flat_map(|index| steps.sweeps_at(index, &self.task.cutter)).collect();
        let strips = self.given_up(chain, change, &new);
        let near = |strip: &Strip| {
            let (middle, reach) = (strip.ends[0].lerp(strip.ends[1], 0.5), (RADIUS + strip.extra) * SQRT_2 + RADIUS);
            let all = new.iter().copied().chain(chain.sweeps_near(strip.ends, reach, &change.old));
            let mut near: Vec<(f64, Sweep)> =
                all.map(|sweep| (distance_to(middle, sweep.from, sweep.to), sweep)).collect();
            near.retain(|(distance, _)| *distance <= reach + middle.distance(strip.ends[0]));
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            near.into_iter()
                .map(|(_, sweep)| Sweep::new(sweep.from, sweep.to, sweep.radius + EXACT))
                .collect::<Vec<_>>()
        };
        // Most trials fail, and a few points show that much sooner than the exact test.
        let mut sampled = Vec::with_capacity(strips.len());
        for strip in &strips {
            let sweeps = near(strip);
            if strip.samples().any(|p| !sweeps.iter().any(|sweep| sweep.contains(p)) && self.outline.contains(p)) {
                return false;
            }
            sampled.push(sweeps);
        }
        strips
            .iter()
            .zip(&sampled)
            .all(|(strip, sweeps)| self.turf.is_strip_cut(strip.ends, strip.along, strip.extra, sweeps))
    }

    /// Short strips that hold all that the old steps cut and the sweeps `new` may not.
    fn given_up(&self, chain: &Chain, change: &Change, new: &[Sweep]) -> Vec<Strip> {
        let kept: Vec<[Coord; 2]> =
            new.iter().filter(|sweep| sweep.radius == self.task.cutter.radius).map(|it| [it.from, it.to]).collect();
        let (mut strips, mut middles) = (Vec::new(), Vec::new());
        for &id in &change.old {
            let Some((drive, arc)) = chain.sweeps(id).split_last() else { continue };
            for chords in arc.chunks(ARC_CHORDS) {
                let is_kept =
                    |chord: &Sweep| new.iter().any(|it| it.from.distance(chord.from) + it.to.distance(chord.to) < 1e-9);
                if !chords.iter().all(is_kept) {
                    let (from, to) = (chords[0].from, chords[chords.len() - 1].to);
                    strips.push(Strip::new(
                        [from, to],
                        chords.iter().map(|it| distance_to(it.to, from, to)).fold(0.0, f64::max),
                    ));
                }
            }
            for [from, to] in not_along([drive.from, drive.to], &kept) {
                let parts = (from.distance(to) / TESTED_LENGTH).ceil().max(1.0) as usize;
                for part in 0..parts {
                    let strip = Strip::new([part, part + 1].map(|end| from.lerp(to, end as f64 / parts as f64)), 0.0);
                    if part == 0 || part + 1 == parts { &mut strips } else { &mut middles }.push(strip);
                }
            }
        }
        strips.append(&mut middles);
        strips
    }
}

/// The rectangle that reaches `extra` beyond the cut along a segment.
struct Strip {
    ends: [Coord; 2],
    along: Coord,
    extra: f64,
}

impl Strip {
    fn new(ends: [Coord; 2], extra: f64) -> Self {
        let along = if ends[0].distance(ends[1]) > 1e-9 { (ends[1] - ends[0]).unit() } else { xy(1.0, 0.0) };
        Self { ends, along, extra }
    }

    /// Points of it, most of them near its long sides.
    fn samples(&self) -> impl Iterator<Item = Coord> {
        let row =
            move |aside: f64| [0.0, 0.5, 1.0].map(|at| self.ends[0].lerp(self.ends[1], at) + self.along.perp() * aside);
        [0.99 * RADIUS, -0.99 * RADIUS, 0.0].into_iter().flat_map(row)
    }
}
