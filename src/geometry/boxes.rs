//! A bounding volume hierarchy over segments that never change, split at the median and stored in one array.
//!
//! Most of a plan's time goes into its queries, which allocate nothing and read memory nearly in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo::Coord;

use super::vector::{Vector, distance_to, xy};

/// The most pieces in a leaf. Testing a few is quicker than another level of boxes.
const LEAF: usize = 6;

/// A segment or a part of one, and the number of that segment.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub from: Coord,
    pub to: Coord,
    pub segment: usize,
}

#[derive(Clone, Copy)]
struct Bounds {
    centre: Coord,
    /// Half the width and the height.
    half: Coord,
}

struct Node {
    bounds: Bounds,
    /// Its pieces. With more than a leaf's, its first child follows it.
    first: usize,
    count: usize,
    /// The node after all that are below it.
    skip: usize,
}

pub(super) struct Boxes {
    nodes: Vec<Node>,
    pieces: Vec<Piece>,
}

impl Boxes {
    pub fn new(mut pieces: Vec<Piece>) -> Self {
        let mut nodes = Vec::with_capacity(pieces.len() / 2 + 1);
        if !pieces.is_empty() {
            build(&mut pieces, 0, &mut nodes);
        }
        Self { nodes, pieces }
    }

    /// The least and the greatest x of all pieces, if there are any.
    pub fn span(&self) -> Option<(f64, f64)> {
        self.nodes.first().map(|Node { bounds, .. }| (bounds.centre.x - bounds.half.x, bounds.centre.x + bounds.half.x))
    }

    /// The segments of the pieces whose boxes `a`-`b` may touch when it is thickened by `reach`.
    pub fn along(&self, a: Coord, b: Coord, reach: f64) -> impl Iterator<Item = usize> + '_ {
        let (middle, half) = ((a + b) / 2.0, (b - a) / 2.0);
        let (run, rise) = (half.x.abs(), half.y.abs());
        self.touching(move |bounds| {
            let (apart, size) = (bounds.centre - middle, bounds.half + xy(reach, reach));
            apart.x.abs() <= size.x + run
                && apart.y.abs() <= size.y + rise
                && half.cross(apart).abs() <= size.x * rise + size.y * run
        })
    }

    /// The segments of the pieces whose boxes may come within `reach` of a line through `apex` whose direction lies
    /// between the unit vectors `first` and `last`.
    pub fn in_wedge(&self, apex: Coord, [first, last]: [Coord; 2], reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.touching(move |Bounds { centre, half }| {
            let [(before, its_play), (after, play)] =
                [first, last].map(|line| (line.cross(centre - apex), line.x.abs() * half.y + line.y.abs() * half.x));
            (before - its_play).min(after - play) <= reach && (before + its_play).max(after + play) >= -reach
        })
    }

    /// The segments of the pieces whose boxes pass `touches`, which must also pass every box around such a box.
    fn touching<'a>(&'a self, touches: impl Fn(Bounds) -> bool + 'a) -> impl Iterator<Item = usize> + 'a {
        let (mut next, mut leaf) = (0, self.pieces[..0].iter());
        std::iter::from_fn(move || {
            loop {
                if let Some(piece) = leaf.find(|piece| touches(piece.bounds())) {
                    return Some(piece.segment);
                }
                let node = self.nodes.get(next)?;
                let is_touched = touches(node.bounds);
                if is_touched && node.count <= LEAF {
                    leaf = self.pieces[node.first..][..node.count].iter();
                }
                next = if is_touched { next + 1 } else { node.skip };
            }
        })
    }

    /// The segments of all pieces, in the order of the pieces' distance from `p`: a best-first search.
    pub fn by_distance(&self, p: Coord) -> impl Iterator<Item = usize> + '_ {
        // Each entry is a distance, whose bits order as it does; whether it is a node and not a piece; and its index.
        let mut open: BinaryHeap<_> = self.nodes.first().map(|_| Reverse((0, true, 0))).into_iter().collect();
        std::iter::from_fn(move || {
            loop {
                let Reverse((_, is_node, index)) = open.pop()?;
                if !is_node {
                    return Some(self.pieces[index].segment);
                }
                let Node { first, count, .. } = self.nodes[index];
                if count <= LEAF {
                    let distance = |piece: usize| distance_to(p, self.pieces[piece].from, self.pieces[piece].to);
                    open.extend((first..first + count).map(|piece| Reverse((distance(piece).to_bits(), false, piece))));
                } else {
                    let children = [index + 1, self.nodes[index + 1].skip];
                    open.extend(
                        children.map(|child| Reverse((self.nodes[child].bounds.distance(p).to_bits(), true, child))),
                    );
                }
            }
        })
    }
}

