//! Clearance as a few inequalities: vertices stay inside the ground's walls, and legs pass its corners on their side.

use geo::Coord;

use super::system::{Blend, between};
use super::tuning::{BEHIND, FENCE_REACH, SHALLOW, WORTH_STRETCHING};
use super::window::Window;
use crate::freespace::Ground;
use crate::geometry::{Vector, distance_to};

#[derive(Clone, Copy)]
pub(super) enum Fence {
    /// The vertex stays on the `inward` side of the line through `at`.
    Wall { vertex: usize, at: Coord, inward: Coord },
    /// The corner stays to the leg's left.
    Corner { leg: [usize; 2], at: Coord },
    /// The leg stays at least this long.
    Length { leg: [usize; 2], least: f64 },
}

/// How far a fence is overstepped, and how that grows as `point` moves.
pub(super) struct Overstep {
    pub depth: f64,
    pub outward: Coord,
    pub point: Blend,
}

impl Fence {
    pub fn overstep(self, points: &[Coord]) -> Overstep {
        match self {
            Self::Wall { vertex, at, inward } => {
                Overstep { depth: inward.dot(at - points[vertex]), outward: -inward, point: between([vertex; 2], 0.0) }
            }
            Self::Corner { leg, at } => {
                let (offset, along) = (at - points[leg[0]], points[leg[1]] - points[leg[0]]);
                let outward = along.unit().perp();
                let fraction = offset.dot(along) / along.dot(along).max(1e-12);
                Overstep { depth: -outward.dot(offset), outward, point: between(leg, fraction) }
            }
            Self::Length { leg: [from, to], least } => {
                let along = points[to] - points[from];
                Overstep { depth: least - along.length(), outward: -along.unit(), point: [(from, -1.0), (to, 1.0)] }
            }
        }
    }
}

/// The fences that keep the window's moving legs longer than `shortest`, and if it `stretches` make them so.
pub(super) fn length_fences(window: &Window, shortest: f64, stretches: bool) -> impl Iterator<Item = Fence> {
    let at_risk = if stretches { WORTH_STRETCHING * shortest } else { shortest }..shortest + FENCE_REACH;
    let legs = window.legs[..window.moving_legs].iter().copied();
    legs.filter(move |&[a, b]| shortest > 0.0 && at_risk.contains(&window.points[a].distance(window.points[b])))
        .map(move |leg| Fence::Length { leg, least: 1.03 * shortest })
}

/// The fences near the window's moving legs.
pub(super) fn fences(window: &Window, ground: &Ground) -> Vec<Fence> {
    let mut fences = Vec::new();
    if ground.is_anywhere() {
        return fences;
    }
    let mut walled = vec![false; window.freedoms.len()];
    for &(leg, [a, b]) in &window.spans {
        let walls: Vec<(Coord, Coord)> = ground.walls_near(a, b, FENCE_REACH).collect();
        let ends = window.legs[leg];
        for vertex in ends {
            let p = window.points[vertex];
            if (p == a || p == b) && walled.get(vertex) == Some(&false) {
                walled[vertex] = true;
                fences.extend(walls.iter().filter_map(|&wall| wall_fence(vertex, p, wall, &walls)));
            }
        }
        for &(before, at) in walls.iter().filter(|wall| distance_to(wall.1, a, b) <= FENCE_REACH) {
            let after = walls.iter().find(|wall| wall.0 == at).map(|wall| wall.1);
            fences.extend(after.and_then(|after| corner_fence(window, ends, [before, at, after])));
        }
    }
    fences
}

/// The fence that keeps the vertex at `p` inside a wall, which has the ground to its left.
fn wall_fence(vertex: usize, p: Coord, (from, to): (Coord, Coord), walls: &[(Coord, Coord)]) -> Option<Fence> {
    let along = (to - from).unit();
    let advance = along.dot(p - from);
    if distance_to(p, from, to) > FENCE_REACH || along.cross(p - from) < -BEHIND {
        return None;
    }
    // Past a wall's end its line still bounds the ground if the next wall turns inwards.
    let is_beside = if advance < 0.0 {
        walls.iter().any(|&(before, end)| end == from && along.cross(before - from) > 0.0)
    } else if advance > from.distance(to) {
        walls.iter().any(|&(start, after)| start == to && along.cross(after - to) > 0.0)
    } else {
        true
    };
    is_beside.then(|| Fence::Wall { vertex, at: from, inward: along.perp() })
}

/// The fence that keeps a leg off the corner `at`, if that juts into the ground beside the leg.
fn corner_fence(window: &Window, ends: [usize; 2], [before, at, after]: [Coord; 3]) -> Option<Fence> {
    let [a, b] = ends.map(|end| window.points[end]);
    let (arriving, leaving, along) = ((at - before).unit(), (after - at).unit(), (b - a).unit());
    let is_pivot = ends.iter().any(|&end| end >= window.freedoms.len() && window.points[end].distance(at) < 1e-4);
    let advance = along.dot(at - a);
    if arriving.cross(leaving) >= 0.0 || is_pivot || advance < -1e-6 || advance > a.distance(b) + 1e-6 {
        return None;
    }
    // A corner that the leg touches or clips belongs on the side to which its obstacle lies.
    let (height, obstacle) = (along.cross(at - a), along.cross(leaving - arriving));
    let is_left = if height.abs() > SHALLOW { height > 0.0 } else { obstacle > 0.0 };
    Some(Fence::Corner { leg: if is_left { ends } else { [ends[1], ends[0]] }, at })
}
