//! Plans that are quick for the follower that drives them.

use std::f64::consts::TAU;

use lmp_planner::{Area, AreaKind, Body, ErrorKind, Field, Follower, LapDirection, Plan, Point, plan};

use crate::support::*;

fn tree(x: f64, y: f64) -> Vec<(f64, f64)> {
    (0..12).map(|k| (TAU * f64::from(k) / 12.0).sin_cos()).map(|(sin, cos)| (x + 0.3 * cos, y + 0.3 * sin)).collect()
}

fn garden() -> Field {
    Field::new([Area::new(AreaKind::Mow, [(0.0, 0.0), (6.0, 0.0), (6.5, 3.5), (3.0, 4.8), (0.0, 4.0)])
        .with_hole(tree(3.0, 2.2))])
}

fn share_of_short_legs(plan: &Plan) -> f64 {
    let short = plan.waypoints.windows(2).filter(|leg| (1e-9..0.1).contains(&span(&leg[0], &leg[1])));
    short.count() as f64 / plan.waypoints.len() as f64
}

#[test]
fn a_plan_for_a_follower_is_quicker_for_it_than_the_shortest_and_has_no_tiny_legs() {
    let field = Field::new([Area::new(AreaKind::Mow, [(0.0, 0.0), (5.0, 0.0), (5.5, 2.5), (2.0, 3.4), (0.0, 3.0)])]);
    let mower = disc().with_follower(Follower::Sunray);
    let [quick, short] = [None, Some(0.0)].map(|cost| sound(&field, &mower, &settings(|it| it.turn_cost = cost)));
    assert!(quick.duration < 0.95 * short.duration, "{} and {}", quick.duration, short.duration);
    assert!(short.length < quick.length);
    assert_eq!(quick.duration, mower.duration(&quick.waypoints));
    assert!(quick.least_duration.is_some_and(|least| least < quick.length / mower.speed));
    assert!(share_of_short_legs(&quick) < 0.03, "{}", share_of_short_legs(&quick));
}

#[test]
fn bends_can_be_given_one_by_one_and_impossible_ones_are_refused() {
    let mut mower = disc().with_follower(Follower::OpenMower);
    let first = sound(&garden(), &mower, &at_once(|_| ()));
    let mut bends = mower.bends();
    bends.speed /= 2.0;
    mower.bends = Some(bends);
    assert!(mower.duration(&first.waypoints) > 1.2 * first.duration);
    bends.speed = 0.0;
    mower.bends = Some(bends);
    let error = plan(&garden(), &mower, &at_once(|_| ()), &()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidMower && error.to_string().contains("bend_speed"));
}

#[cfg(feature = "highs")]
#[test]
fn the_grid_wins_where_no_chord_between_corners_divides_the_lawn() {
    // The arms of a frame lie round a hole, so a chord between two corners of the outline parts nothing.
    let frame = Field::new([area(AreaKind::Mow, 0.0, 0.0, 14.0, 14.0).with_hole(rectangle(1.9, 1.9, 10.2, 10.2))]);
    let mut wishes = settings(|it| it.edge_laps = Some(1));
    let mower = disc().with_follower(Follower::OpenMower);
    let free = sound(&frame, &mower, &wishes);
    wishes.parallel_lanes = true;
    let parallel = sound(&frame, &mower, &wishes);
    assert_eq!([&free.layout[..], &parallel.layout[..]], [["grid"], ["lanes"]]);
    assert!(free.duration < 0.8 * parallel.duration);
}

#[test]
fn a_lane_shift_moves_the_lanes_by_that_share_of_their_spacing() {
    let phase = |shift: f64| {
        let wishes = settings(|it| (it.lane_angle, it.lane_shift, it.overlap) = (Some(0.0), shift, Some(0.0)));
        let plan = sound(&lawn(5.0, 3.0), &disc(), &wishes);
        let is_inner = |y: f64| (1.0..2.0).contains(&y);
        let lane = plan.waypoints.windows(2).find(|leg| is_inner(leg[0].y) && (leg[0].x - leg[1].x).abs() > 3.0);
        lane.unwrap()[0].y / WIDTH
    };
    let unshifted = phase(0.0);
    for shift in [0.25, 0.6] {
        assert!(((phase(shift) - unshifted).rem_euclid(1.0) - shift).abs() < 1e-6, "{shift}");
    }
}

#[test]
fn laps_keep_their_direction_and_the_body_stays_inside_for_any_body_and_cutter() {
    let mut offset = long_nose();
    offset.cutter_offset = Point::new(0.15, -0.03);
    for (mower, direction, sense) in [
        (disc(), LapDirection::Clockwise, -1.0),
        (long_nose(), LapDirection::Clockwise, -1.0),
        (offset, LapDirection::Anticlockwise, 1.0),
    ] {
        let (field, mower) = (garden(), mower.with_follower(Follower::OpenMower));
        let plan = sound(&field, &mower, &settings(|it| (it.lap_direction, it.edge_laps) = (direction, Some(2))));
        assert_inside(&polygon(&field.areas[0]), &plan.waypoints, &mower);
        // Along the lower edge, anticlockwise is towards +x.
        let along_the_edge = plan.waypoints.windows(2).filter(|leg| leg[0].y.max(leg[1].y) < 0.35);
        let advances: Vec<f64> = along_the_edge.map(|leg| sense * (leg[1].x - leg[0].x)).collect();
        assert!(
            advances.iter().sum::<f64>() > 3.5 && advances.iter().all(|&advance| advance > -0.5),
            "{:?}",
            mower.body
        );
        if let Body::Footprint(_) = mower.body {
            assert!(cut_by(&plan.waypoints, &mower)(3.0, 0.13), "the first lap hugs the edge");
        }
    }
}
