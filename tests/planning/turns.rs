//! Plans for a mower with a least turn radius.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use lmp_planner::{
    Area, AreaKind, Body, ErrorKind, FaultKind, Field, LapDirection, LapOrder, Method, Mower, Pattern, Place, Plan,
    PlanSegment, Point, Resume, Settings, UncutReason, Way, Waypoint, check, plan, resume,
};

use crate::support::*;

const RADIUS: f64 = 0.45;

fn steered(mut mower: Mower) -> Mower {
    mower.min_turn_radius = RADIUS;
    mower
}

fn with_a_bed() -> Field {
    Field::new([area(AreaKind::Mow, 0.0, 0.0, 9.0, 7.0).with_hole(rectangle(4.0, 3.0, 1.0, 1.2))])
}

fn pose_on(segment: &PlanSegment, share: f64) -> Waypoint {
    let (length, yaw, k) = (segment.length * share, segment.yaw, segment.curvature);
    let (chord, turn) = (if k == 0.0 { length } else { 2.0 * (k * length / 2.0).sin() / k }, k * length);
    let (sin, cos) = (yaw + turn / 2.0).sin_cos();
    Waypoint::new(segment.x + chord * cos, segment.y + chord * sin, yaw + turn, segment.blade)
}

/// Poses of the true lines and arcs, 2 cm apart at most.
fn true_motion(plan: &Plan) -> Vec<Waypoint> {
    let along = |segment: &PlanSegment| {
        let count = (segment.length.abs() / 0.02).ceil().max(1.0);
        (0..=count as u32).map(|step| pose_on(segment, f64::from(step) / count)).collect::<Vec<_>>()
    };
    plan.segments.iter().flat_map(along).collect()
}

fn assert_smooth(plan: &Plan, mower: &Mower, may_reverse: bool) {
    assert!(!plan.segments.is_empty());
    for segment in &plan.segments {
        assert!(segment.curvature.abs() * mower.min_turn_radius <= 1.0 + 1e-9, "{segment:?} is too tight");
        assert!(may_reverse || segment.length > 0.0, "{segment:?} runs backwards");
    }
    for pair in plan.segments.windows(2) {
        let end = pose_on(&pair[0], 1.0);
        assert!(
            (end.x - pair[1].x).hypot(end.y - pair[1].y) < 1e-5 && (end.yaw - pair[1].yaw).cos() > 1.0 - 1e-10,
            "{pair:?}"
        );
    }
    let length: f64 = plan.segments.iter().map(|segment| segment.length.abs()).sum();
    assert!((plan.length - 1e-6..1.003 * plan.length).contains(&length));
}

/// A sound plan of lines and arcs.
fn smooth(field: &Field, mower: &Mower, settings: &Settings) -> Plan {
    let plan = sound(field, mower, settings);
    assert_smooth(&plan, mower, settings.allow_reverse);
    plan
}

fn uncut_for(plan: &Plan, reason: UncutReason) -> f64 {
    plan.uncut.iter().filter(|piece| piece.reason == reason).map(|piece| piece.area).sum()
}

fn share_cut(plan: &Plan) -> f64 {
    1.0 - plan.uncut.iter().map(|piece| piece.area).sum::<f64>() / plan.mow_area
}

#[test]
fn every_body_stays_inside_and_cuts_the_middle_on_the_arcs_and_on_the_chords() {
    let mut offset = long_nose();
    offset.cutter_offset = Point::new(0.2, -0.04);
    let (field, shape) = (with_a_bed(), polygon(&with_a_bed().areas[0]));
    for (mower, allow_reverse) in [(disc(), false), (disc(), true), (long_nose(), false), (offset, true)] {
        let mower = steered(mower);
        let plan = smooth(&field, &mower, &at_once(|it| it.allow_reverse = allow_reverse));
        for waypoints in [true_motion(&plan), plan.waypoints.clone()] {
            assert_inside(&shape, &waypoints, &mower);
            let is_cut = cut_by(&waypoints, &mower);
            let grid = (0..90).flat_map(|x| (0..70).map(move |y| (f64::from(x) * 0.1, f64::from(y) * 0.1)));
            let deep: Vec<_> = grid.filter(|&(x, y)| depth(&shape, geo::Point::new(x, y)) > 1.2).collect();
            assert!(deep.len() > 1000 && deep.iter().all(|&(x, y)| is_cut(x, y)));
        }
        assert!(share_cut(&plan) > 0.9, "{} is cut", share_cut(&plan));
    }
}

