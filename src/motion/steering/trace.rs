//! Follows a line that has corners, as closely as the least radius allows.
//!
//! Stations along the line each offer a few poses. Dynamic programming finds the cheapest chain of curves through
//! some of them, so the chain swings wide before a corner or cuts it, whichever the guide prices lower.

use super::costs::Steering;
use super::curve::Curve;
use crate::geometry::Vector;
use crate::motion::path::Path;
use crate::motion::pose::Pose;

/// How many stations one curve may span. The longest rounds a corner of 20 degrees at three stations a radius.
const SPANS: [usize; 10] = [34, 24, 17, 12, 9, 6, 4, 3, 2, 1];
/// What one more curve costs, so that a long one wins over several that are no better.
const JOINT: f64 = 0.02;
/// A curve may be longer than its chord by this many radii. More is a loop, and follows nothing.
const MOST_DETOUR: f64 = 4.0;
/// A curve that passes over a station is no longer than so many radii, or cut widths.
const LONGEST: f64 = 10.0;
/// Where the biarc needs less than this share of the least radius, no curve of that radius is nearly as short.
const HOPELESS: f64 = 0.55;

/// A line to follow.
pub(crate) trait Guide {
    /// The poses at each station. The chain begins at the first station and ends at the last.
    fn stations(&self) -> &[Vec<Pose>];

    /// What it costs that `curve` strays from the line between two stations. Past `limit` it need not be exact.
    fn straying(&self, curve: &Curve, from: usize, to: usize, limit: f64) -> f64;

    fn allows(&self, curve: &Curve) -> bool;

    /// What it costs to leave out the line from `station` to the next.
    fn skipping(&self, _station: usize) -> f64 {
        f64::INFINITY
    }

    /// What a break in the chain costs, besides what it leaves out.
    fn breaking(&self) -> f64 {
        f64::INFINITY
    }

    fn may_stop_at(&self, _pose: Pose) -> bool {
        false
    }

    fn may_go_on_from(&self, _pose: Pose) -> bool {
        false
    }
}

/// A station and one of its poses.
type Node = (usize, usize);

/// The cheapest way to a node.
#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    before: Option<Node>,
    /// None after a break.
    curve: Option<Curve>,
}

const NO_ARRIVAL: Arrival = Arrival { cost: f64::INFINITY, before: None, curve: None };

impl Steering {
    /// The cheapest chain along `guide`, forwards, as one path for each stretch between its breaks.
    pub fn trace(&self, guide: &impl Guide) -> Option<Vec<Path>> {
        let stations = guide.stations();
        let mut arrivals: Vec<Vec<Arrival>> = Vec::with_capacity(stations.len());
        let mut in_a_break = NO_ARRIVAL;
        for (station, poses) in stations.iter().enumerate() {
            let arrive = |&pose: &Pose| match station {
                0 => Arrival { cost: 0.0, ..NO_ARRIVAL },
                _ => match self.cheapest_arrival(guide, &arrivals, pose) {
                    driven if in_a_break.cost < driven.cost && guide.may_go_on_from(pose) => in_a_break,
                    driven => driven,
                },
            };
            let here: Vec<Arrival> = poses.iter().map(arrive).collect();
            for (index, arrival) in here.iter().enumerate() {
                let cost = arrival.cost + guide.breaking();
                if cost < in_a_break.cost && guide.may_stop_at(poses[index]) {
                    in_a_break = Arrival { cost, before: Some((station, index)), curve: None };
                }
            }
            in_a_break.cost += guide.skipping(station);
            arrivals.push(here);
        }
        let ends = arrivals.last()?.iter().enumerate().filter(|(_, arrival)| arrival.cost.is_finite());
        let (end, _) = ends.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))?;
        Some(chain(stations, &arrivals, (stations.len() - 1, end)))
    }

    /// The cheapest way to drive to `pose`, which is at the station after those of `arrivals`.
    fn cheapest_arrival(&self, guide: &impl Guide, arrivals: &[Vec<Arrival>], pose: Pose) -> Arrival {
        let (station, mut best) = (arrivals.len(), NO_ARRIVAL);
        for before in SPANS.into_iter().filter_map(|span| station.checked_sub(span)) {
            for (index, (&from, arrival)) in guide.stations()[before].iter().zip(&arrivals[before]).enumerate() {
                let (so_far, chord) = (arrival.cost + JOINT, from.at.distance(pose.at));
                if so_far + chord >= best.cost || (chord > LONGEST * self.radius.max(1.0) && before + 1 < station) {
                    continue;
                }
                let Some(curve) = self.gentle(from, pose) else { continue };
                let driven = so_far + curve.cost;
                if driven >= best.cost || curve.length() > chord + MOST_DETOUR * self.radius {
                    continue;
                }
                let cost = driven + guide.straying(&curve, before, station, best.cost - driven);
                if cost < best.cost && guide.allows(&curve) {
                    best = Arrival { cost, before: Some((before, index)), curve: Some(curve) };
                }
            }
        }
        best
    }

    /// The biarc, or else the cheapest curve forwards, unless the biarc is so tight that any such curve is a loop.
    fn gentle(&self, from: Pose, to: Pose) -> Option<Curve> {
        let is_a_turn = (to.yaw - from.yaw).cos() < 0.0 && from.at.distance(to.at) > self.radius;
        let biarc = self.biarc(from, to, HOPELESS * self.radius);
        let cheapest = || (biarc.is_some() || is_a_turn).then(|| self.forwards().curves(from, to)[0]);
        biarc.filter(|biarc| biarc.keeps(self.radius)).or_else(cheapest)
    }
}

fn chain(stations: &[Vec<Pose>], arrivals: &[Vec<Arrival>], end: Node) -> Vec<Path> {
    let nodes: Vec<Node> =
        std::iter::successors(Some(end), |&(station, index)| arrivals[station][index].before).collect();
    let mut paths: Vec<Path> = Vec::new();
    for &(station, index) in nodes.iter().rev() {
        match (arrivals[station][index].curve, paths.last_mut()) {
            (Some(curve), Some(path)) => path.join(&curve.path()),
            _ => paths.push(Path::of(stations[station][index], [])),
        }
    }
    paths.iter().map(Path::merged).collect()
}
