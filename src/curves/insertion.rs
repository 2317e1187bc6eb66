//! The cheapest place in a tour for one more pass, of which there may be many versions.

use std::cell::OnceCell;

use geo::Coord;

use super::ledger::Duty;
use super::tour::{Role, Tour};
use super::workshop::Workshop;
use crate::geometry::Vector;
use crate::motion::{Path, Pose};

/// A closed lap may be entered about this often, in cut widths, and in no more places than the second figure.
const ENTRIES: (f64, f64) = (1.0, 500.0);
/// The pairs of a version and a link that are priced with no regard to walls, and then tested.
const MOST_PRICED: usize = 3000;
const MOST_TESTED: usize = 400;
/// If no pair works with plain curves, the roadmap is searched for so many.
const MOST_SEARCHED: usize = 4;

/// One way to drive a pass.
#[derive(Clone, Copy)]
pub(super) struct Version {
    pub entry: Pose,
    pub exit: Pose,
    /// What it costs beyond the cheapest version.
    pub extra: f64,
}

/// A version in a link.
pub(super) struct Insertion {
    pub version: usize,
    pub link: usize,
    pub to_it: Path,
    pub from_it: Path,
    /// How much dearer the tour's links get, and the version's extra.
    pub cost: f64,
}

/// The versions of a lap, and the lap as each drives it.
pub(super) struct LapVersions<'p> {
    ways: Vec<&'p Path>,
    /// For each version, its way and how far along that it begins.
    cuts: Vec<(usize, f64)>,
    pub versions: Vec<Version>,
}

impl<'p> LapVersions<'p> {
    /// `ways` are the directions in which the lap may be driven.
    pub fn new(ways: Vec<&'p Path>) -> Self {
        let (mut cuts, mut versions) = (Vec::new(), Vec::new());
        for (index, way) in ways.iter().enumerate() {
            if !is_closed(way) {
                cuts.push((index, 0.0));
                versions.push(Version { entry: way.first_pose(), exit: way.last_pose(), extra: 0.0 });
                continue;
            }
            let samples = way.samples(ENTRIES.0.max(way.length() / ENTRIES.1));
            for &(distance, pose) in samples.iter().step_by(1 + samples.len() / (2 * ENTRIES.1 as usize)) {
                cuts.push((index, distance));
                versions.push(Version { entry: pose, exit: pose, extra: 0.0 });
            }
        }
        Self { ways, cuts, versions }
    }

    pub fn path(&self, version: usize) -> Path {
        let (way, distance) = (self.ways[self.cuts[version].0], self.cuts[version].1);
        if distance == 0.0 {
            return way.clone();
        }
        let mut path = way.between(distance, f64::INFINITY);
        path.join(&way.between(0.0, distance));
        path
    }
}

pub(super) fn is_closed(path: &Path) -> bool {
    path.entry().distance(path.exit()) < 1e-6 && (path.first_pose().yaw - path.last_pose().yaw).cos() > 1.0 - 1e-12
}

/// The version that is cheapest to get to from `from`.
pub(super) fn nearest_version(shop: &Workshop, from: Pose, versions: &[Version]) -> Option<(usize, f64)> {
    let mut priced: Vec<_> = versions.iter().map(|it| shop.steering().least_cost(from, it.entry)).zip(0..).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_open = |&&(_, version): &&(f64, usize)| {
        shop.curved.may_enter(versions[version].entry) && shop.curved.may_leave(versions[version].exit)
    };
    let mut plain = priced.iter().take(MOST_TESTED).filter(is_open).filter_map(|&(least, version)| {
        shop.clearway()
            .steer_if(from, versions[version].entry, |curve| curve.cost < least + 1e-9)
            .map(|_| (version, least))
    });
    plain.next().or_else(|| {
        priced.iter().find(is_open).map(|&(least, version)| (version, least + shop.steering().circle_cost()))
    })
}

