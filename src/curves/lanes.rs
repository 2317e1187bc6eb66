//! Lanes that the robot can get onto and off at both ends.

use geo::Coord;

use super::order::Stroke;
use super::tour::Role;
use super::workshop::Workshop;
use crate::geometry::{Vector, heading};
use crate::motion::{Path, Pose, Segment};

/// A lane is tested, and its ends are cut back, in steps of this length.
const STRIDE: f64 = 0.25;

/// The stretches of the cutter's line from `a` to `b`, at `angle`, that can be driven in both directions.
pub(super) fn drivable(shop: &Workshop, [a, b]: [Coord; 2], angle: f64, role: Role) -> Vec<Stroke> {
    let (clearway, offset) = (shop.clearway(), shop.problem().robot.cutter.offset);
    let forwards = if heading(angle).dot(b - a) < 0.0 { angle + std::f64::consts::PI } else { angle };
    let backwards = forwards + std::f64::consts::PI;
    let count = (a.distance(b) / STRIDE).ceil().max(1.0);
    let pose = |stop: usize, yaw: f64| Pose { at: a.lerp(b, stop as f64 / count) - offset.turned(heading(yaw)), yaw };
    let line = |from: usize, to: usize, yaw: f64| Segment::Line { from: pose(from, yaw), to: pose(to, yaw).at };
    let is_clear = |from: usize, to: usize| {
        [line(from, to, forwards), line(to, from, backwards)]
            .into_iter()
            .all(|line| clearway.holds(line.start()) && clearway.clears([line]))
    };
    let is_an_end = |stop: usize, enters: f64, leaves: f64| {
        shop.curved.may_leave(pose(stop, leaves)) && shop.curved.may_enter(pose(stop, enters))
    };
    let stroke = |(first, last): (usize, usize)| {
        let first = (first..last).find(|&stop| is_an_end(stop, forwards, backwards))?;
        let last = (first + 1..=last).rev().find(|&stop| is_an_end(stop, backwards, forwards))?;
        let ways = [line(first, last, forwards), line(last, first, backwards)];
        Some(Stroke { ways: ways.map(|line| shop.bladed(Path::of(line.start(), [line]))), role })
    };
    let mut stretches = Vec::new();
    clear_stretches(0, count as usize, &is_clear, &mut stretches);
    stretches.into_iter().filter_map(stroke).collect()
}

/// Adds the longest stretches between the stops `first` and `last` that are clear, by halving.
fn clear_stretches(
    first: usize,
    last: usize,
    is_clear: &impl Fn(usize, usize) -> bool,
    found: &mut Vec<(usize, usize)>,
) {
    if is_clear(first, last) {
        match found.last_mut().filter(|before| before.1 == first) {
            Some(before) => before.1 = last,
            None => found.push((first, last)),
        }
    } else if last > first + 1 {
        clear_stretches(first, first.midpoint(last), is_clear, found);
        clear_stretches(first.midpoint(last), last, is_clear, found);
    }
}
