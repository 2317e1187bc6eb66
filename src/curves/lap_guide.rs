//! What a lap follows: the edge of the ground, or that of the grass which the laps before it have left.

use geo::Coord;

use super::Workshop;
use crate::geometry::{RADIUS, Ring, Vector, heading};
use crate::motion::{Curve, Guide, Path, Pose, Trail};

/// The stations are this share of the radius apart, and no nearer than the second figure in cut widths.
const STATION_SPACING: (f64, f64) = (1.0 / 3.0, 0.4);
/// An inner lap is held against points of the uncut edge, and may bow away by this much between two of them.
const BOW: f64 = 0.012;
/// How far the poses of a station stand from the ideal one, in radii: away from the wall on the first lap, and
/// towards it on the others. The first few at which the body fits are used.
const SHIFTS: [f64; 7] = [0.001, 0.02, 0.07, 0.18, 0.35, 0.6, 1.0];
const POSES_AT_A_STATION: usize = 4;
/// The lengths that a cut width of the edge is worth: on the first lap, and on an inner one, which lanes can replace.
const EDGE_WORTH: f64 = 5.0;
const INNER_WORTH: f64 = 3.0;
/// The length that each square cut width is worth which an inner lap cuts twice.
const OVERLAP: f64 = 1.0;

/// A point of the line that is followed.
struct Witness {
    at: Coord,
    /// Where the cutter should pass.
    ideal: Coord,
    /// The length of line that it stands for, or 0 if it needs no lap.
    weight: f64,
}

pub(super) struct LapGuide<'a> {
    shop: &'a Workshop<'a>,
    is_inner: bool,
    witnesses: Vec<Witness>,
    stations: Vec<Vec<Pose>>,
    /// For each station, its witness.
    firsts: Vec<usize>,
}

/// Whether a lap is needed at a point of the line, given the unit vector from there into the lawn.
pub(super) type IsNeeded<'a> = &'a (dyn Fn(Coord, Coord) -> bool + Sync);

/// The lap along `corners`, which have the robot's edge side outside them, in as many paths as it has stretches.
pub(super) fn lap(shop: &Workshop, corners: &[Coord], is_inner: bool, is_needed: IsNeeded) -> Vec<Path> {
    let traced =
        LapGuide::new(shop, &Ring::new(corners), is_inner, is_needed).and_then(|guide| shop.steering().trace(&guide));
    let mut paths = traced.unwrap_or_default();
    // The chain begins and ends at one pose, so its last stretch goes on with its first.
    if paths.len() > 1 {
        let first = paths.remove(0);
        paths.last_mut().into_iter().for_each(|last| last.join(&first));
    }
    paths.iter().map(Path::merged).filter(|path| path.len() > 1).collect()
}

/// How far from its path the cutter surely cuts on an arc.
pub(super) fn sure_radius(shop: &Workshop) -> f64 {
    RADIUS - shop.problem().robot.cutter.chord_error()
}

