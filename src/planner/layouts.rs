//! Tours of one job, each from one choice of laps, wings and lane offsets.

use geo::{BooleanOps, BoundingRect, Coord, MultiPolygon, Polygon};

use super::job::{Job, Zone};
use super::tuning::{QUICKEST, Variant};
use crate::geometry::{HAIR, Vector, corners, offset, path_length, subdivided};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::settings::Method;
use crate::paper::tour::{Task, grid_tour};
use crate::passes::lanes::{Lane, Wing, best_angles, lane_price, shifted_lanes, wings};
use crate::passes::{Laps, Stroke, inner_passes, less_cut_by};
use crate::routing::{Order, join, sections};

/// What laps leave is a speck, to be cut by a detour and not by lanes, if it is no more than this across.
const SPECK: f64 = 0.8;
/// An inner pass runs this far inside the lap, give or take [`INNER_PASS_SMOOTHING`].
const INNER_PASS_DEPTH: f64 = 0.93;
const INNER_PASS_SMOOTHING: f64 = 0.06;

/// A lane that follows the edge of the ground has a vertex this often.
const EDGE_STEP: f64 = 2.0;

/// A grid tour is cut into about this many sections at most, so that putting the laps in stays quick.
const MOST_GRID_SECTIONS: f64 = 1_000.0;

/// One way to lay lanes inside laps.
pub(super) struct Layout<'a> {
    pub laps: &'a Laps,
    pub wings: Vec<Wing>,
    pub variant: Variant,
    pub start: Start,
}

/// What a tour was made from.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// Lanes of one direction.
    Lanes,
    /// Lanes in wings that chords between corners divide.
    Wings,
    /// Lanes whose directions the integer program chose on a grid.
    #[cfg(feature = "highs")]
    Grid,
    /// A tour of the paper's pieces on its grid of one cut width.
    Pieces,
}

impl Start {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lanes => "lanes",
            Self::Wings => "wings",
            #[cfg(feature = "highs")]
            Self::Grid => "grid",
            Self::Pieces => "pieces",
        }
    }
}

