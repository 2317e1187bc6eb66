//! Shortest paths in a polygon: A* on the reduced visibility graph (LaValle, *Planning Algorithms*, 6.2.4).
//!
//! Its edges are the tangents between the reflex corners, and each is tested only when the search needs it. Among many
//! corners a search sees only those in an ellipse about its ends, which grows until it holds a path.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::OnceLock;

use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient};

use crate::geometry::{HAIR, SegmentIndex, Vector, directions_at, rings};

/// Up to this many corners, each keeps its tangents to all others, and whether they are clear. That is quadratic.
const FEW_CORNERS: usize = 1_000;
/// So does a corner among more, once a search sees one in this many of them: such searches go round the same walls again.
const WIDE_SEARCH: usize = 40;
/// The first ellipse holds the paths that are this much longer than a straight line: the way round a tree.
const FIRST_DETOUR: f64 = 2.0;
/// Each further one allows this many times the detour, which doubles its width.
const DETOUR_GROWTH: f64 = 4.0;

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

    fn has_tangent_to(&self, other: &Self) -> bool {
        self.is_grazed_from(other.at, 1e-9) && other.is_grazed_from(self.at, 1e-9)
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

pub(super) struct Corners {
    all: Vec<Corner>,
    index: SegmentIndex,
}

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
        Self { index: SegmentIndex::new(corners.iter().map(|corner| (corner.at, corner.at))), all: corners }
    }

    fn tangents(&self, from: usize) -> &[Tangent] {
        let corner = &self.all[from];
        corner.tangents.get_or_init(|| {
            let grazed = self.index.in_wedge(corner.at, [corner.arriving, corner.leaving]);
            let others = grazed.filter(|&to| to != from && corner.has_tangent_to(&self.all[to]));
            others.map(|to| Tangent { to, is_clear: OnceLock::new() }).collect()
        })
    }

    /// The shortest path from `start` to `goal` that bends at least once and crosses none of `walls`, unless it is
    /// longer than `most`.
    pub fn shortest(&self, start: Coord, goal: Coord, walls: &SegmentIndex, most: f64) -> Option<Vec<Coord>> {
        let (direct, mut detour) = (start.distance(goal), FIRST_DETOUR);
        while self.all.len() > FEW_CORNERS {
            let longest = (direct + detour).min(most.max(direct));
            let half_width = (longest * longest - direct * direct).sqrt() / 2.0;
            let mut near: Vec<usize> = self.index.around(start, goal, half_width).collect();
            near.retain(|&corner| start.distance(self.all[corner].at) + self.all[corner].at.distance(goal) <= longest);
            near.sort_unstable();
            let is_all = near.len() == self.all.len();
            let path = self.search([start, goal], walls, &near, if is_all { most } else { longest });
            if path.is_some() || is_all || longest >= most {
                return path;
            }
            detour *= DETOUR_GROWTH;
        }
        self.search([start, goal], walls, &(0..self.all.len()).collect::<Vec<_>>(), most)
    }

    /// The same by way of the corners `near` alone, if it is no longer than `longest`.
    fn search(
        &self,
        [start, goal]: [Coord; 2],
        walls: &SegmentIndex,
        near: &[usize],
        longest: f64,
    ) -> Option<Vec<Coord>> {
        // The ends may lie in the hair between the region and its walls.
        let loose = 3.0 * HAIR;
        let hop = |driven: f64, here: Coord, from, to: Option<usize>, tangent| {
            let there = to.map_or(goal, |corner| self.all[corner].at);
            let estimate = driven + here.distance(there) + there.distance(goal);
            (estimate <= longest).then_some(Reverse(Hop { estimate: estimate.to_bits(), from, to, tangent }))
        };
        let first = near.iter().filter(|&&to| self.all[to].is_grazed_from(start, loose));
        let mut open: BinaryHeap<_> = first.filter_map(|&to| hop(0.0, start, None, Some(to), None)).collect();
        let mut reached: HashMap<usize, (f64, Option<usize>)> = HashMap::new();

        while let Some(Reverse(Hop { from, to, tangent, .. })) = open.pop() {
            if to.is_some_and(|corner| reached.contains_key(&corner)) {
                continue;
            }
            let (driven, here) = from.map_or((0.0, start), |corner| (reached[&corner].0, self.all[corner].at));
            let there = to.map_or(goal, |corner| self.all[corner].at);
            let test = || !walls.is_crossed(here, there);
            let known = from.zip(tangent).map(|(corner, tangent)| &self.tangents(corner)[tangent].is_clear);
            if !known.map_or_else(test, |known| *known.get_or_init(test)) {
                continue;
            }
            let Some(corner) = to else {
                let bends = std::iter::successors(from, |corner| reached[corner].1).map(|corner| self.all[corner].at);
                let mut path: Vec<_> = [goal].into_iter().chain(bends).chain([start]).collect();
                path.reverse();
                return Some(path);
            };
            let driven = driven + here.distance(there);
            reached.insert(corner, (driven, from));
            if self.all[corner].is_grazed_from(goal, loose) {
                open.extend(hop(driven, there, to, None, None));
            }
            if near.len() * WIDE_SEARCH >= self.all.len() || self.all[corner].tangents.get().is_some() {
                let onward = self.tangents(corner).iter().enumerate();
                let onward = onward.filter(|(_, tangent)| tangent.is_clear.get() != Some(&false));
                open.extend(
                    onward.filter_map(|(index, tangent)| hop(driven, there, to, Some(tangent.to), Some(index))),
                );
            } else {
                let onward =
                    near.iter().filter(|&&next| next != corner && self.all[corner].has_tangent_to(&self.all[next]));
                open.extend(onward.filter_map(|&next| hop(driven, there, to, Some(next), None)));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use geo::{Polygon, Rect};
    use rand::RngExt;

    use super::*;
    use crate::geometry::{edge_index, heading, offset, path_length, polygon, xy};
    use crate::model::budget::Budget;

    #[test]
    fn the_growing_ellipse_finds_the_paths_that_a_search_of_all_corners_finds() {
        let tree = |k: u32| {
            let centre = xy(f64::from(k % 12), f64::from(k / 12)) * 6.0 + xy(4.0, 4.0);
            polygon((0..9).map(|corner| centre + heading(f64::from(corner) * 0.698) * 2.3)).exterior().clone()
        };
        let fence = Rect::new(xy(0.0, 0.0), xy(74.0, 74.0)).to_polygon().exterior().clone();
        let orchard = MultiPolygon::from(Polygon::new(fence, (0..144).map(tree).collect()));
        let (corners, walls) = (Corners::of(&orchard), edge_index(&offset(&orchard, HAIR)));
        assert!(corners.all.len() > FEW_CORNERS);
        for (from, corner) in corners.all.iter().enumerate().step_by(50) {
            let scanned = corners.all.iter().filter(|other| other.at != corner.at && corner.has_tangent_to(other));
            assert_eq!(corners.tangents(from).len(), scanned.count());
        }
        let (all, mut rng): (Vec<_>, _) = ((0..corners.all.len()).collect(), Budget::untimed(0).rng(0));
        let mut compared = 0;
        for _ in 0..60 {
            let [a, b] = [(); 2].map(|()| xy(rng.random_range(0.0..74.0), rng.random_range(0.0..74.0)));
            if walls.encloses(a) && walls.encloses(b) && walls.is_crossed(a, b) {
                let paths = [
                    corners.shortest(a, b, &walls, f64::INFINITY),
                    corners.search([a, b], &walls, &all, f64::INFINITY),
                ];
                let [bounded, whole] = paths.map(|path| path_length(&path.unwrap()));
                assert!((bounded - whole).abs() < 1e-9);
                compared += 1;
            }
        }
        assert!(compared >= 10, "only {compared} pairs needed a bend");
    }
}
