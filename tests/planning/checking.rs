//! The check must fail each kind of bad plan.

use lmp_planner::{AreaKind, FaultKind, Field, Mower, Plan, Waypoint, check};

use crate::support::*;

fn faults(field: &Field, mower: &Mower, plan: &Plan) -> Vec<FaultKind> {
    let mut kinds: Vec<_> =
        check(field, mower, &settings(|_| ()), plan).unwrap().faults.iter().map(|fault| fault.kind).collect();
    kinds.dedup();
    kinds
}

#[test]
fn each_kind_of_damage_is_found() {
    let field = lawn(4.0, 3.0);
    let good = sound(&field, &disc(), &at_once(|s| s.overlap = Some(0.0)));
    let after = |damage: &dyn Fn(&mut Plan)| {
        let mut plan = good.clone();
        damage(&mut plan);
        faults(&field, &disc(), &plan)
    };
    let lane = good
        .waypoints
        .windows(2)
        .position(|leg| span(&leg[0], &leg[1]) > 2.5 && (1.0..2.0).contains(&leg[0].y))
        .unwrap();
    assert_eq!(after(&|plan| plan.waypoints[lane].blade = false), [FaultKind::Uncut]);
    assert_eq!(after(&|plan| plan.waypoints[lane].yaw += 0.01), [FaultKind::Heading]);
    assert_eq!(after(&|plan| plan.waypoints[lane].yaw += std::f64::consts::PI), [FaultKind::Heading]);
    assert_eq!(after(&|plan| plan.length += 0.01), [FaultKind::Figure]);
    assert_eq!(after(&|plan| plan.lower_bound = 2.0 * plan.length), [FaultKind::Figure]);
    assert!(after(&|plan| plan.waypoints.truncate(lane)).contains(&FaultKind::NotClosed));

    assert_eq!(faults(&field, &Mower::new(WIDTH - 0.001, disc().body), &good), [FaultKind::Uncut]);
    assert_eq!(faults(&field, &long_nose(), &good), [FaultKind::Escape]);
    let mut with_a_post = field.clone();
    with_a_post.areas.push(area(AreaKind::KeepOut, 2.0, 1.5, 0.01, 0.01));
    assert_eq!(faults(&with_a_post, &disc(), &good), [FaultKind::Escape]);
}

#[test]
fn a_turn_that_swings_the_nose_over_the_edge_is_found() {
    let has_escape = |yaws: [f64; 3]| {
        let mut plan = Plan::default();
        plan.waypoints = yaws.map(|yaw| Waypoint::new(2.0, 0.3, yaw, true)).to_vec();
        faults(&lawn(4.0, 3.0), &long_nose(), &plan).contains(&FaultKind::Escape)
    };
    assert!(!has_escape([0.0, 1.5, 3.0]));
    assert!(has_escape([0.0, 0.0, -3.1]));
}

#[test]
fn the_check_closes_the_same_cracks_as_the_planner() {
    // A thousandth of the narrowed cutter is 0.285 mm, and of the whole one 0.3 mm.
    for (crack, is_crossed) in [(0.27e-3, true), (0.292e-3, false), (0.32e-3, false)] {
        let mut field = lawn(3.0, 3.0);
        field.areas.push(area(AreaKind::Drive, 3.0 + crack, 1.0, 2.0 - 2.0 * crack, 1.0));
        field.areas.push(area(AreaKind::Mow, 5.0, 0.0, 2.0, 3.0));
        let plan = sound(&field, &disc(), &at_once(|_| ()));
        assert_eq!(plan.waypoints.iter().any(|at| at.x > 5.0), is_crossed, "a crack of {crack} m");
    }
}