impl Tour<'_> {
    pub fn insert_lap(&mut self, lap: &LapVersions, role: Role) {
        let links: Vec<usize> = (0..self.visits.len()).collect();
        if let Some(it) = self.cheapest_insertion(&lap.versions, &links, f64::INFINITY, None) {
            self.insert(it.link, [it.to_it, lap.path(it.version), it.from_it], role);
        }
    }

    /// The `count` links that pass nearest to `at`.
    pub fn links_near(&self, at: Coord, count: usize) -> Vec<usize> {
        let distance = |index: usize| {
            let steps = self.visits[index]
                .link
                .path
                .windows(2)
                .map(|leg| crate::geometry::distance_to(at, leg[0].at, leg[1].at));
            steps.fold(self.visits[index].link.path.entry().distance(at), f64::min).to_bits()
        };
        let mut links: Vec<(u64, usize)> = (0..self.visits.len()).map(|index| (distance(index), index)).collect();
        links.sort_unstable();
        links.into_iter().take(count).map(|(_, index)| index).collect()
    }

    /// The cheapest of `versions` in one of `links`, if it costs less than `limit`.
    ///
    /// With `pass`, which gives a version's path if that is clear, all that the tour cuts stays cut.
    pub fn cheapest_insertion(
        &self,
        versions: &[Version],
        links: &[usize],
        limit: f64,
        pass: Option<&dyn Fn(usize) -> Option<Path>>,
    ) -> Option<Insertion> {
        let (shop, priced) = (self.shop, self.priced(versions, links));
        let duties: Vec<OnceCell<Duty>> = links.iter().map(|_| OnceCell::new()).collect();
        let complete = |slot: usize, version: usize, limit: f64, way: &dyn Fn(Pose, Pose, f64) -> Option<Path>| {
            let (old, (from, to)) = (&self.visits[links[slot]].link, self.ends_of_link(links[slot]));
            let Version { entry, exit, extra } = versions[version];
            let path = pass.map_or(Some(Path::default()), |pass| pass(version))?;
            let to_it = way(from, entry, limit + old.cost - extra)?;
            let from_it = way(exit, to.unwrap_or(exit), limit + old.cost - extra - shop.cost(&to_it))?;
            let cost = shop.cost(&to_it) + shop.cost(&from_it) + extra - old.cost;
            let duty = || duties[slot].get_or_init(|| self.ledger.duty(&shop.sweeps(&old.path), &[old.owner], &[]));
            let keeps_all = || {
                pass.is_none() || duty().is_met_by(&[&to_it, &path, &from_it].map(|path| shop.sweeps(path)).concat())
            };
            // Another lawn may follow an open end.
            (cost < limit && (to.is_some() || shop.curved.may_leave(exit)) && keeps_all()).then_some(Insertion {
                version,
                link: links[slot],
                to_it,
                from_it,
                cost,
            })
        };
        let plain = |from: Pose, to: Pose, limit: f64| {
            shop.clearway().steer_if(from, to, |curve| curve.cost < limit).map(|curve| shop.bladed(curve.path()))
        };
        let mut best: Option<Insertion> = None;
        for (tested, &(least, slot, version)) in priced.iter().enumerate() {
            let limit = best.as_ref().map_or(limit, |best| best.cost);
            if least >= limit || (tested >= MOST_TESTED && best.is_some()) {
                break;
            }
            best = complete(slot, version, limit, &plain).or(best);
        }
        if best.is_some() || limit.is_finite() {
            return best;
        }
        let is_open = |&&(_, slot, version): &&(f64, usize, usize)| {
            let ((from, to), Version { entry, exit, .. }) = (self.ends_of_link(links[slot]), versions[version]);
            pass.is_none_or(|pass| pass(version).is_some())
                && [from, exit].into_iter().all(|pose| shop.curved.may_leave(pose))
                && to.into_iter().chain([entry]).all(|pose| shop.curved.may_enter(pose))
        };
        let searched = priced.iter().filter(is_open).take(MOST_SEARCHED);
        let found = searched.filter_map(|&(_, slot, version)| {
            complete(slot, version, limit, &|from, to, limit| shop.link(from, to, limit))
        });
        found.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The most promising pairs of a place in `links` and a version, by what they would cost with no walls.
    fn priced(&self, versions: &[Version], links: &[usize]) -> Vec<(f64, usize, usize)> {
        let price = |slot: usize, version: usize, way: &dyn Fn(Pose, Pose) -> f64| {
            let ((from, to), Version { entry, exit, extra }) = (self.ends_of_link(links[slot]), versions[version]);
            (
                way(from, entry) + to.map_or(0.0, |to| way(exit, to)) + extra - self.visits[links[slot]].link.cost,
                slot,
                version,
            )
        };
        let by_cost =
            |a: &(f64, usize, usize), b: &(f64, usize, usize)| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)));
        let mut priced = Vec::new();
        for slot in 0..links.len() {
            priced.extend((0..versions.len()).map(|version| price(slot, version, &|a, b| a.at.distance(b.at))));
            if priced.len() > 4 * MOST_PRICED || (slot + 1 == links.len() && priced.len() > MOST_PRICED) {
                priced.select_nth_unstable_by(MOST_PRICED, by_cost);
                priced.truncate(MOST_PRICED);
            }
        }
        priced.iter_mut().for_each(|pair| *pair = price(pair.1, pair.2, &|a, b| self.shop.steering().least_cost(a, b)));
        priced.sort_by(by_cost);
        priced
    }
}
