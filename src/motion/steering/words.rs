//! The curves of three parts, arc-line-arc and arc-arc-arc, from tangents between the turning circles of two poses.
//!
//! Driven forwards they are the six words of Dubins, *On curves of minimal length with a constraint on average
//! curvature* (1957), and one of them is the shortest way. With each part in either gear they are the words of three
//! letters of Reeds and Shepp, *Optimal paths for a car that goes both forwards and backwards* (1990). Their longer
//! words are left out: those save a little length with more changes of gear, which have a price here.

use std::f64::consts::{FRAC_PI_2, TAU};

use geo::Coord;

use super::costs::Steering;
use super::curve::{Curve, NO_PART};
use crate::geometry::{Vector, heading, wrap};
use crate::motion::pose::Pose;

/// The side of a turning circle.
const LEFT: f64 = 1.0;
const RIGHT: f64 = -1.0;

/// Hands each curve from `from` to `to` to `take`.
pub(super) fn each(steering: &Steering, from: Pose, to: Pose, mut take: impl FnMut(Curve)) {
    let radius = steering.radius;
    let [from_left, to_left] = [from, to].map(|pose| heading(pose.yaw).perp() * radius);
    for (first, last) in [(LEFT, LEFT), (RIGHT, RIGHT), (LEFT, RIGHT), (RIGHT, LEFT)] {
        let apart = (to.at + to_left * last) - (from.at + from_left * first);
        let mut offer = |parts: &dyn Fn(bool) -> [(f64, f64); 3], is_forwards: bool| {
            if is_forwards {
                take(Curve::new(steering, from, parts(false)));
            }
            if let Some(short) = steering.may_reverse.then(|| parts(true))
                && short.iter().any(|(length, _)| *length < 0.0)
            {
                take(Curve::new(steering, from, short));
            }
        };
        let gears = if steering.may_reverse { &[1.0, -1.0][..] } else { &[1.0] };
        for (length, yaw) in gears.iter().filter_map(|gear| tangent(apart, (last - first) * radius, *gear, from.yaw)) {
            let parts = |short| {
                [arc(radius, first, yaw - from.yaw, short), (length, 0.0), arc(radius, last, to.yaw - yaw, short)]
            };
            offer(&parts, length >= 0.0);
        }
        for [enters, leaves] in middle_circles(apart, radius, first).filter(|_| first == last) {
            let turns = [(first, enters - from.yaw), (-first, leaves - enters), (first, to.yaw - leaves)];
            offer(&|short| turns.map(|(side, turn)| arc(radius, side, turn, short)), true);
        }
    }
}

/// The length and the turn of the arc on `side` that changes the heading by `change`: forwards, or the `short` way.
fn arc(radius: f64, side: f64, change: f64, short: bool) -> (f64, f64) {
    // A turn that rounding has made negative is none, and not a full circle.
    let turn =
        if short { wrap(change) } else { side * ((side * change + NO_PART / 2.0).rem_euclid(TAU) - NO_PART / 2.0) };
    if turn.abs() < NO_PART { (0.0, 0.0) } else { (side * turn * radius, turn) }
}

/// The signed length and the heading of the line between two circles whose centres are `apart`, of which `aside` is
/// to the left of the line. If the circles are one, any heading would do, and it is `otherwise`.
fn tangent(apart: Coord, aside: f64, gear: f64, otherwise: f64) -> Option<(f64, f64)> {
    let distance = apart.length();
    if aside == 0.0 && distance < NO_PART {
        return Some((0.0, otherwise));
    }
    // The root of a rounding error is large, so circles that all but touch are taken to touch.
    let spare = distance - aside.abs();
    let length = if spare < NO_PART / 100.0 { 0.0 } else { gear * (spare * (distance + aside.abs())).sqrt() };
    (spare > -NO_PART / 100.0).then(|| (length, apart.angle() - aside.atan2(length)))
}

/// For each circle that touches two on `side` whose centres are `apart`, the headings at which it is entered and left.
fn middle_circles(apart: Coord, radius: f64, side: f64) -> impl Iterator<Item = [f64; 2]> {
    let distance = apart.length();
    let angles =
        (NO_PART..4.0 * radius).contains(&distance).then(|| (apart.angle(), (distance / (4.0 * radius)).acos()));
    let both = angles.into_iter().flat_map(|(along, spread)| [(along, spread), (along, -spread)]);
    both.map(move |(along, spread)| [along + spread + side * FRAC_PI_2, along - spread - side * FRAC_PI_2])
}
