//! Short passes over what the laps, the lanes and their turns have left.

use std::f64::consts::TAU;

use geo::Coord;

use super::insertion::Version;
use super::ledger::Wanted;
use super::tour::{Role, Tour};
use super::workshop::Workshop;
use crate::geometry::{Gap, RADIUS, SegmentIndex, Vector, clip, edge_index, extent, gaps, heading, ring_area};
use crate::model::budget::Budget;
use crate::motion::{Path, Pose, Segment};

/// The length that a square cut width is worth where it is wanted but not promised. At this price a tuft of a quarter
/// of a square cut width is worth a circle of the usual radius, and a hairline is worth only a swerve.
pub(super) const WORTH: f64 = 40.0;
/// Each mend is tried at so many headings, and in so many of the nearest links.
const HEADINGS: u32 = 24;
const LINKS: usize = 8;
/// Gaps within this many radii of each other, or cut widths, may share a pass.
const CLUSTER: f64 = 4.0;
/// A pass keeps what it is to cut this far inside the cutter's rim, and is at least this long.
const SPARE: f64 = 0.01;
/// Mending may uncover a hair where it replaces a link, so it goes over the lawn up to this often.
const ROUNDS: usize = 4;

/// A straight pass of the cutter, and the area of the gaps that it cuts.
struct Mend {
    line: Segment,
    gain: f64,
}

/// `path`, of which no part may change, with detours to whatever it leaves of the lawn that is promised.
pub(crate) fn completed(shop: &Workshop, path: Path, budget: &Budget) -> Path {
    if gaps(&shop.problem().cells, &[&shop.problem().done[..], &shop.sweeps(&path)].concat()).is_empty() {
        return path;
    }
    let wanted = Wanted::new(&shop.problem().lawn, &shop.problem().done);
    // A line is cut into pieces, since the tour can only be left between two drives.
    let mut pieces = Path::of(path.first_pose(), []);
    for (step, drive) in path.iter().zip(path.drives()) {
        let is_free = step.bend == 0.0 && step.blade;
        let count = if is_free { (drive.length() / (2.0 * CLUSTER)).ceil().max(1.0) } else { 1.0 };
        (0..count as u32)
            .map(f64::from)
            .for_each(|piece| pieces.drive(drive.part(piece / count, (piece + 1.0) / count), step.blade));
    }
    let ends = (path.first_pose(), Some(path.last_pose()));
    let Some(mut tour) = Tour::new(shop, &wanted, ends, &[(&pieces, Role::Fixed)]) else { return path };
    tour.mend(budget);
    tour.path()
}

impl Tour<'_> {
    /// Cuts all that is promised, and what else is wanted where that pays. Returns the area that is left.
    pub fn mend(&mut self, budget: &Budget) -> f64 {
        let promised = edge_index(&self.shop.problem().lawn);
        let is_promised = |gap: &Gap| promised.encloses(gap.point) || promised.distance(gap.point) < 1e-6;
        let mut gaps = self.ledger.gaps();
        for round in 0..ROUNDS {
            let visits = self.visits.len();
            gaps.retain(|gap| round == 0 || is_promised(gap));
            self.mend_all(gaps, &is_promised, budget);
            gaps = self.ledger.gaps();
            if self.visits.len() == visits {
                break;
            }
        }
        gaps.iter().map(area).sum()
    }

    fn mend_all(&mut self, mut open: Vec<Gap>, is_promised: &dyn Fn(&Gap) -> bool, budget: &Budget) {
        let reach = CLUSTER * self.shop.steering().radius.max(1.0);
        let walls = edge_index(&self.shop.clearway().ground);
        while !budget.is_spent() {
            let Some(largest) =
                (0..open.len()).max_by_key(|&index| (is_promised(&open[index]), area(&open[index]).to_bits()))
            else {
                return;
            };
            let seed = open.swap_remove(largest);
            let is_near = |gap: &Gap| gap.corners.iter().any(|corner| corner.distance(seed.point) < reach);
            let near: Vec<Gap> = open.extract_if(.., |gap| is_near(gap)).collect();
            let mends = mends(self.shop, &seed, &near, &walls);
            if self.insert_mend(&mends, seed.point, is_promised(&seed)) {
                open.extend(near.iter().chain([&seed]).flat_map(|gap| self.ledger.rest_of(gap)));
            } else {
                // What lies right beside a gap that is not worth a mend, or cannot have one, fares no better.
                let is_alike = |gap: &Gap| {
                    gap.point.distance(seed.point) < 2.0 * RADIUS
                        && (!is_promised(gap) || gap.point.distance(seed.point) < SPARE)
                };
                open.extend(near.into_iter().filter(|gap| !is_alike(gap)));
            }
        }
    }

    fn insert_mend(&mut self, mends: &[Mend], at: Coord, is_promised: bool) -> bool {
        let shop = self.shop;
        let most = mends.iter().map(|mend| mend.gain).fold(1e-12, f64::max);
        // What a mend leaves of the gaps around it is likely to need another, which takes about a circle.
        let next =
            if is_promised { shop.steering().circle_cost() } else { shop.steering().circle_cost().min(WORTH * most) };
        let extra = |mend: &Mend| mend.line.length() + (next + most) * (1.0 - mend.gain / most);
        let versions: Vec<_> = mends
            .iter()
            .map(|mend| Version { entry: mend.line.start(), exit: mend.line.end(), extra: extra(mend) })
            .collect();
        let pass = |version: usize| {
            let path = shop.bladed(Path::of(mends[version].line.start(), [mends[version].line]));
            shop.sweeps(&path).iter().any(|sweep| sweep.contains(at)).then_some(path)
        };
        let limit = if is_promised { f64::INFINITY } else { WORTH * most };
        let search = |links: usize| self.cheapest_insertion(&versions, &self.links_near(at, links), limit, Some(&pass));
        let found = search(LINKS).or_else(|| is_promised.then(|| search(8 * LINKS)).flatten());
        match found.and_then(|it| Some((pass(it.version)?, it))) {
            Some((path, it)) => self.insert(it.link, [it.to_it, path, it.from_it], Role::Lane),
            None => return is_promised && self.add_loop(&versions, &pass, at),
        }
        true
    }

    /// Leaves the tour for a mend and comes back to the same pose, which can uncover nothing.
    fn add_loop(&mut self, versions: &[Version], pass: &dyn Fn(usize) -> Option<Path>, at: Coord) -> bool {
        let (shop, curved) = (self.shop, self.shop.curved);
        let is_open = |entry: Pose, exit: Pose| curved.may_enter(entry) && curved.may_leave(exit);
        let mut open: Vec<usize> =
            (0..versions.len()).filter(|&it| is_open(versions[it].entry, versions[it].exit)).collect();
        open.sort_by_key(|&version| versions[version].extra.to_bits());
        let Some(path) = open.into_iter().find_map(pass) else { return false };
        let detour = |link: usize| {
            let here =
                Some(self.ends_of_link(link).0).filter(|&here| shop.clearway().holds(here) && is_open(here, here))?;
            let mut back = shop.link(path.last_pose(), here, f64::INFINITY)?;
            back.join(&self.visits[link].link.path);
            Some((link, shop.link(here, path.first_pose(), f64::INFINITY)?, back))
        };
        let Some((link, there, back)) = self.links_near(at, 8 * LINKS).into_iter().find_map(detour) else {
            return false;
        };
        self.insert(link, [there, path, back], Role::Lane);
        true
    }
}

