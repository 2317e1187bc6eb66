//! A coarse grid over a region, with the lane ends that each straight piece would have in each pixel.

use std::collections::BTreeMap;

use geo::{Coord, MultiPolygon, Polygon};

use crate::geometry::{Vector, extent, heading, polygon, rings, sides, xy};

/// The grid begins this far outside the region, so that no line of it runs along the outline's extreme edges.
const INSET: f64 = 0.01;

/// A column and a row.
type Place = [i64; 2];

/// The side that two pixels share, as far as it lies in the region.
pub(super) struct Seam {
    pub pixels: [usize; 2],
    pub length: f64,
    /// For each direction, the lanes that cross it.
    pub lanes: Vec<f64>,
}

pub(super) struct Pixels {
    /// For each pixel and direction, the lanes that end on the outline there.
    pub ends: Vec<Vec<f64>>,
    pub seams: Vec<Seam>,
    places: Vec<Place>,
    numbers: BTreeMap<Place, usize>,
    /// The pieces' directions in the grid's frame.
    directions: Vec<Coord>,
    along: Coord,
    origin: Coord,
    side: f64,
}

impl Pixels {
    /// Pixels of this `side` with rows at `angle`, for straight pieces at `angles`. None if `region` is empty.
    pub fn new(region: &MultiPolygon, angle: f64, side: f64, angles: &[f64]) -> Option<Self> {
        let (along, unturn) = (heading(angle), heading(-angle));
        let low = |axis: Coord| extent(rings(region).flatten(), axis).0 - INSET;
        let origin = xy(low(along), low(along.perp()));
        let in_grid = |p: Coord| (p.turned(unturn) - origin) / side;
        let edges: Vec<[Coord; 2]> = rings(region).flat_map(sides).map(|(a, b)| [a, b].map(in_grid)).collect();
        let directions = angles.iter().map(|own| heading(own - angle)).collect();
        let (ends, seams, places, numbers) = Default::default();
        let mut pixels = Self { ends, seams, places, numbers, directions, along, origin, side };
        edges.iter().for_each(|&edge| pixels.add_outline(edge));
        (0..2).for_each(|axis| pixels.add_seams(&edges, axis));
        (!pixels.places.is_empty()).then_some(pixels)
    }

    fn number(&mut self, place: Place) -> usize {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.ends.push(vec![0.0; self.directions.len()]);
            self.places.len() - 1
        })
    }

    fn add_outline(&mut self, [a, b]: [Coord; 2]) {
        let mut stops: Vec<f64> = grid_lines(a.x, b.x).chain(grid_lines(a.y, b.y)).map(|line| line.1).collect();
        stops.extend([0.0, 1.0]);
        stops.sort_by(f64::total_cmp);
        for stop in stops.windows(2) {
            let middle = a.lerp(b, (stop[0] + stop[1]) / 2.0);
            let (pixel, part) =
                (self.number([middle.x, middle.y].map(|at| at.floor() as i64)), (b - a) * (stop[1] - stop[0]));
            for (ends, direction) in self.ends[pixel].iter_mut().zip(&self.directions) {
                *ends += direction.cross(part).abs() * self.side;
            }
        }
    }

    /// Adds the seams between columns if `axis` is 0, and else those between rows.
    fn add_seams(&mut self, edges: &[[Coord; 2]], axis: usize) {
        let swapped = |p: Coord| if axis == 0 { p } else { xy(p.y, p.x) };
        let mut crossings: Vec<(i64, f64)> = Vec::new();
        for [a, b] in edges.iter().map(|edge| edge.map(swapped)) {
            crossings.extend(grid_lines(a.x, b.x).map(|(line, fraction)| (line, a.lerp(b, fraction).y)));
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for inside in crossings.chunks_exact(2) {
            let ((line, from), to) = (inside[0], inside[1].1);
            for step in from.floor() as i64..=to.floor() as i64 {
                let length = (to.min(step as f64 + 1.0) - from.max(step as f64)) * self.side;
                let pixels = [line - 1, line].map(|own| self.number(if axis == 0 { [own, step] } else { [step, own] }));
                let lanes = self.directions.iter().map(|&direction| swapped(direction).x.abs() * length).collect();
                self.seams.push(Seam { pixels, length, lanes });
            }
        }
    }

    /// A pixel in the plane.
    pub fn square(&self, pixel: usize) -> Polygon {
        let [column, row] = self.places[pixel];
        let corner = |(x, y): (i64, i64)| {
            (xy((column + x) as f64, (row + y) as f64) * self.side + self.origin).turned(self.along)
        };
        polygon([(0, 0), (1, 0), (1, 1), (0, 1)].map(corner))
    }
}

/// The whole numbers above the lesser of `a` and `b` and up to the greater, each with its fraction of the way.
fn grid_lines(a: f64, b: f64) -> impl Iterator<Item = (i64, f64)> {
    (a.min(b).floor() as i64 + 1..=a.max(b).floor() as i64).map(move |line| (line, (line as f64 - a) / (b - a)))
}
