//! A way of many short legs from a tight place to the ground, as a car is worked out of a parking space.
//!
//! It is a greedy best-first search over poses that keeps one for each cell of a lattice, as in Hybrid A* (Dolgov and
//! others, *Practical search techniques in path planning for autonomous driving*, 2008).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use geo::Coord;

use super::ground::Ground;
use crate::geometry::{Vector, heading, wrap};
use crate::motion::{Path, Pose, Step};
use crate::problem::Collider;

/// The pivots between two legs, in radians. A body beside a wall can only make the smallest.
const PIVOTS: [f64; 13] = [0.0, 0.02, -0.02, 0.05, -0.05, 0.1, -0.1, 0.2, -0.2, 0.4, -0.4, 0.9, -0.9];
/// The legs' lengths, in circumradii. The first leg may have to clear a station, so it may be longer.
const LEGS: [f64; 2] = [0.4, 1.0];
const FIRST_LEGS: [f64; 5] = [0.15, 0.4, 1.0, 2.0, 3.0];
/// The lattice, in circumradii and in radians. It is fine, since a leg along a wall gains little.
const CELL: (f64, f64) = (0.04, 0.04);
/// What a circumradius nearer to the ground is worth, in circumradii of driving or in legs.
const GREED: f64 = 12.0;
/// The search gives up after this many poses: a few hundredths of a second.
const MOST_POSES: usize = 4_000;

pub(super) struct Shunting<'a> {
    pub ground: &'a Ground,
    /// The body on the first leg, and on the others.
    pub colliders: [&'a Collider; 2],
    /// What is added to the robot's heading to give the direction of a leg.
    pub gears: &'a [f64],
    pub longest: f64,
}

#[derive(Clone, Copy)]
struct Node {
    pose: Pose,
    before: Option<usize>,
    length: f64,
    legs: u32,
}

impl Shunting<'_> {
    /// A way from `at`, at any of `yaws`, to the ground. Unless it `may_pivot` there, its first leg is straight.
    pub fn way_out(&self, at: Coord, yaws: &[f64], may_pivot: bool) -> Option<Path> {
        let size = self.colliders[0].shape().circumradius().max(1.0);
        let start = |&yaw: &f64| Node { pose: Pose { at, yaw }, before: None, length: 0.0, legs: 0 };
        let mut nodes: Vec<Node> = yaws.iter().map(start).collect();
        let mut open: BinaryHeap<_> = (0..nodes.len()).map(|index| Reverse((0, index))).collect();
        let mut seen = HashSet::new();
        for _ in 0..MOST_POSES {
            let Reverse((_, index)) = open.pop()?;
            let node = nodes[index];
            if node.legs > 0 && self.ground.contains(node.pose.at) {
                return Some(traced(&nodes, index));
            }
            for pose in self.moves(&node, size, may_pivot) {
                let length = node.length + node.pose.at.distance(pose.at);
                let cell = [pose.at.x / (CELL.0 * size), pose.at.y / (CELL.0 * size), wrap(pose.yaw) / CELL.1];
                if length <= self.longest && seen.insert(cell.map(|value| value.round() as i64)) {
                    let left = self.ground.nearest(pose.at).distance(pose.at);
                    let price = (GREED * left + length) / size + f64::from(node.legs) / 2.0;
                    open.push(Reverse((price.to_bits(), nodes.len())));
                    nodes.push(Node { pose, before: Some(index), length, legs: node.legs + 1 });
                }
            }
        }
        None
    }

    /// The poses after one pivot and one leg that the body fits.
    fn moves(&self, node: &Node, size: f64, may_pivot: bool) -> Vec<Pose> {
        let (Pose { at, yaw }, is_first) = (node.pose, node.legs == 0);
        let (collider, legs) =
            if is_first { (self.colliders[0], &FIRST_LEGS[..]) } else { (self.colliders[1], &LEGS[..]) };
        let pivots = if is_first && !may_pivot { &PIVOTS[..1] } else { &PIVOTS[..] };
        let mut poses = Vec::new();
        for turned in pivots.iter().map(|pivot| yaw + pivot).filter(|&turned| collider.turns(at, yaw, turned)) {
            for gear in self.gears {
                let ends = legs.iter().map(|leg| at + heading(turned + gear) * (leg * size));
                poses.extend(
                    ends.take_while(|&end| collider.slides(at, end, turned)).map(|at| Pose { at, yaw: turned }),
                );
            }
        }
        poses.retain(|&pose| !is_first || self.colliders[1].holds_pose(pose));
        poses
    }
}

/// The way to the node `last`.
fn traced(nodes: &[Node], last: usize) -> Path {
    let mut poses: Vec<Pose> =
        std::iter::successors(Some(last), |&index| nodes[index].before).map(|index| nodes[index].pose).collect();
    poses.reverse();
    let legs = poses.windows(2).map(|leg| Step::new(leg[0].at, leg[1].yaw));
    legs.chain(poses.last().map(|end| Step::new(end.at, end.yaw))).collect()
}
