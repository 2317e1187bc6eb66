//! A search over poses: A* on a roadmap whose edges are steered and tested only when the search needs them.
//!
//! Without pivots a place is not safe at every heading, and a robot may get in where it cannot get out. So the roadmap
//! keeps only the strongly connected part around its hub: the poses that it can drive to, and back from.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clearway::Clearway;
use super::landmarks::Landmarks;
use crate::geometry::Vector;
use crate::motion::{Curve, Path, Pose};

/// An edge may be longer than its chord by this many radii, which allows half a circle and a swerve.
const MOST_DETOUR: f64 = 3.5;
/// The search takes the way to the goal to be this much longer than the straight line, which spares it most of a field.
const GREED: f64 = 1.2;
/// Straightening a route tries curves between poses that are up to this many edges apart.
const LONGEST_SHORTCUT: usize = 12;

pub(super) struct Roadmap {
    landmarks: Landmarks,
    /// For each site, those that share edges with it.
    neighbours: Vec<Vec<usize>>,
    /// Paths that are known to be drivable. Rail `n` leads from pose `2n` to pose `2n + 1`.
    rails: Vec<Path>,
    /// For each pose, whether the robot can drive between it and the hub in both directions.
    is_usable: Vec<bool>,
}

/// A part of a route, by where it ends.
#[derive(Clone, Copy)]
struct Hop {
    to: Pose,
    by: Edge,
}

#[derive(Clone, Copy)]
enum Edge {
    Curve(Curve),
    Rail(usize),
}

impl Roadmap {
    /// The roadmap around the first of `hubs`, or else of the landmarks, from which the robot can turn round.
    pub fn new(clearway: &Clearway, rails: Vec<Path>, hubs: &[Pose], rank: impl Fn(Pose) -> f64) -> Option<Self> {
        let ends = rails.iter().flat_map(|rail| [rail.first_pose(), rail.last_pose()]);
        let given: Vec<Pose> = ends.chain(hubs.iter().copied()).collect();
        let landmarks = Landmarks::new(clearway, &given);
        let mut neighbours = vec![Vec::new(); landmarks.sites.len()];
        for (site, poses) in landmarks.sites.iter().enumerate() {
            for other in landmarks.sites_near(landmarks.poses[poses.start].at) {
                neighbours[site].push(other);
                neighbours[other].push(site);
            }
        }
        for sites in &mut neighbours {
            sites.sort_unstable();
            sites.dedup();
        }
        let mut others: Vec<_> =
            (given.len()..landmarks.poses.len()).map(|node| (rank(landmarks.poses[node]), node)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut nodes = (2 * rails.len()..given.len()).chain(others.into_iter().map(|(_, node)| node));
        let hub = nodes
            .find(|&node| clearway.holds(landmarks.poses[node]) && can_turn_round(clearway, landmarks.poses[node]))?;
        let mut roadmap = Self { is_usable: vec![true; landmarks.poses.len()], landmarks, neighbours, rails };
        roadmap.is_usable = roadmap.reached(clearway, hub, false);
        roadmap.is_usable = roadmap.reached(clearway, hub, true);
        Some(roadmap)
    }

    /// The usable poses that the robot can get to from `hub`, or from which it can get there if `is_homeward`.
    fn reached(&self, clearway: &Clearway, hub: usize, is_homeward: bool) -> Vec<bool> {
        let poses = &self.landmarks.poses;
        let (mut is_reached, mut open) = (vec![false; poses.len()], vec![hub]);
        is_reached[hub] = true;
        while let Some(node) = open.pop() {
            let along_a_rail = (node < 2 * self.rails.len() && (node % 2 == 1) == is_homeward).then_some(node ^ 1);
            for other in
                self.usable_in(self.neighbours[self.landmarks.site_of[node]].iter().copied()).chain(along_a_rail)
            {
                let (from, to) = if is_homeward { (other, node) } else { (node, other) };
                let has_edge = || along_a_rail == Some(other) || edge(clearway, poses[from], poses[to]).is_some();
                if !is_reached[other] && self.is_usable[other] && has_edge() {
                    is_reached[other] = true;
                    open.push(other);
                }
            }
        }
        is_reached
    }

    fn usable_in(&self, sites: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        sites.flat_map(|site| self.landmarks.sites[site].clone()).filter(|&node| self.is_usable[node])
    }

    /// The poses that the robot can drive to and back from.
    pub fn usable(&self) -> impl Iterator<Item = Pose> + '_ {
        self.usable_in(0..self.landmarks.sites.len()).map(|node| self.landmarks.poses[node])
    }

