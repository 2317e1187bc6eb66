//! Several lawns, paths and a dock.

use std::f64::consts::FRAC_PI_2;

use lmp_planner::AreaKind::{Drive, KeepOut, Mow};
use lmp_planner::{ErrorKind, Field, Outline, Place, UncutReason, plan};

use crate::support::*;

pub fn three_lawns() -> Field {
    let mut field = Field::new([
        area(Mow, 0.0, 0.0, 5.0, 2.0).named("front"),
        area(Mow, 8.0, 0.0, 2.0, 5.0).named("side"),
        area(Mow, 0.0, 5.0, 3.0, 3.0).named("back"),
        area(Drive, 5.0, 0.5, 3.0, 1.0),
        area(Drive, 1.0, 1.8, 1.0, 3.4),
        area(KeepOut, 2.3, 7.0, 1.0, 1.5),
        area(KeepOut, 2.0, 7.4, 0.6, 0.3),
    ]);
    field.dock = Some(Place::new(6.5, 1.0, Some(FRAC_PI_2)));
    field
}

#[test]
fn three_lawns_and_two_paths_are_one_tour_from_the_dock() {
    let plan = sound(&three_lawns(), &disc(), &settings(|_| ()));
    for end in [plan.waypoints[0], plan.waypoints[plan.waypoints.len() - 1]] {
        assert!((end.x - 6.5).abs() + (end.y - 1.0).abs() + (end.yaw - FRAC_PI_2).abs() < 1e-9);
    }
    assert!(!plan.waypoints[plan.waypoints.len() - 1].blade);
    let is_cut = cut_by(&plan.waypoints, &disc());
    assert!(is_cut(2.5, 1.0) && is_cut(9.0, 4.0) && is_cut(1.0, 7.0) && !is_cut(2.6, 7.5));
    let is_on_a_path = |x: f64, y: f64| (5.05..7.95).contains(&x) || (x < 3.0 && (2.05..4.95).contains(&y));
    assert!(motion(&plan.waypoints).iter().all(|pose| !(pose.blade && is_on_a_path(pose.x, pose.y))));
}

#[test]
fn each_lawn_has_its_own_lane_angle() {
    let mut field = three_lawns();
    field.areas[2].lane_angle = Some(0.8);
    let directions = lane_directions(&sound(&field, &disc(), &at_once(|_| ())), 1.5);
    for angle in [0.0, FRAC_PI_2, 0.8] {
        assert!(directions.iter().filter(|direction| (*direction - angle).sin().abs() < 1e-3).count() >= 3, "{angle}");
    }
}

#[test]
fn a_lawn_that_cannot_be_reached_is_named_and_the_rest_is_planned() {
    let mut field = three_lawns();
    field.areas.remove(4);
    let plan = sound(&field, &disc(), &at_once(|_| ()));
    assert!(plan.uncut.iter().any(|piece| piece.name == "back" && piece.reason == UncutReason::NotConnected));
    assert!(plan.warnings.iter().any(|warning| warning.starts_with("back") && warning.contains("no way")));
    assert!(cut_by(&plan.waypoints, &disc())(9.0, 4.0));
}

#[test]
fn the_blade_rests_on_a_long_way_home_over_cut_grass() {
    let mut field =
        Field::new([area(Mow, 0.0, 0.0, 8.0, 2.0), area(Drive, 8.0, 0.5, 1.0, 1.0), area(Mow, 9.0, 0.0, 2.0, 2.0)]);
    field.dock = Some(Place::new(0.5, 1.0, None));
    let plan = sound(&field, &disc(), &at_once(|_| ()));
    let on_first_lawn = motion(&plan.waypoints).into_iter().filter(|pose| !pose.blade && pose.x < 7.5);
    assert!(on_first_lawn.count() as f64 * 0.03 > 6.0);
}

#[test]
fn a_start_just_outside_gets_a_reported_approach_with_the_blade_off() {
    for mower in [disc(), long_nose()] {
        let plan = sound(&lawn(3.0, 3.0), &mower, &at_once(|s| s.start = Some(Place::new(-0.4, 1.5, Some(0.0)))));
        assert!(plan.warnings.iter().any(|warning| warning.contains("approach")));
        assert!(motion(&plan.waypoints).iter().all(|pose| !pose.blade || pose.x > 0.19));
    }
}

#[test]
fn a_start_far_outside_or_behind_a_keep_out_is_an_error() {
    let mut field = lawn(3.0, 3.0);
    field.areas.push(area(KeepOut, 3.0, -5.0, 0.2, 15.0));
    for (x, cause) in [(-9.0, "9.21 m from"), (3.5, "behind a keep-out")] {
        let error = plan(&field, &disc(), &at_once(|s| s.start = Some(Place::new(x, 1.5, None))), &()).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidStart && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_dock_outside_is_left_backwards_and_entered_along_its_axis() {
    let dock = Place::new(-0.5, 1.0, Some(-2.8));
    let plan = sound(&lawn(3.0, 3.0), &long_nose(), &at_once(|s| (s.start, s.allow_reverse) = (Some(dock), true)));
    let outside: Vec<_> = motion(&plan.waypoints).into_iter().filter(|pose| pose.x < 0.1).collect();
    assert!(!outside.is_empty() && outside.iter().all(|pose| (pose.yaw + 2.8).abs() < 1e-9));
}

#[test]
fn a_robot_with_its_nose_at_a_wall_must_be_allowed_to_reverse() {
    let start = Some(Place::new(0.455, 1.5, Some(std::f64::consts::PI)));
    let error = plan(&lawn(3.0, 3.0), &long_nose(), &at_once(|s| s.start = start), &()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidStart && error.to_string().contains("allow_reverse"));
    let plan = sound(&lawn(3.0, 3.0), &long_nose(), &at_once(|s| (s.start, s.allow_reverse) = (start, true)));
    assert_inside(&polygon(&lawn(3.0, 3.0).areas[0]), &plan.waypoints, &long_nose());
}

#[test]
fn driven_outlines_with_paths_need_no_detours_along_the_paths() {
    let waypoints = |outline| sound(&three_lawns(), &disc(), &at_once(|s| s.outline = outline)).waypoints.len();
    assert!(waypoints(Outline::Driven) < 2 * waypoints(Outline::Edge));
}
