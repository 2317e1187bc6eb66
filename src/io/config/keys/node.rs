//! The keys of the ROS node, and of the occupancy grids that come with ROS.

use super::key::{Group, Key};
use crate::io::config::value::{Kind, Value};

pub(super) fn keys() -> Vec<Key> {
    vec![
        Key::new(Group::Map, "boundary", Kind::Text, "FILE").or(|| "".into()).about(
            "With an occupancy grid: a map file whose areas are cut down to the grid's free cells. \
             Empty: all of the free region about the start.",
        ),
        Key::new(Group::Map, "keepout_mask", Kind::Text, "FILE")
            .or(|| "".into())
            .about("map_server's YAML of a mask, whose cells are keep-outs unless they are free."),
        Key::new(Group::Node, "field", Kind::Text, "FILE").or(|| "".into()).about("A map file to plan for."),
        Key::new(Group::Node, "frame_id", Kind::Text, "FRAME")
            .or(|| "map".into())
            .about("The frame of a map file, and of inputs that name none."),
        Key::new(Group::Node, "pose_spacing", Kind::Number, "M")
            .or(|| Value::Float(0.1))
            .about("The most metres between two poses of a published path."),
        Key::new(Group::Node, "robot_base_frame", Kind::Text, "FRAME")
            .or(|| "base_link".into())
            .about("The robot's frame. A stamped footprint must be in it, or in one that is fixed to it."),
        Key::new(Group::Node, "queue_size", Kind::Count, "N")
            .or(|| Value::Integer(32))
            .about("The most requests that may be open at once. Further ones are answered with BUSY."),
        Key::new(Group::Node, "plan_directory", Kind::Text, "FOLDER")
            .or(|| "".into())
            .about("A folder where published plans are saved, so that they can be resumed after a restart."),
        Key::new(Group::Node, "use_sim_time", Kind::Flag, "")
            .or(|| Value::Bool(false))
            .about("Stamp messages with the time on /clock."),
    ]
}
