//! A map file as a field in local metres.

use std::collections::BTreeMap;
use std::path::Path;

use super::assemble;
use super::draft::Draft;
use super::locate::{Location, locate};
use super::marks::Marks;
use super::read;
use super::source::{MapFormat, MapOptions, Units};
use crate::Field;
use crate::io::earth::Datum;
use crate::io::files::read_with;
use crate::model::error::{Error, ErrorKind, Result};

/// The keys of a config without which the same file would be another field, perhaps with an obstacle less.
pub(crate) const MAP_KEYS: [&str; 6] =
    ["units", "mow_names", "keep_out_names", "drive_names", "boundary", "keepout_mask"];

/// A field, with what is known of the file that it came from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The areas and the dock, in local metres.
    pub field: Field,
    /// The file's format, if there was a file.
    pub format: Option<MapFormat>,
    /// What the file's coordinates were taken for. Those of a projected [`Map::system`] count as metres.
    pub units: Units,
    /// The coordinate system that the file states and that its coordinates were converted from.
    pub system: Option<String>,
    /// Where on earth the origin is and how degrees become metres, if that is known.
    pub datum: Option<Datum>,
    /// What reading changed, assumed or passed over.
    pub warnings: Vec<String>,
    /// Those of [`MAP_KEYS`] that it was read with. A plan file keeps them.
    pub(crate) keys: BTreeMap<String, String>,
}

impl From<Field> for Map {
    fn from(field: Field) -> Self {
        let (warnings, keys) = Default::default();
        Self { field, format: None, units: Units::Metres, system: None, datum: None, warnings, keys }
    }
}

impl Map {
    /// Reads a map file. Its content decides its format, not its name.
    pub fn load(path: impl AsRef<Path>, options: &MapOptions) -> Result<Self> {
        Self::load_marked(path, options, &Marks::default())
    }

    /// Reads a map file, with the owner's own words for the kinds of its areas.
    pub fn load_marked(path: impl AsRef<Path>, options: &MapOptions, marks: &Marks) -> Result<Self> {
        let path = path.as_ref();
        read_with(path, read::MOST_BYTES, |bytes| Self::read(bytes, Some(path), options, marks))
    }

    /// Reads the content of a map file. A format that spans several files needs [`Map::load`], or a zip archive.
    pub fn parse(bytes: &[u8], options: &MapOptions) -> Result<Self> {
        Self::parse_marked(bytes, options, &Marks::default())
    }

    /// Reads the content of a map file, with the owner's own words for the kinds of its areas.
    pub fn parse_marked(bytes: &[u8], options: &MapOptions, marks: &Marks) -> Result<Self> {
        Self::read(bytes, None, options, marks)
    }

    fn read(bytes: &[u8], path: Option<&Path>, options: &MapOptions, marks: &Marks) -> Result<Self> {
        let mut draft = Draft::new(marks);
        let format = read::any(bytes, path, &mut draft)?;
        if draft.outline_points().next().is_none() {
            return Err(empty(&draft));
        }
        let Location { units, system, datum } = locate(&mut draft, options)?;
        let field = assemble::field(&mut draft, format)?;
        if field.areas.is_empty() {
            return Err(empty(&draft));
        }
        let warnings = draft.notes.lines().into_iter().chain(draft.marker.unused()).collect();
        tracing::debug!(%format, areas = field.areas.len(), ways = field.ways.len(), "read the map");
        Ok(Self { format: Some(format), units, system, datum, warnings, ..field.into() })
    }
}

fn empty(draft: &Draft) -> Error {
    let why: String = draft.notes.lines().iter().map(|warning| format!("; {warning}")).collect();
    Error::new(ErrorKind::InvalidField, format!("the map is empty: it has no polygon{why}"))
}
