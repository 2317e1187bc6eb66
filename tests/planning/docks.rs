//! Docks, starts beside walls, and recorded ways.

use std::f64::consts::{FRAC_PI_2, PI};

use lmp_planner::AreaKind::{KeepOut, Mow};
use lmp_planner::{ErrorKind, FaultKind, Field, Place, Plan, Point, UncutReason, Way, Waypoint, check, plan};

use crate::support::*;

fn last(plan: &Plan) -> Waypoint {
    plan.waypoints[plan.waypoints.len() - 1]
}

fn is_yaw(yaw: f64, wanted: f64) -> bool {
    (yaw - wanted).cos() > 1.0 - 1e-9
}

fn with_a_post() -> Field {
    Field::new([area(Mow, 0.0, 0.0, 4.0, 3.0), area(KeepOut, -0.55, 1.05, 0.1, 0.1).named("post")])
}

#[test]
fn the_way_out_of_a_start_outside_clears_a_post() {
    let (field, start) = (with_a_post(), Place::new(-0.5, 1.5, Some(PI)));
    let plan = sound(&field, &long_nose(), &at_once(|s| (s.start, s.allow_reverse) = (Some(start), true)));
    let around = area(Mow, -5.0, -5.0, 15.0, 15.0).with_hole(field.areas[1].outline.clone());
    assert_inside(&polygon(&around), &plan.waypoints, &long_nose());
}

#[test]
fn a_turn_through_a_post_is_a_fault_that_names_it() {
    let (field, start) = (with_a_post(), Place::new(-0.5, 1.5, Some(PI)));
    let mut swung = Plan::default();
    swung.waypoints = vec![Waypoint::new(-0.5, 1.5, -0.1, false), Waypoint::new(-0.5, 1.5, -0.1, false)];
    let report = check(&field, &long_nose(), &settings(|s| s.start = Some(start)), &swung).unwrap();
    assert!(
        report.faults.iter().any(|fault| fault.kind == FaultKind::Escape && fault.message.contains("post")),
        "{report:?}"
    );
}

#[test]
fn a_start_beside_a_wall_keeps_the_body_inside() {
    let field = lawn(4.0, 3.0);
    let plan = sound(&field, &long_nose(), &at_once(|s| s.start = Some(Place::new(0.26, 1.5, None))));
    assert_inside(&polygon(&field.areas[0]), &plan.waypoints, &long_nose());
}

#[test]
fn a_plan_ends_in_the_pose_of_its_start_or_says_that_it_cannot() {
    let field = lawn(4.0, 3.0);
    for (x, y, allow_reverse) in [(0.26, 1.5, true), (2.0, 0.26, true), (2.0, 0.34, false), (0.26, 1.5, false)] {
        let settings = at_once(|s| (s.start, s.allow_reverse) = (Some(Place::new(x, y, Some(0.0))), allow_reverse));
        let plan = sound(&field, &long_nose(), &settings);
        assert_inside(&polygon(&field.areas[0]), &plan.waypoints, &long_nose());
        let is_warned = plan.warnings.iter().any(|warning| warning.contains("cannot end"));
        assert!(
            is_yaw(last(&plan).yaw, 0.0) != is_warned && !(allow_reverse && is_warned),
            "({x}, {y}): {:?}",
            plan.warnings
        );
    }
}

#[test]
fn the_mower_backs_out_of_a_station_on_the_lawn_and_keeps_off_it() {
    let mut field = lawn(5.0, 4.0);
    field.dock = Some(Place::new(2.5, 1.2, Some(-FRAC_PI_2)));
    for mower in [disc(), long_nose()] {
        let plan = sound(&field, &mower, &at_once(|s| (s.allow_reverse, s.station) = (true, Some((0.7, 0.5)))));
        let poses = motion(&plan.waypoints);
        let mut near = poses.iter().filter(|pose| (pose.x - 2.5).abs() < 0.39 && (0.85..1.4).contains(&pose.y));
        assert!(near.all(|pose| !pose.blade
            && is_yaw(pose.yaw, -FRAC_PI_2)
            && (pose.x - 2.5).abs() < 1e-6
            && pose.y >= 1.2 - 1e-6));
        assert!(
            is_yaw(last(&plan).yaw, -FRAC_PI_2) && plan.uncut.iter().any(|piece| piece.reason == UncutReason::Station)
        );
    }
}

