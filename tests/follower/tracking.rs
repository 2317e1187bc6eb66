//! How closely, and how fast, plans are driven.

use std::f64::consts::{PI, TAU};

use lmp_planner::{Body, Mower, Point, Waypoint};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::robot::{Robot, disc, through};
use crate::tracker::Command;

/// What the planner keeps from walls by default, for a cutter of 0.2 m.
const TRACKING_MARGIN: f64 = 0.005;

fn lanes() -> Vec<Waypoint> {
    through(&[(0.0, 0.0), (2.0, 0.0), (2.0, 0.19), (0.0, 0.19), (0.0, 0.38), (2.0, 0.38), (0.0, 0.0)])
}

fn circle(radius: f64, sides: u32) -> Vec<Waypoint> {
    let corner = |index| (TAU * f64::from(index) / f64::from(sides)).sin_cos();
    through(&(0..=sides).map(corner).map(|(sin, cos)| (radius * cos, radius * sin)).collect::<Vec<_>>())
}

/// Legs from a millimetre to a metre long, with turns from a hair to nearly a half turn.
fn wander(seed: u64) -> Vec<Waypoint> {
    let mut random = Pcg64::seed_from_u64(seed);
    let (mut points, mut yaw) = (vec![(0.0, 0.0)], 0.0_f64);
    for index in 0..60 {
        let (length, (x, y)) = (10.0_f64.powf(random.random_range(-3.0..0.0)), points[index]);
        points.push((x + length * yaw.cos(), y + length * yaw.sin()));
        yaw += 3.1 * random.random_range(-1.0..1.0_f64).powi(5);
    }
    through(&points)
}

fn plans() -> impl Iterator<Item = Vec<Waypoint>> {
    [lanes(), circle(0.2, 16), circle(0.3, 100), circle(2.0, 120)].into_iter().chain((0..12).map(wander))
}

fn long_nosed() -> Mower {
    let corners = [(0.45, 0.2), (0.45, -0.2), (-0.15, -0.2), (-0.15, 0.2)];
    Mower::new(0.2, Body::Footprint(corners.map(Point::from).to_vec()))
}

#[test]
fn every_plan_is_driven_well_inside_the_margin_and_within_the_mowers_speeds() {
    for (index, plan) in plans().enumerate() {
        for period in [0.01, 0.05] {
            let mut robot = Robot::on(&plan, disc());
            robot.period = period;
            let robot = robot.finish();
            let error = robot.largest_error(&plan);
            assert!(error < 0.6 * TRACKING_MARGIN, "plan {index} is missed by {error} m at a period of {period} s");
            let allowed = |command: &Command| command.speed.abs() <= 0.4 && command.turn_rate.abs() <= 1.0 + 1e-9;
            assert!(robot.track.iter().all(|(_, command)| allowed(command)));
        }
    }
}

#[test]
fn the_estimated_time_is_the_time_driven() {
    let mut brisk = Mower::new(0.5, Body::Disc(0.4));
    (brisk.speed, brisk.turn_rate, brisk.acceleration) = (1.2, 0.7, 0.8);
    for (index, plan) in plans().enumerate() {
        for mower in [disc(), long_nosed(), brisk.clone()] {
            let ratio = mower.duration(&plan) / Robot::on(&plan, mower.clone()).finish().time;
            assert!((0.98..1.02).contains(&ratio), "plan {index} is estimated at {ratio} of its time for {mower:?}");
        }
    }
}

#[test]
fn a_gentle_curve_is_driven_without_stopping() {
    let robot = Robot::on(&circle(2.0, 120), disc()).finish();
    assert!(robot.time < 1.2 * TAU * 2.0 / 0.4, "it took {} s", robot.time);
}

#[test]
fn commands_that_arrive_a_period_late_still_keep_the_margin() {
    for (index, plan) in plans().enumerate() {
        let mut robot = Robot::on(&plan, disc());
        robot.delayed.push_back(Command::default());
        let error = robot.finish().largest_error(&plan);
        assert!(error < TRACKING_MARGIN, "plan {index} is missed by {error} m");
    }
}

#[test]
fn odometry_at_five_hertz_does_not_make_the_robot_weave() {
    for (index, plan) in plans().enumerate() {
        let mut robot = Robot::on(&plan, disc());
        robot.period = 0.2;
        let error = robot.finish().largest_error(&plan);
        assert!(error < 0.02, "plan {index} is missed by {error} m");
    }
}

#[test]
fn noisy_odometry_slows_nothing_much_and_is_not_amplified() {
    for (index, plan) in plans().enumerate() {
        let mut robot = Robot::on(&plan, disc());
        robot.noise = 0.01;
        let robot = robot.finish();
        let (error, delay) = (robot.largest_error(&plan), robot.time / disc().duration(&plan));
        assert!(error < 0.02 && delay < 1.1, "plan {index} is missed by {error} m and takes {delay} times as long");
    }
}

#[test]
fn a_start_beside_the_plan_is_steered_out_forwards_and_backwards() {
    for end in [2.0, -2.0] {
        let mut robot = Robot::on(&[0.0, end].map(|x| Waypoint::new(x, 0.0, 0.0, true)), disc());
        robot.pose.y = 0.08;
        let robot = robot.finish();
        assert!((robot.pose.x - end).hypot(robot.pose.y) < 0.001, "it ended at {:?}", robot.pose);
        assert!(robot.track.iter().all(|(pose, command)| pose.y > -0.001 && command.speed * end >= 0.0));
    }
}

#[test]
fn a_half_turn_goes_the_way_that_the_plan_says() {
    for turn in [PI - 1e-9, 1e-9 - PI] {
        let plan = [(0.0, 0.0), (1.0, turn), (0.0, turn)].map(|(x, yaw)| Waypoint::new(x, 0.0, yaw, true));
        let mut robot = Robot::on(&plan, long_nosed());
        robot.pose.y = 0.02;
        assert!((robot.finish().pose.yaw - turn).abs() < 0.01);
    }
}

#[test]
fn the_blade_runs_on_the_legs_that_ask_for_it() {
    let plan = [(0.0, false), (1.0, true), (2.0, false), (3.0, false)].map(|(x, on)| Waypoint::new(x, 0.0, 0.0, on));
    for (pose, command) in Robot::on(&plan, disc()).finish().track {
        assert_eq!(command.blade, (1.0..2.0).contains(&pose.x), "at {pose:?}");
    }
}