impl Job<'_> {
    /// A tour in near-linear time.
    pub fn first_path(&self, budget: &Budget) -> Result<Vec<Coord>> {
        let wings = self.parallel_wings(&self.laps.core, 1).swap_remove(0);
        let layout = Layout { laps: &self.laps, wings, variant: QUICKEST, start: Start::Lanes };
        let path = self.lane_path(&layout, 0.0, &budget.share(0.25));
        self.mended(path, budget)
    }

    /// What one more lane costs besides its length.
    pub fn lane_price(&self) -> f64 {
        lane_price(&self.space.problem.objective)
    }

    /// The ways to cover `core` with parallel lanes: up to `count` directions, or the one way that the zones allow.
    pub fn parallel_wings(&self, core: &MultiPolygon, count: usize) -> Vec<Vec<Wing>> {
        let price = self.lane_price();
        if self.zones.is_empty() {
            return best_angles(core, price, count)
                .into_iter()
                .map(|angle| vec![Wing { region: core.clone(), angle }])
                .collect();
        }
        let angle = |zone: &Zone, region: &MultiPolygon| {
            zone.angle.unwrap_or_else(|| best_angles(&self.whole_core(region), price, 1)[0])
                + self.settings.lane_angle_offset
        };
        let regions = shared_out(core, self.zones.iter().map(|zone| &zone.shape));
        vec![
            self.zones.iter().zip(regions).map(|(zone, region)| Wing { angle: angle(zone, &region), region }).collect(),
        ]
    }

    /// The ways to cover `core` in wings with directions of their own: by its shape, and by its mow areas.
    pub fn split_wings(&self, core: &MultiPolygon) -> Vec<Vec<Wing>> {
        if !self.zones.is_empty() {
            return Vec::new();
        }
        let price = self.lane_price();
        let wing = |region: MultiPolygon| Wing { angle: best_angles(&region, price, 1)[0], region };
        let parts = shared_out(core, self.plots.iter().map(|plot| &plot.shape));
        let by_plot = if parts.len() > 1 { parts.into_iter().map(wing).collect() } else { Vec::new() };
        [wings(core, price), by_plot].into_iter().filter(|split: &Vec<Wing>| split.len() > 1).collect()
    }

    /// The path through the laps and lanes of `layout`, ordered with `kicks` kicks for each stroke.
    pub fn lane_path(&self, layout: &Layout, kicks: f64, budget: &Budget) -> Vec<Coord> {
        let mut strokes = self.ordered(layout, &[], kicks, budget);
        if layout.variant.has_inner_passes && !budget.is_spent() {
            let inner = inner_passes(&strokes, &layout.laps.next_paths(INNER_PASS_DEPTH, INNER_PASS_SMOOTHING));
            if !inner.is_empty() {
                strokes = self.ordered(layout, &inner, kicks, budget);
            }
        }
        self.driven(strokes)
    }

    fn ordered(&self, layout: &Layout, inner: &[Stroke], kicks: f64, budget: &Budget) -> Vec<Stroke> {
        let ground = &self.space.ground;
        let mut strokes: Vec<Stroke> = layout
            .laps
            .paths
            .iter()
            .chain(inner)
            .flat_map(|path| sections(path, layout.variant.section_length))
            .collect();
        let has_laps = !strokes.is_empty() && self.whole_laps.is_empty();
        for wing in &layout.wings {
            let mut region = if inner.is_empty() { wing.region.clone() } else { less_cut_by(&wing.region, inner) };
            region.0.retain(|part| !(has_laps && is_speck(part)));
            let mut sets = shifted_lanes(&region, wing.angle, self.lane_price(), self.settings.lane_shift);
            let (_, set) = sets.swap_remove(layout.variant.offset_rank.min(sets.len() - 1));
            strokes.extend(set.into_iter().flat_map(|lane| self.on_ground(lane)));
        }
        let kicks = (kicks * strokes.len() as f64) as usize;
        let mut order = Order::new(strokes, self.ends, ground, self.space.problem.objective);
        order.improve(kicks, &mut budget.rng(layout.variant.offset_rank as u64), budget);
        order.strokes()
    }

    /// `lane` as far as it is on this lawn's ground. Where it runs just beside that, it follows the edge instead.
    fn on_ground(&self, [a, b]: Lane) -> Vec<Stroke> {
        let ground = &self.space.ground;
        if ground.is_clear(a, b) && self.has_in_its_room(a) {
            return vec![vec![a, b]];
        }
        let mut stretches = ground.stretches(a, b);
        stretches.retain(|stretch| self.has_in_its_room(stretch.0));
        if self.whole_laps.is_empty() || !self.space.problem.robot.cutter.is_centred() {
            return stretches.into_iter().map(|(a, b)| vec![a, b]).collect();
        }
        let mut points: Vec<Coord> = subdivided(&[a, b], EDGE_STEP).into_iter().map(|p| ground.nearest(p)).collect();
        points.retain(|&p| self.has_in_its_room(p));
        Some(corners(&ground.confine(&points))).filter(|stroke| stroke.len() > 1).into_iter().collect()
    }

    /// The base's path that takes the cutter along `strokes`.
    fn driven(&self, mut strokes: Vec<Stroke>) -> Vec<Coord> {
        let (cutter, ground) = (&self.space.problem.robot.cutter, &self.space.ground);
        if !cutter.is_centred() {
            let for_base = |leg: &[Coord]| {
                let shift = cutter.offset.turned((leg[1] - leg[0]).unit());
                ground.stretches(leg[0] - shift, leg[1] - shift).into_iter().map(|(a, b)| vec![a, b])
            };
            let shifted = |stroke: Stroke| {
                if stroke.len() == 1 { vec![stroke] } else { stroke.windows(2).flat_map(for_base).collect() }
            };
            strokes = strokes.into_iter().flat_map(shifted).collect();
            if self.ends.is_none() {
                strokes.pop_if(|last| last.len() == 1);
                strokes.extend(strokes.first().map(|first| vec![first[0]]));
            }
        }
        join(&strokes, ground)
    }

    /// The paper's pipeline on what the laps leave, kept on the ground, with the laps put in; and its grid's bound.
    pub fn grid_path(
        &self,
        method: Method,
        budget: &Budget,
        improved: &(dyn Fn(f64) + Sync),
    ) -> Result<(Vec<Coord>, Option<f64>)> {
        let ground = &self.space.ground;
        let (mut path, mut bound) = (Vec::new(), None);
        if !self.laps.core.0.is_empty() {
            let angle = (!self.zones.is_empty()).then(|| self.parallel_wings(&self.laps.core, 1)[0][0].angle);
            let task = Task { lawn: &self.laps.core, ground, method, turn_cost: self.turn_cost(), angle };
            let tour = grid_tour(&task, budget, improved)?;
            (path, bound) = (ground.confine(&tour.points), tour.grid_lower_bound);
            path.extend(path.first().and_then(|&first| ground.route(*path.last()?, first)).into_iter().flatten());
            path.dedup();
        }
        let strokes = if self.laps.paths.is_empty() && self.ends.is_none() {
            vec![path]
        } else {
            // Cut into sections, the laps and the grid tour join wherever they pass nearest.
            let length = (path_length(&path) / MOST_GRID_SECTIONS).max(6.0);
            let strokes = self.laps.paths.iter().chain([&path]).flat_map(|path| sections(path, length)).collect();
            let mut order = Order::new(strokes, self.ends, ground, self.space.problem.objective);
            order.improve(0, &mut budget.rng(0), &budget.unhurried());
            order.strokes()
        };
        Ok((self.mended(self.driven(strokes), budget)?, bound))
    }
}

/// `region` in one part for each of `shapes`. An earlier shape wins an overlap, and the last takes all that is left.
fn shared_out<'a>(region: &MultiPolygon, shapes: impl ExactSizeIterator<Item = &'a MultiPolygon>) -> Vec<MultiPolygon> {
    let (mut left, mut parts, earlier) = (region.clone(), Vec::new(), shapes.len().saturating_sub(1));
    for shape in shapes.take(earlier) {
        parts.push(left.intersection(&offset(shape, HAIR)));
        left = left.difference(shape);
    }
    parts.push(left);
    parts
}

fn is_speck(part: &Polygon) -> bool {
    part.bounding_rect().is_none_or(|bounds| bounds.min().distance(bounds.max()) <= SPECK)
}
