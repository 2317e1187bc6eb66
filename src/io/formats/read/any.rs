//! Tells a file's format from its content, and hands it to that format's reader.

use std::path::Path;

use super::archive::Archive;
use super::foreign;
use super::geojson;
use super::gml;
use super::gpx;
use super::kml;
use super::mission_planner;
use super::openmower;
use super::poly;
use super::shapefile;
use super::sunray;
use super::wkt;
use super::xml::Element;
use crate::io::files::tree::Tree;
use crate::io::files::{Decoded, GUESSED_CODE_PAGE, decode, invalid, refuse_size, within};
use crate::io::formats::draft::{Draft, Feature, Shape};
use crate::io::formats::marks::Role;
use crate::io::formats::source::{MapFormat, Units};
use crate::io::mission;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;
use crate::{Area, Field};

/// The limit of a map file, and of all that is unpacked from an archive.
pub(crate) const MOST_BYTES: u64 = 64 << 20;
/// Room for the most vertices, each on four lines of indented JSON with Windows's line ends.
const MOST_LINE_ENDS: usize = 10 * Field::MOST_VERTICES;
/// A ground station's file with the longest mission that a board holds has a fifth of this.
const MOST_FENCE_BYTES: u64 = 8 << 20;
const KNOWN_FORMATS: &str = "the formats are GeoJSON, KML, KMZ, GPX, GML, WKT, shapefiles, .poly, ArduPilot's fences, \
    occupancy grids and the JSON of OpenMower, MowgliNext and Sunray";
/// How the maps in an archive are told from the other files there.
const MAP_EXTENSIONS: [&str; 8] = ["shp", "kml", "geojson", "gpx", "gml", "json", "wkt", "poly"];

/// Reads a map in whichever format it has. A shapefile has further files beside `path`.
pub(crate) fn any(bytes: &[u8], path: Option<&Path>, draft: &mut Draft) -> Result<MapFormat> {
    refuse_size(bytes.len() as u64, MOST_BYTES)?;
    if bytes.starts_with(b"PK") {
        return archive(&mut Archive::open(bytes, MOST_BYTES)?, draft);
    }
    if shapefile::recognises(bytes) {
        let path = path.ok_or_else(|| invalid("a shapefile needs its .dbf and .prj; zip them together"))?;
        return shapefile::read_beside(bytes, path, MOST_BYTES, draft).map(|()| MapFormat::Shapefile);
    }
    text_file(bytes, draft)
}

/// Reads all shapefiles of an archive, or else all of its KML, or else its one other map.
fn archive(archive: &mut Archive, draft: &mut Draft) -> Result<MapFormat> {
    let found = MAP_EXTENSIONS.map(|extension| archive.names_ending_in(extension));
    let Some((kind, names)) = found.iter().enumerate().find(|(_, names)| !names.is_empty()) else {
        return Err(foreign::archive(&archive.names()).unwrap_or_else(|| {
            invalid(format!("the zip archive holds no map: no name in it ends in .{}", MAP_EXTENSIONS.join(", .")))
        }));
    };
    if names.len() > 1 && !matches!(MAP_EXTENSIONS[kind], "shp" | "kml") {
        let (one, other) = (quoted(&names[0]), quoted(&names[1]));
        return Err(invalid(format!(
            "the zip archive holds several maps, such as {one} and {other}; unzip the right one"
        )));
    }
    for name in found[kind + 1..].iter().flatten() {
        draft.notes.list("passed over the archive's other maps", &quoted(name));
    }
    draft.packed.clone_from(names);
    let mut format = MapFormat::Shapefile;
    for name in names {
        let read = match MAP_EXTENSIONS[kind] {
            "shp" => shapefile::read_zipped(archive, name, draft),
            _ => archive.unpack(name).and_then(|bytes| text_file(&bytes, draft)).map(|own| format = own),
        };
        read.map_err(within(quoted(name)))?;
    }
    Ok(format)
}

