//! What a lap follows: the edge of the ground, or that of the grass which the laps before it have left.

use geo::Coord;

use super::workshop::Workshop;
use crate::geometry::{RADIUS, Ring, Vector, heading, xy};
use crate::motion::{Curve, Guide, Path, Pose, Segment, Shape, Trail};

/// The stations are this share of the radius apart, and no nearer than the second figure in cut widths.
const STATION_SPACING: (f64, f64) = (1.0 / 3.0, 0.4);
/// Where the line is straight for some radii either way, the stations are this many times farther apart.
const THINNING: f64 = 6.0;
const STRAIGHT: f64 = 2e-3;
/// An inner lap is held against points of the uncut edge. An arc may bow away by this much between two of them.
const BOW: f64 = 0.008;
/// A line keeps that edge this far inside the cutter's rim.
const SPARE: f64 = 0.001;
/// The poses of an inner lap: for a line, for a gentle arc and for the tightest, by how many times the chords' error
/// they stand back; and then those that stand back by so many radii, to take a corner wide.
const INNER_SHIFTS: [(f64, f64); 5] = [(0.0, 0.0), (1.0, 0.0), (3.0, 0.0), (3.0, 0.05), (3.0, 0.17)];
/// How far the poses of the first lap stand from the wall, in radii. The first few at which the body fits are used.
const SHIFTS: [f64; 7] = [0.001, 0.02, 0.07, 0.18, 0.35, 0.6, 1.0];
const POSES_AT_A_STATION: usize = 4;
/// A footprint's further poses on the first lap: the gap to the wall in lengths of its nose, and its angle towards it.
const CLOSING: [(f64, f64); 4] = [(0.04, 0.025), (0.12, 0.08), (0.28, 0.18), (0.42, 0.0)];
/// The lengths that a cut width of the edge is worth: on the first lap, and on an inner one, which lanes can replace.
const EDGE_WORTH: f64 = 5.0;
const INNER_WORTH: f64 = 3.0;
/// A lap breaks off only where the robot can turn after driving straight for one of these many radii.
const RUNS_TO_A_TURN: [f64; 3] = [0.0, 1.0, 2.5];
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
    /// Whether the lap may break off where the robot must drive far before it can turn, such as into a corridor.
    breaks_anywhere: bool,
    witnesses: Vec<Witness>,
    stations: Vec<Vec<Pose>>,
    /// For each station, its witness.
    firsts: Vec<usize>,
}

/// Whether a lap is needed at a point of the line, given the unit vector from there into the lawn.
pub(super) type IsNeeded<'a> = &'a (dyn Fn(Coord, Coord) -> bool + Sync);

/// The lap along `corners`, which have the robot's edge side outside them, in as many paths as it has stretches.
pub(super) fn lap(shop: &Workshop, corners: &[Coord], is_inner: bool, is_needed: IsNeeded) -> Vec<Path> {
    let traced = LapGuide::new(shop, &Ring::new(corners), is_inner, is_needed).and_then(|guide| {
        shop.steering().trace(&guide).or_else(|| shop.steering().trace(&LapGuide { breaks_anywhere: true, ..guide }))
    });
    let mut paths = traced.unwrap_or_default();
    // The chain begins and ends at one pose, so its last stretch goes on with its first.
    if paths.len() > 1 {
        let first = paths.remove(0);
        paths.last_mut().into_iter().for_each(|last| last.join(&first));
    }
    paths.iter().map(Path::merged).filter(|path| path.len() > 1).collect()
}