/// Adds the nodes over `pieces`, which begin at `first` in the whole array, and returns their least and greatest corner.
fn build(pieces: &mut [Piece], first: usize, nodes: &mut Vec<Node>) -> [Coord; 2] {
    let (own, count) = (nodes.len(), pieces.len());
    nodes.push(Node { bounds: pieces[0].bounds(), first, count, skip: 0 });
    let [low, high] = if count <= LEAF {
        corners(pieces.iter().flat_map(|piece| [piece.from, piece.to]))
    } else {
        let [low, high] = corners(pieces.iter().map(|piece| piece.from + piece.to));
        if high.x - low.x > high.y - low.y {
            pieces.select_nth_unstable_by(count / 2, |a, b| (a.from.x + a.to.x).total_cmp(&(b.from.x + b.to.x)));
        } else {
            pieces.select_nth_unstable_by(count / 2, |a, b| (a.from.y + a.to.y).total_cmp(&(b.from.y + b.to.y)));
        }
        let (lesser, greater) = pieces.split_at_mut(count / 2);
        corners([build(lesser, first, nodes), build(greater, first + count / 2, nodes)].into_iter().flatten())
    };
    nodes[own].bounds = Bounds { centre: (low + high) / 2.0, half: (high - low) / 2.0 };
    nodes[own].skip = nodes.len();
    [low, high]
}

/// The least and the greatest corner of the box around `points`.
fn corners(points: impl Iterator<Item = Coord>) -> [Coord; 2] {
    let nothing = [xy(f64::INFINITY, f64::INFINITY), xy(f64::NEG_INFINITY, f64::NEG_INFINITY)];
    points.fold(nothing, |[low, high], p| [xy(low.x.min(p.x), low.y.min(p.y)), xy(high.x.max(p.x), high.y.max(p.y))])
}

impl Piece {
    #[inline]
    fn bounds(&self) -> Bounds {
        let half = (self.to - self.from) / 2.0;
        Bounds { centre: self.from + half, half: xy(half.x.abs(), half.y.abs()) }
    }
}

impl Bounds {
    fn distance(&self, p: Coord) -> f64 {
        let apart = p - self.centre;
        xy((apart.x.abs() - self.half.x).max(0.0), (apart.y.abs() - self.half.y).max(0.0)).length()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_agree_with_a_scan_of_all_segments() {
        let scattered = |k: usize| xy((k as f64 * 0.754_877).fract(), (k as f64 * 0.569_840).fract()) * 40.0;
        let piece =
            |k| Piece { from: scattered(k), to: scattered(k) + scattered(7 * k) * (k % 3) as f64 / 10.0, segment: k };
        for count in [0, 1, 6, 7, 300] {
            let pieces: Vec<Piece> = (0..count).map(piece).collect();
            let boxes = Boxes::new(pieces.clone());
            for p in (1000..1040).map(scattered) {
                let distance = |k: usize| distance_to(p, pieces[k].from, pieces[k].to);
                let ranked: Vec<f64> = boxes.by_distance(p).map(distance).collect();
                assert!(ranked.len() == count && ranked.is_sorted_by(|a, b| *a <= b + 1e-12));
                let near: Vec<usize> = boxes.along(p - xy(9.0, 4.0), p + xy(2.25, 1.0), 3.0).collect();
                assert!((0..count).all(|k| distance(k) > 3.0 || near.contains(&k)) && near.len() <= count / 2 + 4);
            }
        }
    }
}
