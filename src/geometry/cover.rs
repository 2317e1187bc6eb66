//! The exact test of whether the cutter's sweeps cover a lawn.
//!
//! A sweep is a rectangle and two discs. Taking the rectangles from a convex cell leaves convex pieces. A point of
//! such a piece lies in some disc exactly when it lies in the disc whose power cell holds it, and a convex polygon
//! lies in a disc exactly when its corners do. So half-plane clipping decides, with no circle drawn as a polygon.

use geo::{Coord, MultiPolygon, unary_union};
use rayon::prelude::*;

use super::convex::{clip, convex_cells, convex_cells_where, extent, ring_area};
use super::index::SegmentIndex;
use super::region::polygon;
use super::tolerance::{LATTICE, NO_AREA, ROUNDING};
use super::vector::{Vector, hull, sides, xy};

/// A capsule: all that lies within `radius` of the segment `from`-`to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub from: Coord,
    pub to: Coord,
    pub radius: f64,
    along: Coord,
    length: f64,
}

impl Sweep {
    pub fn new(from: Coord, to: Coord, radius: f64) -> Self {
        let length = from.distance(to);
        Self { from, to, radius, along: if length > 0.0 { (to - from) / length } else { xy(1.0, 0.0) }, length }
    }

    /// The sweeps of a centred cutter along `path`, widened by `tolerance`.
    #[cfg(test)]
    pub fn along(path: &[Coord], tolerance: f64) -> Vec<Self> {
        let radius = super::vector::RADIUS + tolerance;
        match path {
            [only] => vec![Self::new(*only, *only, radius)],
            _ => path.windows(2).map(|leg| Self::new(leg[0], leg[1], radius)).collect(),
        }
    }

    #[inline]
    pub fn contains(&self, p: Coord) -> bool {
        let (ahead, aside) = (self.along.dot(p - self.from), self.along.cross(p - self.from));
        let beyond = ahead - ahead.clamp(0.0, self.length);
        beyond * beyond + aside * aside <= self.radius * self.radius
    }

    /// Whether the rectangle, made longer by `extra` at both ends, may overlap `piece`.
    #[inline]
    fn may_touch(&self, piece: &[Coord], extra: f64) -> bool {
        let overlaps = |axis: Coord, from: f64, to: f64| {
            let origin = axis.dot(self.from);
            let along = piece.iter().map(|&corner| axis.dot(corner) - origin);
            along.clone().any(|it| it > from) && along.clone().any(|it| it < to)
        };
        overlaps(self.along.perp(), -self.radius, self.radius) && overlaps(self.along, -extra, self.length + extra)
    }

    /// The rectangle as four half-planes `normal · p <= limit`.
    fn rectangle(&self) -> [(Coord, f64); 4] {
        let side = self.along.perp();
        [(side, self.radius), (-side, self.radius), (-self.along, 0.0), (self.along, self.length)]
            .map(|(normal, reach)| (normal, normal.dot(self.from) + reach))
    }
}

/// A convex piece of lawn around something that no sweep covers.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    /// The hull of the uncut part, anticlockwise.
    pub corners: Vec<Coord>,
    /// A point that is uncut itself, as far from the sweeps' ends as any.
    pub point: Coord,
}

/// A region to be cut, in convex cells.
pub(crate) struct Lawn {
    cells: Vec<Vec<Coord>>,
}

impl Lawn {
    pub fn new(region: &MultiPolygon) -> Self {
        Self { cells: convex_cells(region) }
    }

    /// The lawn of these convex, anticlockwise cells.
    pub fn of_cells(cells: Vec<Vec<Coord>>) -> Self {
        Self { cells }
    }

    /// The lawn that `gaps` make up.
    pub fn of_gaps(gaps: &[Gap]) -> Self {
        Self { cells: gaps.iter().map(|gap| gap.corners.clone()).collect() }
    }

    /// A part of it that holds all that `sweeps` pass over.
    pub fn under(&self, sweeps: &[Sweep]) -> Self {
        let filed = Filed::new(sweeps);
        Self { cells: self.cells.iter().filter(|cell| filed.may_touch(cell)).cloned().collect() }
    }

