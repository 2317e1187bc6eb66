//! The random changes that the direct search tries. Most keep the lines of the outer legs, which are often lanes.

use std::f64::consts::TAU;

use geo::Coord;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::chain::{Chain, Change};
use crate::geometry::{Vector, heading, nearest_on};
use crate::polish::tuning::{TRIM_COUNTS, TRIM_STEPS};

/// A change of the vertices after the step `first`, if they may change.
pub(super) fn propose(chain: &Chain, first: usize, rng: &mut Pcg64Mcg) -> Option<Change> {
    let old = chain.stretch(first, *TRIM_COUNTS.choose(rng)? + 1)?;
    let points: Vec<Coord> = old.iter().map(|&id| chain.step(id).at).collect();
    let inner = &points[1..points.len() - 1];
    let (entry, exit) = (inner[0], inner[inner.len() - 1]);
    let (arriving, leaving) = ((entry - points[0]).unit(), (points[points.len() - 1] - exit).unit());
    let size = TRIM_STEPS.0 * (TRIM_STEPS.1 / TRIM_STEPS.0).powf(rng.random());
    let [one, other] = [(); 2].map(|()| size * rng.random_range(-1.0..1.0));
    let push = heading(rng.random_range(0.0..TAU)) * size.min(1.0);
    let new = match rng.random_range(0..12) {
        // Leave them out.
        0 => Vec::new(),
        // One vertex where the outer legs meet.
        1 => vec![entry + arriving * ((exit - entry).cross(leaving) / arriving.cross(leaving))],
        // One vertex on the line of an outer leg.
        2 => vec![entry + arriving * one],
        3 => vec![exit + leaving * one],
        // One on each line: a turn drawn back or pushed on, skewed, or squared.
        4 => vec![entry - arriving * size, exit + leaving * size],
        5 => vec![entry + arriving * one, exit + leaving * other],
        6 => vec![entry + arriving * arriving.dot(exit - entry), exit],
        7 => vec![entry, exit + leaving * leaving.dot(entry - exit)],
        // A vertex is pushed, and the others stay or go.
        8 => inner.iter().map(|&vertex| vertex + push).collect(),
        9 => vec![*inner.choose(rng)? + push],
        10 => inner.iter().copied().filter(|_| rng.random_bool(0.5)).collect(),
        // A detour becomes a gentle swerve towards one of its vertices.
        _ => {
            let target = *inner.choose(rng)?;
            let tip = target.lerp(nearest_on(target, entry, exit), rng.random_range(0.0..0.7));
            let run = rng.random_range(1.0..4.0);
            vec![entry - arriving * run, tip, exit + leaving * run]
        }
    };
    new.iter().all(|vertex| (vertex.x + vertex.y).is_finite()).then_some(Change { old, new })
}
