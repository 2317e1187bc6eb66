//! Finds the segments near a point or near another segment.

use geo::Coord;

use super::boxes::{Boxes, Piece};
use super::tolerance::NO_LENGTH;
use super::vector::{Vector, distance_to, nearest_on, xy};

/// Legs are not filed in pieces shorter than this.
const SHORTEST_PIECE: f64 = 32.0;

/// A fixed set of segments, known by their place in the order given.
pub(crate) struct SegmentIndex {
    segments: Vec<(Coord, Coord)>,
    tree: Boxes,
}

impl SegmentIndex {
    pub fn new(segments: impl IntoIterator<Item = (Coord, Coord)>) -> Self {
        Self::with_pieces(segments.into_iter().collect(), f64::INFINITY)
    }

    /// An index for the legs of a tour. A long slanted lane's box holds thousands of others, so lanes are filed in
    /// pieces, and a query may name one more than once.
    pub fn of_legs(legs: impl IntoIterator<Item = (Coord, Coord)>) -> Self {
        let legs: Vec<_> = legs.into_iter().collect();
        let total: f64 = legs.iter().map(|(a, b)| a.distance(*b)).sum();
        let longest = (total / (4 * legs.len().max(1)) as f64).max(SHORTEST_PIECE);
        Self::with_pieces(legs, longest)
    }

    fn with_pieces(segments: Vec<(Coord, Coord)>, longest: f64) -> Self {
        let mut entries = Vec::with_capacity(segments.len());
        for (index, &(a, b)) in segments.iter().enumerate() {
            let pieces = (a.distance(b) / longest).ceil().max(1.0);
            let stop = |piece: u32| a.lerp(b, f64::from(piece) / pieces);
            entries.extend((0..pieces as u32).map(|piece| Piece {
                from: stop(piece),
                to: stop(piece + 1),
                segment: index,
            }));
        }
        Self { tree: Boxes::new(entries), segments }
    }

    /// The segment at `index`.
    pub fn segment(&self, index: usize) -> (Coord, Coord) {
        self.segments[index]
    }

    /// Every segment within `reach` of `a`-`b`, and some that are a little farther.
    pub fn around(&self, a: Coord, b: Coord, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.tree.along(a, b, reach + 1e-9)
    }

    /// Every segment that meets a line through `apex` with a direction between the two unit vectors, and some others.
    pub fn in_wedge(&self, apex: Coord, directions: [Coord; 2]) -> impl Iterator<Item = usize> + '_ {
        self.tree.in_wedge(apex, directions, NO_LENGTH)
    }

    /// The segments within `reach` of `a`-`b`.
    pub fn within(&self, a: Coord, b: Coord, reach: f64) -> impl Iterator<Item = (Coord, Coord)> + '_ {
        let candidates = self.around(a, b, reach).map(|index| self.segments[index]);
        candidates.filter(move |&(p, q)| distance_between(a, b, p, q) <= reach)
    }

    /// Whether `a`-`b` crosses or touches a segment.
    pub fn is_crossed(&self, a: Coord, b: Coord) -> bool {
        self.around(a, b, 0.0).any(|index| crossing(a, b, self.segments[index].0, self.segments[index].1).is_some())
    }

    /// The segments in the order of their distance from `p`, each with its nearest point.
    pub fn by_distance(&self, p: Coord) -> impl Iterator<Item = (usize, Coord)> + '_ {
        self.tree.by_distance(p).map(move |index| {
            let (a, b) = self.segments[index];
            (index, nearest_on(p, a, b))
        })
    }

    /// The distance from `p` to the nearest segment.
    pub fn distance(&self, p: Coord) -> f64 {
        self.by_distance(p).next().map_or(f64::INFINITY, |(_, nearest)| nearest.distance(p))
    }

    /// Whether `p` is inside the closed rings that the segments form, by the even-odd rule.
    pub fn encloses(&self, p: Coord) -> bool {
        let Some((left, right)) = self.tree.span() else { return false };
        // A ray to either side will do, and the shorter meets fewer boxes.
        let is_rightward = right - p.x <= p.x - left;
        let outside = xy(if is_rightward { right.max(p.x) + 1.0 } else { left.min(p.x) - 1.0 }, p.y);
        let crossed = self.around(p, outside, 0.0).filter(|&index| {
            let (a, b) = self.segments[index];
            (a.y > p.y) != (b.y > p.y) && (p.x < a.x + (b.x - a.x) * (p.y - a.y) / (b.y - a.y)) == is_rightward
        });
        crossed.count() % 2 == 1
    }
}

/// The fraction of the way from `a` to `b` at which it meets `p`-`q`. Parallel segments never meet.
#[inline]
pub(crate) fn crossing(a: Coord, b: Coord, p: Coord, q: Coord) -> Option<f64> {
    let (side_a, side_b) = ((q - p).cross(a - p), (q - p).cross(b - p));
    let (side_p, side_q) = ((b - a).cross(p - a), (b - a).cross(q - a));
    // On one line all four sides are rounding noise, so the spans must overlap as well.
    let overlap = || (p - a).dot(q - a).min((p - b).dot(q - b)).min((a - p).dot(b - p)) <= 0.0;
    let is_steep = (side_a - side_b).abs() > 1e-9;
    (side_a != side_b && side_a * side_b <= 0.0 && side_p * side_q <= 0.0 && (is_steep || overlap()))
        .then(|| side_a / (side_a - side_b))
}

/// The distance between the segments `a`-`b` and `p`-`q`.
pub(crate) fn distance_between(a: Coord, b: Coord, p: Coord, q: Coord) -> f64 {
    if crossing(a, b, p, q).is_some() {
        return 0.0;
    }
    distance_to(a, p, q).min(distance_to(b, p, q)).min(distance_to(p, a, b)).min(distance_to(q, a, b))
}