    /// The same of `region`, with little work on the rest of it.
    pub fn of_region_under(region: &MultiPolygon, sweeps: &[Sweep]) -> Self {
        let filed = Filed::new(sweeps);
        let mut cells = convex_cells_where(region, &|corners| filed.around(corners).next().is_some());
        cells.retain(|cell| filed.may_touch(cell));
        Self { cells }
    }
}

/// Sweeps that are found by where they pass.
struct Filed<'a> {
    sweeps: &'a [Sweep],
    index: SegmentIndex,
    widest: f64,
}

impl<'a> Filed<'a> {
    fn new(sweeps: &'a [Sweep]) -> Self {
        let index = SegmentIndex::of_legs(sweeps.iter().map(|sweep| (sweep.from, sweep.to)));
        Self { sweeps, index, widest: sweeps.iter().map(|sweep| sweep.radius).fold(0.0, f64::max) }
    }

    /// Every sweep that reaches into the box around `corners`, and some that do not.
    fn around(&self, corners: &[Coord]) -> impl Iterator<Item = usize> + '_ {
        let ((left, right), (floor, roof)) = (extent(corners, xy(1.0, 0.0)), extent(corners, xy(0.0, 1.0)));
        let (centre, size) = (xy(left + right, floor + roof) / 2.0, xy(right - left, roof - floor) / 2.0);
        let spine = if size.x > size.y { xy(size.x, 0.0) } else { xy(0.0, size.y) };
        self.index.around(centre - spine, centre + spine, size.x.min(size.y) + self.widest)
    }

    fn may_touch(&self, cell: &[Coord]) -> bool {
        self.around(cell).map(|index| &self.sweeps[index]).any(|sweep| sweep.may_touch(cell, sweep.radius))
    }
}

/// What `sweeps` leave of `lawn`. Empty exactly when they cover it.
pub(crate) fn gaps(lawn: &Lawn, sweeps: &[Sweep]) -> Vec<Gap> {
    let filed = Filed::new(sweeps);
    let in_cell = |cell: &Vec<Coord>| {
        let mut near: Vec<usize> = filed.around(cell).collect();
        // In a scrambled order each rectangle halves the rest, as a pivot does in quicksort.
        near.sort_unstable_by_key(|&sweep| (sweep as u32).wrapping_mul(0x9e37_79b1));
        near.dedup();
        let near: Vec<_> = near.into_iter().map(|sweep| Candidate { sweep: &sweeps[sweep], is_taken: false }).collect();
        let mut found = Vec::new();
        take_rectangles(cell.clone(), near, usize::MAX, &mut found);
        found
    };
    lawn.cells.par_iter().flat_map_iter(in_cell).collect()
}

/// Whether `sweeps` cover the convex, anticlockwise `cell`.
pub(crate) fn covers(cell: Vec<Coord>, sweeps: &[Sweep]) -> bool {
    let mut found = Vec::new();
    take_rectangles(cell, sweeps.iter().map(|sweep| Candidate { sweep, is_taken: false }).collect(), 1, &mut found);
    found.is_empty()
}

/// One region that holds all of `gaps`, with just enough to spare that the booleans' lattice leaves no cracks.
pub(crate) fn region_of(gaps: &[Gap]) -> MultiPolygon {
    let size = gaps.iter().map(|gap| gap.point.length()).fold(0.0, f64::max);
    let spare = (LATTICE * size).max(ROUNDING / 2.0);
    let nudges = [xy(spare, spare), xy(-spare, spare), xy(-spare, -spare), xy(spare, -spare)];
    let widened = |gap: &Gap| polygon(hull(gap.corners.iter().flat_map(|&corner| nudges.map(|nudge| corner + nudge))));
    unary_union(&gaps.iter().map(widened).collect::<Vec<_>>())
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    sweep: &'a Sweep,
    /// Its rectangle is gone from the piece already, and only its discs are left to count.
    is_taken: bool,
}

