//! The keys that say how map files are read.

use std::path::{Path, PathBuf};

use super::Config;
use crate::io::files::tree::Tree;
use crate::io::files::{decode, read_with};
use crate::io::formats::{Datum, MAP_KEYS, Map, MapOptions, Marks, Projection, Units};
use crate::model::error::Result;

/// No description of a grid is larger.
const MOST_BYTES: u64 = 16 << 10;

impl Config {
    /// Reads a map file as all of the keys say.
    pub fn load_map(&self, path: impl AsRef<Path>) -> Result<Map> {
        self.load_map_with(path.as_ref(), &self.map_options()?)
    }

    pub(super) fn load_map_with(&self, path: &Path, options: &MapOptions) -> Result<Map> {
        let given = MAP_KEYS.into_iter().filter(|key| self.is_set(key) && !self.text(key).is_empty());
        Ok(Map { keys: given.map(|key| (key.into(), self.text(key))).collect(), ..self.read_map(path, options)? })
    }

    /// The further files that [`Config::load_map`] reads: a boundary, a mask, and the images of occupancy grids.
    pub fn files_behind(&self, map: impl AsRef<Path>) -> Vec<PathBuf> {
        let (boundary, mask) = (PathBuf::from(self.text("boundary")), PathBuf::from(self.text("keepout_mask")));
        let images = [map.as_ref(), &mask].map(image_of);
        images.into_iter().flatten().chain([boundary, mask]).filter(|path| path.is_file()).collect()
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

/// The image that an occupancy grid's description names. A pipe is left unread.
fn image_of(path: &Path) -> Option<PathBuf> {
    let folder = path.parent().filter(|_| path.is_file())?;
    let keys = read_with(path, MOST_BYTES, |bytes| Tree::from_yaml(&decode(bytes, MOST_BYTES)?.text)).ok()?;
    Some(folder.join(keys.get("image").word()))
}
