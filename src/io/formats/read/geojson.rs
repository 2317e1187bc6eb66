//! GeoJSON: plain, and the dialects of OpenMowerNext, open_mower_geojson, MowgliNext and CaSSAndRA.

use super::{Dock, Draft, letters, says_keep_out};
use crate::formats::tree::Tree;
use crate::formats::{Units, invalid, quoted, within};
use crate::model::error::Result;
use crate::{AreaKind, Point};

/// What a feature's properties say that it is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Area(AreaKind),
    Dock,
    /// CaSSAndRA's line that ends in the dock.
    Approach,
    Nothing,
    Unknown,
}

/// The conventions of one file.
struct Dialect {
    /// Some feature has a type that a mower's program writes.
    is_typed: bool,
    marks_lawns: bool,
    /// open_mower_geojson's dock is the end of its line; OpenMowerNext's is the beginning.
    dock_is_last: bool,
}

pub(super) fn recognises(root: &Tree) -> bool {
    !root.get("type").text().is_empty() || root.has("features")
}

pub(super) fn read(root: &Tree, draft: &mut Draft) -> Result<()> {
    let features =
        if root.has("features") { root.get("features").items("features")? } else { std::slice::from_ref(root) };
    let types = || features.iter().map(stated_type);
    let dialect = Dialect {
        is_typed: types().any(|stated| role_of_type(stated) != Role::Unknown),
        marks_lawns: features.iter().any(|feature| role(feature) == Role::Area(AreaKind::Mow)),
        dock_is_last: types().any(|stated| letters(stated) == "lawn"),
    };
    draft.reference_system(root.get("crs").get("properties").get("name").text())?;
    for (index, entry) in features.iter().enumerate() {
        feature(entry, &dialect, draft).map_err(within(format_args!("feature {}", index + 1)))?;
    }
    // These programs write degrees, but people also copy their types into maps in metres.
    let is_small = |draft: &Draft| {
        let mut points = draft.areas.iter().flat_map(|area| &area.outline);
        points.next().is_some_and(|first| points.all(|point| (point.y - first.y).abs() < 0.05))
    };
    if dialect.is_typed && is_small(draft) {
        draft.units.get_or_insert(Units::Degrees);
    }
    Ok(())
}

fn stated_type(feature: &Tree) -> &str {
    let properties = feature.get("properties");
    properties.get(if properties.has("feature_type") { "feature_type" } else { "type" }).text()
}

fn role_of_type(stated: &str) -> Role {
    match letters(stated).as_str() {
        "operation" | "lawn" | "workarea" | "mow" => Role::Area(AreaKind::Mow),
        "navigation" | "nav" => Role::Area(AreaKind::Drive),
        "dockingstation" | "dock" => Role::Dock,
        // A plan's own GeoJSON can be read as the map that it was made for.
        "tour" | "uncut" => Role::Nothing,
        _ if says_keep_out(stated) => Role::Area(AreaKind::KeepOut),
        _ => Role::Unknown,
    }
}

fn role(feature: &Tree) -> Role {
    let name = feature.get("properties").get("name").text();
    match (role_of_type(stated_type(feature)), letters(name).as_str()) {
        (Role::Unknown, "perimeter") => Role::Area(AreaKind::Mow),
        (Role::Unknown, "dockpoints") => Role::Approach,
        (Role::Unknown, "searchwire") => Role::Nothing,
        (Role::Unknown, _) if says_keep_out(name) => Role::Area(AreaKind::KeepOut),
        (by_type, _) => by_type,
    }
}

