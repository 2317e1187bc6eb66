//! Planning what an interrupted run has left.

use lmp_planner::{AreaKind, ErrorKind, Field, Mower, Place, Plan, Resume, Settings, Waypoint, check, resume};

use crate::gardens::three_lawns;
use crate::support::*;

fn resumed(field: &Field, mower: &Mower, settings: &Settings, from: &Resume) -> Plan {
    let plan = resume(field, mower, settings, from, &()).unwrap();
    assert_eq!(check(field, mower, settings, &plan).unwrap().faults, []);
    plan
}

fn length(waypoints: &[Waypoint]) -> f64 {
    waypoints.windows(2).map(|leg| span(&leg[0], &leg[1])).sum()
}

#[test]
fn with_nothing_new_the_rest_is_no_longer_than_it_was() {
    for mower in [disc(), long_nose()] {
        let (field, settings) = (three_lawns(), at_once(|_| ()));
        let whole = sound(&field, &mower, &settings);
        for reached in [0, 3, 6, 9, 10].map(|tenths| (whole.waypoints.len() - 1) * tenths / 10) {
            let rest = resumed(&field, &mower, &settings, &Resume::from_plan(&whole, reached, None).unwrap());
            assert!(rest.length <= length(&whole.waypoints[reached..]) + 1e-9);
        }
    }
}

#[test]
fn with_a_new_obstacle_both_tracks_together_cut_all_that_is_reachable() {
    let (mut field, settings) = (lawn(6.0, 4.0), settings(|s| s.start = Some(Place::new(0.5, 0.5, None))));
    let whole = sound(&field, &disc(), &settings);
    field.areas.push(area(AreaKind::KeepOut, 2.7, 1.7, 0.6, 0.6));
    for reached in [3, 6, 9].map(|tenths| whole.waypoints.len() * tenths / 10) {
        let rest = resumed(&field, &disc(), &settings, &Resume::from_plan(&whole, reached, None).unwrap());
        let allowed = field.areas[0].clone().with_hole(rectangle(2.7, 1.7, 0.6, 0.6));
        assert_inside(&polygon(&allowed), &rest.waypoints, &disc());
        assert!(rest.length < length(&whole.waypoints[reached..]) + 10.0);

        let is_cut = cut_by(&[&rest.driven_before[..], &rest.waypoints].concat(), &disc());
        let samples = (0..150).flat_map(|i| (0..100).map(move |j| (f64::from(i) * 0.04, f64::from(j) * 0.04)));
        assert!(samples.filter(|&p| depth(&polygon(&allowed), p.into()) > 0.13).all(|(x, y)| is_cut(x, y)));
    }
}

#[test]
fn a_run_resumes_twice_from_the_middle_of_a_leg_and_from_the_dock() {
    let (field, settings) = (three_lawns(), at_once(|_| ()));
    let whole = sound(&field, &disc(), &settings);
    let reached = whole.waypoints.len() / 3;
    let (a, b) = (whole.waypoints[reached], whole.waypoints[reached + 1]);
    let halfway = Place::new((a.x + b.x) / 2.0, (a.y + b.y) / 2.0, Some(a.yaw));
    let second = resumed(&field, &disc(), &settings, &Resume::from_plan(&whole, reached, Some(halfway)).unwrap());
    assert!((second.length + span(&a, &b) / 2.0 - length(&whole.waypoints[reached..])).abs() < 1e-6);

    let third = resumed(
        &field,
        &disc(),
        &settings,
        &Resume::from_plan(&second, second.waypoints.len() / 2, field.dock).unwrap(),
    );
    assert!(third.length < second.length && third.id != second.id);
}

#[test]
fn a_track_that_reaches_the_edge_only_with_its_overlap_is_made_good() {
    let (field, start) = (lawn(3.0, 3.0), Place::new(1.5, 1.5, None));
    let settings = at_once(|s| (s.start, s.overlap) = (Some(start), Some(0.06)));
    let mut track = sound(&field, &disc(), &settings).waypoints;
    track.iter_mut().for_each(|waypoint| waypoint.x += 0.025);
    let rest = resumed(&field, &disc(), &settings, &Resume::from_track(track, start));
    assert!(cut_by(&rest.waypoints, &disc())(0.07, 1.5));
}

#[test]
fn a_finished_run_only_drives_home() {
    let (field, settings) = (lawn(3.0, 3.0), at_once(|s| s.start = Some(Place::new(0.5, 0.5, None))));
    let done = Resume::from_track(sound(&field, &disc(), &settings).waypoints, Place::new(2.5, 0.5, None));
    assert!((resumed(&field, &disc(), &settings, &done).length - 2.0).abs() < 1e-6);
}

#[test]
fn an_index_past_the_end_and_a_track_that_is_not_numbers_are_refused() {
    let whole = sound(&lawn(2.0, 2.0), &disc(), &at_once(|_| ()));
    assert!(Resume::from_plan(&whole, whole.waypoints.len(), None).is_err());
    let broken = Resume::from_track(vec![Waypoint::new(f64::NAN, 0.0, 0.0, true)], Place::new(1.0, 1.0, None));
    assert_eq!(
        resume(&lawn(2.0, 2.0), &disc(), &at_once(|_| ()), &broken, &()).unwrap_err().kind(),
        ErrorKind::InvalidFile
    );
}

#[test]
fn a_robot_that_a_new_obstacle_cuts_off_from_home_is_told_so() {
    let (mut field, settings) = (lawn(6.0, 1.0), at_once(|s| s.start = Some(Place::new(0.5, 0.5, None))));
    field.areas.push(area(AreaKind::KeepOut, 1.0, 0.3, 0.1, 0.4));
    let from = Resume::from_track(Vec::new(), Place::new(1.6, 0.5, Some(0.0)));
    let error = resume(&field, &disc(), &settings, &from, &()).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidStart && error.to_string().contains("cut off"), "{error}");
}