#[test]
fn the_papers_methods_are_refused() {
    let error = plan(&lawn(5.0, 5.0), &steered(disc()), &settings(|it| it.method = Method::Turn), &()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidSetting && error.to_string().contains("method"), "{error}");
}

#[test]
fn radii_far_from_the_cut_width_get_sound_plans() {
    for (radius, side) in [(0.02, 3.0), (0.1, 3.0), (1.5, 9.0)] {
        for body in [Body::Disc(0.0), Body::Disc(0.2)] {
            let mut mower = Mower::new(WIDTH, body);
            mower.min_turn_radius = radius;
            let ell = [(0.0, 0.0), (1.5, 0.0), (1.5, 0.8), (0.9, 0.9), (0.8, 1.5), (0.0, 1.4)]
                .map(|(x, y)| (x * side, y * side));
            let plan = smooth(&Field::new([Area::new(AreaKind::Mow, ell)]), &mower, &at_once(|_| ()));
            assert!(share_cut(&plan) > 0.88, "{} is cut at a radius of {radius}", share_cut(&plan));
        }
    }
}

#[test]
fn a_free_mower_cuts_all_of_the_field() {
    let mower = steered(Mower::new(WIDTH, Body::Free));
    let is_cut = cut_by(&true_motion(&smooth(&lawn(4.0, 3.0), &mower, &at_once(|_| ()))), &mower);
    assert!([(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 3.0), (2.0, 1.5)].iter().all(|&(x, y)| is_cut(x, y)));
}

#[test]
fn lanes_are_skipped_so_that_no_turn_is_a_bulb_and_one_input_gives_one_plan() {
    let (field, mower, settings) = (lawn(14.0, 8.0), steered(disc()), settings(|it| it.overlap = Some(0.0)));
    let first = smooth(&field, &mower, &settings);
    let lanes: Vec<_> = first.segments.iter().filter(|it| it.length > 8.0 && (1.3..6.7).contains(&it.y)).collect();
    let skips = lanes.windows(2).filter(|pair| (pair[0].y - pair[1].y).abs() > 2.0 * RADIUS - 0.1).count();
    assert!(lanes.len() >= 16 && 3 * skips >= 2 * lanes.len(), "{skips} of {} turns skip", lanes.len());
    // Each long line takes half a circle to turn from, on a lap too. A bulb takes more than a whole one.
    let long = first.segments.iter().filter(|it| it.length > 5.0 && it.yaw.sin().abs() < 0.1).count();
    assert!(first.turning < 1.4 * PI * long as f64, "{} rad for {long} lines", first.turning);
    assert!(first.length < 1.25 * first.mow_area / WIDTH, "{} m", first.length);
    assert!((first.length / mower.speed..1.5 * first.length / mower.speed).contains(&first.duration));
    assert_eq!(first.id, plan(&field, &mower, &settings, &()).unwrap().id);
}

#[test]
fn the_corners_are_reported_as_out_of_reach_for_the_radius() {
    let plan = smooth(&lawn(7.0, 6.0), &steered(disc()), &at_once(|_| ()));
    for (x, y) in [(0.12, 0.12), (6.88, 0.12), (6.88, 5.88), (0.12, 5.88)] {
        let holds = |piece: &&lmp_planner::Uncut| {
            depth(&polygon(&Area::new(AreaKind::Mow, piece.outline.clone())), geo::Point::new(x, y)) > 0.0
        };
        assert!(plan.uncut.iter().filter(holds).any(|piece| piece.reason == UncutReason::TurnRadius), "({x}, {y})");
    }
    assert!(uncut_for(&plan, UncutReason::TurnRadius) < 1.0);
}

