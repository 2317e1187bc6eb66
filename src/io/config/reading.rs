//! The keys that say how map files are read.

use std::path::Path;

use super::Config;
use crate::io::formats::{Datum, Map, MapOptions, Marks, Projection, Units};
use crate::model::error::Result;

impl Config {
    /// Reads a map file as all of the keys say.
    pub fn load_map(&self, path: impl AsRef<Path>) -> Result<Map> {
        Map::load_marked(path, &self.map_options()?, &self.marks())
    }

    /// How a map file's coordinates are read.
    pub fn map_options(&self) -> Result<MapOptions> {
        let units = match self.text("units").as_str() {
            "metres" => Some(Units::Metres),
            "degrees" => Some(Units::Degrees),
            _ => None,
        };
        let datum = match self.numbers("datum")[..] {
            [latitude, longitude] => Some(Datum::new(latitude, longitude)?),
            _ => None,
        };
        let projection = Projection::named(&self.text("projection"));
        Ok(MapOptions { units, datum, projection, start: self.place("start").map(|start| start.position) })
    }

    pub(super) fn marks(&self) -> Marks {
        let names = |key| self.text(key).split(',').map(String::from).collect();
        Marks { mow: names("mow_names"), keep_out: names("keep_out_names"), drive: names("drive_names") }
    }
}
