//! Strokes, and the links between their ends.

use std::collections::HashMap;

use geo::Coord;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::freespace::Ground;
use crate::geometry::{NO_LENGTH, Vector, corners, subdivided, turn_between};
use crate::motion::Objective;
use crate::passes::Stroke;

/// How many of the nearest ends a link may lead to in the search.
const NEIGHBOURS: usize = 8;
const FAR_NEIGHBOURS: usize = 5;
/// The cost of a link that does not exist.
const NO_WAY: f64 = 1e9;

/// `path` as strokes about `length` long, so that a tour may leave it between them.
pub(crate) fn sections(path: &[Coord], length: f64) -> Vec<Stroke> {
    let mut strokes = vec![Stroke::new()];
    let mut driven = 0.0;
    for leg in subdivided(path, length).windows(2) {
        if driven >= 0.6 * length {
            strokes.push(Stroke::new());
            driven = 0.0;
        }
        let stroke = strokes.last_mut().expect("there is always a stroke");
        stroke.extend(if stroke.is_empty() { leg } else { &leg[1..] });
        driven += leg[0].distance(leg[1]);
    }
    strokes.retain(|stroke| !stroke.is_empty());
    strokes
}

/// `strokes` one after another, joined by shortest paths. A stroke that cannot be reached is left out.
pub(crate) fn join(strokes: &[Stroke], ground: &Ground) -> Vec<Coord> {
    let mut path: Vec<Coord> = Vec::new();
    for stroke in strokes.iter().filter(|stroke| !stroke.is_empty()) {
        if let Some(link) = ground.route(path.last().copied().unwrap_or(stroke[0]), stroke[0]) {
            path.extend(link);
            path.extend(stroke);
        }
    }
    path.dedup_by(|next, kept| next.distance(*kept) < NO_LENGTH);
    corners(&path)
}

/// The first of `points`, up to the first that is more than `length` along them.
fn leading(points: impl Iterator<Item = Coord>, length: f64) -> Vec<Coord> {
    let (mut taken, mut gone) = (Vec::<Coord>::new(), 0.0);
    for point in points {
        gone += taken.last().map_or(0.0, |last| last.distance(point));
        taken.push(point);
        if gone > length {
            break;
        }
    }
    taken
}

/// The costs of going from one stroke's end to another's. Stroke `k` has the ends `2k` and `2k + 1`.
pub(super) struct Links<'a> {
    ground: &'a Ground,
    objective: Objective,
    /// Each end's position, and the direction in which its stroke runs out there.
    ends: Vec<(Coord, Coord)>,
    /// For each end, the stretch of its stroke that a bend there slows, from the end inwards, and what that costs alone.
    tails: Vec<(Vec<Coord>, f64)>,
    /// The end of a path that may stop anywhere. A link to it is free.
    anywhere: Option<usize>,
    known: HashMap<(usize, usize), f64>,
    neighbours: Vec<Vec<(usize, f64)>>,
    tree: RTree<GeomWithData<[f64; 2], usize>>,
}

impl<'a> Links<'a> {
    /// `is_driven` says for each stroke whether the turns onto and off it count.
    pub fn new(
        strokes: &[Stroke],
        is_driven: impl Fn(usize) -> bool,
        anywhere: Option<usize>,
        ground: &'a Ground,
        objective: Objective,
    ) -> Self {
        let both_ends = |(index, stroke): (usize, &Stroke)| {
            let last = stroke.len() - 1;
            let weight = if is_driven(index) { 1.0 } else { 0.0 };
            [(0, last.min(1)), (last, last.saturating_sub(1))]
                .map(|(end, inner)| (stroke[end], (stroke[end] - stroke[inner]) * weight))
        };
        let ends: Vec<_> = strokes.iter().enumerate().flat_map(both_ends).collect();
        let tree = RTree::bulk_load(
            ends.iter().enumerate().map(|(end, (at, _))| GeomWithData::new((*at).into(), end)).collect(),
        );
        let tail = |end: usize| {
            let (stroke, most) = (strokes[end / 2].iter().copied(), if is_driven(end / 2) { usize::MAX } else { 1 });
            let tail = match end % 2 {
                0 => leading(stroke.take(most), objective.horizon()),
                _ => leading(stroke.rev().take(most), objective.horizon()),
            };
            let cost = objective.of_polyline(&tail);
            (tail, cost)
        };
        let tails = (0..ends.len()).map(tail).collect();
        Self {
            ground,
            objective,
            tails,
            anywhere,
            neighbours: vec![Vec::new(); ends.len()],
            ends,
            known: HashMap::new(),
            tree,
        }
    }