/// Adds the gaps in `cell` to `found`, and stops once that holds `enough`.
fn take_rectangles(cell: Vec<Coord>, near: Vec<Candidate>, enough: usize, found: &mut Vec<Gap>) {
    let mut pending = Vec::from_iter(open_piece(cell, &near));
    while let Some((mut piece, mut near)) = pending.pop().filter(|_| found.len() < enough) {
        let cuts_in = |c: &&mut Candidate| !c.is_taken && c.sweep.length > 0.0 && c.sweep.may_touch(&piece, 0.0);
        let Some(next) = near.iter_mut().find(cuts_in) else {
            take_discs(&piece, &near, found);
            continue;
        };
        next.is_taken = true;
        for (normal, limit) in next.sweep.rectangle() {
            if piece.iter().any(|&corner| normal.dot(corner) > limit) {
                pending.extend(open_piece(clip(&piece, -normal, -limit), &near));
                piece = clip(&piece, normal, limit);
            }
        }
    }
}

/// `piece` with those of `near` that may touch it, unless it has no area or one of them covers it alone.
fn open_piece<'a>(piece: Vec<Coord>, near: &[Candidate<'a>]) -> Option<(Vec<Coord>, Vec<Candidate<'a>>)> {
    if ring_area(&piece) < NO_AREA {
        return None;
    }
    let mut touching = Vec::new();
    for candidate in near.iter().filter(|candidate| candidate.sweep.may_touch(&piece, candidate.sweep.radius)) {
        if piece.iter().all(|&corner| candidate.sweep.contains(corner)) {
            return None;
        }
        touching.push(*candidate);
    }
    Some((piece, touching))
}

fn take_discs(piece: &[Coord], near: &[Candidate], found: &mut Vec<Gap>) {
    let ends = near.iter().flat_map(|c| [c.sweep.from, c.sweep.to].map(|end| Sweep::new(end, end, c.sweep.radius)));
    let mut discs: Vec<Sweep> = ends.filter(|disc| disc.may_touch(piece, disc.radius)).collect();
    discs.sort_by(|a, b| {
        a.from.x.total_cmp(&b.from.x).then(a.from.y.total_cmp(&b.from.y)).then(b.radius.total_cmp(&a.radius))
    });
    discs.dedup_by(|a, b| a.from == b.from);
    if discs.is_empty() {
        let point = piece.iter().fold(Coord::zero(), |sum, &corner| sum + corner) / piece.len() as f64;
        found.push(Gap { corners: piece.to_vec(), point });
    }
    for disc in &discs {
        let mut share = piece.to_vec();
        for other in discs.iter().filter(|other| other.from != disc.from) {
            let apart = other.from - disc.from;
            let limit = apart.dot(disc.from) + (apart.dot(apart) + disc.radius.powi(2) - other.radius.powi(2)) / 2.0;
            share = clip(&share, apart, limit);
            if share.is_empty() {
                break;
            }
        }
        let farthest = share.iter().copied().max_by(|a, b| a.distance(disc.from).total_cmp(&b.distance(disc.from)));
        if let Some(point) = farthest.filter(|&point| !disc.contains(point) && ring_area(&share) >= NO_AREA) {
            found.push(Gap { corners: outside_disc(&share, disc), point });
        }
    }
}

/// The hull of what `disc` leaves of the convex `piece`.
fn outside_disc(piece: &[Coord], disc: &Sweep) -> Vec<Coord> {
    let mut corners = Vec::new();
    for (a, b) in sides(piece) {
        let (holds_a, holds_b) = (disc.contains(a), disc.contains(b));
        if !holds_a {
            corners.push(a);
        }
        let before = corners.len();
        corners.extend(circle_crossings(a, b, disc.from, disc.radius));
        // An earlier gap has corners on the circle, where rounding can put the crossing just beyond the side's end.
        if holds_a != holds_b && corners.len() == before {
            corners.push(if holds_a { a } else { b });
        }
    }
    corners
}

