//! The keys that describe the machine.

use super::key::{Group, Key};
use crate::io::config::value::{Kind, Value};
use crate::{Body, Mower};

const DEFAULT_CUT_WIDTH: f64 = 0.2;

fn default_mower() -> Mower {
    Mower::new(DEFAULT_CUT_WIDTH, Body::Free)
}

pub(super) fn keys() -> Vec<Key> {
    vec![
        Key::new(Group::Mower, "cut_width", Kind::Number, "M")
            .or(|| Value::Float(default_mower().cut_width))
            .about("The cutter's diameter in metres."),
        Key::new(Group::Mower, "robot_radius", Kind::Number, "M")
            .about("The body as a disc about the base, in metres. Auto: the cut width."),
        Key::new(Group::Mower, "footprint", Kind::Points, "[[X,Y],...]")
            .about("The body as a polygon in the robot's frame, as in Nav2. It wins over the radius."),
        Key::new(Group::Mower, "free", Kind::Flag, "")
            .or(|| Value::Bool(false))
            .about("No body: the tour may leave the field and cross obstacles, and all of the field is cut."),
        Key::new(Group::Mower, "cutter_offset", Kind::Numbers(2, 2), "X,Y")
            .or(|| Value::List(vec![0.0, 0.0]))
            .about("The cutter's centre in the robot's frame: metres forward and to the left."),
        Key::new(Group::Mower, "speed", Kind::Number, "M_PER_S")
            .about("Top speed in m/s. Auto: the follower's, else 0.4."),
        Key::new(Group::Mower, "turn_rate", Kind::Number, "RAD_PER_S")
            .about("Top rate of turning on the spot in rad/s. Auto: the follower's, else 1."),
        Key::new(Group::Mower, "acceleration", Kind::Number, "M_PER_S2")
            .or(|| Value::Float(default_mower().acceleration))
            .about("Acceleration and braking in m/s²."),
        Key::new(Group::Mower, "min_turn_radius", Kind::Number, "M")
            .or(|| Value::Float(0.0))
            .about("No turn is tighter than this many metres. At 0 the mower turns on the spot."),
        Key::new(Group::Mower, "follower", Kind::Choice(&["own", "openmower", "mowglinext", "sunray", "nav2"]), "NAME")
            .or(|| "own".into())
            .about("Whose driving time is minimised and estimated. It changes no margin and no promise."),
        Key::new(Group::Mower, "bend_angle", Kind::Number, "RAD")
            .about("The change of heading from which the follower slows. Auto: the follower's."),
        Key::new(Group::Mower, "bend_span", Kind::Number, "M")
            .about("Changes of heading add up to a bend over this many metres. Auto: the follower's."),
        Key::new(Group::Mower, "bend_speed", Kind::Number, "M_PER_S")
            .about("The speed near a bend. Auto: the follower's."),
        Key::new(Group::Mower, "bend_distance", Kind::Number, "M")
            .about("The metres driven at that speed for one bend. Auto: the follower's."),
        Key::new(Group::Mower, "bend_delay", Kind::Number, "S")
            .about("The seconds lost at each bend besides, as in stopping. Auto: the follower's."),
        Key::new(Group::Mower, "shortest_leg", Kind::Number, "M")
            .about("Legs shorter than this many metres are avoided. Auto: the follower's."),
    ]
}
