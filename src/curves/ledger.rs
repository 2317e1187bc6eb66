//! Which part of a tour cuts what, so that a change can be tested exactly and on the spot.

use std::collections::HashMap;

use geo::{Area, Coord, MultiPolygon};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::geometry::{
    Gap, Lawn, RADIUS, Sweep, Vector, clip, convex_cells, covers, distance_to, extent, gaps, subdivided, xy,
};

/// What a stretch of tour alone cuts is found in boxes of up to this size, since a long slanted one's box is vast.
const WINDOW: f64 = 9.0;
/// The sweeps are filed in squares of at least this size, and in no more than the second figure of them.
const SQUARES: (f64, f64) = (3.0, 4e4);

/// Names the sweeps of one piece of a tour.
pub(super) type Owner = usize;

/// The grass that a tour should cut.
pub(super) struct Wanted {
    cells: Vec<Vec<Coord>>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    square: f64,
    /// What was cut before the tour.
    done: Vec<Sweep>,
}

impl Wanted {
    pub fn new(region: &MultiPolygon, done: &[Sweep]) -> Self {
        let cells = convex_cells(region);
        let boxed = |(index, cell): (usize, &Vec<Coord>)| {
            let (low, high) = bounds(cell);
            GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), index)
        };
        let boxes = RTree::bulk_load(cells.iter().enumerate().map(boxed).collect());
        Self { cells, boxes, square: (region.unsigned_area() / SQUARES.1).sqrt().max(SQUARES.0), done: done.to_vec() }
    }

    fn within(&self, low: Coord, high: Coord) -> Lawn {
        let sides = [(xy(1.0, 0.0), high.x), (xy(0.0, 1.0), high.y), (xy(-1.0, 0.0), -low.x), (xy(0.0, -1.0), -low.y)];
        let clipped =
            |cell: &Vec<Coord>| sides.iter().fold(cell.clone(), |cell, &(normal, limit)| clip(&cell, normal, limit));
        let near = self.boxes.locate_in_envelope_intersecting(AABB::from_corners(low.into(), high.into()));
        Lawn::of_cells(near.map(|entry| clipped(&self.cells[entry.data])).filter(|cell| cell.len() > 2).collect())
    }
}

#[derive(Clone)]
pub(super) struct Ledger<'a> {
    wanted: &'a Wanted,
    sweeps: Vec<(Sweep, Owner)>,
    squares: HashMap<(i32, i32), Vec<usize>>,
    is_struck: Vec<bool>,
}

/// What only a certain stretch of the tour cuts, so that whatever replaces it must cut that too.
pub(super) struct Duty(Vec<Charge>);

struct Charge {
    gap: Gap,
    /// The other sweeps that reach into the gap's hull. None if even the stretch does not cut all of it.
    others: Option<Vec<Sweep>>,
}

impl<'a> Ledger<'a> {
    pub fn new(wanted: &'a Wanted) -> Self {
        let mut ledger = Self { wanted, sweeps: Vec::new(), squares: HashMap::new(), is_struck: Vec::new() };
        ledger.enter(&wanted.done);
        ledger
    }

    pub fn enter(&mut self, sweeps: &[Sweep]) -> Owner {
        let (owner, size) = (self.is_struck.len(), self.wanted.square);
        self.is_struck.push(false);
        for &sweep in sweeps {
            let stops = subdivided(&[sweep.from, sweep.to], size);
            for leg in stops.chunks(1).take(usize::from(stops.len() == 1)).chain(stops.windows(2)) {
                let (low, high) = bounds(leg);
                for square in squares(low, high, size) {
                    let filed = self.squares.entry(square).or_default();
                    filed.extend(Some(self.sweeps.len()).filter(|index| filed.last() != Some(index)));
                }
            }
            self.sweeps.push((sweep, owner));
        }
        owner
    }

    pub fn strike(&mut self, owner: Owner) {
        self.is_struck[owner] = true;
    }

    /// All that is wanted and not cut.
    pub fn gaps(&self) -> Vec<Gap> {
        let sweeps: Vec<Sweep> =
            self.sweeps.iter().filter(|(_, owner)| !self.is_struck[*owner]).map(|(sweep, _)| *sweep).collect();
        gaps(&Lawn::of_cells(self.wanted.cells.clone()), &sweeps)
    }

