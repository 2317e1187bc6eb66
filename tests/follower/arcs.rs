//! Plans of lines and arcs, as the follower drives them and as a path gives them.

use std::f64::consts::{PI, TAU};

use lmp_planner::legs::Path;
use lmp_planner::{Mower, Plan, PlanSegment, Waypoint};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::follower::State;
use crate::robot::{Robot, disc, through};

const RADIUS: f64 = 0.3;
const TIGHTEST: f64 = 1.0 / RADIUS;

fn car() -> Mower {
    let mut mower = disc();
    mower.min_turn_radius = RADIUS;
    mower
}

/// The plan that drives these signed lengths at these curvatures from the origin, with chords of up to `step` radians.
fn plan_of(moves: &[(f64, f64)], step: f64) -> Plan {
    let (mut plan, mut at) = (Plan::default(), Waypoint::new(0.0, 0.0, 0.0, true));
    for &(length, curvature) in moves {
        plan.segments.push(PlanSegment::new(at, length, curvature));
        let chords = ((length * curvature).abs() / step).ceil().max(1.0);
        let turn = length * curvature / chords;
        let chord = if curvature == 0.0 { length } else { 2.0 * (turn / 2.0).sin() / curvature };
        for _ in 0..chords as usize {
            let yaw = at.yaw + turn / 2.0;
            plan.waypoints.push(Waypoint::new(at.x, at.y, yaw, true));
            at = Waypoint::new(at.x + chord * yaw.cos(), at.y + chord * yaw.sin(), at.yaw + turn, true);
        }
    }
    plan.waypoints.push(at);
    plan
}

fn courses() -> Vec<Vec<(f64, f64)>> {
    let (half, sixth) = (PI * RADIUS, PI * RADIUS / 3.0);
    let lanes = vec![(2.0, 0.0), (half, TIGHTEST), (2.0, 0.0), (half, -TIGHTEST), (1.0, 0.0)];
    let bulb = vec![(1.0, 0.0), (sixth, -TIGHTEST), (5.0 * sixth, TIGHTEST), (sixth, -TIGHTEST), (1.0, 0.0)];
    let three_points = vec![(1.0, 0.0), (sixth, TIGHTEST), (-sixth, -TIGHTEST), (sixth, TIGHTEST), (1.0, 0.0)];
    let wander = |seed| {
        let mut random = Pcg64::seed_from_u64(seed);
        let piece = |_| {
            let curvature = [0.0, 0.0, 0.7, TIGHTEST, -TIGHTEST][random.random_range(0..5)];
            (10.0_f64.powf(random.random_range(-3.0..0.0)), curvature)
        };
        (0..30).map(piece).collect()
    };
    [lanes, bulb, three_points, vec![(TAU * RADIUS, TIGHTEST)]].into_iter().chain((0..8).map(wander)).collect()
}

fn robot_on(plan: &Plan) -> Robot {
    let mut robot = Robot::on(&plan.waypoints, car());
    robot.pose.yaw = 0.0;
    robot.follower.follow_arcs("curved", "map", &plan.waypoints, &plan.segments);
    robot
}

#[test]
fn arcs_are_driven_closely_with_no_stop_and_no_tighter_turn() {
    for (index, moves) in courses().iter().enumerate() {
        let plan = plan_of(moves, 0.25);
        let robot = robot_on(&plan).finish();
        let error = robot.largest_error(&plan_of(moves, 0.02).waypoints);
        assert!(error < 0.005, "course {index} is missed by {error} m");
        assert_eq!(robot.follower.progress().reached, plan.waypoints.len() - 1);
        let commands: Vec<_> = robot.track.iter().map(|(_, command)| *command).collect();
        assert!(commands.iter().all(|it| it.turn_rate.abs() <= it.speed.abs() * TIGHTEST + 1e-9));
        let stops = commands.windows(2).filter(|pair| pair[0].speed.abs() > 0.05 && pair[1].speed.abs() <= 0.05);
        let cusps = moves.windows(2).filter(|pair| pair[0].0 * pair[1].0 < 0.0);
        assert_eq!(stops.count(), cusps.count() + 1, "course {index}");
    }
}

#[test]
fn the_waypoint_reached_is_the_last_one_passed() {
    let plan = plan_of(&courses()[2], 0.25);
    let mut robot = robot_on(&plan);
    while robot.step().is_some() {
        let (reached, (pose, _)) = (robot.follower.progress().reached, robot.track[robot.track.len() - 1]);
        let (from, to) = (plan.waypoints[reached], plan.waypoints[reached + 1]);
        let detour = (pose.x - from.x).hypot(pose.y - from.y) + (pose.x - to.x).hypot(pose.y - to.y);
        assert!(detour < (to.x - from.x).hypot(to.y - from.y) + 0.01, "{pose:?} is not after waypoint {reached}");
    }
}

#[test]
fn turns_that_the_mower_cannot_make_and_segments_that_do_not_fit_are_refused() {
    let good = plan_of(&courses()[0], 0.25);
    let (mut broken, mut short, mut pivots) = (good.clone(), good.clone(), Plan::default());
    broken.segments[2].y += 0.1;
    short.segments.pop();
    pivots.waypoints = through(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)]);
    let tight = plan_of(&[(1.0, 0.0), (0.3, 5.0)], 0.25);
    for (plan, cause) in [(broken, "segment 2"), (short, "not lie on"), (pivots, "waypoint 1"), (tight, "segment 1")] {
        let robot = robot_on(&plan);
        assert_eq!(robot.state(), State::Refused);
        assert!(robot.follower.progress().message.contains(cause), "{:?}", robot.follower.progress());
    }
}

#[test]
fn the_path_runs_along_the_arcs_and_its_legs_join_with_no_turn_on_the_spot() {
    for moves in courses() {
        let plan = plan_of(&moves, 0.25);
        let path = Path::of(&plan, 0.02).unwrap();
        for pair in path.poses.windows(2) {
            let (dx, dy) = (pair[1].x - pair[0].x, pair[1].y - pair[0].y);
            let (step, turn) = (dx.hypot(dy), (pair[1].yaw - pair[0].yaw).sin().abs());
            assert!(step > 0.0 && step <= 0.02 + 1e-9 && turn <= step * TIGHTEST * 1.001, "{pair:?}");
            assert!((dy.atan2(dx) - pair[0].yaw).sin().abs() <= step * TIGHTEST, "not along its heading: {pair:?}");
        }
        let mut reached = 0;
        for leg in &path.legs {
            let (end, waypoint) = (path.poses[*leg.poses.end()], plan.waypoints[*leg.waypoints.end()]);
            let start = path.poses[reached];
            assert_eq!(*leg.poses.start(), reached);
            assert!((end.x - waypoint.x).hypot(end.y - waypoint.y) < 1e-5);
            assert!((end.x - start.x).hypot(end.y - start.y) >= 0.7 * leg.length, "not open: {leg:?}");
            reached = *leg.poses.end();
        }
        assert_eq!(reached, path.poses.len() - 1);
    }
}