fn area(gap: &Gap) -> f64 {
    ring_area(&gap.corners).abs()
}

/// Passes that are clear of the walls and cut the point of `seed`, with as much of it and of `near` as they can.
fn mends(shop: &Workshop, seed: &Gap, near: &[Gap], walls: &SegmentIndex) -> Vec<Mend> {
    let longest = seed
        .corners
        .iter()
        .flat_map(|a| seed.corners.iter().map(move |b| *a - *b))
        .max_by_key(|it| it.length().to_bits());
    let by_the_wall =
        walls.by_distance(seed.point).next().map(|(side, _)| walls.segment(side).1 - walls.segment(side).0);
    let own = longest.into_iter().chain(by_the_wall).flat_map(|along| [along.angle(), (-along).angle()]);
    let (mut mends, reach) = (Vec::new(), RADIUS - SPARE);
    for yaw in own.chain((0..HEADINGS).map(|step| TAU * f64::from(step) / f64::from(HEADINGS))) {
        let (along, left) = (heading(yaw), heading(yaw).perp());
        let ((low, high), point) = (extent(&seed.corners, left), left.dot(seed.point));
        for middle in [low.midpoint(high), low + reach, high - reach].map(|y| y.clamp(point - reach, point + reach)) {
            let within = |gap: &Gap| clip(&clip(&gap.corners, left, middle + reach), -left, reach - middle);
            // The cutter must begin before, and end after, the places from which it just reaches each corner.
            let span = |corners: &[Coord]| {
                let chord = |corner: &Coord| {
                    (RADIUS * RADIUS - (left.dot(*corner) - middle).powi(2) - SPARE * SPARE).max(0.0).sqrt()
                };
                let ends = corners
                    .iter()
                    .map(|corner| (along.dot(*corner) + chord(corner), along.dot(*corner) - chord(corner)));
                ends.fold((f64::INFINITY, f64::NEG_INFINITY), |(first, last), (begin, end)| {
                    (first.min(begin), last.max(end))
                })
            };
            let mut corners = [within(seed), vec![seed.point]].concat();
            let mut gain = ring_area(&within(seed)).abs();
            let mut spans = vec![(span(&[seed.point]), gain / 4.0), (span(&corners), gain)];
            for part in near.iter().map(within).filter(|part| part.len() > 2) {
                gain += ring_area(&part).abs();
                corners.extend(part);
            }
            spans.push((span(&corners), gain));
            let mut lines: Vec<(f64, f64, f64)> = Vec::new();
            for ((first, last), gain) in spans.into_iter().rev() {
                let (first, last) = if first + SPARE > last {
                    (first.midpoint(last) - SPARE / 2.0, first.midpoint(last) + SPARE / 2.0)
                } else {
                    (first, last)
                };
                if lines.last().is_none_or(|longer| longer.1 - longer.0 > last - first + RADIUS) {
                    lines.push((first, last, gain));
                }
            }
            for (first, last, gain) in lines {
                let base =
                    |ahead: f64| along * ahead + left * middle - shop.problem().robot.cutter.offset.turned(along);
                let line = Segment::Line { from: Pose { at: base(first), yaw }, to: base(last) };
                mends.extend(
                    (shop.clearway().clears([line]) && shop.clearway().holds(line.start()))
                        .then_some(Mend { line, gain }),
                );
            }
        }
    }
    mends
}
