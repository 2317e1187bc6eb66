//! When the follower must stop, and what it then reports.

use lmp_planner::Waypoint;

use crate::follower::{Reading, State};
use crate::robot::{Robot, disc, through};
use crate::tracker::Pose;

fn square() -> Vec<Waypoint> {
    through(&[(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.0, 0.0)])
}

/// At full speed, on the leg after waypoint 1.
fn under_way() -> Robot {
    let mut robot = Robot::on(&square(), disc());
    robot.drive_for(10.0);
    assert_eq!(report(&robot), (State::Driving, "first", 1));
    robot
}

fn report(robot: &Robot) -> (State, &str, usize) {
    let progress = robot.follower.progress();
    (progress.state, &progress.plan_id, progress.reached)
}

#[test]
fn silence_stops_the_robot_and_it_sets_off_gently_when_odometry_returns() {
    let mut robot = under_way();
    robot.follower.watch(robot.time + 0.4);
    assert_eq!(robot.state(), State::Driving);
    robot.time += 0.6;
    robot.follower.watch(robot.time);
    assert_eq!(report(&robot), (State::NoOdometry, "first", 1));
    assert!(robot.step().unwrap().speed < 0.05);
    assert_eq!(report(&robot.finish()), (State::Done, "first", 4));
}

#[test]
fn a_frozen_stamp_or_a_pose_that_is_not_a_number_counts_as_silence() {
    for frozen in [true, false] {
        let mut robot = under_way();
        let (stamp, pose) = (robot.time, robot.pose);
        robot.step();
        let now = robot.time + 1.0;
        let (stamp, x) = if frozen { (stamp, pose.x) } else { (now, f64::NAN) };
        assert_eq!(robot.follower.steer(now, &Reading { stamp, frame: "map", pose: Pose { x, ..pose } }), None);
        robot.follower.watch(now);
        assert_eq!(robot.state(), State::NoOdometry);
    }
}

#[test]
fn an_empty_plan_stops_the_robot_and_keeps_its_progress() {
    let mut robot = under_way();
    robot.follower.follow("", "map", &[]);
    assert_eq!(robot.step(), None);
    assert_eq!(report(&robot), (State::Withdrawn, "first", 1));
}

#[test]
fn the_same_plan_again_does_not_start_it_over() {
    let mut robot = under_way();
    robot.follower.follow("first", "map", &square());
    assert!(robot.step().is_some());
    assert_eq!(report(&robot), (State::Driving, "first", 1));
}

#[test]
fn the_robot_does_not_set_off_from_far_away_even_if_that_is_on_the_first_leg() {
    let mut robot = Robot::on(&square(), disc());
    robot.pose.x = 0.15;
    assert_eq!(robot.step(), None);
    assert_eq!(report(&robot), (State::OffPlan, "first", 0));
    assert!(robot.follower.progress().message.contains("0.150 m"));
}

#[test]
fn a_robot_knocked_off_its_leg_waits_for_a_new_plan_even_when_it_is_put_back() {
    for (aside, turned) in [(0.15, 0.0), (0.0, 1.2)] {
        let mut robot = under_way();
        let pose = robot.pose;
        robot.pose = Pose { x: pose.x + aside, yaw: pose.yaw + turned, ..pose };
        assert_eq!(robot.step(), None);
        robot.pose = pose;
        assert_eq!(robot.step(), None);
        assert_eq!(report(&robot), (State::OffPlan, "first", 1));
        robot.follower.follow("second", "map", &through(&[(pose.x, pose.y), (2.0, 2.0)]));
        assert_eq!(report(&robot.finish()), (State::Done, "second", 1));
    }
}

#[test]
fn a_plan_in_another_frame_is_refused_with_both_names() {
    let mut robot = Robot::on(&square(), disc());
    robot.follower.follow("first", "utm", &square());
    assert_eq!(robot.step(), None);
    let progress = robot.follower.progress();
    assert!(progress.state == State::Refused && progress.message.contains("utm") && progress.message.contains("map"));
}

#[test]
fn a_plan_that_cannot_be_driven_is_refused_and_ends_the_one_before() {
    for yaw in [f64::NAN, 0.5] {
        let (mut robot, mut plan) = (under_way(), square());
        plan[2].yaw = yaw;
        robot.follower.follow("second", "map", &plan);
        assert_eq!(robot.step(), None);
        assert_eq!(robot.state(), State::Refused);
        assert!(robot.follower.progress().message.contains("waypoint 2"));
    }
}

#[test]
fn a_plan_of_one_waypoint_is_a_turn() {
    let mut robot = Robot::on(&[Waypoint::new(0.0, 0.0, 1.0, false)], disc());
    robot.pose.yaw = 0.0;
    assert!((robot.finish().pose.yaw - 1.0).abs() < 0.002);
}
