//! The plan file: JSON, format 1.

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::tree::json_error;
use super::{Datum, files, invalid, write_file};
use crate::Plan;
use crate::geometry::path_length;
use crate::model::error::{Error, ErrorKind, Result};

const FORMAT: u32 = 1;
pub(super) const MOST_BYTES: u64 = 128 << 20;
pub(super) const MOST_WAYPOINTS: usize = 1_000_000;
/// Bounds every other list in the file.
const MOST_COMMAS: usize = 8 * MOST_WAYPOINTS;

/// What a plan file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanFile {
    /// The plan, in local metres.
    pub plan: Plan,
    /// Where on earth the origin is, if that was known.
    pub datum: Option<Datum>,
}

/// What is looked at before the plan is built. Its list takes no memory.
#[derive(Deserialize)]
#[serde(expecting = "a plan, with `format` and `waypoints`")]
struct Preview {
    format: Option<f64>,
    datum: Option<Datum>,
    length: Option<f64>,
    waypoints: Option<Vec<IgnoredAny>>,
}

#[derive(Serialize)]
struct Content<'a> {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    datum: Option<Datum>,
    #[serde(flatten)]
    plan: &'a Plan,
}

impl PlanFile {
    /// Reads a plan file. It needs only `waypoints`; keys that are not known are passed over.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::read_with(path.as_ref(), MOST_BYTES, Self::parse)
    }

    /// Reads the content of a plan file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::from_text(&files::decode(bytes, MOST_BYTES)?.text)
    }

    pub(super) fn from_text(text: &str) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(invalid("the file is empty"));
        }
        if text.bytes().filter(|byte| *byte == b',').count() > MOST_COMMAS {
            return Err(too_many_waypoints());
        }
        let preview: Preview = serde_json::from_str(text).map_err(|error| json_error(text, &error))?;
        if let Some(format) = preview.format.filter(|format| *format != f64::from(FORMAT)) {
            return Err(invalid(format!("the plan has format {format}, but this version reads only format {FORMAT}")));
        }
        match preview.waypoints.map(|waypoints| waypoints.len()) {
            None => return Err(invalid("this is not a plan: it has no `waypoints`")),
            Some(0) => return Err(invalid("the plan is empty: it has no waypoints")),
            Some(count) if count > MOST_WAYPOINTS => return Err(too_many_waypoints()),
            Some(_) => {}
        }
        let mut plan: Plan = serde_json::from_str(text).map_err(|error| json_error(text, &error))?;
        if preview.length.is_none() {
            plan.length = path_length(&plan.waypoints.iter().map(|waypoint| waypoint.coord()).collect::<Vec<_>>());
        }
        let datum = preview.datum.map(|datum| Datum::new(datum.latitude, datum.longitude)).transpose()?;
        Ok(Self { plan, datum })
    }
}

/// The plan in a plan file.
pub fn load_plan(path: impl AsRef<Path>) -> Result<Plan> {
    PlanFile::load(path).map(|file| file.plan)
}

/// Writes a plan file with no datum, whole or not at all.
pub fn save_plan(path: impl AsRef<Path>, plan: &Plan) -> Result<()> {
    write_file(path, to_json(plan, None)?.as_bytes())
}

/// A plan file's text, with one point on each line.
pub(super) fn to_json(plan: &Plan, datum: Option<Datum>) -> Result<String> {
    let json = serde_json::to_string(&Content { format: FORMAT, datum, plan })
        .map_err(|error| Error::new(ErrorKind::Internal, format!("the plan cannot be written as JSON: {error}")))?;
    // Inside a string these quotes would be escaped.
    Ok(json.replace(r#"{"x":"#, "\n{\"x\":") + "\n")
}

pub(super) fn too_many_waypoints() -> Error {
    Error::new(ErrorKind::TooLarge, format!("the file has more than {MOST_WAYPOINTS} waypoints, which is the limit"))
}
