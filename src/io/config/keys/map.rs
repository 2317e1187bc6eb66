//! The keys that say how a map file is read.

use super::{Group, Key};
use crate::io::config::value::Kind;

pub(super) fn keys() -> Vec<Key> {
    vec![
        Key::new(Group::Map, "units", Kind::Choice(&["metres", "degrees"]), "UNITS").about(
            "What a map's coordinates are: metres, or degrees of longitude and latitude. \
         Auto: decided by the format and the field's size.",
        ),
        Key::new(Group::Map, "datum", Kind::Numbers(2, 2), "LAT,LON").about(
            "The latitude and longitude of the local frame's origin. Auto: near the middle of a map in degrees.",
        ),
    ]
}