fn text_file(bytes: &[u8], draft: &mut Draft) -> Result<MapFormat> {
    foreign::binary(bytes).map_or(Ok(()), Err)?;
    if bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count() > MOST_LINE_ENDS {
        let message = format!("the file has more than {MOST_LINE_ENDS} line-end characters, which is the limit");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let Decoded { text, is_guessed } = decode(bytes, MOST_BYTES)?;
    let format = any_text(&text, draft).map_err(|error| match error.kind() {
        kind @ ErrorKind::InvalidFile if is_guessed => Error::new(kind, format!("{error} ({GUESSED_CODE_PAGE})")),
        _ => error,
    })?;
    if is_guessed {
        draft.notes.warn(GUESSED_CODE_PAGE);
    }
    Ok(format)
}

fn any_text(text: &str, draft: &mut Draft) -> Result<MapFormat> {
    let mut lines = text.trim_ascii_start().lines().map(str::trim);
    let Some(line) = lines.find(|line| !line.is_empty() && !line.starts_with('#')) else {
        return Err(invalid("the file is empty"));
    };
    let head = (0..=text.len().min(MOST_FENCE_BYTES as usize)).rev().find_map(|end| text.get(..end));
    if head.is_some_and(mission::recognises_fence) {
        refuse_size(text.len() as u64, MOST_FENCE_BYTES)?;
        let (areas, warnings) = mission::read_fence(text)?;
        draft.units = Some(Units::Degrees);
        return add_areas(areas, &warnings, draft).map(|()| MapFormat::Fence);
    }
    match line {
        _ if line.starts_with(['{', '[']) => json(&Tree::from_json(text)?, draft),
        _ if line.starts_with('<') => xml(&Element::parse(text, &mut draft.elements)?, draft),
        _ if wkt::recognises(line) => wkt::read(text, draft).map(|()| MapFormat::Wkt),
        _ if mission_planner::recognises(line) => {
            mission_planner::read(text, draft).map(|()| MapFormat::MissionPlanner)
        }
        _ => match foreign::text(text, line) {
            Some(error) => Err(error),
            None if poly::recognises(line) => poly::read(text, draft).map(|()| MapFormat::Poly),
            None => Err(invalid(format!("no map format begins with {}; {KNOWN_FORMATS}", quoted(line)))),
        },
    }
}

fn json(root: &Tree, draft: &mut Draft) -> Result<MapFormat> {
    foreign::json(root).map_or(Ok(()), Err)?;
    if openmower::recognises(root) {
        openmower::read(root, draft)
    } else if sunray::recognises(root) {
        sunray::read(root, draft).map(|()| MapFormat::Sunray)
    } else if geojson::recognises(root) {
        geojson::read(root, draft).map(|()| MapFormat::GeoJson)
    } else if root.get("waypoints").is_null() {
        Err(invalid(format!("this JSON has no `type`, `areas` or `perimeter`, so it is no map; {KNOWN_FORMATS}")))
    } else {
        Err(invalid("this is a plan, not a map"))
    }
}

fn xml(document: &Element, draft: &mut Draft) -> Result<MapFormat> {
    let root = document.children.first().map_or("", |root| &root.name);
    foreign::xml(root).map_or(Ok(()), Err)?;
    if root == "gpx" {
        gpx::read(document, draft).map(|()| MapFormat::Gpx)
    } else if kml::recognises(document) {
        kml::read(document, draft).map(|()| MapFormat::Kml)
    } else {
        gml::read(document, draft).map(|()| MapFormat::Gml)
    }
}

/// Adds what another module's reader has found.
fn add_areas(areas: Vec<Area>, warnings: &[String], draft: &mut Draft) -> Result<()> {
    warnings.iter().for_each(|warning| draft.notes.warn(warning));
    for (index, Area { name, kind, outline, holes, .. }) in areas.into_iter().enumerate() {
        let rings = std::iter::once(outline).chain(holes).map(|ring| draft.ring(ring)).collect::<Result<_>>()?;
        draft.add(Feature::new(Role::Stated(kind), &name, format!("area {}", index + 1)).with(Shape::Polygon(rings)));
    }
    Ok(())
}
