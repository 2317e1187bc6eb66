//! The patterns that owners ask for.

use lmp_planner::AreaKind::{Drive, Mow};
use lmp_planner::{ErrorKind, Field, LapDirection, LapOrder, Pattern, Place, Plan, Point, UncutReason, plan};

use crate::support::*;

/// Three lawns in a row: "west", "middle" and "east".
fn row() -> Field {
    let lawn = |x: f64, name: &str| area(Mow, x, 0.0, 2.0, 2.0).named(name);
    let paths = [2.0, 5.0].map(|x| area(Drive, x, 0.5, 1.0, 1.0));
    let mut field = Field::new([lawn(0.0, "west"), lawn(3.0, "middle"), lawn(6.0, "east")].into_iter().chain(paths));
    field.dock = Some(Place::new(1.0, 1.0, None));
    field
}

/// The lawns of [`row`] in which a turn is made with the blade on, in order.
fn order(plan: &Plan) -> Vec<u32> {
    let cutting = plan.waypoints.iter().filter(|w| w.blade && w.x % 3.0 < 2.0 && !(0.45..1.55).contains(&w.y));
    let mut lawns: Vec<u32> = cutting.map(|w| (w.x / 3.0) as u32).collect();
    lawns.dedup();
    lawns
}

fn with_a_bed() -> Field {
    let mut field = lawn(6.0, 5.0);
    field.areas[0].holes.push(rectangle(2.5, 2.0, 1.0, 1.0).map(Point::from).to_vec());
    field
}

/// The direction in y of each pass that runs along the line `x`, within `reach` of it, at the height 2.5.
fn passes_along(plan: &Plan, x: f64, reach: f64) -> Vec<f64> {
    // The links between lanes are short, and only a wide band holds any.
    let is_long = |leg: &&[_]| span(&leg[0], &leg[1]) > (4.0 * reach).min(0.8);
    let crossing = plan.waypoints.windows(2).filter(|leg| (leg[0].y < 2.5) != (leg[1].y < 2.5)).filter(is_long);
    let along = crossing.filter(|leg| leg[0].blade && leg.iter().all(|w| (w.x - x).abs() < reach));
    along.map(|leg| (leg[1].y - leg[0].y).signum()).collect()
}

#[test]
fn only_the_chosen_areas_are_mown_and_in_their_order() {
    let plan = sound(&row(), &disc(), &at_once(|s| s.areas = vec!["3".into(), "West".into()]));
    assert_eq!(order(&plan), [2, 0]);
    assert!(motion(&plan.waypoints).iter().all(|pose| !(pose.blade && (2.2..5.8).contains(&pose.x))));
}

#[test]
fn a_maps_own_order_is_kept() {
    let mut field = row();
    (field.areas[1].mowing_order, field.areas[2].mowing_order) = (Some(7), Some(2));
    assert_eq!(order(&sound(&field, &disc(), &at_once(|_| ()))), [2, 1, 0]);
}

#[test]
fn an_unknown_name_is_an_error_that_lists_the_known_ones() {
    let error = plan(&row(), &disc(), &at_once(|s| s.areas = vec!["north".into()]), &()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::InvalidSetting
            && ["north", "west", "middle", "east"].iter().all(|name| error.to_string().contains(name))
    );
}

#[test]
fn the_edge_and_the_obstacles_have_lap_counts_of_their_own() {
    for (edge, obstacles) in [(0, 0), (0, 3), (3, 0), (1, 2)] {
        let wish = at_once(|s| (s.edge_laps, s.obstacle_laps, s.lane_angle) = (Some(edge), Some(obstacles), Some(0.0)));
        let plan = sound(&with_a_bed(), &disc(), &wish);
        let laps = [passes_along(&plan, 0.5, 0.45).len(), passes_along(&plan, 2.0, 0.45).len()];
        // A link between lanes may run along the edge too.
        assert!(
            laps.iter().zip([edge, obstacles]).all(|(&found, wanted)| (wanted..=wanted + 1).contains(&(found as u32))),
            "{laps:?}"
        );
        assert!(cut_by(&plan.waypoints, &disc())(4.8, 2.5));
    }
}

#[test]
fn laps_run_in_the_direction_that_is_asked_for() {
    for (direction, west_side) in [(LapDirection::Clockwise, 1.0), (LapDirection::Anticlockwise, -1.0)] {
        let wish = settings(|s| (s.lap_direction, s.lap_order, s.lane_angle) = (direction, LapOrder::First, Some(0.0)));
        let plan = sound(&with_a_bed(), &disc(), &wish);
        assert_eq!([passes_along(&plan, 0.2, 0.05)[0], passes_along(&plan, 2.3, 0.05)[0]], [west_side, -west_side]);
    }
}

#[test]
fn rings_cut_all_of_one_area_from_the_outside_in() {
    let mut field = Field::new([area(Mow, 0.0, 0.0, 5.0, 5.0), area(Mow, 5.0, 0.0, 3.0, 5.0)]);
    field.areas[0].pattern = Some(Pattern::Rings);
    let plan = sound(&field, &disc(), &at_once(|s| s.lane_angle = Some(0.0)));
    let (rings, lanes) = (passes_along(&plan, 1.0, 1.0), passes_along(&plan, 6.5, 1.0));
    assert!(rings.len() >= 7 && rings.iter().all(|way| *way == rings[0]) && lanes.len() < 2, "{rings:?} {lanes:?}");
}

#[test]
fn without_lanes_the_middle_is_left_and_reported() {
    let plan = sound(&lawn(5.0, 5.0), &disc(), &at_once(|s| (s.edge_laps, s.skip_lanes) = (Some(2), true)));
    let is_cut = cut_by(&plan.waypoints, &disc());
    assert!(is_cut(0.5, 2.5) && !is_cut(0.8, 2.5));
    assert!(plan.uncut.iter().any(|piece| piece.reason == UncutReason::NotAsked && piece.area > 13.0));
}

#[test]
fn a_negative_margin_lets_the_cutter_reach_the_edge() {
    let plan = sound(&lawn(3.0, 3.0), &disc(), &at_once(|s| s.boundary_margin = -0.1));
    assert_inside(&polygon(&area(Mow, -0.1, -0.1, 3.2, 3.2)), &plan.waypoints, &disc());
    assert!(cut_by(&plan.waypoints, &disc())(0.001, 1.5));
}

#[test]
fn an_open_tour_ends_where_the_mowing_ends() {
    let [closed, open] = [false, true].map(|open| sound(&row(), &disc(), &at_once(|s| s.open = open)));
    let end = &open.waypoints[open.waypoints.len() - 2..];
    assert!(end[0].blade && !end[1].blade && end[1].x > 6.0 && open.length < closed.length - 4.0);
}