#[test]
fn a_lawn_with_no_room_to_turn_is_refused_unless_a_three_point_turn_fits() {
    let (strip, mower) = (lawn(8.0, 1.2), steered(disc()));
    let error = plan(&strip, &mower, &at_once(|_| ()), &()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoRoom);
    assert!(
        ["min_turn_radius", "0.450", "allow_reverse"].iter().all(|word| error.to_string().contains(word)),
        "{error}"
    );

    let plan = smooth(&strip, &mower, &at_once(|it| it.allow_reverse = true));
    assert!(plan.segments.iter().any(|segment| segment.length < 0.0) && share_cut(&plan) > 0.75);
}

#[test]
fn check_faults_a_tighter_turn_and_segments_that_are_not_the_waypoints() {
    let (field, mower, settings) = (lawn(6.0, 5.0), steered(disc()), at_once(|_| ()));
    let kinds = |mower: &Mower, plan: &Plan| -> Vec<FaultKind> {
        check(&field, mower, &settings, plan).unwrap().faults.iter().map(|fault| fault.kind).collect()
    };
    assert!(kinds(&mower, &sound(&field, &disc(), &settings)).contains(&FaultKind::Turn));

    let (good, mut wider) = (smooth(&field, &mower, &settings), mower.clone());
    wider.min_turn_radius *= 1.03;
    let mut chords_alone = good.clone();
    chords_alone.segments.clear();
    assert_eq!(kinds(&mower, &chords_alone), []);
    assert!(kinds(&wider, &chords_alone).contains(&FaultKind::Turn));
    // Too little for the chords to show, but the arcs do.
    wider.min_turn_radius = 1.004 * RADIUS;
    assert!(kinds(&wider, &chords_alone).is_empty() && kinds(&wider, &good).contains(&FaultKind::Turn));

    let changes: [fn(&mut Plan); 4] = [
        |plan| plan.segments[5].curvature += 0.5,
        |plan| plan.segments.iter_mut().for_each(|segment| segment.x += 0.01),
        |plan| plan.segments.truncate(7),
        |plan| plan.segments.iter_mut().for_each(|segment| segment.blade = false),
    ];
    for change in changes {
        let mut changed = good.clone();
        change(&mut changed);
        assert_ne!(kinds(&mower, &changed), []);
    }
    let mut broken = good;
    broken.segments[3].length = f64::NAN;
    assert_eq!(check(&field, &mower, &settings, &broken).unwrap_err().kind(), ErrorKind::InvalidFile);
}

#[test]
fn the_mower_backs_out_of_its_dock_and_drives_in_or_is_told_why_not() {
    let (mut field, mower) = (lawn(8.0, 6.0), steered(long_nose()));
    field.dock = Some(Place::new(4.0, 0.5, Some(-FRAC_PI_2)));
    let plan = smooth(&field, &mower, &at_once(|it| it.allow_reverse = true));
    let (first, last) = (plan.segments[0], plan.segments[plan.segments.len() - 1]);
    assert!(first.length < 0.0 && last.length > 0.0 && !first.blade && !last.blade);
    assert!([first, last].iter().all(|it| it.curvature == 0.0 && it.yaw.sin() < -0.999_999));

    let error = lmp_planner::plan(&field, &mower, &at_once(|_| ()), &()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidStart && error.to_string().contains("allow_reverse"), "{error}");

    field.dock = Some(Place::new(4.0, -0.6, Some(FRAC_PI_2)));
    let plan = smooth(&field, &mower, &at_once(|_| ()));
    assert!(
        plan.warnings.iter().any(|it| it.contains("straight approach"))
            && plan.warnings.iter().any(|it| it.contains("cannot end"))
    );
}

/// Two lawns 3 m apart.
fn twins() -> Field {
    Field::new([
        area(AreaKind::Mow, 0.0, 0.0, 5.0, 5.0).named("west"),
        area(AreaKind::Mow, 8.0, 0.0, 5.0, 5.0).named("east"),
    ])
}