/// Where the segment `a`-`b` crosses a circle, in order from `a`.
pub(crate) fn circle_crossings(a: Coord, b: Coord, centre: Coord, radius: f64) -> impl Iterator<Item = Coord> {
    let (length, along) = (a.distance(b), (b - a).unit());
    let (foot, aside) = (along.dot(centre - a), along.cross(centre - a));
    let half_chord = (radius * radius - aside * aside).sqrt();
    let on_segment = move |ahead: &f64| length > 0.0 && (0.0..=length).contains(ahead);
    [foot - half_chord, foot + half_chord].into_iter().filter(on_segment).map(move |ahead| a + along * ahead)
}

#[cfg(test)]
mod tests {
    use geo::{Area, Rect};
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::geometry::{RADIUS, distance_to, edge_index, heading};

    fn rectangle(width: f64, height: f64) -> Lawn {
        Lawn::new(&Rect::new(xy(0.0, 0.0), xy(width, height)).to_polygon().into())
    }

    #[test]
    fn lanes_that_touch_cover_and_a_micron_between_them_shows() {
        let lanes = |second: f64| [xy(0.0, 0.5), xy(9.0, 0.5), xy(9.0, second), xy(0.0, second)];
        assert!(gaps(&rectangle(9.0, 2.0), &Sweep::along(&lanes(1.5), 1e-7)).is_empty());
        let found = gaps(&rectangle(9.0, 2.0), &Sweep::along(&lanes(1.500_001), 1e-7));
        assert!(!found.is_empty() && found.iter().all(|gap| (gap.point.y - 1.0).abs() < 2e-6));
    }

    #[test]
    fn a_disc_covers_its_inscribed_square_and_no_larger_one() {
        for (side, is_covered) in [(0.5_f64.sqrt(), true), (0.5_f64.sqrt() + 1e-5, false)] {
            let sweeps = Sweep::along(&[xy(side, side) / 2.0], 1e-7);
            assert_eq!(gaps(&rectangle(side, side), &sweeps).is_empty(), is_covered);
        }
    }

    #[test]
    fn gaps_lose_nothing_when_they_are_tested_again() {
        let area = |gaps: &[Gap]| gaps.iter().map(|gap| ring_area(&gap.corners)).sum::<f64>();
        for step in 0..200 {
            let sweeps = Sweep::along(&[xy(0.4, 0.4) + heading(f64::from(step)) * 0.02], 1e-7);
            let once = gaps(&rectangle(0.5, 0.5), &sweeps);
            let twice = gaps(&Lawn::of_gaps(&once), &sweeps);
            assert!(area(&once) > 0.0 && (area(&twice) - area(&once)).abs() < 1e-9, "{step}");
        }
    }

    #[test]
    fn gaps_hold_every_uncut_point_and_name_only_uncut_ones() {
        let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for _ in 0..30 {
            let star: Vec<_> = (0..40).map(|k| heading(f64::from(k) * 0.157) * rng.random_range(1.0..3.0)).collect();
            let region: MultiPolygon = polygon(star).into();
            let lawn = Lawn::new(&region);
            let area: f64 = lawn.cells.iter().map(|cell| ring_area(cell)).sum();
            assert!((area - region.unsigned_area()).abs() < 1e-8);

            let mut anywhere = || xy(rng.random_range(-3.0..3.0), rng.random_range(-3.0..3.0));
            let path: Vec<_> = (0..12).map(|_| anywhere()).collect();
            let distance = |p| path.windows(2).map(|leg| distance_to(p, leg[0], leg[1])).fold(f64::MAX, f64::min);
            let found = gaps(&lawn, &Sweep::along(&path, 1e-7));
            assert!(found.iter().all(|gap| distance(gap.point) > RADIUS));
            let (inside, uncut) = (edge_index(&region), edge_index(&region_of(&found)));
            for p in (0..500).map(|_| anywhere()).filter(|&p| inside.encloses(p) && distance(p) > RADIUS + 1e-6) {
                assert!(uncut.encloses(p));
            }
        }
    }
}
