//! One lawn and a round mower.

use std::f64::consts::PI;
use std::sync::Mutex;

use lmp_planner::{
    Area, AreaKind, Body, ErrorKind, Field, LapOrder, Method, Mower, Observer, Outline, Place, Progress, Resume, Stage,
    UncutReason, Waypoint, plan, resume,
};

use crate::support::*;

fn two_rooms(neck: f64) -> Field {
    let wall = |y: f64| area(AreaKind::KeepOut, 2.0, y, 1.0, 1.0 - neck / 2.0 + 0.1);
    Field::new([area(AreaKind::Mow, 0.0, 0.0, 5.5, 2.0).named("both"), wall(-0.1), wall(1.0 + neck / 2.0)])
}

#[test]
fn tour_passes_a_neck_barely_wider_than_the_robot() {
    let plan = sound(&two_rooms(0.42), &disc(), &at_once(|_| ()));
    let is_cut = cut_by(&plan.waypoints, &disc());
    assert!(is_cut(1.0, 1.0) && is_cut(4.5, 1.0));
    assert!(plan.uncut.iter().all(|piece| piece.reason == UncutReason::TooTight));
}

#[test]
fn a_room_behind_too_narrow_a_neck_is_reported() {
    let plan = sound(&two_rooms(0.39), &disc(), &at_once(|_| ()));
    let cut_off: f64 =
        plan.uncut.iter().filter(|piece| piece.reason == UncutReason::NotConnected).map(|piece| piece.area).sum();
    assert!((3.9..4.3).contains(&cut_off), "{cut_off}");
    assert!(plan.warnings.iter().any(|warning| warning.contains("of both is left out")), "{:?}", plan.warnings);
}

#[test]
fn the_uncut_rim_of_a_rectangle_has_its_true_area() {
    let plan = sound(&lawn(4.0, 3.0), &disc(), &at_once(|s| s.overlap = Some(0.0)));
    let cut = 3.9 * 2.9 - (4.0 - PI) * 0.15 * 0.15;
    let uncut: f64 = plan.uncut.iter().map(|piece| piece.area).sum();
    assert!((0.0..0.15).contains(&(uncut - (12.0 - cut))), "{uncut}");
}

#[test]
#[cfg_attr(not(feature = "highs"), ignore = "the method turn needs HiGHS")]
fn every_method_plans_soundly_on_and_off_the_lawn() {
    let field = Field::new([area(AreaKind::Mow, 0.0, 0.0, 2.4, 1.8).with_hole(rectangle(1.0, 0.7, 0.3, 0.3))]);
    for method in [Method::Small, Method::Cov, Method::Turn, Method::Best] {
        for mower in [disc(), Mower::new(0.6, Body::Free)] {
            let plan = sound(&field, &mower, &settings(|s| s.method = method));
            assert!(0.0 < plan.lower_bound && plan.lower_bound <= plan.length);
            assert_eq!(plan.grid_lower_bound.is_some(), method == Method::Turn && mower.body == Body::Free);
        }
    }
}

#[test]
fn a_lawn_smaller_than_the_cutter_needs_no_driving() {
    assert!(sound(&lawn(0.1, 0.1), &Mower::new(1.0, Body::Free), &settings(|_| ())).length < 0.01);
}

#[test]
fn one_seed_gives_one_plan_on_any_number_of_threads() {
    let field = Field::new([Area::new(AreaKind::Mow, [(0.0, 0.0), (5.0, 0.4), (4.0, 3.0), (2.0, 1.8), (0.3, 3.5)])]);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| sound(&field, &disc(), &settings(|s| s.seed = 7)))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_fixed_angle_and_its_offset_give_parallel_stripes() {
    let wishes = settings(|s| (s.lane_angle, s.lane_angle_offset) = (Some(0.5), 0.25));
    let directions = lane_directions(&sound(&lawn(5.0, 5.0), &disc(), &wishes), 1.5);
    let stripes = directions.iter().filter(|direction| (*direction - 0.75).abs() < 1e-6).count();
    assert!(stripes >= 12, "{directions:?}");
}

#[test]
fn laps_come_first_or_last_as_asked() {
    for (order, skipped) in [(LapOrder::First, 0.0), (LapOrder::Last, 0.6)] {
        let plan = sound(&lawn(6.0, 6.0), &disc(), &at_once(|s| (s.edge_laps, s.lap_order) = (Some(2), order)));
        let poses = motion(&plan.waypoints);
        let part = &poses[(skipped * poses.len() as f64) as usize..][..poses.len() * 2 / 5];
        let is_cut = cut_by(part, &disc());
        for along in (8..52).map(|step| f64::from(step) / 10.0) {
            for depth in [0.1, 0.55] {
                assert!(
                    [(along, depth), (depth, along), (along, 6.0 - depth), (6.0 - depth, along)]
                        .iter()
                        .all(|p| is_cut(p.0, p.1))
                );
            }
        }
    }
}

