//! The keys that say how map files are read.

use super::Config;
use crate::formats::{Datum, MapOptions, Units};
use crate::model::error::Result;

impl Config {
    /// How map files are read.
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
        Ok(MapOptions { units, datum })
    }
}