    /// What is still uncut of `gap`.
    pub fn rest_of(&self, gap: &Gap) -> Vec<Gap> {
        let (low, high) = bounds(&gap.corners);
        gaps(&Lawn::of_gaps(std::slice::from_ref(gap)), &self.near(low, high, &[]))
    }

    /// What `stretch` cuts that nothing else does. `owners` hold its sweeps, and `kept` are their others.
    pub fn duty(&self, stretch: &[Sweep], owners: &[Owner], kept: &[Sweep]) -> Duty {
        let mut charges = Vec::new();
        for (low, high) in windows(stretch) {
            let near = [&self.near(low, high, owners), kept].concat();
            for gap in gaps(&self.wanted.within(low, high), &near) {
                if stretch.iter().any(|sweep| sweep.contains(gap.point)) {
                    let (low, high) = bounds(&gap.corners);
                    let others: Vec<Sweep> = near.iter().filter(|sweep| reaches(sweep, low, high)).copied().collect();
                    let is_whole = covers(gap.corners.clone(), &[&others, stretch].concat());
                    charges.push(Charge { gap, others: is_whole.then_some(others) });
                }
            }
        }
        Duty(charges)
    }

    /// The sweeps that may reach into a box, but for those of `owners`.
    fn near(&self, low: Coord, high: Coord, owners: &[Owner]) -> Vec<Sweep> {
        let reach = xy(RADIUS + 0.01, RADIUS + 0.01);
        let filed =
            squares(low - reach, high + reach, self.wanted.square).filter_map(|square| self.squares.get(&square));
        let mut indices: Vec<usize> = filed.flatten().copied().collect();
        indices.sort_unstable();
        indices.dedup();
        let counted = indices
            .into_iter()
            .map(|index| self.sweeps[index])
            .filter(|(_, owner)| !self.is_struck[*owner] && !owners.contains(owner));
        counted.map(|(sweep, _)| sweep).filter(|sweep| reaches(sweep, low, high)).collect()
    }
}

impl Duty {
    pub fn is_met_by(&self, sweeps: &[Sweep]) -> bool {
        let cuts_the_point = |it: &Charge| sweeps.iter().any(|sweep| sweep.contains(it.gap.point));
        let cuts_all = |it: &Charge| {
            let is_within = |sweep: &Sweep| it.gap.corners.iter().all(|&corner| sweep.contains(corner));
            let with = |others: &Vec<Sweep>| {
                sweeps.iter().any(is_within) || covers(it.gap.corners.clone(), &[sweeps, others].concat())
            };
            it.others.as_ref().is_none_or(with)
        };
        self.0.iter().all(cuts_the_point) && self.0.iter().all(cuts_all)
    }
}

/// Whether `sweep` may reach into a box.
fn reaches(sweep: &Sweep, low: Coord, high: Coord) -> bool {
    distance_to(low.lerp(high, 0.5), sweep.from, sweep.to) <= sweep.radius + low.distance(high) / 2.0
}

/// Boxes that together hold all of `sweeps`.
fn windows(sweeps: &[Sweep]) -> Vec<(Coord, Coord)> {
    let mut boxes: Vec<(Coord, Coord)> = Vec::new();
    for sweep in sweeps {
        for leg in subdivided(&[sweep.from, sweep.to], WINDOW / 2.0).windows(2) {
            let grown = boxes.last().map(|&(low, high)| bounds(&[low, high, leg[0], leg[1]]));
            match grown.filter(|(low, high)| low.distance(*high) <= WINDOW).zip(boxes.last_mut()) {
                Some((grown, last)) => *last = grown,
                None => boxes.push(bounds(leg)),
            }
        }
    }
    boxes.into_iter().map(|(low, high)| (low - xy(RADIUS, RADIUS), high + xy(RADIUS, RADIUS))).collect()
}

fn bounds(points: &[Coord]) -> (Coord, Coord) {
    let ((left, right), (floor, roof)) = (extent(points, xy(1.0, 0.0)), extent(points, xy(0.0, 1.0)));
    (xy(left, floor), xy(right, roof))
}

fn squares(low: Coord, high: Coord, size: f64) -> impl Iterator<Item = (i32, i32)> {
    let span = move |low: f64, high: f64| (low / size).floor() as i32..=(high / size).floor() as i32;
    span(low.x, high.x).flat_map(move |column| span(low.y, high.y).map(move |row| (column, row)))
}