#[test]
fn a_nook_behind_the_station_is_not_taken_for_the_lawn() {
    for (x, y) in [(0.6, 0.6), (0.64, 0.62), (0.7, 0.7)] {
        let mut field = lawn(4.0, 3.0);
        field.dock = Some(Place::new(x, y, Some(0.7)));
        assert!(cut_by(&sound(&field, &disc(), &at_once(|s| s.allow_reverse = true)).waypoints, &disc())(3.0, 2.0));
    }
}

#[test]
fn a_bare_start_has_no_station() {
    let plan = sound(&lawn(4.0, 3.0), &disc(), &at_once(|s| s.start = Some(Place::new(2.0, 1.5, Some(0.0)))));
    assert!(cut_by(&plan.waypoints, &disc())(2.0, 1.5));
}

/// How often `plan` has a waypoint at `x`, `y` with the blade off.
fn idle_visits(plan: &Plan, x: f64, y: f64) -> usize {
    plan.waypoints.iter().filter(|w| !w.blade && (w.x - x).hypot(w.y - y) < 1e-6).count()
}

#[test]
fn the_recorded_way_to_a_far_dock_is_driven_out_and_back() {
    let mut field = Field::new([area(Mow, 0.0, 0.0, 4.0, 3.0), area(KeepOut, -3.0, 0.0, 1.0, 3.0)]);
    field.dock_way = [(1.0, 1.5), (-6.0, 1.5), (-6.0, 8.0)].map(Point::from).to_vec();
    field.dock = Some(Place::new(-6.0, 8.0, Some(FRAC_PI_2)));
    for mower in [disc(), long_nose()] {
        let plan = sound(&field, &mower, &at_once(|s| s.allow_reverse = true));
        let mut outside = motion(&plan.waypoints).into_iter().filter(|pose| pose.x < 0.0);
        assert!(outside.all(|pose| !pose.blade && ((pose.y - 1.5).abs() < 1e-6 || (pose.x + 6.0).abs() < 1e-6)));
        assert!(idle_visits(&plan, -6.0, 1.5) >= 2 && is_yaw(last(&plan).yaw, FRAC_PI_2));
    }
    field.dock_way.clear();
    assert_eq!(plan(&field, &disc(), &at_once(|_| ()), &()).unwrap_err().kind(), ErrorKind::InvalidStart);
}

#[test]
fn a_recorded_way_joins_two_lawns() {
    let mut field = Field::new([area(Mow, 0.0, 0.0, 3.0, 3.0), area(Mow, 6.0, 0.0, 3.0, 2.5)]);
    field.ways.push(Way::new("gate", [(2.9, 1.5), (4.5, 2.5), (6.5, 1.5)]));
    for mower in [disc(), long_nose()] {
        let plan = sound(&field, &mower, &at_once(|_| ()));
        let is_cut = cut_by(&plan.waypoints, &mower);
        assert!(is_cut(1.5, 1.5) && is_cut(8.0, 1.0) && idle_visits(&plan, 4.5, 2.5) == 2);
    }
}

#[test]
fn a_start_far_from_the_field_is_bad_input() {
    let free = lmp_planner::Mower::new(WIDTH, lmp_planner::Body::Free);
    for x in [5e6, 1e200] {
        let error =
            plan(&lawn(3.0, 3.0), &free, &at_once(|s| s.start = Some(Place::new(x, 0.0, None))), &()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("start"), "{error}");
    }
}
