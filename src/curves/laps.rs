//! The laps of one lawn, level by level, and the grass that each level leaves.

use std::collections::BTreeMap;

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{
    Area, BooleanOps, Buffer, Coord, LineString, MultiLineString, MultiPolygon, Orient, Polygon, Simplify, unary_union,
};
use rayon::prelude::*;

use super::lap_guide::{IsNeeded, lap};
use super::lawns::{Lawn, is_reached};
use super::workshop::Workshop;
use crate::geometry::{
    HAIR, RADIUS, SegmentIndex, Sweep, Vector, crossing, edge_index, offset, ring_area, rings, sides,
};
use crate::motion::Path;

/// The outline of the uncut grass may move this far to lose vertices.
const SMOOTHING: f64 = 0.0004;
/// A smaller piece of uncut grass, in square cut widths, gets no lap of its own.
const SMALLEST_LAPPED: f64 = 2.0;
/// Grass that lies against the wall is asked for as far as a disc of this share of the radius rolls.
const ROLLED: f64 = 0.75;
/// What an earlier run has cut is drawn this much wider, so that no hairline is left between two of its lanes.
const CUT_BEFORE: f64 = 0.004;
/// Sweeps are drawn together if what they lack of the cutter's radius rounds up to the same power of this.
const NARROWING: f64 = 3.0;

/// One lap along each edge.
pub(super) struct Level {
    pub paths: Vec<Path>,
    /// What this level and those before it leave of the grass that is wanted.
    pub left: MultiPolygon,
}

/// The laps of a lawn so far.
pub(super) struct Laps<'a> {
    shop: &'a Workshop<'a>,
    lawn: &'a Lawn<'a>,
    /// The grass that the tour tries to cut: all that is promised, and whatever else the first laps enclose.
    pub wanted: MultiPolygon,
    /// What is left to laps and lanes before the first lap.
    uncut: MultiPolygon,
    pub levels: Vec<Level>,
}

impl<'a> Laps<'a> {
    /// With the first level, unless the lawn is to have no lap. `done` is cut already.
    pub fn new(shop: &'a Workshop<'a>, lawn: &'a Lawn<'a>, done: &[Sweep]) -> Self {
        let (problem, wish) = (shop.problem(), lawn.plot.laps);
        if shop.clearway().is_anywhere() {
            let uncut = less_swept(&lawn.base, done, CUT_BEFORE);
            return Self { shop, lawn, wanted: lawn.base.clone(), uncut, levels: Vec::new() };
        }
        let cut_before = SegmentIndex::of_legs(done.iter().map(|sweep| (sweep.from, sweep.to)));
        let aside = problem.robot.cutter.offset.dot(problem.robot.edge_side);
        let is_uncut = |at: Coord, inward: Coord| done.is_empty() || cut_before.distance(at - inward * aside) > 0.25;
        let mut laps =
            Self { shop, lawn, wanted: MultiPolygon::empty(), uncut: MultiPolygon::empty(), levels: Vec::new() };
        let paths = laps.along(&lawn.base, false, &is_uncut);

        let inside = less_swept(&less_swept(&lawn.base, done, CUT_BEFORE), &laps.sweeps(&paths), 0.0);
        let promised = problem.lawn.intersection(&offset(&lawn.base, problem.robot.longest_reach()));
        let promised = promised.intersection(&problem.site.grass.difference(&shop.clearway().ground).union(&lawn.base));
        laps.wanted = if wish.skips_lanes { promised } else { laps.within_reach(inside).union(&promised) };
        // Where there is no lap the lanes go as far as their turns allow, which is beyond what must be cut.
        laps.uncut = less_swept(if wish.leaves_out_anything() { &lawn.base } else { &laps.wanted }, done, CUT_BEFORE);
        if wish.edge != Some(0) || wish.obstacles != Some(0) {
            let left = less_swept(&laps.uncut, &laps.sweeps(&paths), 0.0);
            laps.levels.push(Level { paths, left });
        }
        laps
    }

    /// `inside` without the corners and the dead ends that lie beyond the first laps.
    fn within_reach(&self, inside: MultiPolygon) -> MultiPolygon {
        let (shop, radius, wish) = (self.shop, self.shop.steering().radius, self.lawn.plot.laps);
        let walls = edge_index(&self.lawn.base);
        let touches =
            |part: &Polygon| rings(&part.clone().into()).flatten().any(|&corner| walls.distance(corner) < 10.0 * HAIR);
        let (beyond, enclosed): (Vec<Polygon>, Vec<Polygon>) = inside.into_iter().partition(touches);
        let mut centres = offset(&self.lawn.base, -radius);
        centres.0.retain(|part| is_reached(shop, &part.clone().into()));
        // With no lap the turns cut the rim as they come, and what lies between them stays.
        let rolled = if wish.leaves_out_anything() {
            radius - shop.problem().robot.rim_without_a_lap()
        } else {
            ROLLED * radius
        };
        MultiPolygon(beyond).intersection(&offset(&centres, rolled)).union(&MultiPolygon(enclosed))
    }

    /// What the first `count` levels leave.
    pub fn left(&self, count: usize) -> &MultiPolygon {
        count.min(self.levels.len()).checked_sub(1).map_or(&self.uncut, |level| &self.levels[level].left)
    }

