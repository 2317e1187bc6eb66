//! The rules that a plan's legs and dense poses keep, so that Nav2's `FollowPath` can take them.

use std::f64::consts::{PI, TAU};

use lmp_planner::formats::{Map, MapOptions};
use lmp_planner::legs::{Leg, Path};
use lmp_planner::{Area, AreaKind, Body, ErrorKind, Field, Mower, Plan, Settings, Waypoint};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const SPACING: f64 = 0.1;
const ROUNDING: f64 = 1e-6;

fn distance(a: &Waypoint, b: &Waypoint) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

fn turn(a: &Waypoint, b: &Waypoint) -> f64 {
    (b.yaw - a.yaw + PI).rem_euclid(TAU) - PI
}

fn total(poses: &[Waypoint], measure: impl Fn(&Waypoint, &Waypoint) -> f64) -> f64 {
    poses.windows(2).map(|pair| measure(&pair[0], &pair[1])).sum()
}

fn assert_rules(plan: &Plan) -> Path {
    let path = Path::of(plan, SPACING).unwrap();
    assert_same_motion(&plan.waypoints, &path.poses);
    let mut reached = 0;
    for leg in &path.legs {
        let between = &path.poses[reached..=*leg.poses.start()];
        assert!(total(between, distance) < ROUNDING, "the robot drives between legs, before {leg:?}");
        assert_leg(leg, &plan.waypoints[leg.waypoints.clone()], &path.poses[leg.poses.clone()]);
        reached = *leg.poses.end();
    }
    assert!(total(&path.poses[reached..], distance) < ROUNDING, "the robot drives after the last leg");
    path
}

fn assert_same_motion(waypoints: &[Waypoint], poses: &[Waypoint]) {
    assert_eq!(poses.last(), waypoints.last());
    let cut = |a: &Waypoint, b: &Waypoint| if a.blade { distance(a, b) } else { 0.0 };
    let turning = |a: &Waypoint, b: &Waypoint| turn(a, b).abs();
    for measure in [distance, cut, turn, turning] {
        assert!((total(waypoints, measure) - total(poses, measure)).abs() < 1e-4);
    }
    for pair in poses.windows(2) {
        let (driven, turned) = (distance(&pair[0], &pair[1]), turn(&pair[0], &pair[1]).abs());
        assert!(driven <= SPACING + ROUNDING && turned <= PI / 4.0 + ROUNDING, "too sparse: {pair:?}");
        assert!(driven < ROUNDING || turned < ROUNDING, "a turn has no pose of its own: {pair:?}");
    }
}

fn assert_leg(leg: &Leg, waypoints: &[Waypoint], poses: &[Waypoint]) {
    let (first, last) = (&poses[0], &poses[poses.len() - 1]);
    assert!(distance(first, &waypoints[0]) + distance(last, &waypoints[waypoints.len() - 1]) < ROUNDING);
    assert!((total(poses, distance) - leg.length).abs() < ROUNDING);
    assert!(leg.length > 0.0 && distance(first, last) >= 0.7 * leg.length, "not open: {leg:?}");
    for pair in poses.windows(2) {
        let (a, b) = (&pair[0], &pair[1]);
        let ahead = (b.x - a.x) * a.yaw.cos() + (b.y - a.y) * a.yaw.sin();
        let wanted = if leg.reverse { -distance(a, b) } else { distance(a, b) };
        assert!((ahead - wanted).abs() < ROUNDING, "not along its heading: {leg:?}");
        assert_eq!(a.blade, leg.cutting, "neither cutting nor transit throughout: {leg:?}");
        let sharpest = if leg.reverse { 0.0 } else { PI / 6.0 };
        assert!(turn(a, b).abs() <= sharpest + ROUNDING, "a sharp turn inside {leg:?}");
    }
    for (index, from) in poses.iter().enumerate() {
        let mut way = 0.0;
        for pair in poses[index..].windows(2) {
            way += distance(&pair[0], &pair[1]);
            assert!(distance(from, &pair[1]) >= 0.7 * way - ROUNDING, "runs beside itself: {leg:?}");
        }
    }
}