fn feature(feature: &Tree, dialect: &Dialect, draft: &mut Draft) -> Result<()> {
    let is_feature = feature.has("geometry") || feature.get("type").text().eq_ignore_ascii_case("feature");
    let geometry = if is_feature { feature.get("geometry") } else { feature };
    let properties = feature.get("properties");
    let (name, first) = (properties.get("name").text(), draft.areas.len());
    match role(feature) {
        Role::Nothing => Ok(()),
        Role::Area(_) if geometry.is_null() => {
            draft.warn(&format!("passed over an area that has no geometry: {}", quoted(name)));
            Ok(())
        }
        _ if geometry.is_null() => Ok(()),
        Role::Dock => dock(geometry, properties, dialect.dock_is_last, draft),
        Role::Approach => dock(geometry, properties, true, draft),
        Role::Area(kind) => {
            areas(geometry, kind, true, name, draft)?;
            draft.own_settings(first, properties)
        }
        Role::Unknown if dialect.marks_lawns || (dialect.is_typed && !stated_type(feature).is_empty()) => {
            areas(geometry, AreaKind::KeepOut, false, name, draft)?;
            if draft.areas.len() > first {
                draft.warn(&format!("polygons of the unknown type {} are kept out of", quoted(stated_type(feature))));
            }
            Ok(())
        }
        Role::Unknown => areas(geometry, AreaKind::Mow, false, name, draft),
    }
}

/// Adds a geometry's polygons. If the feature `is_marked` as an area, a line is taken for its outline.
fn areas(geometry: &Tree, kind: AreaKind, is_marked: bool, name: &str, draft: &mut Draft) -> Result<()> {
    let shape = geometry.get("type").text();
    let coordinates = geometry.get("coordinates");
    let mut polygon = |rings: &[Tree]| {
        let ring = |(index, ring)| {
            let points = line(ring, draft).map_err(within(format_args!("ring {}", index + 1)))?;
            draft.closed_ring(points)
        };
        let rings = rings.iter().enumerate().map(ring).collect::<Result<_>>()?;
        draft.area(kind, name, rings);
        Ok(())
    };
    match shape.to_lowercase().as_str() {
        "geometrycollection" => {
            let parts = geometry.get("geometries").items("geometries")?;
            parts.iter().try_for_each(|part| areas(part, kind, is_marked, name, draft))
        }
        _ if coordinates.is_null() => Err(invalid(format!("the {} has no `coordinates`", quoted(shape)))),
        "polygon" => polygon(coordinates.items("coordinates")?),
        "multipolygon" => {
            coordinates.items("coordinates")?.iter().try_for_each(|part| polygon(part.items("a polygon")?))
        }
        "linestring" if is_marked => polygon(std::slice::from_ref(coordinates)),
        "point" | "multipoint" | "linestring" | "multilinestring" if !is_marked => {
            draft.warn("passed over points and lines: only polygons are areas");
            Ok(())
        }
        _ => Err(invalid(format!("an area must be a Polygon or a MultiPolygon, not {}", quoted(shape)))),
    }
}

fn dock(geometry: &Tree, properties: &Tree, is_last: bool, draft: &mut Draft) -> Result<()> {
    let coordinates = geometry.get("coordinates");
    let points = match geometry.get("type").text().to_lowercase().as_str() {
        "point" => vec![vertex(coordinates, draft)?],
        "linestring" => line(coordinates, draft)?,
        other => return Err(invalid(format!("a dock must be a Point or a LineString, not {}", quoted(other)))),
    };
    let (position, along) =
        if is_last { (points.last(), points.last_chunk()) } else { (points.first(), points.first_chunk()) };
    if let Some(&position) = position {
        draft.add_dock(Dock { position, heading: properties.get("heading").number(), along: along.copied() });
    }
    Ok(())
}

fn line(positions: &Tree, draft: &mut Draft) -> Result<Vec<Point>> {
    let positions = positions.items("a line")?.iter().enumerate();
    positions
        .map(|(index, position)| vertex(position, draft).map_err(within(format_args!("vertex {}", index + 1))))
        .collect()
}

fn vertex(position: &Tree, draft: &mut Draft) -> Result<Point> {
    let finite = |coordinate: &Tree| coordinate.number().filter(|number| number.is_finite());
    let coordinates: Option<Vec<f64>> = position.items("a position, such as [x, y],")?.iter().map(finite).collect();
    draft.vertex(&coordinates.ok_or_else(|| invalid("a coordinate is null, NaN or otherwise not a finite number"))?)
}
