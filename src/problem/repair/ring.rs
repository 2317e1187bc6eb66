//! The repair of one recorded ring.

use std::collections::VecDeque;

use geo::{Area, BooleanOps, BoundingRect, Coord, LineString, MultiPolygon, Polygon, Rect, bool_ops::FillRule};

use crate::geometry::{Vector, distance_to, hull, path_turning, xy};
use crate::model::field::Point;

/// A spike narrower than this, in metres, has no width but for rounding.
const SPIKE_WIDTH: f64 = 1e-7;
/// A ring with fewer vertices is not thinned as a whole.
const FEWEST_JITTER_VERTICES: usize = 2_000;
/// Nor is a smooth ring with fewer than these.
const FEWEST_SMOOTH_VERTICES: usize = 10_000;
/// The mean turn at a vertex, in radians, above which a dense ring is jitter and not a smooth curve.
const JITTER_TURN: f64 = 0.05;
/// The sizes in metres of the runs of vertices that thinning may merge. It takes the first that is enough.
const RUN_SIZES: [f64; 3] = [0.1, 0.2, 0.4];
const FEWEST_VERTICES_A_RUN: usize = 8;
const FEWEST_RUNS: usize = 4;
/// A run with this many vertices is merged in any ring.
const FEWEST_CLOUD_VERTICES: usize = 200;
/// Loops smaller than this, in m², that a crossing cuts off a lawn are dropped.
const SMALLEST_LOOP: f64 = 0.01;

/// Which way a repair errs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// Only what the ring surely encloses: for ground that the mower may drive on.
    Inner,
    /// All that the ring may enclose: for ground that it must avoid.
    Outer,
}

impl Side {
    pub fn outer_if(condition: bool) -> Self {
        if condition { Self::Outer } else { Self::Inner }
    }
}

/// A ring with no repeated points and no spikes, anticlockwise from its least corner.
pub(super) struct Ring {
    pub corners: Vec<Coord>,
    /// The hulls of the runs of jitter that `corners` passes over. The recorded ring lies within them.
    jitter: Vec<Polygon>,
    pub repeated_points: usize,
    pub spike_tips: Vec<Coord>,
    /// The vertices that thinning removed.
    pub thinned: usize,
}

impl Ring {
    pub fn of(points: &[Point]) -> Self {
        let mut corners: Vec<Coord> = points.iter().map(|point| point.coord()).collect();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        let recorded = corners.len();
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        let repeated_points = recorded - corners.len();
        let (mut corners, spike_tips) = without_spikes(corners);
        standardise(&mut corners);
        let mut ring = Self { corners, jitter: Vec::new(), repeated_points, spike_tips, thinned: 0 };
        ring.thin();
        ring
    }

    /// What the ring encloses, with `side` for its crossings and `jitter_side` for its jitter. Empty if it is flat.
    pub fn fill(&self, crosses_itself: bool, side: Side, jitter_side: Side) -> MultiPolygon {
        if self.corners.len() < 3 {
            return MultiPolygon::empty();
        }
        let ring = polygon(self.corners.clone());
        if !crosses_itself && self.jitter.is_empty() {
            return ring.into();
        }
        let filled = |rule| ring.union_with_fill_rule(&MultiPolygon::empty(), rule);
        let with_jitter = |shape: MultiPolygon| match jitter_side {
            Side::Inner => shape.difference(&union(self.jitter.clone())),
            Side::Outer => shape.union(&union(self.jitter.clone())),
        };
        let wound = filled(FillRule::NonZero);
        if side == Side::Outer {
            return with_pockets_filled(&with_jitter(wound));
        }
        // A loop that is wound twice may have gone round a tree, unless the whole outline was driven twice.
        let odd = filled(FillRule::EvenOdd);
        let parts = with_jitter(if odd.unsigned_area() < 0.5 * wound.unsigned_area() { wound } else { odd });
        let smallest = SMALLEST_LOOP.min(0.01 * parts.unsigned_area());
        parts.into_iter().filter(|part| part.unsigned_area() >= smallest).collect()
    }

