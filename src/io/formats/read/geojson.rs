//! GeoJSON: plain, from a GIS or OpenStreetMap, and in the dialects of mowers' programs.

use crate::io::earth::{Datum, Projection};
use crate::io::files::tree::Tree;
use crate::io::files::{invalid, within};
use crate::io::formats::draft::{Draft, Shape, finite};
use crate::io::formats::marks::{DockForm, Label, Role, letters, of_id};
use crate::io::formats::source::Units;
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{AreaKind, Point};

/// A typed map is in degrees if it spans fewer degrees of latitude than this.
const LARGEST_SPAN: f64 = 0.05;
const LAWN_TYPE: &str = "took the type `lawn` for open_mower_geojson's, so the projection is openmower; \
    for another robot, such as an early OpenMowerNext, give --projection";

pub(super) fn recognises(root: &Tree) -> bool {
    !root.get("type").text().is_empty() || root.has("features")
}

pub(super) fn read(root: &Tree, draft: &mut Draft) -> Result<()> {
    let features =
        if root.has("features") { root.get("features").items("features")? } else { std::slice::from_ref(root) };
    draft.expect_features(features.len())?;
    let layer = [root.get("name").text()];
    draft.projection = features.iter().filter_map(writer).min_by_key(|(rank, _)| *rank).unwrap_or_default().1;
    let has_lawn_type = features.iter().any(|feature| letters(feature.get("properties").get("type").text()) == "lawn");
    draft.doubt = (has_lawn_type && draft.projection == Projection::OpenMower).then_some(LAWN_TYPE);
    state_system(root.get("crs"), draft)?;
    for (index, entry) in features.iter().enumerate() {
        let place = format!("feature {}", index + 1);
        feature(entry, &layer, &place, root, draft).map_err(within(&place))?;
    }
    // Mowers' programs write degrees, but people also copy their types into maps in metres.
    if draft.projection != Projection::Azimuthal && draft.projection != Projection::Cassandra && is_small(draft) {
        draft.units = draft.units.or(Some(Units::Degrees));
    }
    own_frame(root.get("plan"), draft).map_err(within("`plan`"))
}

/// The projection of the program that a feature points to, with a rank that is lower for a surer sign.
fn writer(feature: &Tree) -> Option<(u8, Projection)> {
    let properties = feature.get("properties");
    let is_from_gui = of_id(feature.get("id").text()) == Role::Stated(AreaKind::Mow);
    match (letters(properties.get("type").text()).as_str(), letters(properties.get("name").text()).as_str()) {
        _ if properties.has("feature_type") => Some((0, Projection::MowgliNext)),
        ("operation", _) => Some((1, Projection::OpenMowerNext)),
        ("mow" | "lawn", _) => Some((2, Projection::OpenMower)),
        _ if is_from_gui => Some((2, Projection::OpenMower)),
        ("", "perimeter") => Some((3, Projection::Cassandra)),
        _ => None,
    }
}

fn is_small(draft: &Draft) -> bool {
    let mut points = draft.outline_points();
    points.next().is_some_and(|first| points.all(|point| (point.y - first.y).abs() < LARGEST_SPAN))
}

/// The GeoJSON of a plan states its own frame, whatever its types suggest.
fn own_frame(plan: &Tree, draft: &mut Draft) -> Result<()> {
    if !plan.has("datum") {
        return Ok(());
    }
    let (datum, name) = (plan.get("datum"), plan.get("projection").text().to_lowercase());
    let projection = if name.is_empty() { Some(Projection::Azimuthal) } else { Projection::named(&name) };
    draft.projection = projection.ok_or_else(|| invalid(format!("the projection {} is not known", quoted(&name))))?;
    draft.units = Some(if datum.is_null() { Units::Metres } else { Units::Degrees });
    if !datum.is_null() {
        draft.datum = Some(Datum::new(finite(datum, "latitude")?, finite(datum, "longitude")?)?);
    }
    Ok(())
}

/// `crs` is a name, a link or a code, in the forms of the older specifications.
fn state_system(crs: &Tree, draft: &mut Draft) -> Result<()> {
    let properties = crs.get("properties");
    let mut forms = [crs, properties.get("name"), properties.get("code"), properties.get("href")].into_iter();
    match forms.find(|form| !form.word().is_empty()) {
        Some(form) => draft.state_system(&form.word(), false),
        None if crs.is_null() => draft.state_system("", false),
        None => Err(invalid("`crs` names no coordinate system; remove it, or export the map in EPSG:4326")),
    }
}

fn feature(entry: &Tree, layer: &[&str], place: &str, root: &Tree, draft: &mut Draft) -> Result<()> {
    let is_feature = entry.has("geometry") || entry.get("type").text().eq_ignore_ascii_case("feature");
    let geometry = if is_feature { entry.get("geometry") } else { entry };
    let label = Label { id: entry.get("id").text(), ..Label::of(entry.get("properties"), layer) };
    let mut feature = draft.describe(&label, place)?;
    if letters(&feature.stated_type) == "dockingstation" && draft.projection == Projection::OpenMowerNext {
        feature.role = Role::Dock(DockForm::Contacts);
    }
    if !matches!(feature.role, Role::Skipped(_) | Role::Result) && !geometry.is_null() {
        if !draft.systems.is_empty() || entry.has("crs") || geometry.has("crs") {
            let stated = [geometry, entry].map(|owner| owner.get("crs")).into_iter().find(|crs| !crs.is_null());
            state_system(stated.unwrap_or(root.get("crs")), draft)?;
        }
        shapes(geometry, &mut feature.shapes, draft)?;
    }
    draft.add(feature);
    Ok(())
}

fn shapes(geometry: &Tree, found: &mut Vec<Shape>, draft: &mut Draft) -> Result<()> {
    let (kind, coordinates) = (geometry.get("type").text(), geometry.get("coordinates"));
    let lower_case = kind.to_lowercase();
    let read: fn(&Tree, &mut Draft) -> Result<Shape> = match lower_case.trim_start_matches("multi") {
        "geometrycollection" => {
            return geometry
                .get("geometries")
                .items("geometries")?
                .iter()
                .try_for_each(|part| shapes(part, found, draft));
        }
        _ if coordinates.is_null() => return Err(invalid(format!("the {} has no `coordinates`", quoted(kind)))),
        "polygon" => polygon,
        "linestring" => |positions, draft| line(positions, draft).map(Shape::Line),
        "point" => |position, draft| vertex(position, draft).map(Shape::Point),
        _ => return Err(invalid(format!("an area must be a Polygon or a MultiPolygon, not {}", quoted(kind)))),
    };
    let is_multiple = lower_case.starts_with("multi");
    for part in if is_multiple { coordinates.items("coordinates")? } else { std::slice::from_ref(coordinates) } {
        found.push(read(part, draft)?);
    }
    Ok(())
}

fn polygon(rings: &Tree, draft: &mut Draft) -> Result<Shape> {
    let mut read = Vec::new();
    for (index, ring) in rings.items("a polygon's coordinates")?.iter().enumerate() {
        let points = line(ring, draft).map_err(within(format_args!("ring {}", index + 1)))?;
        read.push(draft.closed_ring(points)?);
    }
    Ok(Shape::Polygon(read))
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
