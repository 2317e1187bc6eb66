//! Small maps, built in metres about one datum.

use lmp_planner::formats::{Datum, Map, MapOptions, Projection, Survey};
use lmp_planner::{AreaKind, Error, Point};

pub type Line = Vec<(f64, f64)>;

pub fn datum() -> Datum {
    Datum::new(47.3, 8.6).unwrap()
}

/// A closed ring.
pub fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Line {
    vec![(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
}

/// 70 m².
pub fn lawn() -> Line {
    rectangle(0.0, 0.0, 10.0, 7.0)
}

/// 6 m², all on the lawn.
pub fn bed() -> Line {
    rectangle(2.0, 2.0, 5.0, 4.0)
}

/// 4 m² of it are on the lawn.
pub fn overhang() -> Line {
    rectangle(8.0, 5.0, 12.0, 9.0)
}

pub fn degrees(line: &[(f64, f64)], projection: Projection) -> Vec<Point> {
    line.iter().map(|point| datum().with_projection(projection).to_degrees((*point).into())).collect()
}

fn joined(line: &[(f64, f64)], projection: Projection, spell: fn(Point) -> String, between: &str) -> String {
    degrees(line, projection).into_iter().map(spell).collect::<Vec<_>>().join(between)
}

/// A GeoJSON feature in degrees: a polygon if `line` is closed, a point if it is one, and otherwise a line.
/// `members` stand beside its geometry.
pub fn feature_with(members: &str, line: &[(f64, f64)], projection: Projection) -> String {
    let list = joined(line, projection, |at| format!("[{}, {}]", at.x, at.y), ", ");
    let (kind, coordinates) = match line {
        [_] => ("Point", list),
        [first, .., last] if first == last => ("Polygon", format!("[[{list}]]")),
        _ => ("LineString", format!("[{list}]")),
    };
    format!(r#"{{"type": "Feature", {members}, "geometry": {{"type": "{kind}", "coordinates": {coordinates}}}}}"#)
}

pub fn collection(features: &[String]) -> String {
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}\n]}}\n", features.join(",\n"))
}

/// Features with these properties.
pub fn geojson(projection: Projection, features: &[(&str, Line)]) -> String {
    let feature = |(own, line): &(&str, Line)| feature_with(&format!(r#""properties": {{{own}}}"#), line, projection);
    collection(&features.iter().map(feature).collect::<Vec<_>>())
}

pub fn coordinates(line: &[(f64, f64)]) -> String {
    let tuples = joined(line, Projection::Azimuthal, |at| format!("{},{},0", at.x, at.y), " ");
    format!("<coordinates>{tuples}</coordinates>")
}

pub fn placemark(name: &str, inner: &str) -> String {
    format!("<Placemark><name>{name}</name>\n{inner}</Placemark>\n")
}

pub fn polygon(ring: &[(f64, f64)]) -> String {
    format!("<Polygon><outerBoundaryIs><LinearRing>{}</LinearRing></outerBoundaryIs></Polygon>", coordinates(ring))
}

pub fn kml(parts: &[String]) -> String {
    format!("<?xml version=\"1.0\"?>\n<kml><Document><name>My house</name>\n{}</Document></kml>\n", parts.concat())
}

pub fn try_read(content: impl AsRef<[u8]>) -> Result<Map, Error> {
    let mut options = MapOptions::default();
    options.datum = Some(datum());
    Map::parse(content.as_ref(), &options)
}

#[track_caller]
pub fn read(content: impl AsRef<[u8]>) -> Map {
    try_read(content).unwrap()
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, cause: &str) {
    let error = try_read(content).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains(cause), "{error}");
}

#[track_caller]
pub fn assert_mows(map: &Map, expected: f64) {
    let area = Survey::new(map).unwrap().mow_area();
    assert!((area - expected).abs() < 0.03, "{area} m², not {expected}: {:?}", map.warnings);
}

#[track_caller]
pub fn assert_warns(map: &Map, words: &str) {
    assert!(map.warnings.iter().any(|warning| warning.contains(words)), "{:?}", map.warnings);
}

#[track_caller]
pub fn assert_near(point: Point, (x, y): (f64, f64), metres: f64) {
    assert!((point.x - x).hypot(point.y - y) < metres, "{point:?} is not at ({x}, {y})");
}

pub fn kinds(map: &Map) -> Vec<AreaKind> {
    map.field.areas.iter().map(|area| area.kind).collect()
}

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/maps/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