impl<'a> LapGuide<'a> {
    /// None if the robot can get to no part of the ring that needs it.
    fn new(shop: &'a Workshop<'a>, ring: &Ring, is_inner: bool, is_needed: IsNeeded) -> Option<Self> {
        let (robot, radius) = (&shop.problem().robot, shop.steering().radius);
        let spacing = (STATION_SPACING.0 * radius).max(STATION_SPACING.1);
        // Two curves of the least radius part by s² / 4R in the middle of a stretch of length s.
        let stops = ring.stops(if is_inner { (4.0 * BOW * radius).sqrt().clamp(0.1, spacing) } else { spacing });
        let inward = |distance: f64, reach: f64| ring.direction_at(distance, reach).perp() * -robot.edge_side.y;
        let ideal_pose = |distance: f64| {
            if !is_inner {
                return Pose { at: ring.point_at(distance), yaw: ring.direction_at(distance, spacing / 2.0).angle() };
            }
            // A base trails behind its cutter, so it has the heading that the line had back there.
            let yaw = ring.direction_at(distance - robot.cutter.offset.x, spacing / 2.0).angle();
            let cutter = ring.point_at(distance) + inward(distance, spacing / 2.0) * (sure_radius(shop) - BOW);
            Pose { at: cutter - robot.cutter.offset.turned(heading(yaw)), yaw }
        };
        let poses_at = |distance: f64| -> Vec<Pose> {
            let (ideal, way) =
                (ideal_pose(distance), inward(distance, spacing / 2.0) * if is_inner { -1.0 } else { 1.0 });
            let scale = radius.max(robot.circumradius()).max(1.0);
            let shifted = SHIFTS.into_iter().map(|shift| Pose { at: ideal.at + way * (shift * scale), ..ideal });
            shifted.filter(|&pose| shop.clearway().holds(pose)).take(POSES_AT_A_STATION).collect()
        };

        // The chain must pass through the pose that it begins with, so that is where the line is straightest.
        let bend = |distance: f64| {
            let along = ring.direction_at(distance, spacing);
            let at = |steps: i32| ring.direction_at(distance + f64::from(steps) * 2.0 * spacing, spacing);
            (-5..=5).map(|steps| (at(steps) - along).length() / f64::from(1 + steps.abs())).sum::<f64>()
        };
        let needs: Vec<bool> = stops.iter().map(|&stop| is_needed(ring.point_at(stop), inward(stop, 0.05))).collect();
        let mut starts: Vec<usize> = (0..stops.len()).filter(|&index| needs[index]).collect();
        starts.sort_by_cached_key(|&index| bend(stops[index]).to_bits());
        let is_open = |pose: &Pose| shop.curved.may_leave(*pose) && shop.curved.may_enter(*pose);
        let (start, anchor) = starts
            .into_iter()
            .find_map(|index| Some((index, poses_at(stops[index]).into_iter().take(2).find(is_open)?)))?;

        let mut guide = Self { shop, is_inner, witnesses: Vec::new(), stations: vec![vec![anchor]], firsts: vec![0] };
        let mut since_station = 0.0;
        for index in (start..=start + stops.len()).map(|index| index % stops.len()) {
            if since_station >= 0.9 * spacing && index != start {
                guide.stations.push(poses_at(stops[index]));
                guide.firsts.push(guide.witnesses.len());
                since_station = 0.0;
            }
            let length = (stops[(index + 1) % stops.len()] - stops[index]).rem_euclid(ring.length());
            let ideal = ideal_pose(stops[index]).place(robot.cutter.offset);
            guide.witnesses.push(Witness {
                at: ring.point_at(stops[index]),
                ideal,
                weight: if needs[index] { length } else { 0.0 },
            });
            since_station += length;
        }
        guide.stations.push(vec![anchor]);
        guide.firsts.push(stops.len());
        Some(guide)
    }

    fn between(&self, from: usize, to: usize) -> &[Witness] {
        &self.witnesses[self.firsts[from]..self.firsts[to]]
    }
}

impl Guide for LapGuide<'_> {
    fn stations(&self) -> &[Vec<Pose>] {
        &self.stations
    }

    fn straying(&self, curve: &Curve, from: usize, to: usize, limit: f64) -> f64 {
        let offset = self.shop.problem().robot.cutter.offset;
        let trails: Vec<Trail> = curve.segments().map(|drive| Trail::new(drive, offset)).collect();
        let distance = |p: Coord| trails.iter().map(|trail| trail.distance(p)).fold(f64::INFINITY, f64::min);
        let (reach, mut cost) = (sure_radius(self.shop) - BOW + 1e-3, 0.0);
        // Any miss leaves a sliver that needs a detour of its own.
        let mut first_miss = self.shop.steering().circle_cost() / 3.0;
        for witness in self.between(from, to).iter().filter(|witness| witness.weight > 0.0) {
            let astray = distance(witness.ideal).min(1.0);
            cost += match self.is_inner {
                false => witness.weight * EDGE_WORTH * astray,
                true if distance(witness.at) <= reach => witness.weight * OVERLAP * astray,
                true => witness.weight * INNER_WORTH + std::mem::take(&mut first_miss),
            };
            if cost > limit {
                break;
            }
        }
        cost
    }

    fn allows(&self, curve: &Curve) -> bool {
        self.shop.clearway().clears(curve.segments())
    }

    fn skipping(&self, station: usize) -> f64 {
        let witnesses = self.between(station, (station + 1).min(self.firsts.len() - 1));
        witnesses.iter().map(|witness| witness.weight).sum::<f64>()
            * if self.is_inner { INNER_WORTH } else { EDGE_WORTH }
    }

    fn breaking(&self) -> f64 {
        // The first lap is joined up again, which takes a loop or more. An inner one may go on with any other pass.
        self.shop.steering().circle_cost().max(4.0) * if self.is_inner { 0.8 } else { 2.0 }
    }

    fn may_stop_at(&self, pose: Pose) -> bool {
        self.shop.curved.may_leave(pose)
    }

    fn may_go_on_from(&self, pose: Pose) -> bool {
        self.shop.curved.may_enter(pose)
    }
}
