//! Shortest paths in a polygon: A* on the reduced visibility graph (LaValle, *Planning Algorithms*, 6.2.4).
//!
//! Its edges are the tangents between the reflex corners, and each is tested only when the search needs it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::OnceLock;

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient};

use crate::geometry::{HAIR, SegmentIndex, Vector, directions_at, rings};

/// A vertex that juts into the region. Shortest paths bend nowhere else.
struct Corner {
    at: Coord,
    arriving: Coord,
    leaving: Coord,
    tangents: OnceLock<Vec<Tangent>>,
}

struct Tangent {
    to: usize,
    is_clear: OnceLock<bool>,
}

impl Corner {
    /// Whether the line from `p` grazes this corner instead of running into it.
    #[inline]
    fn is_grazed_from(&self, p: Coord, tolerance: f64) -> bool {
        let (before, after) = (self.arriving.cross(p - self.at), self.leaving.cross(p - self.at));
        before.min(after) <= tolerance && before.max(after) >= -tolerance
    }
}

/// A straight move that the search has yet to test. `None` stands for the start as `from` and the goal as `to`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Hop {
    /// The bits of the least length of a whole path through this hop. Positive floats order as their bits do.
    estimate: u64,
    from: Option<usize>,
    to: Option<usize>,
    /// Its place among the tangents of `from`.
    tangent: Option<usize>,
}

pub(super) struct Corners(Vec<Corner>);

impl Corners {
    pub fn of(region: &MultiPolygon) -> Self {
        let mut corners = Vec::new();
        for ring in rings(&region.orient(Direction::Default)) {
            for (index, &at) in ring.iter().enumerate() {
                let (arriving, leaving) = directions_at(ring, index);
                if arriving.cross(leaving) < 0.0 {
                    corners.push(Corner { at, arriving, leaving, tangents: OnceLock::new() });
                }
            }
        }
        Self(corners)
    }

    fn tangents(&self, from: usize) -> &[Tangent] {
        let corner = &self.0[from];
        corner.tangents.get_or_init(|| {
            let grazes =
                |other: &Corner| corner.is_grazed_from(other.at, 1e-9) && other.is_grazed_from(corner.at, 1e-9);
            let others = (0..self.0.len()).filter(|&to| to != from && grazes(&self.0[to]));
            others.map(|to| Tangent { to, is_clear: OnceLock::new() }).collect()
        })
    }

    /// The shortest path from `start` to `goal` that bends at least once and crosses none of `walls`.
    pub fn shortest(&self, start: Coord, goal: Coord, walls: &SegmentIndex) -> Option<Vec<Coord>> {
        // The ends may lie in the hair between the region and its walls.
        let loose = 3.0 * HAIR;
        let hop = |driven: f64, here: Coord, from, to: Option<usize>, tangent| {
            let there = to.map_or(goal, |corner| self.0[corner].at);
            Reverse(Hop {
                estimate: (driven + here.distance(there) + there.distance(goal)).to_bits(),
                from,
                to,
                tangent,
            })
        };
        let first = (0..self.0.len()).filter(|&to| self.0[to].is_grazed_from(start, loose));
        let mut open: BinaryHeap<_> = first.map(|to| hop(0.0, start, None, Some(to), None)).collect();
        let mut reached: HashMap<usize, (f64, Option<usize>)> = HashMap::new();

        while let Some(Reverse(Hop { from, to, tangent, .. })) = open.pop() {
            if to.is_some_and(|corner| reached.contains_key(&corner)) {
                continue;
            }
            let (driven, here) = from.map_or((0.0, start), |corner| (reached[&corner].0, self.0[corner].at));
            let there = to.map_or(goal, |corner| self.0[corner].at);
            let test = || !walls.is_crossed(here, there);
            let known = from.zip(tangent).map(|(corner, tangent)| &self.tangents(corner)[tangent].is_clear);
            if !known.map_or_else(test, |known| *known.get_or_init(test)) {
                continue;
            }
            let Some(corner) = to else {
                let bends = std::iter::successors(from, |corner| reached[corner].1).map(|corner| self.0[corner].at);
                let mut path: Vec<_> = [goal].into_iter().chain(bends).chain([start]).collect();
                path.reverse();
                return Some(path);
            };
            let driven = driven + here.distance(there);
            reached.insert(corner, (driven, from));
            if self.0[corner].is_grazed_from(goal, loose) {
                open.push(hop(driven, there, to, None, None));
            }
            let onward = self.tangents(corner).iter().enumerate();
            open.extend(onward.map(|(index, tangent)| hop(driven, there, to, Some(tangent.to), Some(index))));
        }
        None
    }
}