#[test]
fn a_bent_corridor_is_driven_with_the_blade_off() {
    let mut field = twins();
    let bent = [(4.5, 1.0), (7.0, 1.0), (7.0, 3.0), (8.5, 3.0), (8.5, 3.9), (6.1, 3.9), (6.1, 1.9), (4.5, 1.9)];
    field.areas.push(Area::new(AreaKind::Drive, bent));
    for mower in [disc(), long_nose()].map(steered) {
        let plan = smooth(&field, &mower, &at_once(|_| ()));
        let between: Vec<_> = true_motion(&plan).into_iter().filter(|pose| (5.3..7.7).contains(&pose.x)).collect();
        let crossings = plan.waypoints.windows(2).filter(|leg| (leg[0].x < 6.5) != (leg[1].x < 6.5)).count();
        assert_eq!(crossings, 2);
        assert!(!between.is_empty() && between.iter().all(|pose| !pose.blade) && share_cut(&plan) > 0.87);
    }
}

#[test]
fn recorded_ways_are_followed_with_their_corners_rounded() {
    let (mut field, mower) = (twins(), steered(disc()));
    let (way, to_the_dock) = ([(4.0, 1.0), (6.5, 1.0), (6.5, 4.0), (9.0, 4.0)], [(2.0, 1.0), (2.0, -2.0), (4.0, -2.0)]);
    field.ways.push(Way::new("gate", way));
    (field.dock, field.dock_way) = (Some(Place::new(4.0, -2.0, Some(0.0))), to_the_dock.map(Point::from).to_vec());
    let plan = smooth(&field, &mower, &at_once(|it| it.allow_reverse = true));
    assert!(share_cut(&plan) > 0.9);
    let lines = [&way[..], &to_the_dock[..]].map(|points| geo::LineString::from(points.to_vec()));
    let outside: Vec<_> =
        true_motion(&plan).into_iter().filter(|pose| pose.y < 0.0 || (5.0..8.0).contains(&pose.x)).collect();
    assert!(outside.iter().any(|pose| pose.y < -1.9) && outside.iter().any(|pose| pose.x > 7.0));
    for pose in outside {
        let distance = |line| geo::Distance::distance(&geo::Euclidean, &geo::Point::new(pose.x, pose.y), line);
        assert!(!pose.blade && lines.iter().any(|line| distance(line) <= 0.3 * RADIUS), "{pose:?}");
    }

    field.ways[0] = Way::new("gate", [(4.0, 1.0), (7.5, 1.0), (5.5, 2.0), (9.0, 4.0)]);
    let plan = smooth(&field, &mower, &at_once(|it| it.allow_reverse = true));
    assert!(plan.warnings.iter().any(|it| it.contains("gate") && it.contains("not used")), "{:?}", plan.warnings);
    assert!(uncut_for(&plan, UncutReason::NotConnected) > 20.0);
}

#[test]
fn areas_are_mown_in_their_order_and_an_open_tour_stays_where_it_ends() {
    let mut field = twins();
    field.areas.push(area(AreaKind::Drive, 4.0, 2.0, 5.0, 1.2));
    let wishes = |it: &mut Settings| (it.areas, it.open) = (vec!["east".into(), "west".into()], true);
    let settings = at_once(|it| {
        wishes(it);
        it.start = Some(Place::new(6.5, 2.6, Some(0.0)));
    });
    let plan = smooth(&field, &steered(disc()), &settings);
    let mut sides: Vec<bool> = plan.waypoints.iter().filter(|it| it.blade).map(|it| it.x > 6.5).collect();
    sides.dedup();
    assert_eq!(sides, [true, false]);
    assert!(plan.waypoints[plan.waypoints.len() - 1].x < 5.0);
}

/// The lines of more than 2 m that run along the south edge, within `depth` of it.
fn along_the_south(plan: &Plan, depth: f64) -> Vec<&PlanSegment> {
    plan.segments.iter().filter(|it| it.length > 2.0 && it.y < depth && it.yaw.sin().abs() < 0.01).collect()
}

