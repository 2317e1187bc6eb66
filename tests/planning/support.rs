//! Fields to plan, and a judge by sampling that shares no geometry with the planner.

use std::f64::consts::{PI, TAU};

use geo::{Contains, Distance, Euclidean, Line, Polygon};
use lmp_planner::{Area, AreaKind, Body, Field, Mower, Plan, Point, Settings, Waypoint, check, plan};

pub const WIDTH: f64 = 0.3;

pub fn rectangle(x: f64, y: f64, width: f64, height: f64) -> [(f64, f64); 4] {
    [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
}

pub fn area(kind: AreaKind, x: f64, y: f64, width: f64, height: f64) -> Area {
    Area::new(kind, rectangle(x, y, width, height))
}

pub fn lawn(width: f64, height: f64) -> Field {
    Field::new([area(AreaKind::Mow, 0.0, 0.0, width, height)])
}

pub fn disc() -> Mower {
    Mower::new(WIDTH, Body::Disc(0.2))
}

/// 0.6 m long and 0.4 m wide, with the axle near the back. It turns in a circle 0.98 m across.
pub fn long_nose() -> Mower {
    Mower::new(WIDTH, Body::Footprint(rectangle(-0.15, -0.2, 0.6, 0.4).map(Point::from).to_vec()))
}

pub fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// Settings that give the first valid plan.
pub fn at_once(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = settings(change);
    settings.time_limit = Some(1e-9);
    settings
}

/// A plan that the library's check finds sound.
pub fn sound(field: &Field, mower: &Mower, settings: &Settings) -> Plan {
    let plan = plan(field, mower, settings, &()).unwrap();
    assert_eq!(check(field, mower, settings, &plan).unwrap().faults, []);
    plan
}

pub fn span(a: &Waypoint, b: &Waypoint) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

pub fn placed(pose: &Waypoint, point: Point) -> geo::Point {
    let (sin, cos) = pose.yaw.sin_cos();
    geo::Point::new(pose.x + cos * point.x - sin * point.y, pose.y + sin * point.x + cos * point.y)
}

/// Poses 3 cm and 2 degrees apart at most.
pub fn motion(waypoints: &[Waypoint]) -> Vec<Waypoint> {
    let mut poses = Vec::new();
    for (index, here) in waypoints.iter().enumerate() {
        let (before, next) = (waypoints[index.saturating_sub(1)], waypoints.get(index + 1).unwrap_or(here));
        let turn = (here.yaw - before.yaw + PI).rem_euclid(TAU) - PI;
        let shares = |steps: f64| (0..=steps.ceil() as u32).map(move |step| f64::from(step) / steps.ceil().max(1.0));
        poses.extend(
            shares(turn.abs() / 0.035).map(|t| Waypoint::new(here.x, here.y, before.yaw + t * turn, here.blade)),
        );
        let along =
            |t| Waypoint::new(here.x + t * (next.x - here.x), here.y + t * (next.y - here.y), here.yaw, here.blade);
        poses.extend(shares(span(here, next) / 0.03).map(along));
    }
    poses
}

/// Whether a point is cut along `waypoints`.
pub fn cut_by(waypoints: &[Waypoint], mower: &Mower) -> impl Fn(f64, f64) -> bool + use<> {
    let cutting = motion(waypoints).into_iter().filter(|pose| pose.blade);
    let centres = rstar::RTree::bulk_load(cutting.map(|pose| placed(&pose, mower.cutter_offset)).collect());
    // Between two samples the cut's edge dips by a millimetre.
    let reach = mower.cut_width / 2.0 + 0.002;
    move |x, y| centres.locate_within_distance(geo::Point::new(x, y), reach * reach).next().is_some()
}

pub fn polygon(area: &Area) -> Polygon {
    let ring = |points: &Vec<Point>| points.iter().map(|p| (p.x, p.y)).collect();
    Polygon::new(ring(&area.outline), area.holes.iter().map(ring).collect())
}

/// The distance from `p` to the nearest ring of `shape`, negative outside it.
pub fn depth(shape: &Polygon, p: geo::Point) -> f64 {
    let rings = [shape.exterior()].into_iter().chain(shape.interiors());
    let nearest =
        rings.flat_map(|ring| ring.lines()).map(|side: Line| Euclidean.distance(&p, &side)).fold(f64::MAX, f64::min);
    if shape.contains(&p) { nearest } else { -nearest }
}

/// The body stays inside `shape` all along `waypoints`.
pub fn assert_inside(shape: &Polygon, waypoints: &[Waypoint], mower: &Mower) {
    for pose in motion(waypoints) {
        let base = depth(shape, placed(&pose, Point::default()));
        let is_inside = match &mower.body {
            Body::Disc(radius) => base >= *radius,
            Body::Footprint(corners) => {
                let body = Polygon::new(corners.iter().map(|&corner| placed(&pose, corner)).collect(), vec![]);
                corners.iter().all(|corner| corner.x.hypot(corner.y) < base) || shape.contains(&body)
            }
            _ => true,
        };
        assert!(is_inside, "the body is outside at {pose:?}");
    }
}

/// The directions of the legs longer than `least`, from 0 to π.
pub fn lane_directions(plan: &Plan, least: f64) -> Vec<f64> {
    let lanes = plan.waypoints.windows(2).filter(|leg| leg[0].blade && span(&leg[0], &leg[1]) > least);
    lanes.map(|leg| leg[0].yaw.rem_euclid(PI)).collect()
}
