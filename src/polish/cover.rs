//! The exact local test of coverage, on which every change depends.
//!
//! A leg cuts a rectangle and a disc at each end. Taking the rectangles out of a convex region leaves convex pieces.
//! There each point is cut if the nearest vertex's disc holds it, so the pieces are divided among the vertices, and
//! the lawn in a share is cut if its extreme points are. No curve is approximated.

use geo::Coord;

use super::draft::Draft;
use super::outline::{Edge, Outline};
use crate::geometry::{RADIUS, Vector, distance_to, sides, xy};

/// Long stretches are tested in parts of at most this length.
const PART: f64 = 3.0;
/// Half the width of the strip that is tested: a little more than a leg is ever trusted to cut.
const STRIP: f64 = RADIUS + 1e-5;
/// The discs are this much larger, or rounding would open the seam between two rectangles.
const SEAM: f64 = 1e-9;

/// Whether the draft passes within `radius` of all the lawn that the `stretches` cut. The legs `idle` do not count.
pub(super) fn still_cuts(
    draft: &Draft,
    outline: &Outline,
    stretches: &[[Coord; 2]],
    idle: &[[Coord; 2]],
    radius: f64,
) -> bool {
    stretches.iter().all(|&[from, to]| {
        let length = from.distance(to);
        let parts = (length / PART).ceil().max(1.0);
        let along = if length > 1e-9 { (to - from) / length } else { xy(1.0, 0.0) } * STRIP;
        (0..parts as usize).all(|part| {
            let [a, b] = [part, part + 1].map(|end| from.lerp(to, end as f64 / parts));
            let (middle, across) = (a.lerp(b, 0.5), along.perp());
            let reach = STRIP * std::f64::consts::SQRT_2;
            let mut legs: Vec<(f64, [Coord; 2])> = (draft.legs_near(&[[a, b]], reach + radius).into_iter())
                .map(|(_, ends)| (distance_to(middle, ends[0], ends[1]), ends))
                .filter(|(distance, ends)| *distance <= middle.distance(a) + reach + radius && !idle.contains(ends))
                .collect();
            legs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let legs: Vec<[Coord; 2]> = legs.into_iter().map(|leg| leg.1).collect();
            let test = Test { outline, edges: outline.edges_near(&[[a, b]], reach), legs: &legs, radius };
            test.is_cut(vec![a - along - across, b + along - across, b + along + across, a - along + across], 0)
        })
    })
}

struct Test<'a> {
    outline: &'a Outline,
    edges: Vec<Edge>,
    legs: &'a [[Coord; 2]],
    radius: f64,
}

impl Test<'_> {
    /// Whether the lawn in a convex piece is cut. The rectangles of the legs before `first` have been taken out.
    fn is_cut(&self, mut piece: Vec<Coord>, first: usize) -> bool {
        if self.legs[first..].iter().any(|&[a, b]| piece.iter().all(|&p| distance_to(p, a, b) <= self.radius)) {
            return true;
        }
        for (index, &[a, b]) in self.legs.iter().enumerate().skip(first) {
            let along = (b - a).unit();
            let across = along.perp();
            // Each side as its outward normal and its offset.
            let rectangle = [
                (across, across.dot(a) + self.radius),
                (-across, self.radius - across.dot(a)),
                (along, along.dot(b)),
                (-along, -along.dot(a)),
            ];
            if rectangle.iter().any(|&(normal, offset)| piece.iter().all(|p| p.dot(normal) >= offset)) {
                continue;
            }
            return rectangle.into_iter().all(|(normal, offset)| {
                let outside = cut_off(&mut piece, normal, offset);
                outside.is_empty() || self.is_cut(outside, index + 1)
            });
        }
        self.discs_cut(&piece)
    }

    fn discs_cut(&self, piece: &[Coord]) -> bool {
        let middle = piece.iter().fold(xy(0.0, 0.0), |sum, &p| sum + p) / piece.len() as f64;
        let size = piece.iter().map(|p| p.distance(middle)).fold(0.0, f64::max);
        let mut centres: Vec<Coord> = Vec::new();
        for &end in self.legs.iter().flatten() {
            if end.distance(middle) <= size + self.radius + SEAM && !centres.contains(&end) {
                centres.push(end);
            }
        }
        if centres.is_empty() {
            return self.all_lawn(piece, |_| false);
        }
        centres.iter().all(|&centre| {
            let mut share = piece.to_vec();
            for &other in centres.iter().filter(|&&other| other != centre) {
                let normal = (other - centre).unit();
                cut_off(&mut share, normal, normal.dot(centre.lerp(other, 0.5)));
            }
            self.all_lawn(&share, |p| p.distance(centre) <= self.radius + SEAM)
        })
    }

    /// Whether a convex set holds all the lawn in a convex piece.
    fn all_lawn(&self, piece: &[Coord], holds: impl Fn(Coord) -> bool) -> bool {
        piece.iter().all(|&p| holds(p))
            || (piece.iter().all(|&p| holds(p) || !self.outline.contains(p))
                && self.edges.iter().filter_map(|edge| part_within(piece, edge)).flatten().all(&holds))
    }
}

/// Takes from a convex piece the part beyond a line, and returns that part.
fn cut_off(piece: &mut Vec<Coord>, normal: Coord, offset: f64) -> Vec<Coord> {
    if piece.iter().all(|p| p.dot(normal) <= offset) {
        return Vec::new();
    }
    let (mut within, mut beyond) = (Vec::with_capacity(piece.len() + 2), Vec::with_capacity(piece.len() + 2));
    for (p, q) in sides(piece) {
        let (here, there) = (p.dot(normal) - offset, q.dot(normal) - offset);
        if here > 0.0 { &mut beyond } else { &mut within }.push(p);
        if (here > 0.0) != (there > 0.0) {
            let crossing = p.lerp(q, here / (here - there));
            within.push(crossing);
            beyond.push(crossing);
        }
    }
    *piece = within;
    beyond
}

/// The ends of the part of an edge that lies in an anticlockwise convex piece.
fn part_within(piece: &[Coord], edge: &Edge) -> Option<[Coord; 2]> {
    let along = edge.to - edge.from;
    let (mut first, mut last) = (1.0_f64, 0.0_f64);
    // Only the piece's corners are used, never the directions of its sides, which a sliver does not determine.
    let side = |p: Coord| along.cross(p - edge.from);
    let mut crossed = false;
    for (p, q) in sides(piece) {
        let (here, there) = (side(p), side(q));
        if (here > 0.0) != (there > 0.0) {
            let fraction = (p.lerp(q, here / (here - there)) - edge.from).dot(along) / along.dot(along);
            (first, last) = if crossed { (first.min(fraction), last.max(fraction)) } else { (fraction, fraction) };
            crossed = true;
        }
    }
    let (first, last) = (first.max(0.0), last.min(1.0));
    (first <= last).then(|| [first, last].map(|fraction| edge.from.lerp(edge.to, fraction)))
}