impl<'a> LapGuide<'a> {
    /// None if the robot can get to no part of the ring that needs it.
    fn new(shop: &'a Workshop<'a>, ring: &Ring, is_inner: bool, is_needed: IsNeeded) -> Option<Self> {
        let (robot, radius) = (&shop.problem().robot, shop.steering().radius);
        let spacing = (STATION_SPACING.0 * radius).max(STATION_SPACING.1);
        // An arc of radius R is s² / 8R from the middle of a chord of length s.
        let stops = ring.stops(if is_inner { (8.0 * BOW * radius).sqrt().clamp(0.1, spacing) } else { spacing });
        let inward = |distance: f64, reach: f64| ring.direction_at(distance, reach).perp() * -robot.edge_side.y;
        let ideal_pose = |distance: f64| {
            if !is_inner {
                return Pose { at: ring.point_at(distance), yaw: ring.direction_at(distance, spacing / 2.0).angle() };
            }
            // A base trails behind its cutter, so it has the heading that the line had back there.
            let yaw = ring.direction_at(distance - robot.cutter.offset.x, spacing / 2.0).angle();
            let cutter = ring.point_at(distance) + inward(distance, spacing / 2.0) * (RADIUS - 1.5 * SPARE);
            Pose { at: cutter - robot.cutter.offset.turned(heading(yaw)), yaw }
        };
        let nose =
            robot.shape.as_ref().filter(|shape| matches!(shape, Shape::Hull(_))).map(|shape| shape.reach(xy(1.0, 0.0)));
        let poses_at = |distance: f64| -> Vec<Pose> {
            let (ideal, way) =
                (ideal_pose(distance), inward(distance, spacing / 2.0) * if is_inner { -1.0 } else { 1.0 });
            let scale = radius.max(robot.circumradius()).max(1.0);
            let inner = INNER_SHIFTS
                .map(|(errors, radii)| errors * robot.cutter.chord_error().min(0.035) + radii * radius.max(1.0));
            let (shifts, count) = if is_inner {
                (&inner[..], inner.len())
            } else {
                (&SHIFTS.map(|radii| radii * scale)[..], POSES_AT_A_STATION)
            };
            let shifted = shifts.iter().map(|&shift| Pose { at: ideal.at + way * shift, ..ideal });
            let mut poses: Vec<Pose> = shifted.filter(|&pose| shop.clearway().holds(pose)).take(count).collect();
            if let Some(nose) = nose.filter(|_| !is_inner) {
                // The nose keeps the base from a wall that it comes to, and it closes in as a trailer does.
                let closing = CLOSING.map(|(gap, slope)| Pose {
                    at: ideal.at + way * (gap * nose),
                    yaw: ideal.yaw + robot.edge_side.y * slope,
                });
                poses.extend(closing.into_iter().filter(|&pose| shop.clearway().holds(pose)));
            }
            poses
        };

        // The chain must pass through the pose that it begins with, so that is where the line is straightest.
        let bend = |distance: f64| {
            let along = ring.direction_at(distance, spacing);
            let at = |steps: i32| ring.direction_at(distance + f64::from(steps) * 2.0 * spacing, spacing);
            (-5..=5).map(|steps| (at(steps) - along).length() / f64::from(1 + steps.abs())).sum::<f64>()
        };
        let needs: Vec<bool> = stops.iter().map(|&stop| is_needed(ring.point_at(stop), inward(stop, 0.05))).collect();
        let mut starts: Vec<usize> = (0..stops.len()).filter(|&index| needs[index]).collect();
        let bends: Vec<f64> = stops.iter().map(|&stop| bend(stop)).collect();
        starts.sort_by_key(|&index| bends[index].to_bits());
        let is_open = |pose: &Pose| shop.curved.may_leave(*pose) && shop.curved.may_enter(*pose);
        let skipped = |index: usize| if is_inner && bends[index] > STRAIGHT { 2 } else { 0 };
        let (start, anchor) = starts.into_iter().find_map(|index| {
            // A footprint cannot leave the poses nearest to a wall, since its tail swings out.
            let mut poses = poses_at(stops[index]).into_iter().skip(skipped(index)).take(POSES_AT_A_STATION);
            Some((index, poses.find(is_open)?))
        })?;

        let mut guide = Self {
            shop,
            is_inner,
            breaks_anywhere: robot.allow_reverse,
            witnesses: Vec::new(),
            stations: vec![vec![anchor]],
            firsts: vec![0],
        };
        let mut since_station = 0.0;
        for index in (start..=start + stops.len()).map(|index| index % stops.len()) {
            let is_straight = bends[index] <= STRAIGHT && needs[index] == needs[(index + 1) % stops.len()];
            if since_station >= spacing * if is_straight { THINNING } else { 0.9 } && index != start {
                let mut poses = poses_at(stops[index]);
                poses.truncate(if is_straight && (is_inner || nose.is_none()) { 2 } else { poses.len() });
                guide.stations.push(poses);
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

    /// Whether a circle fits a little ahead of `pose`, or behind it if `way` is -1.
    fn turns_near(&self, pose: Pose, way: f64) -> bool {
        let clearway = self.shop.clearway();
        let fits = |radii: f64| {
            let there = pose.driven(way * radii * clearway.steering.radius, 0.0);
            clearway.clears([Segment::Line { from: pose, to: there.at }]) && clearway.has_a_circle(there)
        };
        self.breaks_anywhere || RUNS_TO_A_TURN.into_iter().any(fits)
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
        let (cutter, radius) = (&self.shop.problem().robot.cutter, self.shop.steering().radius);
        let reach = |drive: Segment| {
            RADIUS - SPARE - drive.sure_loss(cutter) - BOW * radius * drive.turn().abs() / drive.length()
        };
        let trails: Vec<(Trail, f64)> =
            curve.segments().map(|drive| (Trail::new(drive, cutter.offset), reach(drive))).collect();
        let distance = |p: Coord| trails.iter().map(|(trail, _)| trail.distance(p)).fold(f64::INFINITY, f64::min);
        let is_cut = |p: Coord| trails.iter().any(|(trail, reach)| trail.distance(p) <= *reach);
        let mut cost = 0.0;
        // Any miss leaves a sliver that needs a detour of its own.
        let mut first_miss = self.shop.steering().circle_cost() / 3.0;
        for witness in self.between(from, to).iter().filter(|witness| witness.weight > 0.0) {
            let astray = distance(witness.ideal).min(1.0);
            cost += match self.is_inner {
                false => witness.weight * EDGE_WORTH * astray,
                true if is_cut(witness.at) => witness.weight * OVERLAP * astray,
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
        self.turns_near(pose, 1.0) && self.shop.curved.may_leave(pose)
    }

    fn may_go_on_from(&self, pose: Pose) -> bool {
        self.turns_near(pose, -1.0) && self.shop.curved.may_enter(pose)
    }
}