    /// Replaces short runs of many vertices by their chords. A run and its chord both lie in the run's hull, so nothing
    /// outside the hulls changes sides.
    fn thin(&mut self) {
        let count = self.corners.len();
        let is_jittery = path_turning(&self.corners) > JITTER_TURN * count as f64;
        let sizes = match count {
            ..FEWEST_CLOUD_VERTICES => return,
            FEWEST_JITTER_VERTICES.. if is_jittery => &RUN_SIZES[..],
            FEWEST_SMOOTH_VERTICES.. => &RUN_SIZES[..1],
            _ => &[],
        };
        let closed = [&self.corners[..], &self.corners[..1]].concat();
        let is_enough = |runs: &Vec<&[Coord]>| runs.len() <= count / FEWEST_VERTICES_A_RUN;
        let runs = sizes.iter().map(|size| runs(&closed, *size)).find(is_enough).unwrap_or_else(|| clouds(&closed));
        if (FEWEST_RUNS..count).contains(&runs.len()) {
            let hulls = runs.iter().filter(|run| run.len() > 2).map(|run| hull(run.iter().copied()));
            self.jitter = hulls.filter(|corners| corners.len() > 2).map(polygon).collect();
            self.corners = runs.iter().map(|run| run[0]).collect();
            self.thinned = count - runs.len();
        }
    }
}

/// The union of polygons that all wind the same way. Unlike `geo::unary_union`, it does not stake the whole result on
/// the winding of the first, which may be a sliver.
pub(super) fn union(parts: impl IntoIterator<Item = Polygon>) -> MultiPolygon {
    let parts: MultiPolygon = parts.into_iter().collect();
    if parts.0.len() < 2 { parts } else { parts.union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero) }
}

fn polygon(corners: Vec<Coord>) -> Polygon {
    Polygon::new(LineString(corners), Vec::new())
}

/// Splits a path into runs that share their ends. Each is one edge, or stays within `size` of its first point.
fn runs(path: &[Coord], size: f64) -> Vec<&[Coord]> {
    let (mut runs, mut rest) = (Vec::new(), path);
    while rest.len() > 1 {
        let near = rest.iter().take_while(|point| point.distance(rest[0]) <= size).count().max(2);
        runs.push(&rest[..near]);
        rest = &rest[near - 1..];
    }
    runs
}

/// Splits a path into single edges, and the clouds that a robot records while it stands still.
fn clouds(path: &[Coord]) -> Vec<&[Coord]> {
    let runs = runs(path, RUN_SIZES[0]).into_iter();
    runs.flat_map(|run| run.windows(if run.len() < FEWEST_CLOUD_VERTICES { 2 } else { run.len() })).collect()
}

/// Whether the way from `before` to `tip` is retraced on the way to `after`.
fn is_spike(before: Coord, tip: Coord, after: Coord) -> bool {
    (before - tip).dot(after - tip) > 0.0
        && distance_to(after, before, tip).min(distance_to(before, after, tip)) < SPIKE_WIDTH
}

/// The corners that remain, and the tips that were removed.
fn without_spikes(corners: Vec<Coord>) -> (Vec<Coord>, Vec<Coord>) {
    let mut tips = Vec::new();
    let mut add = |kept: &mut VecDeque<Coord>, next: Coord| {
        while kept.len() > 1 && is_spike(kept[kept.len() - 2], kept[kept.len() - 1], next) {
            tips.extend(kept.pop_back());
        }
        if kept.back() != Some(&next) {
            kept.push_back(next);
        }
    };
    let mut kept = VecDeque::new();
    for corner in corners {
        add(&mut kept, corner);
    }
    // Carry corners over the seam until it, too, is clean.
    let mut clean = 0;
    while clean < 2 && kept.len() > 2 {
        let count = kept.len();
        if let Some(first) = kept.pop_front() {
            add(&mut kept, first);
        }
        clean = if kept.len() == count { clean + 1 } else { 0 };
    }
    (kept.into(), tips)
}

/// Makes equal rings equal lists, so that neither the winding nor the first vertex changes a plan.
fn standardise(corners: &mut [Coord]) {
    if polygon(corners.to_vec()).signed_area() < 0.0 {
        corners.reverse();
    }
    let order = |a: Coord, b: Coord| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y));
    let least = (0..corners.len()).min_by(|a, b| order(corners[*a], corners[*b]));
    corners.rotate_left(least.unwrap_or(0));
}

/// `shape` with all that it shuts off from the outside, also where its parts only touch.
fn with_pockets_filled(shape: &MultiPolygon) -> MultiPolygon {
    let Some(bounds) = shape.bounding_rect() else { return MultiPolygon::empty() };
    let pad = xy(1.0, 1.0) * (0.1 * bounds.width().max(bounds.height()));
    let frame = Rect::new(bounds.min() - pad, bounds.max() + pad).to_polygon();
    let is_pocket = |part: &Polygon| part.exterior().coords().all(|c| c.x > bounds.min().x - 0.5 * pad.x);
    shape.union(&frame.difference(shape).into_iter().filter(is_pocket).collect::<MultiPolygon>())
}
