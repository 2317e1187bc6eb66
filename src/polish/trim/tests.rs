//! The contract of `trim`, judged by the planner's own whole-field test of coverage.

use geo::{Coord, MultiPolygon, Rect};

use super::*;
use crate::freespace::Ground;
use crate::geometry::{Lawn, RADIUS, ROUNDING, gaps, xy};
use crate::motion::{Cutter, Objective};

fn block(low: Coord, high: Coord) -> MultiPolygon {
    Rect::new(low, high).to_polygon().into()
}

/// Lanes that run far beyond a lawn of 10 by 6.
fn wasteful() -> Path {
    let lane = |row: i32| [-6.0, 16.0].map(|x| xy(if row % 2 == 0 { x } else { 10.0 - x }, f64::from(row) + 0.5));
    Path::along(&[vec![xy(-7.0, 0.0)], (0..6).flat_map(lane).collect()].concat())
}

fn trimmed(path: &Path, cutter: Cutter, pinned: &[Coord]) -> Path {
    let (lawn, ground) = (block(xy(0.0, 0.0), xy(10.0, 6.0)), Ground::new(&block(xy(-8.0, -1.0), xy(17.0, 7.0))));
    let objective = Objective::of_turning(1.0);
    let task = Trimming {
        lawn: &lawn,
        ground: &ground,
        collider: None,
        cutter,
        objective,
        pinned,
        keep_directions: false,
        effort: 5.0,
    };
    let better = trim(path, &task, &Budget::untimed(0));
    assert!(gaps(&Lawn::new(&lawn), &better.sweeps(&cutter.widened(ROUNDING))).is_empty());
    assert!(better.windows(2).all(|leg| ground.is_clear(leg[0].at, leg[1].at)));
    assert_eq!((better[0], better[better.len() - 1]), (path[0], path[path.len() - 1]));
    better
}

#[test]
fn lanes_are_drawn_back_to_the_lawn_for_a_centred_and_an_offset_cutter() {
    for ahead in [0.0, 1.4] {
        let better = trimmed(&wasteful(), Cutter { offset: xy(ahead, 0.0), radius: RADIUS, arc_step: 0.25 }, &[]);
        assert!(better.length() < 0.75 * wasteful().length(), "{} with the cutter {ahead} ahead", better.length());
    }
}

#[test]
fn pinned_steps_and_those_with_the_blade_off_stay() {
    let mut path = wasteful();
    path[4].blade = false;
    let better = trimmed(&path, Cutter { offset: xy(0.0, 0.0), radius: RADIUS, arc_step: 0.25 }, &[path[8].at]);
    assert!(better.contains(&path[4]) && better.contains(&path[8]) && better.length() < path.length());
}
