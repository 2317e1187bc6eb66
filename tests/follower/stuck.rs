//! A robot that is told to move, and does not.

use lmp_planner::Waypoint;

use crate::follower::State;
use crate::robot::{Robot, disc, through};

#[test]
fn a_robot_that_is_held_on_a_leg_or_in_a_turn_is_stuck_even_if_its_pose_is_noisy() {
    let plan = through(&[(0.0, 0.0), (2.0, 0.0), (2.0, 2.0)]);
    for (free_for, reached) in [(2.0, 0), (6.5, 1)] {
        let mut robot = Robot::on(&plan, disc());
        robot.drive_for(free_for);
        robot.noise = 0.01;
        let (pose, since) = (robot.pose, robot.time);
        while robot.step().is_some() && robot.time < 60.0 {
            robot.pose = pose;
        }
        assert_eq!((robot.state(), robot.follower.progress().reached), (State::Stuck, reached));
        assert!((9.5..12.0).contains(&(robot.time - since)), "after {} s", robot.time - since);
        assert_eq!(robot.step(), None);
    }
}

#[test]
fn a_very_slow_mower_is_not_stuck() {
    let mut mower = disc();
    (mower.speed, mower.turn_rate) = (0.002, 0.01);
    let robot = Robot::on(&through(&[(0.0, 0.0), (0.2, 0.0), (0.2, 0.2)]), mower).finish();
    assert!(robot.time > 300.0);
}

#[test]
fn a_plan_beyond_any_map_is_refused() {
    let robot = Robot::on(&[0.0, 1e300].map(|x| Waypoint::new(x, 0.0, 0.0, true)), disc());
    assert_eq!(robot.state(), State::Refused);
}