    /// Adds a level, unless nothing is left that a lap would cut. Without `round_islands` it only runs along the
    /// outer edges of what is left, since a lap round an island makes its edge longer.
    pub fn deepen(&mut self, round_islands: bool) -> bool {
        let left = self.left(self.levels.len());
        let lapped =
            |part: &Polygon| if round_islands { part.clone() } else { Polygon::new(part.exterior().clone(), vec![]) };
        let large: MultiPolygon =
            left.iter().filter(|part| part.unsigned_area() > SMALLEST_LAPPED).map(lapped).collect();
        let paths = self.along(&large, true, &|_, _| true);
        let rest = less_swept(left, &self.sweeps(&paths), 0.0);
        let is_worthwhile = rest.unsigned_area() < left.unsigned_area() - SMALLEST_LAPPED / 2.0;
        self.levels.extend(is_worthwhile.then_some(Level { paths, left: rest }));
        is_worthwhile
    }

    fn sweeps(&self, paths: &[Path]) -> Vec<Sweep> {
        paths.iter().flat_map(|path| self.shop.sweeps(path)).collect()
    }

    /// The laps of the next level along the rings of `region`.
    fn along(&self, region: &MultiPolygon, is_inner: bool, is_needed: IsNeeded) -> Vec<Path> {
        let (shop, wish, level) = (self.shop, self.lawn.plot.laps, self.levels.len() as u32);
        let direction = if shop.problem().robot.edge_side.y > 0.0 { Direction::Reversed } else { Direction::Default };
        let region = if is_inner { region.simplify(SMOOTHING) } else { region.clone() }.orient(direction);
        let outline = edge_index(&region);
        let outer = SegmentIndex::new(self.lawn.base.iter().flat_map(|part| sides(&part.exterior().0)));
        let obstacles =
            SegmentIndex::new(self.lawn.base.iter().flat_map(Polygon::interiors).flat_map(|ring| sides(&ring.0)));
        let is_wished = |at: Coord| {
            let is_by_the_edge = wish.edge == wish.obstacles || outer.distance(at) <= obstacles.distance(at);
            if is_by_the_edge { wish.edge } else { wish.obstacles }.is_none_or(|count| level < count)
        };
        let is_needed = |at: Coord, inward: Coord| {
            is_wished(at) && is_needed(at, inward) && !(is_inner && is_second_side(&outline, at, inward * 2.0 * RADIUS))
        };
        let rings: Vec<&[Coord]> = rings(&region).filter(|ring| ring_area(ring).abs() > HAIR).collect();
        let laps = rings.par_iter().map(|ring| lap(shop, ring, is_inner, &is_needed));
        let laps: Vec<Path> =
            laps.flat_map_iter(|paths| if is_inner { paths } else { joined_up(shop, paths) }).collect();
        laps.into_iter().map(|path| shop.bladed(path)).collect()
    }
}

/// Whether the grass at `at` is a strip no wider than `across`, which one pass cuts as it follows the other side.
fn is_second_side(outline: &SegmentIndex, at: Coord, across: Coord) -> bool {
    let (from, to) = (at + across * 1e-3, at + across * 0.95);
    let own = outline.by_distance(at).next().map_or(0, |(side, _)| side);
    let is_opposite = |side: usize| {
        let (a, b) = outline.segment(side);
        crossing(from, to, a, b).is_some() && (b - a).unit().dot(across.unit()).abs() < 0.5
    };
    outline.around(from, to, 0.0).any(|side| side < own && is_opposite(side))
}

/// The stretches of one lap, with those joined that a dead end or a corner has parted.
fn joined_up(shop: &Workshop, stretches: Vec<Path>) -> Vec<Path> {
    let limit = 3.0 * shop.steering().circle_cost().max(4.0);
    let bridge = |from: &Path, to: &Path| {
        shop.curved.link(from.last_pose(), to.first_pose(), limit).filter(|link| shop.cost(link) < limit)
    };
    let mut joined: Vec<Path> = Vec::new();
    for stretch in stretches {
        match joined.last_mut().and_then(|last| Some((bridge(last, &stretch)?, last))) {
            Some((link, last)) => [link, stretch].iter().for_each(|more| last.join(more)),
            None => joined.push(stretch),
        }
    }
    if let Some(link) = joined.last().and_then(|last| bridge(last, &joined[0])) {
        let first = if joined.len() > 1 { joined.remove(0) } else { Path::default() };
        joined.last_mut().into_iter().for_each(|last| [&link, &first].iter().for_each(|more| last.join(more)));
    }
    joined
}

/// `region` without `sweeps`, which are drawn `wider` than they are.
fn less_swept(region: &MultiPolygon, sweeps: &[Sweep], wider: f64) -> MultiPolygon {
    let loss = |sweep: &Sweep| (RADIUS - sweep.radius).max(0.0) + 2.0 * HAIR;
    let class = |sweep: &Sweep| (loss(sweep) / (2.0 * HAIR)).log(NARROWING).ceil() as i32;
    let mut classes: BTreeMap<i32, (f64, Vec<LineString>)> = BTreeMap::new();
    for run in sweeps.chunk_by(|a, b| a.to.distance(b.from) < HAIR / 10.0 && class(a) == class(b)) {
        let (most, lines) = classes.entry(class(&run[0])).or_default();
        *most = run.iter().map(loss).fold(*most, f64::max);
        lines.push(run.iter().map(|sweep| sweep.from).chain([run[run.len() - 1].to]).collect());
    }
    let drawn = |(loss, lines): (f64, Vec<LineString>)| {
        let style =
            BufferStyle::new(RADIUS - loss + wider).line_join(LineJoin::Round(0.25)).line_cap(LineCap::Round(0.25));
        MultiLineString(lines).buffer_with_style(style)
    };
    let swept: Vec<MultiPolygon> = classes.into_values().map(drawn).collect();
    if swept.is_empty() { region.clone() } else { region.difference(&unary_union(&swept)) }
}
