//! What the fuzz targets share.

use std::fs;
use std::sync::LazyLock;

use lmp_planner::Error;
use lmp_planner::formats::{Map, MapOptions, Survey};
use tempfile::TempDir;

/// Parts one input into the files of a format that has several.
const SEPARATOR: &[u8] = b"\n====\n";

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// Panics unless the map can be repaired and described, or is bad input.
pub fn judge(map: Result<Map, Error>) {
    if let Err(error) = map.and_then(|map| Survey::new(&map).map(|survey| survey.figures())) {
        assert!(error.is_bad_input(), "{error}");
    }
}

/// Writes the parts of `bytes` to files of these `names`, and loads the first.
pub fn load_files(mut bytes: &[u8], names: &[&str]) -> Result<Map, Error> {
    for name in names {
        let end = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR).unwrap_or(bytes.len());
        fs::write(FOLDER.path().join(name), &bytes[..end]).unwrap();
        bytes = bytes.get(end + SEPARATOR.len()..).unwrap_or_default();
    }
    Map::load(FOLDER.path().join(names[0]), &MapOptions::default())
}
