//! The plan file: JSON, format 1.

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::map::{MAP_KEYS, Map};
use crate::Plan;
use crate::geometry::path_length;
use crate::io::earth::{Datum, Projection};
use crate::io::files::tree::json_error;
use crate::io::files::{self, invalid, within, write_file};
use crate::model::error::{Error, ErrorKind, Result};

const FORMAT: u32 = 1;
pub(super) const MOST_BYTES: u64 = 128 << 20;
pub(super) const MOST_WAYPOINTS: usize = 1_000_000;
/// Bounds every other list in the file.
const MOST_COMMAS: usize = 12 * MOST_WAYPOINTS;
/// The limit of a field's coordinates, in metres.
const FARTHEST_COORDINATE: f64 = 1e8;
/// A heading that was never wrapped stays below this many radians. A larger one has lost its precision.
const LARGEST_YAW: f64 = 1e6;

/// What a plan file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanFile {
    /// The plan, in local metres.
    pub plan: Plan,
    /// Where on earth the origin is, if that was known. A file that names no projection has the azimuthal one.
    pub datum: Option<Datum>,
    /// The keys of a config that said how the map was read, such as `keep_out_names`, with their values.
    pub map_keys: BTreeMap<String, String>,
}

/// What is looked at before the plan is built. Its list takes no memory.
#[derive(Deserialize)]
#[serde(expecting = "a plan, with `format` and `waypoints`")]
struct Preview {
    format: Option<f64>,
    datum: Option<Datum>,
    projection: Option<Projection>,
    #[serde(default)]
    map_keys: BTreeMap<String, String>,
    length: Option<f64>,
    waypoints: Option<Vec<IgnoredAny>>,
}

#[derive(Serialize)]
struct Content<'a> {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    datum: Option<Datum>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projection: Option<Projection>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    map_keys: BTreeMap<String, String>,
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
        refuse_far_points(&plan)?;
        if preview.length.is_none() {
            plan.length = path_length(&plan.waypoints.iter().map(|waypoint| waypoint.coord()).collect::<Vec<_>>());
        }
        let map_keys = preview.map_keys.into_iter().filter(|(key, _)| MAP_KEYS.contains(&key.as_str())).collect();
        let Some(Datum { latitude, longitude, projection }) = preview.datum else {
            return Ok(Self { plan, datum: None, map_keys });
        };
        let datum = Datum::new(latitude, longitude)?.with_projection(preview.projection.unwrap_or(projection));
        Ok(Self { plan, datum: Some(datum), map_keys })
    }
}

fn refuse_far_points(plan: &Plan) -> Result<()> {
    for (key, list) in [("waypoints", &plan.waypoints), ("driven_before", &plan.driven_before)] {
        for (index, at) in list.iter().enumerate() {
            refuse_far(at.x, at.y, at.yaw).map_err(within(format_args!("{key}[{index}]")))?;
        }
    }
    for (index, at) in plan.segments.iter().enumerate() {
        let (far_x, far_y) = (at.x.abs() + at.length.abs(), at.y.abs() + at.length.abs());
        refuse_far(at.x, at.y, at.yaw)
            .and_then(|()| refuse_far(far_x, far_y, at.length * at.curvature))
            .map_err(within(format_args!("segments[{index}]")))?;
    }
    for (index, part) in plan.uncut.iter().enumerate() {
        let mut corners = part.outline.iter().chain(part.holes.iter().flatten());
        corners.try_for_each(|at| refuse_far(at.x, at.y, 0.0)).map_err(within(format_args!("uncut[{index}]")))?;
    }
    Ok(())
}

/// Refuses a pose that lies on no field.
pub(super) fn refuse_far(x: f64, y: f64, yaw: f64) -> Result<()> {
    if x.abs().max(y.abs()) > FARTHEST_COORDINATE {
        let limit = format!("coordinates must be within {FARTHEST_COORDINATE:e} metres of the origin");
        return Err(invalid(format!("the position is ({x:?}, {y:?}), but {limit}")));
    }
    if yaw.abs() > LARGEST_YAW {
        return Err(invalid(format!("the yaw is {yaw:?}, but it must be radians, at most {LARGEST_YAW:e}")));
    }
    Ok(())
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
pub(super) fn to_json(plan: &Plan, map: Option<&Map>) -> Result<String> {
    let (datum, map_keys) = map.map(|map| (map.datum, map.keys.clone())).unwrap_or_default();
    let projection = datum.map(|datum| datum.projection);
    let datum = datum.map(|datum| datum.with_projection(Projection::default()));
    let json = serde_json::to_string(&Content { format: FORMAT, datum, projection, map_keys, plan })
        .map_err(|error| Error::new(ErrorKind::Internal, format!("the plan cannot be written as JSON: {error}")))?;
    // Inside a string these quotes would be escaped.
    Ok(json.replace(r#"{"x":"#, "\n{\"x\":") + "\n")
}

pub(super) fn too_many_waypoints() -> Error {
    Error::new(ErrorKind::TooLarge, format!("the file has more than {MOST_WAYPOINTS} waypoints, which is the limit"))
}
