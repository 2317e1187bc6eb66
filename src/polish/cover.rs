//! The exact local test of coverage, on which every change depends.

use std::f64::consts::SQRT_2;

use geo::{Coord, MultiPolygon, Rect};

use super::cells::Cells;
use super::directions::Directions;
use super::draft::Draft;
use super::tuning::TESTED_LENGTH;
use crate::geometry::{RADIUS, ROUNDING, Sweep, Vector, clip, convex_cells, covers, distance_to, extent, xy};

/// Half the width of the strip that is tested: all that a leg is ever trusted to cut.
const STRIP: f64 = RADIUS + ROUNDING;

/// The lawn in convex pieces.
pub(super) struct Turf {
    pieces: Vec<Vec<Coord>>,
    cells: Cells<u32>,
    directions: Directions,
}

impl Turf {
    pub fn new(lawn: &MultiPolygon, directions: Directions, bounds: Rect) -> Self {
        let (pieces, mut cells) = (convex_cells(lawn), Cells::new(bounds));
        for (index, piece) in pieces.iter().enumerate() {
            let ((left, right), (floor, roof)) = (extent(piece, xy(1.0, 0.0)), extent(piece, xy(0.0, 1.0)));
            cells.insert_box(index as u32, Rect::new(xy(left, floor), xy(right, roof)));
        }
        Self { pieces, cells, directions }
    }

    /// The stretches that the ring cuts along and the draft does not.
    pub fn given_up(&self, draft: &Draft) -> Vec<[Coord; 2]> {
        let mut kept = draft.new_segments();
        kept.retain(|&leg| self.directions.admit(leg));
        draft.given_up(&kept)
    }

    /// Whether the draft passes within `radius` of all the lawn that the `stretches` cut.
    pub fn is_cut(&self, draft: &Draft, stretches: &[[Coord; 2]], radius: f64) -> bool {
        stretches.iter().all(|&[from, to]| {
            let length = from.distance(to);
            let along = if length > 1e-9 { (to - from) / length } else { xy(1.0, 0.0) };
            let parts = (length / TESTED_LENGTH).ceil().max(1.0);
            (0..parts as usize).all(|part| {
                let ends = [part, part + 1].map(|end| from.lerp(to, end as f64 / parts));
                self.is_strip_cut(ends, along, 0.0, &sweeps_near(draft, ends, &self.directions, radius))
            })
        })
    }

    /// Whether the sweeps cut the lawn in the rectangle that reaches `extra` beyond the cut along a segment.
    pub fn is_strip_cut(&self, [a, b]: [Coord; 2], along: Coord, extra: f64, sweeps: &[Sweep]) -> bool {
        let sides = [(along.perp(), a), (-along.perp(), a), (along, b), (-along, a)];
        let sides = sides.map(|(normal, from)| (normal, normal.dot(from) + STRIP + extra));
        self.cells.near(&[[a, b]], (STRIP + extra) * SQRT_2).into_iter().all(|index| {
            let piece = &self.pieces[index as usize];
            sides.iter().any(|&(normal, limit)| extent(piece, normal).0 >= limit)
                || covers(sides.iter().fold(piece.clone(), |rest, &(normal, limit)| clip(&rest, normal, limit)), sweeps)
        })
    }
}

/// The draft's sweeps that may reach the strip around a segment, the nearest first.
fn sweeps_near(draft: &Draft, [a, b]: [Coord; 2], directions: &Directions, radius: f64) -> Vec<Sweep> {
    let (middle, reach) = (a.lerp(b, 0.5), STRIP * SQRT_2 + radius);
    let mut legs: Vec<(f64, [Coord; 2])> = (draft.legs_near(&[[a, b]], reach).into_iter())
        .map(|(_, ends)| (distance_to(middle, ends[0], ends[1]), ends))
        .filter(|(distance, ends)| *distance <= middle.distance(a) + reach && directions.admit(*ends))
        .collect();
    legs.sort_by(|one, other| one.0.total_cmp(&other.0));
    legs.into_iter().map(|(_, [from, to])| Sweep::new(from, to, radius)).collect()
}
