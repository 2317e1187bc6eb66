//! Formats that people have their gardens in, but that no reader here understands. Each is refused by its name.

use crate::io::files::invalid;
use crate::io::files::tree::Tree;
use crate::model::error::Error;

const FROM_GIS: &str = "export it as GeoJSON, with QGIS or ogr2ogr";
const TRACE_IT: &str = "draw the lawn in Google Earth or QGIS, and save it as KML or GeoJSON";
const UNPACK_IT: &str = "unpack it, or pack it as zip";
const GIVE_YAML: &str = "if it is an occupancy grid, give its .yaml file";
const AS_GPX: &str = "convert it to GPX, with GPSBabel";

/// Each format's first bytes, at their offset, with its name and what to do.
const SIGNATURES: [(usize, &[u8], &str, &str); 20] = [
    (0, b"SQLite format 3\0", "a GeoPackage or another SQLite database", FROM_GIS),
    (0, b"fgb\x03", "FlatGeobuf", FROM_GIS),
    (0, b"PAR1", "GeoParquet", FROM_GIS),
    (0, b"AC10", "a DWG drawing", FROM_GIS),
    (0, b"AutoCAD Binary DXF", "a DXF drawing", FROM_GIS),
    (4, b"\x0a\x09OSMHeader", "OpenStreetMap's PBF", FROM_GIS),
    (
        0,
        b"#ROSBAG",
        "a ROS bag, such as OpenMower's map.bag",
        "give map.json, which newer OpenMower software makes of it",
    ),
    (0, b"\x89MCAP", "a ROS 2 bag", "give the map as a file of its own"),
    (8, b".FIT", "a FIT recording", AS_GPX),
    (0, b"%PDF", "a PDF document", TRACE_IT),
    (0, b"\xff\xd8\xff", "a JPEG picture", TRACE_IT),
    (0, b"II*\0", "a TIFF or GeoTIFF picture", TRACE_IT),
    (0, b"MM\0*", "a TIFF or GeoTIFF picture", TRACE_IT),
    (0, b"\x89PNG", "a PNG picture", GIVE_YAML),
    (0, b"P5", "a PGM picture", GIVE_YAML),
    (0, b"P2", "a PGM picture", GIVE_YAML),
    (0, b"\x1f\x8b", "a gzip archive", UNPACK_IT),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK_IT),
    (0, b"Rar!", "a RAR archive", UNPACK_IT),
    (257, b"ustar", "a tar archive", UNPACK_IT),
];

fn not_read(name: &str, advice: &str) -> Error {
    invalid(format!("this is {name}, which is not read as a map; {advice}"))
}

pub(super) fn binary(bytes: &[u8]) -> Option<Error> {
    let has = |offset: usize, start: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(start));
    if matches!(bytes, [3, _, 1..=12, 1..=31, ..]) {
        return Some(not_read("a dBASE table", "give the shapefile's .shp"));
    }
    SIGNATURES.iter().find(|(offset, start, ..)| has(*offset, start)).map(|(.., name, advice)| not_read(name, advice))
}

/// `line` is the text's first that is neither blank nor a comment.
pub(super) fn text(text: &str, line: &str) -> Option<Error> {
    let start: String = line.chars().take(200).flat_map(char::to_uppercase).collect();
    let begins_with = |words: &[&str]| words.iter().any(|word| start.starts_with(word));
    let has_section = text.split_whitespace().take(40).any(|word| word == "SECTION");
    let is_table =
        start.contains([',', ';', '\t']) && ["LAT", "WKT", "X,Y", "X;Y"].iter().any(|name| start.contains(name));
    Some(match () {
        () if matches!(line, "0" | "999") && has_section => not_read("a DXF drawing", FROM_GIS),
        () if begins_with(&["$GP", "$GN"]) => not_read("an NMEA log", AS_GPX),
        () if begins_with(&["PROJCS", "GEOGCS"]) => not_read("a .prj file", "give the shapefile's .shp"),
        () if begins_with(&["IMAGE:"]) => {
            not_read("an occupancy grid's YAML", "give it as the field, or to Config::load_map")
        }
        () if begins_with(&["0103000", "0106000", "01030000"]) => not_read("well-known binary", "export it as WKT"),
        () if is_table => not_read("a CSV table", FROM_GIS),
        () => return None,
    })
}

pub(super) fn json(root: &Tree) -> Option<Error> {
    Some(match () {
        () if root.get("type").text().eq_ignore_ascii_case("topology") => not_read("TopoJSON", FROM_GIS),
        () if root.has("geometryType") || root.has("spatialReference") => not_read("Esri JSON", FROM_GIS),
        () if root.has("elements") && root.has("osm3s") => not_read("Overpass's JSON", "export it as GeoJSON there"),
        () => return None,
    })
}

/// `root` is the name of the outermost element, in lower case.
pub(super) fn xml(root: &str) -> Option<Error> {
    Some(match root {
        "osm" | "osmchange" => not_read("OpenStreetMap's XML", "export it as GeoJSON, with JOSM or overpass turbo"),
        "svg" => not_read("an SVG picture", TRACE_IT),
        "html" => not_read("a web page", "download the map file itself"),
        "trainingcenterdatabase" => not_read("a TCX recording", AS_GPX),
        "iso11783_taskdata" => not_read("ISOXML task data", "export the field's boundary as a shapefile or KML"),
        "qgis" => not_read("a QGIS project", "export its layer as GeoJSON"),
        "landxml" => not_read("LandXML", FROM_GIS),
        _ => return None,
    })
}

/// `names` are those in a zip archive that holds no map.
pub(super) fn archive(names: &[String]) -> Option<Error> {
    let has = |part: &str| names.iter().any(|name| name.to_lowercase().contains(part));
    Some(match () {
        () if has("xl/workbook") || has("content.xml") => not_read("a spreadsheet or an office document", FROM_GIS),
        () if has(".qgs") => not_read("a QGIS project", "export its layer as GeoJSON"),
        () if has(".gdb/") => not_read("an Esri geodatabase", FROM_GIS),
        () if has(".gpkg") => not_read("a zipped GeoPackage", FROM_GIS),
        () if has("taskdata.xml") => return xml("iso11783_taskdata"),
        () => return None,
    })
}
