//! Half-plane clipping, and the cutting of any region into convex cells.

use geo::{Coord, MultiPolygon};

use super::region::rings;
use super::vector::{Vector, sides, xy};

/// A box with no more ring vertices than this is cut into trapezoids at once.
const LEAF_VERTICES: usize = 16;
/// Many rings may meet in one point, so that halving alone would never end.
const DEEPEST_SPLIT: u32 = 48;

/// The part of a ring where `normal · p <= limit`.
pub(crate) fn clip(ring: &[Coord], normal: Coord, limit: f64) -> Vec<Coord> {
    let Some(&last) = ring.last() else { return Vec::new() };
    let mut kept = Vec::with_capacity(ring.len() + 2);
    let (mut before, mut over_before) = (last, normal.dot(last) - limit);
    for &corner in ring {
        let over = normal.dot(corner) - limit;
        if over * over_before < 0.0 {
            kept.push(before.lerp(corner, over_before / (over_before - over)));
        }
        if over <= 0.0 {
            kept.push(corner);
        }
        (before, over_before) = (corner, over);
    }
    kept
}

/// The area of a ring, positive if it runs anticlockwise.
pub(crate) fn ring_area(ring: &[Coord]) -> f64 {
    ring.first().map_or(0.0, |&first| sides(ring).map(|(a, b)| (a - first).cross(b - first)).sum::<f64>() / 2.0)
}

/// The least and the greatest of `direction · p`.
#[inline]
pub(crate) fn extent<'a>(points: impl IntoIterator<Item = &'a Coord>, direction: Coord) -> (f64, f64) {
    points.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), p| {
        let along = direction.dot(*p);
        (low.min(along), high.max(along))
    })
}

/// Convex cells, anticlockwise, that together are `region`. They are small at its edge and large inside.
pub(crate) fn convex_cells(region: &MultiPolygon) -> Vec<Vec<Coord>> {
    convex_cells_where(region, &|_| true)
}

/// The same cells, but for some or all of those in a box that `is_wanted` refuses. It is given two opposite corners.
pub(super) fn convex_cells_where(region: &MultiPolygon, is_wanted: &dyn Fn(&[Coord]) -> bool) -> Vec<Vec<Coord>> {
    let mut cells = Vec::new();
    halve(rings(region).map(<[Coord]>::to_vec).collect(), 0, is_wanted, &mut cells);
    cells
}

/// Clipping a ring that is not convex leaves doubled sides along the cut. The even-odd rule cancels them.
fn halve(mut rings: Vec<Vec<Coord>>, depth: u32, is_wanted: &dyn Fn(&[Coord]) -> bool, cells: &mut Vec<Vec<Coord>>) {
    rings.retain(|ring| ring.len() >= 3);
    if rings.iter().map(Vec::len).sum::<usize>() <= LEAF_VERTICES || depth == DEEPEST_SPLIT {
        return trapezoids(&rings, cells);
    }
    let [wide, tall] = [xy(1.0, 0.0), xy(0.0, 1.0)].map(|axis| (axis, extent(rings.iter().flatten(), axis)));
    if !is_wanted(&[xy(wide.1.0, tall.1.0), xy(wide.1.1, tall.1.1)]) {
        return;
    }
    let (axis, (low, high)) = if wide.1.1 - wide.1.0 >= tall.1.1 - tall.1.0 { wide } else { tall };
    let middle = (low + high) / 2.0;
    for sign in [1.0, -1.0] {
        let (normal, limit) = (axis * sign, middle * sign);
        let reaching = rings.iter().filter(|ring| ring.iter().any(|&corner| normal.dot(corner) <= limit));
        let half = reaching.map(|ring| without_idle_corners(&clip(ring, normal, limit)));
        halve(half.collect(), depth + 1, is_wanted, cells);
    }
}

/// Drops the vertices in the middle of axis-parallel sides, which clipping piles up.
fn without_idle_corners(ring: &[Coord]) -> Vec<Coord> {
    let mut kept: Vec<Coord> = Vec::with_capacity(ring.len());
    for &c in ring {
        if let [.., a, b] = kept[..]
            && ((a.x == b.x && b.x == c.x) || (a.y == b.y && b.y == c.y))
        {
            kept.pop();
        }
        kept.push(c);
    }
    kept
}

fn trapezoids(rings: &[Vec<Coord>], cells: &mut Vec<Vec<Coord>>) {
    let mut stops: Vec<f64> = rings.iter().flatten().map(|p| p.x).collect();
    stops.sort_by(f64::total_cmp);
    for slab in stops.windows(2).filter(|slab| slab[1] - slab[0] > 1e-10) {
        let (left, right) = (slab[0], slab[1]);
        let spanning =
            rings.iter().flat_map(|ring| sides(ring)).filter(|(a, b)| a.x.min(b.x) <= left && a.x.max(b.x) >= right);
        let mut heights: Vec<[f64; 2]> =
            spanning.map(|(a, b)| [left, right].map(|x| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x))).collect();
        heights.sort_by(|p, q| (p[0] + p[1]).total_cmp(&(q[0] + q[1])));
        for pair in heights.chunks_exact(2) {
            let (floor, roof) = (pair[0], pair[1]);
            if roof[0] - floor[0] + roof[1] - floor[1] > 1e-10 {
                cells.push(vec![xy(left, floor[0]), xy(right, floor[1]), xy(right, roof[1]), xy(left, roof[0])]);
            }
        }
    }
}
