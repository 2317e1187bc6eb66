//! The keys that say how a map file is read.

use super::key::{Group, Key};
use crate::io::config::value::{Kind, NAMES};

const PROJECTIONS: [&str; 7] = ["azimuthal", "openmower", "openmowernext", "mowglinext", "cassandra", "utm", "enu"];

pub(super) fn keys() -> Vec<Key> {
    let names = |name| Key::new(Group::Map, name, Kind::Text, NAMES).or(|| "".into());
    vec![
        Key::new(Group::Map, "units", Kind::Choice(&["metres", "degrees"]), "UNITS").about(
            "What a map's coordinates are: metres, or degrees of longitude and latitude. \
             Auto: decided by its coordinate system, its format and the field's size.",
        ),
        Key::new(Group::Map, "datum", Kind::Numbers(2, 2), "LAT,LON").about(
            "The latitude and longitude of the local frame's origin. Auto: near the middle of a map in degrees.",
        ),
        Key::new(Group::Map, "projection", Kind::Choice(&PROJECTIONS), "NAME").about(
            "How degrees become the robot's metres. Auto: as in the program that wrote the map, or else azimuthal.",
        ),
        names("mow_names").about("What is mown: names, types, folders or KEY=VALUE. * stands for any text."),
        names("keep_out_names").about("What is kept out of, likewise. It wins over the other two lists."),
        names("drive_names").about("What is driven over with the blade off, likewise. A line becomes a recorded way."),
    ]
}
