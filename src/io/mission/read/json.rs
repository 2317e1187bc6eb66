//! The `geoFence` of QGroundControl's `.plan`.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::zone::{MOST_ZONES, Zone, invalid, too_many_zones};
use crate::Error;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File {
    #[serde(default)]
    geo_fence: GeoFence,
    #[serde(default)]
    mission: Mission,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Mission {
    items: Vec<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct GeoFence {
    polygons: Vec<PolygonZone>,
    circles: Vec<CircleZone>,
    /// The one polygon of version 1.
    polygon: Vec<[f64; 2]>,
}

#[derive(Deserialize)]
struct PolygonZone {
    inclusion: bool,
    polygon: Vec<[f64; 2]>,
}

#[derive(Deserialize)]
struct CircleZone {
    inclusion: bool,
    circle: Circle,
}

#[derive(Deserialize)]
struct Circle {
    center: [f64; 2],
    radius: f64,
}

/// It looks at the words alone, so that a broken file gets this reader's error.
pub(super) fn is_plan(text: &str) -> bool {
    let value = text.split_once("\"fileType\"").and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
    text.trim_start().starts_with('{') && value.is_some_and(|value| value.trim_start().starts_with("\"Plan\""))
}

pub(super) fn zones(text: &str, warnings: &mut Vec<String>) -> Result<Vec<Zone>, Error> {
    let File { geo_fence: fence, mission } =
        serde_json::from_str(text).map_err(|error| invalid(format!("this .plan file is broken: {error}")))?;
    if fence.polygons.len() + fence.circles.len() > MOST_ZONES {
        return Err(too_many_zones());
    }
    if !mission.items.is_empty() {
        warnings.push("read the fence, and passed over the mission".into());
    }
    let older = (!fence.polygon.is_empty()).then(|| Zone::polygon(true, &fence.polygon));
    let polygons = fence.polygons.iter().map(|zone| Zone::polygon(zone.inclusion, &zone.polygon));
    let circles = fence.circles.iter().map(|zone| Zone::circle(zone.inclusion, zone.circle.center, zone.circle.radius));
    older.into_iter().chain(polygons).chain(circles).collect()
}
