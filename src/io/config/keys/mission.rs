//! The keys of ArduPilot missions.

use super::key::{Group, Key};
use crate::io::config::value::{Kind, Value};
use crate::mission::MissionOptions;

pub(super) fn keys() -> Vec<Key> {
    vec![
        Key::new(Group::Mower, "blade_relay", Kind::Count, "N")
            .about("The relay that runs the blade in an ArduPilot mission, counted from 0. Auto: none."),
        Key::new(Group::Mower, "blade_servo", Kind::Count, "N")
            .about("The servo output that runs the blade in an ArduPilot mission, counted from 1. Auto: none."),
        Key::new(Group::Mower, "blade_pwm", Kind::Numbers(2, 2), "ON,OFF")
            .about("The microseconds of the pulses with which that servo output runs and stops the blade."),
        Key::new(Group::Mower, "blade_delay", Kind::Number, "S")
            .or(|| Value::Float(MissionOptions::default().blade_delay))
            .about("The seconds that a mission waits each time it starts the blade."),
        Key::new(Group::Mower, "mission_items", Kind::Count, "N")
            .about("The most items that the board holds. A longer mission becomes numbered files. Auto: no limit."),
        Key::new(Group::Mower, "fence_margin", Kind::Number, "M")
            .or(|| Value::Float(MissionOptions::default().fence_margin))
            .about("A mission's fence is moved out wherever the tour comes nearer to it than this many metres."),
        Key::new(Group::Mower, "fence_points", Kind::Count, "N")
            .or(|| Value::Integer(MissionOptions::default().fence_points as i64))
            .about("A mission's fence is simplified towards this number of points."),
    ]
}