    /// Whether an edge leads from `pose` to a usable one.
    pub fn leads_from(&self, clearway: &Clearway, pose: Pose) -> bool {
        let mut near = self.usable_in(self.landmarks.sites_near(pose.at));
        near.any(|node| edge(clearway, pose, self.landmarks.poses[node]).is_some())
    }

    /// Whether an edge leads from a usable pose to `pose`.
    pub fn leads_to(&self, clearway: &Clearway, pose: Pose) -> bool {
        let mut near = self.usable_in(self.landmarks.sites_near(pose.at));
        near.any(|node| edge(clearway, self.landmarks.poses[node], pose).is_some())
    }

    /// A way between two poses that costs less than `limit`. With no limit there is one if edges lead from the first
    /// and to the second.
    pub fn route(&self, clearway: &Clearway, from: Pose, to: Pose, limit: f64) -> Option<Path> {
        let mut hops = Search::new(self, clearway, from, to).run(limit)?;
        for _ in 0..2 {
            hops = self.straightened(clearway, from, &halved(&hops, clearway));
        }
        let mut path = Path::of(from, []);
        for hop in hops {
            match hop.by {
                Edge::Curve(curve) => path.join(&curve.path()),
                Edge::Rail(rail) => path.join(&self.rails[rail]),
            }
        }
        Some(path.merged())
    }

    fn cost(&self, clearway: &Clearway, edge: Edge) -> f64 {
        match edge {
            Edge::Curve(curve) => curve.cost,
            Edge::Rail(rail) => clearway.steering.cost(&self.rails[rail]),
        }
    }

    /// The cheapest route through some of the poses of `hops`, in their order.
    fn straightened(&self, clearway: &Clearway, from: Pose, hops: &[Hop]) -> Vec<Hop> {
        let pose = |joint: usize| joint.checked_sub(1).map_or(from, |hop| hops[hop].to);
        // For each joint: the cost of getting there, and the joint before it with the edge from there.
        let mut best: Vec<(f64, Option<(usize, Edge)>)> = vec![(0.0, None)];
        for (last, hop) in hops.iter().enumerate() {
            let mut arrival = (best[last].0 + self.cost(clearway, hop.by), Some((last, hop.by)));
            for joint in (0..last).filter(|&joint| joint == 0 || last - joint < LONGEST_SHORTCUT) {
                let limit = arrival.0 - best[joint].0;
                if let Some(curve) = clearway.steer_if(pose(joint), hop.to, |curve| curve.cost < limit + 1e-6) {
                    arrival = (best[joint].0 + curve.cost, Some((joint, Edge::Curve(curve))));
                }
            }
            best.push(arrival);
        }
        let (mut route, mut joint) = (Vec::new(), hops.len());
        while let Some((before, by)) = best[joint].1 {
            route.push(Hop { to: pose(joint), by });
            joint = before;
        }
        route.reverse();
        route
    }
}

/// `hops` with a joint between any two segments and in the middle of each, where a shortcut may begin or end.
fn halved(hops: &[Hop], clearway: &Clearway) -> Vec<Hop> {
    let mut halved = Vec::new();
    for hop in hops {
        let Edge::Curve(curve) = hop.by else {
            halved.push(*hop);
            continue;
        };
        for half in curve.segments().flat_map(|drive| [drive.part(0.0, 0.5), drive.part(0.5, 1.0)]) {
            let parts = [(half.advance(), half.turn()), (0.0, 0.0), (0.0, 0.0)];
            halved.push(Hop { to: half.end(), by: Edge::Curve(Curve::new(&clearway.steering, half.start(), parts)) });
        }
    }
    halved
}

fn edge(clearway: &Clearway, from: Pose, to: Pose) -> Option<Curve> {
    let longest = from.at.distance(to.at) + MOST_DETOUR * clearway.steering.radius;
    clearway.steer_if(from, to, |curve| curve.length() <= longest)
}

fn can_turn_round(clearway: &Clearway, pose: Pose) -> bool {
    let back = Pose { yaw: pose.yaw + std::f64::consts::PI, ..pose };
    clearway.has_a_circle(pose) || (clearway.steer(pose, back).is_some() && clearway.steer(back, pose).is_some())
}