#[test]
fn laps_have_the_count_the_direction_and_the_turn_that_are_asked_for() {
    let (field, mower) = (lawn(9.0, 7.0), steered(disc()));
    for (direction, heading, order) in
        [(LapDirection::Clockwise, -1.0, LapOrder::First), (LapDirection::Anticlockwise, 1.0, LapOrder::Last)]
    {
        let wishes = |it: &mut Settings| {
            (it.edge_laps, it.lap_direction, it.lap_order, it.lane_angle) = (Some(4), direction, order, Some(FRAC_PI_2))
        };
        let plan = smooth(&field, &mower, &at_once(wishes));
        let laps = along_the_south(&plan, 3.0);
        let mut depths: Vec<i64> = laps.iter().map(|it| (it.y * 10.0).round() as i64).collect();
        depths.sort_unstable();
        depths.dedup();
        assert!(
            depths.len() >= 4 && laps.iter().filter(|it| it.y < 1.2).all(|it| it.yaw.cos() * heading > 0.0),
            "{laps:?}"
        );
        let place = |is_it: &dyn Fn(&PlanSegment) -> bool| {
            plan.segments.iter().position(|it| it.length > 3.0 && is_it(it)).unwrap()
        };
        let (lane, lap) =
            (place(&|it| (2.0..7.0).contains(&it.x) && it.yaw.cos().abs() < 0.01), place(&|it| it.y < 0.3));
        assert_eq!(lap < lane, order == LapOrder::First);
    }
    let bare = smooth(&field, &mower, &at_once(|it| (it.edge_laps, it.lane_angle) = (Some(0), Some(FRAC_PI_2))));
    assert!(
        along_the_south(&bare, 0.5).iter().map(|it| it.length).sum::<f64>() < 8.0
            && uncut_for(&bare, UncutReason::NotAsked) > 0.5
            && share_cut(&bare) > 0.75
    );
    let rim = smooth(&field, &mower, &at_once(|it| (it.edge_laps, it.skip_lanes) = (Some(2), true)));
    assert!(rim.length < 70.0 && uncut_for(&rim, UncutReason::NotAsked) > 40.0);
}

#[test]
fn rings_go_round_and_round_the_middle() {
    let plan = smooth(&lawn(7.0, 7.0), &steered(disc()), &at_once(|it| it.pattern = Pattern::Rings));
    let about_the_middle = |it: &Waypoint| (it.y - 3.5).atan2(it.x - 3.5);
    let steps = plan
        .waypoints
        .windows(2)
        .map(|leg| (about_the_middle(&leg[1]) - about_the_middle(&leg[0]) + PI).rem_euclid(TAU) - PI);
    assert!(steps.sum::<f64>().abs() > 8.0 * TAU && plan.layout == ["rings"] && share_cut(&plan) > 0.93);
}

#[test]
fn lanes_are_shifted_by_the_share_that_is_asked_for() {
    let phase = |shift: f64| {
        let wishes = |it: &mut Settings| (it.lane_angle, it.lane_shift, it.overlap) = (Some(0.0), shift, Some(0.0));
        let plan = smooth(&lawn(9.0, 6.0), &steered(disc()), &at_once(wishes));
        plan.segments
            .iter()
            .find(|it| it.length > 4.0 && (2.0..4.0).contains(&it.y) && it.yaw.sin().abs() < 1e-6)
            .unwrap()
            .y
            / WIDTH
    };
    assert!(((phase(0.3) - phase(0.0)).rem_euclid(1.0) - 0.3).abs() < 1e-4);
}

#[test]
fn a_tracking_error_keeps_the_body_farther_in_and_leaves_room_to_steer() {
    let (field, mower) = (with_a_bed(), steered(disc()));
    let plan = smooth(&field, &mower, &at_once(|it| it.tracking_error = 0.03));
    assert_inside(&polygon(&field.areas[0]), &true_motion(&plan), &Mower::new(WIDTH, Body::Disc(0.23)));
    assert!(plan.segments.iter().all(|segment| segment.curvature.abs() * RADIUS < 0.95));
}