    pub fn at(&self, end: usize) -> Coord {
        self.ends[end].0
    }

    fn is_free(&self, a: usize, b: usize) -> bool {
        self.anywhere.is_some_and(|end| end == a || end == b)
    }

    /// The distance that a link spans.
    pub fn span(&self, a: usize, b: usize) -> f64 {
        if self.is_free(a, b) { 0.0 } else { self.at(a).distance(self.at(b)) }
    }

    /// A tree of all the ends.
    pub fn tree(&self) -> RTree<GeomWithData<[f64; 2], usize>> {
        self.tree.clone()
    }

    /// No more than the [`cost`](Self::cost) of a straight link, and much quicker.
    pub fn least_cost(&self, a: usize, b: usize) -> f64 {
        let Objective { turn_cost, bends } = self.objective;
        let turning = if turn_cost > 0.0 { turn_between(self.ends[a].1, -self.ends[b].1) } else { 0.0 };
        // A straight link has two turns, and each has some of it free.
        let free = bends.map_or(0.0, |bends| 2.0 * bends.gentle);
        self.span(a, b) + turn_cost * (turning - free).max(0.0)
    }

    pub fn cost(&mut self, a: usize, b: usize) -> f64 {
        if self.is_free(a, b) {
            return 0.0;
        }
        let (a, b) = (a.min(b), a.max(b));
        let (from, to) = (self.at(a), self.at(b));
        let ((out, out_cost), (back, back_cost)) = (&self.tails[a], &self.tails[b]);
        *self.known.entry((a, b)).or_insert_with(|| {
            let Some(link) = self.ground.route(from, to) else { return NO_WAY };
            let whole: Vec<Coord> = out[1..].iter().rev().chain(&link).chain(&back[1..]).copied().collect();
            self.objective.of_polyline(&whole) - out_cost - back_cost
        })
    }

    /// Lets each of `ends` link to the nearest of the others, however far off they are, or end an open path.
    pub fn introduce(&mut self, ends: &[usize]) {
        let tree = RTree::bulk_load(
            ends.iter().map(|&end| GeomWithData::<[f64; 2], _>::new(self.at(end).into(), end)).collect(),
        );
        for &end in ends {
            self.neighbour(end, 0);
            let others = tree.nearest_neighbor_iter(self.at(end).into()).map(|entry| entry.data);
            let others = self.anywhere.into_iter().chain(others).filter(|other| other / 2 != end / 2);
            for other in others.take(FAR_NEIGHBOURS).collect::<Vec<_>>() {
                if !self.neighbours[end].iter().any(|known| known.0 == other) {
                    let cost = self.cost(end, other);
                    let rank = self.neighbours[end].partition_point(|known| known.1 <= cost);
                    self.neighbours[end].insert(rank, (other, cost));
                }
            }
        }
    }

    /// The `rank`th cheapest of the ends near `end`, with its cost.
    pub fn neighbour(&mut self, end: usize, rank: usize) -> Option<(usize, f64)> {
        if self.neighbours[end].is_empty() {
            let others = self.tree.nearest_neighbor_iter(self.at(end).into()).map(|entry| entry.data);
            let near: Vec<_> = others.filter(|other| other / 2 != end / 2).take(2 * NEIGHBOURS).collect();
            let is_clear = |other: &usize| self.ground.is_clear(self.at(end), self.at(*other));
            // A way round a wall is slow to find, so only the very nearest ends get one.
            let near: Vec<_> =
                near.iter().take(4).chain(near.iter().skip(4).filter(|other| is_clear(other))).copied().collect();
            let mut costed: Vec<_> = near.into_iter().map(|other| (other, self.cost(end, other))).collect();
            costed.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            costed.truncate(NEIGHBOURS);
            self.neighbours[end] = costed;
        }
        self.neighbours[end].get(rank).copied()
    }
}