#[test]
fn margins_keep_the_body_from_the_boundary_and_from_obstacles_separately() {
    let field = Field::new([area(AreaKind::Mow, 0.0, 0.0, 5.0, 5.0).with_hole(rectangle(2.0, 2.0, 1.0, 1.0))]);
    let plan = sound(&field, &disc(), &at_once(|s| (s.boundary_margin, s.obstacle_margin) = (0.3, 0.1)));
    let allowed = Area::new(AreaKind::Mow, rectangle(0.3, 0.3, 4.4, 4.4)).with_hole(rectangle(1.9, 2.0, 1.2, 1.0));
    assert_inside(&polygon(&allowed), &plan.waypoints, &disc());
    let is_cut = cut_by(&plan.waypoints, &disc());
    assert!(is_cut(0.38, 2.5) && is_cut(1.82, 2.5));
}

#[test]
fn a_driven_outline_lets_the_base_reach_it() {
    let plan = sound(&lawn(3.0, 2.0), &long_nose(), &at_once(|s| s.outline = Outline::Driven));
    assert_inside(&polygon(&lawn(3.0, 2.0).areas[0]), &plan.waypoints, &Mower::new(WIDTH, Body::Disc(0.0)));
    assert!(cut_by(&plan.waypoints, &disc())(1.5, -0.12));
}

#[test]
fn a_turn_cost_buys_less_turning() {
    let turning = |cost| sound(&lawn(4.0, 2.5), &disc(), &settings(|s| s.turn_cost = Some(cost))).turning;
    assert!(turning(0.4) < 0.9 * turning(0.0));
}

#[test]
fn impossible_input_is_refused_by_name() {
    let refusal = |field: &Field, mower: &Mower| plan(field, mower, &at_once(|_| ()), &()).unwrap_err();
    let too_large = refusal(&lawn(0.3, 9.0), &disc());
    assert!(too_large.kind() == ErrorKind::NoRoom && too_large.to_string().contains("fits nowhere"));
    assert!(refusal(&lawn(9.0, 9.0), &Mower::new(220.0, Body::Free)).to_string().contains("millimetres"));
    assert_eq!(refusal(&lawn(9e3, 9e3), &disc()).kind(), ErrorKind::TooLarge);
}

/// Records what it hears, and cancels once it hears of its stage.
struct Until(Option<Stage>, Mutex<Vec<Progress>>);

impl Observer for Until {
    fn progress(&self, progress: &Progress) {
        self.1.lock().unwrap().push(*progress);
    }

    fn cancelled(&self) -> bool {
        self.1.lock().unwrap().iter().any(|heard| Some(heard.stage) == self.0)
    }
}

#[test]
fn costs_only_fall_and_a_cancel_works_in_every_stage() {
    let run = |observer: &Until| plan(&lawn(2.5, 2.0), &disc(), &settings(|_| ()), observer);
    let patient = Until(None, Mutex::default());
    run(&patient).unwrap();
    let costs: Vec<f64> = patient.1.lock().unwrap().iter().filter_map(|heard| heard.cost).collect();
    assert!(costs.is_sorted_by(|a, b| a >= b) && costs[0] > costs[costs.len() - 1]);
    for stage in [Stage::Workspace, Stage::FirstTour, Stage::Search, Stage::Polish, Stage::Verify] {
        assert_eq!(run(&Until(Some(stage), Mutex::default())).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn the_blade_rests_on_the_part_of_a_link_that_is_cut_already() {
    let (field, settings) = (lawn(8.0, 3.0), at_once(|s| s.start = Some(Place::new(7.5, 1.5, None))));
    let lanes = (0..18)
        .flat_map(|lane| [(0.2 + 0.25 * f64::from(lane), 0.0, true), (0.2 + 0.25 * f64::from(lane), 3.0, false)]);
    let track = lanes.map(|(x, y, blade)| Waypoint::new(x, y, PI / 2.0, blade)).collect();
    let rest = resume(&field, &disc(), &settings, &Resume::from_track(track, Place::new(0.5, 1.5, None)), &()).unwrap();
    let over_cut_grass: Vec<_> =
        motion(&rest.waypoints).into_iter().filter(|pose| (1.0..4.0).contains(&pose.x)).collect();
    assert!(over_cut_grass.len() > 90 && over_cut_grass.iter().all(|pose| !pose.blade));
}