#[test]
fn a_run_resumes_on_an_arc_beside_it_and_round_a_new_keep_out() {
    let (mut field, mower, settings) = (lawn(8.0, 6.0), steered(disc()), at_once(|_| ()));
    let whole = smooth(&field, &mower, &settings);
    let is_in_a_turn = |&index: &usize| {
        (1..4).all(|back| span(&whole.waypoints[index - back], &whole.waypoints[index - back + 1]) < 0.12)
    };
    let reached = (whole.waypoints.len() / 2..).find(is_in_a_turn).unwrap();
    let left: f64 = whole.waypoints[reached..].windows(2).map(|leg| span(&leg[0], &leg[1])).sum();
    let resumed = |field: &Field, pose: Option<Place>| {
        let plan = resume(field, &mower, &settings, &Resume::from_plan(&whole, reached, pose).unwrap(), &()).unwrap();
        assert_eq!(check(field, &mower, &settings, &plan).unwrap().faults, []);
        assert_smooth(&plan, &mower, false);
        plan
    };
    assert!((resumed(&field, None).length - left).abs() < 0.01);
    let elsewhere = resumed(&field, Some(Place::new(4.0, 3.0, Some(1.0))));
    assert!(elsewhere.length < left + 12.0 && (elsewhere.segments[0].yaw - 1.0).abs() < 1e-9);

    let ahead = whole
        .segments
        .iter()
        .rev()
        .map(|it| pose_on(it, 0.5))
        .find(|it| (2.0..6.0).contains(&it.x) && (2.0..4.0).contains(&it.y))
        .unwrap();
    field.areas.push(area(AreaKind::KeepOut, ahead.x - 0.2, ahead.y - 0.2, 0.4, 0.4));
    let diverted = resumed(&field, None);
    assert!(
        true_motion(&diverted)
            .iter()
            .all(|pose| depth(&polygon(&field.areas[1]), geo::Point::new(pose.x, pose.y)) < -0.2)
    );
    assert!(diverted.length < left + 25.0, "{} m for a rest of {left} m", diverted.length);
}

#[test]
fn the_edge_and_the_obstacles_have_lap_counts_of_their_own() {
    let (field, mower) = (with_a_bed(), steered(disc()));
    for (edge, obstacles) in [(1, 4), (4, 1)] {
        let wish = at_once(|it| (it.edge_laps, it.obstacle_laps, it.skip_lanes) = (Some(edge), Some(obstacles), true));
        let is_cut = cut_by(&smooth(&field, &mower, &wish).waypoints, &mower);
        // The third lap passes 0.75 m from its wall. A link may cross the band on some side, but not on all four.
        let by_the_edge = [(0.75, 3.5), (8.25, 3.5), (4.5, 0.75), (4.5, 6.25)].iter().all(|&(x, y)| is_cut(x, y));
        let by_the_bed = [(3.25, 3.6), (5.75, 3.6), (4.5, 2.25), (4.5, 4.95)].iter().all(|&(x, y)| is_cut(x, y));
        assert_eq!([by_the_edge, by_the_bed], [edge == 4, obstacles == 4]);
    }
}

#[test]
fn lanes_run_over_as_many_laps_as_is_asked() {
    let longest_lane = |overlap: u32| {
        let wish = at_once(|it| (it.edge_laps, it.lap_overlap, it.lane_angle) = (Some(6), overlap, Some(0.0)));
        let plan = smooth(&lawn(9.0, 7.0), &steered(disc()), &wish);
        let lanes = plan.segments.iter().filter(|it| it.curvature == 0.0 && (3.0..4.0).contains(&it.y));
        lanes.filter(|it| it.yaw.sin().abs() < 1e-6).map(|it| it.length).fold(0.0, f64::max)
    };
    let gain = longest_lane(2) - longest_lane(0);
    assert!((gain - 4.0 * WIDTH).abs() < WIDTH, "the lanes grew by {gain} m");
}
