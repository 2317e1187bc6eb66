//! Footprints and offset cutters.

use lmp_planner::{Area, AreaKind, Body, Field, Mower, Place, Plan, Point, Resume, UncutReason, resume};

use crate::support::*;

/// Two rooms with a corridor 0.55 m wide between them, or one with a dead end, turned by `angle`.
fn corridor(is_through: bool, angle: f64) -> (Area, impl Fn(f64, f64) -> (f64, f64)) {
    let turned = move |x: f64, y: f64| (x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos());
    let far_room = [(4.5, 0.0), (6.5, 0.0), (6.5, 2.5), (4.5, 2.5)];
    let near =
        [(0.0, 0.0), (2.5, 0.0), (2.5, 1.0), (4.5, 1.0)].into_iter().chain(far_room.into_iter().filter(|_| is_through));
    let outline = near.chain([(4.5, 1.55), (2.5, 1.55), (2.5, 2.5), (0.0, 2.5)]).map(|(x, y)| turned(x, y));
    (Area::new(AreaKind::Mow, outline), turned)
}

fn reverses(plan: &Plan) -> bool {
    let ahead = |leg: &[lmp_planner::Waypoint]| {
        (leg[1].x - leg[0].x) * leg[0].yaw.cos() + (leg[1].y - leg[0].y) * leg[0].yaw.sin()
    };
    plan.waypoints.windows(2).any(|leg| ahead(leg) < -1e-6)
}

#[test]
fn a_long_body_cuts_as_near_to_a_straight_edge_as_its_side_allows() {
    let field = lawn(6.0, 4.0);
    let plan = sound(&field, &long_nose(), &settings(|_| ()));
    assert_inside(&polygon(&field.areas[0]), &plan.waypoints, &long_nose());
    let is_cut = cut_by(&plan.waypoints, &long_nose());
    assert!(is_cut(3.0, 0.08) && is_cut(3.0, 3.92) && is_cut(0.08, 2.0) && is_cut(5.92, 2.0));
}

#[test]
fn a_cutter_to_one_side_runs_on_the_edges_side() {
    for side in [0.05, -0.05] {
        let mut mower = long_nose();
        mower.cutter_offset = Point::new(0.15, side);
        let plan = sound(&lawn(6.0, 4.0), &mower, &settings(|_| ()));
        let is_cut = cut_by(&plan.waypoints, &mower);
        assert!(is_cut(3.0, 0.035) && is_cut(3.0, 3.965));
    }
}

#[test]
fn a_corridor_narrower_than_the_turning_circle_is_passed_at_any_angle() {
    for angle in [0.0, 0.37, 2.0] {
        let (area, turned) = corridor(true, angle);
        let plan = sound(&Field::new([area.clone()]), &long_nose(), &at_once(|_| ()));
        assert_inside(&polygon(&area), &plan.waypoints, &long_nose());
        let is_cut = cut_by(&plan.waypoints, &long_nose());
        assert!([turned(1.2, 1.2), turned(3.5, 1.27), turned(5.5, 0.8)].iter().all(|p| is_cut(p.0, p.1)));
        assert!(!reverses(&plan) && plan.uncut.iter().all(|piece| piece.reason == UncutReason::TooTight));
    }
}

#[test]
fn a_run_resumes_from_just_beside_its_leg_in_a_corridor() {
    let ((area, _), settings) = (corridor(true, 0.0), at_once(|_| ()));
    let field = Field::new([area.clone()]);
    let whole = sound(&field, &long_nose(), &settings);
    let reached = whole.waypoints.windows(2).position(|leg| leg[0].x < 3.0 && leg[1].x > 3.0).unwrap();
    let leg = whole.waypoints[reached];
    let pose = Place::new(3.0, leg.y + (3.0 - leg.x) * leg.yaw.tan() + 0.002, Some(leg.yaw));
    let from = Resume::from_plan(&whole, reached, Some(pose)).unwrap();
    let rest = resume(&field, &long_nose(), &settings, &from, &()).unwrap();
    assert_inside(&polygon(&area), &rest.waypoints, &long_nose());
    assert!(cut_by(&[rest.driven_before, rest.waypoints].concat(), &long_nose())(5.5, 0.8));
}

#[test]
fn a_dead_end_is_cut_only_if_the_mower_may_back_out() {
    for allow_reverse in [false, true] {
        let (area, _) = corridor(false, 0.0);
        let plan = sound(&Field::new([area.clone()]), &long_nose(), &at_once(|s| s.allow_reverse = allow_reverse));
        assert_inside(&polygon(&area), &plan.waypoints, &long_nose());
        assert_eq!(cut_by(&plan.waypoints, &long_nose())(3.8, 1.27), allow_reverse);
        assert_eq!(reverses(&plan), allow_reverse);
    }
}

#[test]
fn an_offset_cutters_lanes_may_touch_without_overlap() {
    let mut mower = Mower::new(WIDTH, Body::Free);
    mower.cutter_offset = Point::new(0.15, 0.08);
    let plan = sound(&lawn(9.0, 3.0), &mower, &at_once(|_| ()));
    assert!(plan.length < 1.15 * 9.0 * 3.0 / WIDTH && plan.waypoints.len() < 30, "{plan:?}");
}