/// The plan that starts at the origin and makes these moves: a turn, a signed distance and the blade state.
fn walk(moves: impl IntoIterator<Item = (f64, f64, bool)>) -> Plan {
    let (mut plan, mut x, mut y, mut yaw) = (Plan::default(), 0.0, 0.0, 0.0_f64);
    for (turn, distance, blade) in moves {
        yaw += turn;
        plan.waypoints.push(Waypoint::new(x, y, yaw, blade));
        (x, y) = (x + distance * yaw.cos(), y + distance * yaw.sin());
    }
    plan.waypoints.push(Waypoint::new(x, y, yaw, false));
    plan
}

fn planned(field: &Field, time_limit: f64) -> Plan {
    let mut settings = Settings::default();
    settings.time_limit = Some(time_limit);
    lmp_planner::plan(field, &Mower::new(0.2, Body::Disc(0.2)), &settings, &()).unwrap()
}

#[test]
fn legs_of_generated_gardens_keep_the_rules() {
    for seed in 0..6 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut blob = |x: f64, radius: f64| {
            let (lobes, phase) = (f64::from(rng.random_range(2..6)), rng.random_range(0.0..TAU));
            let point = |angle: f64| {
                let radius = radius * (1.0 + 0.2 * (lobes * angle + phase).sin());
                (x + radius * angle.cos(), radius * angle.sin())
            };
            (0..60).map(|step| point(f64::from(step) * TAU / 60.0)).collect::<Vec<_>>()
        };
        let lawn = Area::new(AreaKind::Mow, blob(0.0, 3.0)).with_hole(blob(1.0, 0.4));
        assert!(assert_rules(&planned(&Field::new([lawn]), 0.2)).legs.len() > 20);
    }
}

#[test]
fn legs_of_any_walk_keep_the_rules() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for _ in 0..200 {
        let sharpest = rng.random_range(0.0..PI);
        let moves = (0..60).map(|_| {
            let turn = if rng.random_bool(0.1) { 0.0 } else { rng.random_range(-0.5 * sharpest..=sharpest) };
            let distance = if rng.random_bool(0.1) { 0.0 } else { rng.random_range(-0.1..0.8) };
            (turn, distance, rng.random_bool(0.9))
        });
        assert_rules(&walk(moves));
    }
}

#[test]
fn a_round_lap_becomes_four_legs_and_not_one_for_each_bend() {
    assert_eq!(assert_rules(&walk([(TAU / 50.0, 0.3, true); 50])).legs.len(), 4);
}

#[test]
fn a_plan_that_drives_nowhere_has_no_legs() {
    assert_eq!(Path::of(&Plan::default(), SPACING).unwrap(), Path::default());
    assert_eq!(assert_rules(&walk([(0.0, 0.0, true), (1.0, 0.0, true)])).legs, []);
}

#[test]
fn impossible_paths_are_refused() {
    let refusal = |distance, spacing| Path::of(&walk([(0.0, distance, true)]), spacing).unwrap_err().kind();
    assert_eq!(refusal(1e12, SPACING), ErrorKind::TooLarge);
    assert_eq!(refusal(f64::NAN, SPACING), ErrorKind::InvalidFile);
    assert_eq!(refusal(1.0, 0.0), ErrorKind::InvalidSetting);
}

#[test]
#[ignore = "needs the benchmark data in ../shared or $LMP_SHARED"]
fn legs_of_every_benchmark_garden_keep_the_rules() {
    let lawns = std::path::Path::new(&std::env::var("LMP_SHARED").unwrap_or("../shared".into())).join("data/lawns");
    let index = std::fs::read_to_string(lawns.join("index.tsv")).unwrap();
    let rows = index.lines().filter_map(|row| row.split_once('\t'));
    let gardens: Vec<_> = rows.filter(|(_, rest)| rest.starts_with("gardens\t")).map(|(name, _)| name).collect();
    assert!(!gardens.is_empty());
    for name in gardens {
        let map = Map::load(lawns.join(format!("{name}.wkt")), &MapOptions::default()).unwrap();
        let legs = assert_rules(&planned(&map.field, 0.5)).legs;
        println!("{name}: {} legs, {} under 5 cm", legs.len(), legs.iter().filter(|leg| leg.length < 0.05).count());
    }
}
