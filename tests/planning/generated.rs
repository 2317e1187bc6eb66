//! Seeded gardens, mowers and settings. Set LMP_CASES to try more of them.

use std::f64::consts::TAU;

use lmp_planner::{
    Area, AreaKind, Body, ErrorKind, Field, LapOrder, Method, Mower, Place, Point, Resume, Settings, check, plan,
    resume,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::*;

/// A lobed, jittery lawn with up to two beds, anywhere from the origin to UTM coordinates.
fn garden(rng: &mut Pcg64Mcg) -> Area {
    let origin = if rng.random_bool(0.3) { (512_345.0, 5_432_100.0) } else { (0.0, 0.0) };
    let mut blob = |x: f64, y: f64, radius: f64, corners: u32| -> Vec<(f64, f64)> {
        let (lobes, phase) = (f64::from(rng.random_range(2..6)), rng.random_range(0.0..TAU));
        let (depth, jitter) = (rng.random_range(0.0..0.35), rng.random_range(0.0..0.04));
        let corner = |step: u32| {
            let angle = TAU * f64::from(step) / f64::from(corners);
            let reach = radius * (1.0 + depth * (lobes * angle + phase).sin() + jitter * rng.random_range(-1.0..1.0));
            (origin.0 + x + 1.4 * reach * angle.cos(), origin.1 + y + reach * angle.sin())
        };
        (0..corners).map(corner).collect()
    };
    let (outline, beds) = (blob(0.0, 0.0, 2.3, 70), [blob(0.9, 0.2, 0.25, 9), blob(-0.8, -0.3, 0.3, 4)]);
    beds.into_iter().take(rng.random_range(0..3)).fold(Area::new(AreaKind::Mow, outline), Area::with_hole)
}

fn mower(rng: &mut Pcg64Mcg) -> Mower {
    let (back, front, side) = (rng.random_range(0.1..0.25), rng.random_range(0.15..0.45), rng.random_range(0.15..0.25));
    let body = match rng.random_range(0..4) {
        0 => Body::Disc(side),
        1 => Body::Footprint(
            [(front, 0.0), (0.1, side), (-back, side), (-back, -0.15), (0.1, -0.15)].map(Point::from).to_vec(),
        ),
        _ => Body::Footprint(rectangle(-back, -side, back + front, 2.0 * side).map(Point::from).to_vec()),
    };
    let mut mower = Mower::new(rng.random_range(0.25..0.45), body);
    if rng.random_bool(0.5) {
        mower.cutter_offset = Point::new(rng.random_range(-0.05..0.2), rng.random_range(-0.1..0.1));
    }
    mower
}

fn wishes(rng: &mut Pcg64Mcg, area: &Area) -> Settings {
    let centre = |part: fn(&Point) -> f64| area.outline.iter().map(part).sum::<f64>() / area.outline.len() as f64;
    settings(|s| {
        s.overlap = rng.random_bool(0.5).then_some(0.0);
        s.turn_cost = rng.random_bool(0.3).then_some(0.0);
        s.edge_laps = rng.random_bool(0.2).then_some(3);
        s.lap_order = [LapOrder::Any, LapOrder::Any, LapOrder::First, LapOrder::Last][rng.random_range(0..4)];
        s.lane_angle = rng.random_bool(0.2).then_some(0.7);
        s.allow_reverse = rng.random_bool(0.3);
        s.method = if rng.random_bool(0.15) { Method::Cov } else { Method::Best };
        s.start = rng.random_bool(0.4).then(|| Place::new(centre(|p| p.x), centre(|p| p.y) + 0.8, Some(1.0)));
    })
}

fn assert_cut(area: &Area, track: &[lmp_planner::Waypoint], mower: &Mower, rng: &mut Pcg64Mcg) {
    let (shape, is_cut) = (polygon(area), cut_by(track, mower));
    let turning_radius = match &mower.body {
        Body::Footprint(corners) => corners.iter().map(|p| p.x.hypot(p.y)).fold(0.0, f64::max),
        Body::Disc(radius) => *radius,
        _ => 0.0,
    };
    let wanted = turning_radius + 0.05 * mower.cut_width + mower.cutter_offset.x.hypot(mower.cutter_offset.y);
    // A point that deep, with a way that wide from the tour to it, must be cut.
    for pose in motion(track).into_iter().step_by(7) {
        let (dx, dy) = (rng.random_range(-0.4..0.4), rng.random_range(-0.4..0.4));
        let is_roomy = |t: f64| depth(&shape, geo::Point::new(pose.x + t * dx, pose.y + t * dy)) > wanted;
        if (0..=8).all(|step| is_roomy(f64::from(step) / 8.0)) {
            assert!(is_cut(pose.x + dx, pose.y + dy), "({}, {}) is uncut", pose.x + dx, pose.y + dy);
        }
    }
}

fn try_seed(seed: u64, is_searched: bool) {
    println!("seed {seed}");
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let (area, mower) = (garden(&mut rng), mower(&mut rng));
    let mut settings = wishes(&mut rng, &area);
    settings.time_limit = (!is_searched).then_some(1e-9);
    let field = Field::new([area.clone()]);
    let whole = match plan(&field, &mower, &settings, &()) {
        Err(error) if error.kind() == ErrorKind::InvalidStart => return,
        result => result.unwrap(),
    };
    assert_eq!(check(&field, &mower, &settings, &whole).unwrap().faults, []);
    if whole.warnings.iter().any(|warning| warning.contains("approach")) {
        return;
    }
    assert_inside(&polygon(&area), &whole.waypoints, &mower);
    assert_cut(&area, &whole.waypoints, &mower, &mut rng);

    let reached = rng.random_range(1..whole.waypoints.len());
    let (stop, mut track) = (whole.waypoints[reached], whole.waypoints[..=reached].to_vec());
    (track[reached].blade, track[reached].yaw) = (false, track[reached - 1].yaw);
    let from = Resume::from_track(track.clone(), Place::new(stop.x, stop.y, Some(track[reached].yaw)));
    let rest = resume(&field, &mower, &settings, &from, &()).unwrap();
    assert_eq!(check(&field, &mower, &settings, &rest).unwrap().faults, []);
    assert_inside(&polygon(&area), &rest.waypoints, &mower);
    assert_cut(&area, &[track, rest.waypoints].concat(), &mower, &mut rng);
}

fn cases(usual: u64) -> u64 {
    std::env::var("LMP_CASES").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn first_plans_and_their_resumptions_are_sound() {
    (0..cases(30)).for_each(|seed| try_seed(seed, false));
}

#[test]
fn searched_plans_and_their_resumptions_are_sound() {
    (0..cases(30) / 10).for_each(|seed| try_seed(1_000_000 + seed, true));
}
