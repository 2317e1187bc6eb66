//! The lanes of one direction, by a scan line, in time linear in the outline and the lanes.

use geo::{Coord, MultiPolygon};

use super::tuning::{ALIGNED_EDGES, OFFSETS};
use crate::geometry::{RADIUS, Vector, extent, heading, rings, sides, xy};

/// A strip is this much narrower on each side than a lane cuts, so that rounding at an aligned edge adds no lane.
const STRIP_SLACK: f64 = 4e-8;

pub(crate) type Lane = [Coord; 2];

/// Lanes at `angle` that cover `region`, cheapest first, one set for each offset tried.
/// A lane costs its length and `price`. Every point of one is within the cutter's radius of the region.
pub(crate) fn lanes(region: &MultiPolygon, angle: f64, price: f64) -> Vec<(f64, Vec<Lane>)> {
    shifted_lanes(region, angle, price, 0.0)
}

/// The same sets in the same order, each laid again `shift` of the spacing to the left of the direction `angle`.
pub(crate) fn shifted_lanes(region: &MultiPolygon, angle: f64, price: f64, shift: f64) -> Vec<(f64, Vec<Lane>)> {
    let (along, unturn) = (heading(angle), heading(-angle));
    let turned = |(a, b): (Coord, Coord)| (a.turned(unturn), b.turned(unturn));
    let edges: Vec<_> = rings(region).flat_map(sides).map(turned).collect();
    let mut sets: Vec<_> = offsets(&edges)
        .into_iter()
        .map(|floor| {
            let set = strips(&edges, floor);
            let cost = set.iter().map(|[a, b]| b.x - a.x + price).sum::<f64>();
            let set = if shift.fract() == 0.0 { set } else { strips(&edges, floor + shift - 1.0) };
            (cost, set.into_iter().map(|lane| lane.map(|end| end.turned(along))).collect())
        })
        .collect();
    sets.sort_by(|a, b| a.0.total_cmp(&b.0));
    sets
}

/// Heights at or below the region where the first strip may begin.
fn offsets(edges: &[(Coord, Coord)]) -> Vec<f64> {
    let (low, high) = extent(edges.iter().map(|edge| &edge.0), xy(0.0, 1.0));
    if edges.is_empty() {
        return vec![0.0];
    }
    let mut level: Vec<_> = edges.iter().filter(|(a, b)| (a.y - b.y).abs() < 0.2 && (a.x - b.x).abs() > 3.0).collect();
    level.sort_by(|p, q| (q.0.x - q.1.x).abs().total_cmp(&(p.0.x - p.1.x).abs()));
    let aligned = level.into_iter().take(ALIGNED_EDGES).flat_map(|(a, b)| [a.y, b.y]);
    let spread = (0..OFFSETS).map(|step| low + f64::from(step) / f64::from(OFFSETS));
    let mut floors: Vec<_> = spread.chain([high]).chain(aligned).map(|seam| seam - (seam - low).ceil()).collect();
    floors.sort_by(f64::total_cmp);
    floors.dedup_by(|a, b| (*a - *b).abs() < STRIP_SLACK);
    floors
}

/// The shadow that the region casts on the middle of each unit strip above `floor`.
///
/// A point of the shadow has either an edge above or below it in the strip, or the region all the way across.
fn strips(edges: &[(Coord, Coord)], floor: f64) -> Vec<Lane> {
    let mut spans: Vec<(u32, f64, f64)> = Vec::new();
    let mut crossings: Vec<(u32, f64)> = Vec::new();
    for &(a, b) in edges {
        let (low, high) = if a.y <= b.y { (a, b) } else { (b, a) };
        let x_at = |y: f64| low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y);
        for strip in (low.y - floor) as u32..=(high.y - floor) as u32 {
            let middle = floor + f64::from(strip) + RADIUS;
            let (bottom, top) = (middle - RADIUS + STRIP_SLACK, middle + RADIUS - STRIP_SLACK);
            if high.y > bottom && low.y < top {
                let (from, to) = (
                    if low.y >= bottom { low.x } else { x_at(bottom) },
                    if high.y <= top { high.x } else { x_at(top) },
                );
                let (from, to) = (from.min(to), from.max(to));
                // Most edges are short and go on in the strip where the last one ended.
                match spans.last_mut().filter(|last| last.0 == strip && last.1 <= to && from <= last.2) {
                    Some(last) => *last = (strip, last.1.min(from), last.2.max(to)),
                    None => spans.push((strip, from, to)),
                }
            }
            if low.y <= middle && middle < high.y {
                crossings.push((strip, x_at(middle)));
            }
        }
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    spans.extend(crossings.chunks_exact(2).map(|pair| (pair[0].0, pair[0].1, pair[1].1)));
    spans.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    spans.dedup_by(|next, kept| {
        let joins = next.0 == kept.0 && next.1 <= kept.2 + STRIP_SLACK;
        if joins {
            kept.2 = kept.2.max(next.2);
        }
        joins
    });
    spans.into_iter().map(|(strip, from, to)| [from, to].map(|x| xy(x, floor + f64::from(strip) + RADIUS))).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::{Lawn, Sweep, gaps, polygon};
    use crate::model::budget::Budget;

    #[test]
    fn a_tilted_rectangle_three_wide_takes_three_lanes() {
        let corners =
            [xy(0.0, 0.0), xy(9.0, 0.0), xy(9.0, 3.0), xy(0.0, 3.0)].map(|corner| corner.turned(heading(0.4)));
        let (cost, best) = lanes(&polygon(corners).into(), 0.4, 0.0).remove(0);
        assert_eq!(best.len(), 3);
        assert!((cost - 27.0).abs() < 1e-6);
    }

    #[test]
    fn lanes_cover_a_jagged_region_at_every_offset() {
        let mut rng = Budget::untimed(2).rng(0);
        for _ in 0..20 {
            let region = polygon((0..30).map(|k| heading(f64::from(k) * 0.209) * rng.random_range(1.0..9.0))).into();
            for (_, set) in lanes(&region, rng.random_range(0.0..3.2), 1.0) {
                let sweeps: Vec<_> = set.iter().flat_map(|lane| Sweep::along(lane, 1e-7)).collect();
                assert!(gaps(&Lawn::new(&region), &sweeps).is_empty());
            }
        }
    }
}
