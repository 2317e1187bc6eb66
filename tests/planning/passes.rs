//! Verges, gaps, narrow strips, dead ends and the blade.

use lmp_planner::AreaKind::{Drive, Mow};
use lmp_planner::{Area, Body, FaultKind, Field, Mower, Outline, Place, Plan, Point, check};

use crate::support::*;

/// The y of each pass over the line `x`, between `low` and `high`.
fn passes_at(plan: &Plan, x: f64, low: f64, high: f64) -> Vec<f64> {
    let crossing = plan.waypoints.windows(2).filter(|leg| (leg[0].x < x) != (leg[1].x < x));
    let heights = crossing.map(|leg| leg[0].y + (leg[1].y - leg[0].y) * (x - leg[0].x) / (leg[1].x - leg[0].x));
    heights.filter(|y| (low..high).contains(y)).collect()
}

fn large() -> Mower {
    Mower::new(0.5, Body::Footprint(rectangle(-0.35, -0.33, 1.25, 0.66).map(Point::from).to_vec()))
}

#[test]
fn lanes_do_not_cross_a_gap_beside_a_path() {
    let path = [(0.0, -0.03), (0.0, -0.8), (4.0, -0.8), (4.0, 0.3), (3.4, 0.3), (3.4, -0.03)];
    let field = Field::new([area(Mow, 0.0, 0.0, 4.0, 7.0), Area::new(Drive, path)]);
    let plan = sound(
        &field,
        &disc(),
        &at_once(|s| (s.outline, s.start) = (Outline::Driven, Some(Place::new(0.5, -0.4, None)))),
    );
    assert!(plan.length < 1.25 * 28.0 / (0.95 * WIDTH) + 8.0, "{}", plan.length);
}

#[test]
fn the_next_lawn_is_the_nearest_by_the_paths_and_not_over_the_fence() {
    let mut areas = vec![area(Drive, 0.5, 1.5, 1.0, 1.5)];
    for y in [0.0, 2.5] {
        areas.extend([area(Mow, 0.0, y, 2.0, 2.0), area(Drive, 1.5, y + 0.5, 9.0, 1.0)]);
        areas.extend([5.0, 10.0].map(|x| area(Mow, x, y, 2.0, 2.0)));
    }
    let plan = sound(&Field::new(areas), &disc(), &at_once(|s| s.start = Some(Place::new(1.0, 1.0, None))));
    assert_eq!(passes_at(&plan, 3.5, 0.0, 4.5).len(), 4, "once out and back along each row");
}

#[test]
fn a_way_leads_round_a_corner_that_offsets_have_cut_into_tiny_sides() {
    let length = 3.949_023_102_279_568_8;
    let field = Field::new([
        area(Mow, 0.0, 0.0, 2.6, 2.8),
        area(Drive, 2.5, 0.7, length + 0.2, 0.5),
        area(Mow, 2.6 + length, 0.0, 3.368_514_249_329_276, 2.8),
    ]);
    let wish = at_once(|s| (s.outline, s.tracking_error) = (Outline::Driven, 0.005_726_448_151_873_254));
    let plan = sound(&field, &disc(), &wish);
    assert!(plan.length < 100.0, "{}", plan.length);
}

#[test]
fn a_verge_that_only_the_overlap_reaches_is_cut() {
    for verge in [0.058, 0.062, 0.066, 0.07, 0.074] {
        let field = Field::new([
            area(Mow, 0.0, 0.0, 2.5, 2.5),
            area(Drive, 2.4, 1.0, 4.2, 1.0),
            area(Mow, 2.6, 1.0 - verge, 3.8, verge),
            area(Mow, 6.5, 0.0, 2.5, 2.5),
        ]);
        let plan = sound(&field, &disc(), &at_once(|_| ()));
        assert!(plan.length < 70.0, "{verge}: {}", plan.length);
    }
}

#[test]
fn a_verge_costs_one_pass_there_and_back() {
    let length = |verge: f64| {
        let field = Field::new([
            area(Mow, 0.0, 0.0, 3.0, 3.0),
            area(Drive, 3.0, 1.0, verge, 1.0),
            area(Mow, 3.0, 2.0, verge, 0.25),
        ]);
        let plan = sound(&field, &disc(), &at_once(|_| ()));
        assert!(
            cut_by(&plan.waypoints, &disc())(2.0 + verge, 2.15)
                && !plan.warnings.iter().any(|warning| warning.contains("specks")),
            "{:?}",
            plan.warnings
        );
        plan.length
    };
    assert!(length(16.0) - length(8.0) < 2.05 * 8.0);
}

#[test]
fn a_narrow_strip_gets_the_passes_that_it_needs_and_no_more() {
    let mower = Mower::new(0.22, long_nose().body);
    let field =
        Field::new([area(Mow, 0.0, 0.0, 2.5, 2.5), area(Mow, 2.5, 0.8, 6.0, 0.88), area(Mow, 8.5, 0.0, 2.5, 2.5)]);
    let plan = sound(&field, &mower, &at_once(|_| ()));
    assert_eq!(passes_at(&plan, 5.5, 0.0, 2.5).len(), 4);
    let is_cut = cut_by(&plan.waypoints, &mower);
    assert!((0..=30).all(|step| is_cut(5.5, 0.94 + 0.02 * f64::from(step))));
}

#[test]
fn a_dead_end_is_cut_in_passes_side_by_side() {
    for (mower, rim) in [(Mower::new(0.22, long_nose().body), 0.13), (large(), 0.13)] {
        let outline =
            [(0.0, 0.0), (4.0, 0.0), (4.0, 1.5), (7.5, 1.5), (7.5, 2.42), (4.0, 2.42), (4.0, 4.0), (0.0, 4.0)];
        let field = Field::new([Area::new(Mow, outline)]);
        let plan = sound(&field, &mower, &at_once(|s| s.allow_reverse = true));
        assert_inside(&polygon(&field.areas[0]), &plan.waypoints, &mower);
        let is_cut = cut_by(&plan.waypoints, &mower);
        assert!((0..=30).all(|step| is_cut(6.0, 1.5 + rim + (0.92 - 2.0 * rim) * f64::from(step) / 30.0)));
        assert!(passes_at(&plan, 6.0, 1.5, 2.42).len() <= 8);
    }
}

#[test]
fn the_blade_never_rests_over_grass_that_stays() {
    let plan = sound(&lawn(7.0, 4.5), &large(), &at_once(|_| ()));
    let mut always = plan.waypoints.clone();
    always.iter_mut().for_each(|waypoint| waypoint.blade = true);
    let (is_cut, could_be) = (cut_by(&plan.waypoints, &large()), cut_by(&always, &Mower::new(0.47, large().body)));
    let mut grid = (0..350).flat_map(|x| (0..225).map(move |y| (0.02 * f64::from(x), 0.02 * f64::from(y))));
    assert_eq!(grid.find(|&(x, y)| could_be(x, y) && !is_cut(x, y)), None);
}

#[test]
fn a_blade_that_runs_on_a_path_is_a_fault() {
    let field =
        Field::new([area(Mow, 0.0, 0.0, 2.5, 2.5), area(Drive, 2.5, 1.0, 3.0, 1.0), area(Mow, 5.5, 0.0, 2.0, 2.5)]);
    let mut plan = sound(&field, &disc(), &at_once(|_| ()));
    plan.waypoints.iter_mut().for_each(|waypoint| waypoint.blade = true);
    let faults = check(&field, &disc(), &settings(|_| ()), &plan).unwrap().faults;
    assert!(!faults.is_empty() && faults.iter().all(|fault| fault.kind == FaultKind::Blade));
}