/// An edge that waits in the queue. The derived order puts the lowest estimate first, since it is not negative.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    estimate: u64,
    to: usize,
    from: usize,
    /// Whether the estimate rests on the edge's true cost, and not on its chord.
    is_tested: bool,
}

/// One run of A*. The two nodes after the landmarks are the start and the goal.
struct Search<'a> {
    roadmap: &'a Roadmap,
    clearway: &'a Clearway,
    ends: [Pose; 2],
    /// For each node that is settled, its cost and the node before it.
    settled: Vec<Option<(f64, usize)>>,
    /// For each node, the estimate of the rest of the way, once it is known.
    rests: Vec<Option<f64>>,
    queue: BinaryHeap<Reverse<Waiting>>,
}

impl<'a> Search<'a> {
    fn new(roadmap: &'a Roadmap, clearway: &'a Clearway, from: Pose, to: Pose) -> Self {
        let count = roadmap.landmarks.poses.len() + 2;
        Self {
            roadmap,
            clearway,
            ends: [from, to],
            settled: vec![None; count],
            rests: vec![None; count],
            queue: BinaryHeap::new(),
        }
    }

    fn run(mut self, limit: f64) -> Option<Vec<Hop>> {
        let (start, goal) = (self.settled.len() - 2, self.settled.len() - 1);
        self.settle(start, 0.0, start);
        while let Some(Reverse(Waiting { estimate, to, from, is_tested })) = self.queue.pop() {
            if f64::from_bits(estimate) > GREED * limit {
                return None;
            }
            let Some(by) = self.settled[to].is_none().then(|| self.edge(from, to)).flatten() else { continue };
            let cost = self.settled[from]?.0 + self.roadmap.cost(self.clearway, by);
            if !is_tested {
                self.wait(from, to, cost, true);
            } else if to == goal {
                self.settled[goal] = Some((cost, from));
                return self.hops();
            } else {
                self.settle(to, cost, from);
            }
        }
        None
    }

    fn pose(&self, node: usize) -> Pose {
        let poses = &self.roadmap.landmarks.poses;
        poses.get(node).copied().unwrap_or_else(|| self.ends[node - poses.len()])
    }

    fn edge(&self, from: usize, to: usize) -> Option<Edge> {
        if from < 2 * self.roadmap.rails.len() && from.is_multiple_of(2) && to == from + 1 {
            return Some(Edge::Rail(from / 2));
        }
        let (a, b, is_goal) = (self.pose(from), self.pose(to), to == self.settled.len() - 1);
        if is_goal { self.clearway.steer(a, b) } else { edge(self.clearway, a, b) }.map(Edge::Curve)
    }

    fn settle(&mut self, node: usize, cost: f64, before: usize) {
        self.settled[node] = Some((cost, before));
        let (roadmap, here) = (self.roadmap, self.pose(node));
        let sites = match roadmap.landmarks.site_of.get(node) {
            Some(&site) => roadmap.neighbours[site].clone(),
            None => roadmap.landmarks.sites_near(here.at).collect(),
        };
        let along_a_rail = (node < 2 * roadmap.rails.len() && node.is_multiple_of(2)).then_some(node + 1);
        for next in roadmap.usable_in(sites.into_iter()).chain(along_a_rail).chain([self.settled.len() - 1]) {
            if self.settled[next].is_none() {
                let there = self.pose(next);
                let turning = crate::geometry::wrap(there.yaw - here.yaw).abs() * self.clearway.steering.radius;
                self.wait(node, next, cost + here.at.distance(there.at).max(turning), false);
            }
        }
    }

    fn wait(&mut self, from: usize, to: usize, cost: f64, is_tested: bool) {
        let (pose, goal, steering) = (self.pose(to), self.ends[1], &self.clearway.steering);
        let rest = self.rests[to]
            .get_or_insert_with(|| steering.least_cost(pose, goal).max(GREED * pose.at.distance(goal.at)));
        self.queue.push(Reverse(Waiting { estimate: (cost + *rest).to_bits(), to, from, is_tested }));
    }

    fn hops(&self) -> Option<Vec<Hop>> {
        let (mut hops, mut node) = (Vec::new(), self.settled.len() - 1);
        while node != self.settled.len() - 2 {
            let (_, before) = self.settled[node]?;
            hops.push(Hop { to: self.pose(node), by: self.edge(before, node)? });
            node = before;
        }
        hops.reverse();
        Some(hops)
    }
}
