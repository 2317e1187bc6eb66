//! Turns long links into cutting.
//!
//! Lanes driven back and forth end far from where they began, and the way home cuts nothing. Driven just inside the
//! lap, that same way cuts a strip, and every lane that ends on it becomes a cut width shorter.

use geo::Coord;

use super::strokes::Stroke;
use crate::geometry::{SegmentIndex, Vector, path_length};

/// A link is long if it spans more than this.
const LONG_LINK: f64 = 3.5;
/// A link can use a ring if both of its ends are this near to it.
const NEAR_RING: f64 = 2.5;

/// Stretches of the closed paths `rings` that can stand in for the long links between `strokes`.
///
/// The links' ends on one ring are paired up afresh along it, so that no stretch is driven twice.
pub(crate) fn inner_passes(strokes: &[Stroke], rings: &[Vec<Coord>]) -> Vec<Stroke> {
    let legs: Vec<(usize, usize)> =
        (0..rings.len()).flat_map(|ring| (1..rings[ring].len()).map(move |leg| (ring, leg))).collect();
    let index = SegmentIndex::new(legs.iter().map(|&(ring, leg)| (rings[ring][leg - 1], rings[ring][leg])));
    let on_ring = |end: Coord| {
        let (leg, at) = index.by_distance(end).next().filter(|(_, at)| at.distance(end) < NEAR_RING)?;
        Some((legs[leg].0, (legs[leg].1, at)))
    };
    let mut stops: Vec<Vec<(usize, Coord)>> = vec![Vec::new(); rings.len()];
    for pair in strokes.windows(2) {
        let (from, to) = (pair[0][pair[0].len() - 1], pair[1][0]);
        if from.distance(to) > LONG_LINK
            && let (Some((ring, first)), Some((other, second))) = (on_ring(from), on_ring(to))
            && ring == other
        {
            stops[ring].extend([first, second]);
        }
    }
    rings.iter().zip(stops).flat_map(|(ring, stops)| every_other_stretch(ring, stops)).collect()
}

/// The shorter of the two ways to join an even number of `stops` in pairs along `ring`.
/// A stop is the index of the vertex after it, and its position.
fn every_other_stretch(ring: &[Coord], mut stops: Vec<(usize, Coord)>) -> Vec<Stroke> {
    let place = |stop: &(usize, Coord)| (stop.0, stop.1.distance(ring[stop.0 - 1]).to_bits());
    stops.sort_by_key(place);
    let stretch = |first: usize| -> Stroke {
        let ((from, start), (to, end)) = (stops[first], stops[(first + 1) % stops.len()]);
        let between =
            if first + 1 < stops.len() { ring[from..to].to_vec() } else { [&ring[from..], &ring[1..to]].concat() };
        [vec![start], between, vec![end]].concat()
    };
    let [even, odd] = [0, 1].map(|parity| (parity..stops.len()).step_by(2).map(stretch).collect::<Vec<_>>());
    let total = |strokes: &[Stroke]| strokes.iter().map(|stroke| path_length(stroke)).sum::<f64>();
    let shorter = if total(&even) <= total(&odd) { even } else { odd };
    shorter.into_iter().filter(|stroke| path_length(stroke) > 2.0).collect()
}
