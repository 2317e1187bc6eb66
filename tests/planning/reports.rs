//! Room for error, and what a plan says about itself.

use lmp_planner::AreaKind::Mow;
use lmp_planner::{Body, Field, Mower, Plan, Point, Resume, UncutReason, check, resume};

use crate::support::*;

fn uncut(plan: &Plan, reason: UncutReason) -> f64 {
    plan.uncut.iter().filter(|piece| piece.reason == reason).map(|piece| piece.area).sum()
}

fn offset(mut mower: Mower) -> Mower {
    mower.cutter_offset = Point::new(0.1, 0.05);
    mower
}

#[test]
fn a_robot_that_strays_by_the_tracking_error_still_cuts_all_and_touches_nothing() {
    let (error, mut field) = (0.03, lawn(4.0, 3.5));
    field.areas[0].holes.push(rectangle(1.8, 1.6, 0.3, 0.3).map(Point::from).to_vec());
    let shrunk = area(Mow, 0.029, 0.029, 3.942, 3.442).with_hole(rectangle(1.78, 1.58, 0.34, 0.34));
    for mower in [disc(), long_nose(), offset(disc()), offset(long_nose())] {
        let settings = at_once(|s| s.tracking_error = error);
        let whole = sound(&field, &mower, &settings);
        let from = Resume::from_track(whole.waypoints[..whole.waypoints.len() / 2].to_vec(), {
            let stop = whole.waypoints[whole.waypoints.len() / 2 - 1];
            lmp_planner::Place::new(stop.x, stop.y, Some(stop.yaw))
        });
        let rest = resume(&field, &mower, &settings, &from, &()).unwrap();
        assert_eq!(check(&field, &mower, &settings, &rest).unwrap().faults, []);
        for waypoints in [whole.waypoints.clone(), [rest.driven_before, rest.waypoints].concat()] {
            assert_inside(&polygon(&shrunk), &waypoints, &mower);
            let mut narrowed = mower.clone();
            narrowed.cut_width -= 2.0 * error;
            let is_cut = cut_by(&waypoints, &narrowed);
            assert!(
                (0..240).all(
                    |step| is_cut(0.8 + 0.01 * f64::from(step), 0.85) && is_cut(0.9, 0.7 + 0.008 * f64::from(step))
                )
            );
        }
        assert!(uncut(&whole, UncutReason::Margin) > 0.0);
    }
}

#[test]
fn the_overlap_is_never_spent() {
    let mut mower = offset(Mower::new(0.2, Body::Disc(0.3)));
    let plan = sound(&lawn(3.5, 2.5), &mower, &settings(|s| s.overlap = Some(0.02)));
    mower.cut_width = 0.18;
    let faults = check(&lawn(3.5, 2.5), &mower, &settings(|_| ()), &plan).unwrap().faults;
    assert_eq!(faults, []);
}

#[test]
fn check_holds_a_plan_to_the_tracking_error() {
    let plan = sound(&lawn(3.0, 3.0), &disc(), &at_once(|_| ()));
    let faults = check(&lawn(3.0, 3.0), &disc(), &settings(|s| s.tracking_error = 0.03), &plan).unwrap().faults;
    let kinds = [lmp_planner::FaultKind::Escape, lmp_planner::FaultKind::Uncut];
    assert!(kinds.iter().all(|kind| faults.iter().any(|fault| fault.kind == *kind)));
}

#[test]
fn lawn_lost_to_the_time_limit_is_not_called_too_tight() {
    let hurried = sound(&lawn(120.0, 2.0), &Mower::new(0.1, long_nose().body), &at_once(|_| ()));
    assert!(uncut(&hurried, UncutReason::TimeLimit) > 60.0 && uncut(&hurried, UncutReason::TooTight) < 42.0);
    assert!(hurried.warnings.iter().any(|warning| warning.contains("m² stays uncut because the time limit")));
}

#[test]
fn a_small_lawn_loses_only_its_search_to_the_time_limit() {
    let [hurried, calm] =
        [at_once(|_| ()), settings(|_| ())].map(|settings| sound(&lawn(4.0, 3.0), &long_nose(), &settings));
    assert!(hurried.uncut.iter().map(|piece| piece.area).sum::<f64>() < uncut(&calm, UncutReason::TooTight) + 0.1);
    assert!(hurried.warnings.len() == 1 && hurried.warnings[0].contains("time limit") && calm.warnings.is_empty());
}

#[test]
fn lawn_lost_to_a_margin_is_not_called_too_tight() {
    let [bare, kept] =
        [0.0, 0.4].map(|margin| sound(&lawn(4.0, 3.0), &disc(), &at_once(|s| s.boundary_margin = margin)));
    assert!((uncut(&kept, UncutReason::Margin) - (3.88 * 2.88 - 3.08 * 2.08)).abs() < 0.1);
    assert!((uncut(&kept, UncutReason::TooTight) - uncut(&bare, UncutReason::TooTight)).abs() < 0.1);
}

#[test]
fn planning_and_checking_agree_on_the_largest_room() {
    for neck in [0.405, 0.412, 0.42, 0.425, 0.428, 0.432] {
        let lawns = [(0.0, 0.0, 2.0, 2.0), (1.9, 0.8, 1.2, neck), (3.0, 0.0, 2.0, 2.0), (7.0, 0.0, 2.4, 2.4)];
        let field = Field::new(lawns.map(|(x, y, width, height)| area(Mow, x, y, width, height)));
        assert!(sound(&field, &disc(), &at_once(|_| ())).length > 15.0);
    }
}

#[test]
fn of_two_lawns_with_one_name_only_the_one_left_out_is_reported() {
    let field = Field::new([area(Mow, 0.0, 0.0, 3.0, 3.0).named("lawn"), area(Mow, 5.0, 0.0, 3.0, 2.9).named("lawn")]);
    let warnings = sound(&field, &disc(), &at_once(|_| ())).warnings;
    assert!(
        warnings
            .iter()
            .filter(|warning| warning.contains("left out"))
            .eq(["lawn (8.7 m²) is left out: no way wide enough for the mower leads there"]),
        "{warnings:?}"
    );
}

#[test]
fn a_plan_stores_what_it_was_made_for() {
    let made_for = sound(&lawn(2.0, 2.0), &long_nose(), &at_once(|s| s.tracking_error = 0.01)).made_for.unwrap();
    assert_eq!((made_for.mower, made_for.settings), (long_nose(), settings(|s| s.tracking_error = 0.01)));
}
