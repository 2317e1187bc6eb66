//! Reading maps. The files in `maps/` are one garden in every format: a 6 x 4 m lawn with a 1 m² bed.

use std::f64::consts::FRAC_PI_2;
use std::fs;

use lmp_planner::formats::{Datum, Map, MapFormat, MapOptions, Units};
use lmp_planner::{AreaKind, Error, Point};

/// Each file with its format, whether it has the drive-only path, and its dock's x.
const SAMPLES: [(&str, MapFormat, bool, Option<f64>); 11] = [
    ("garden.wkt", MapFormat::Wkt, false, None),
    ("garden.poly", MapFormat::Poly, false, None),
    ("garden.kml", MapFormat::Kml, false, None),
    ("garden.gml", MapFormat::Gml, false, None),
    ("plain.geojson", MapFormat::GeoJson, false, None),
    ("cassandra.geojson", MapFormat::GeoJson, false, Some(5.0)),
    ("openmowernext.geojson", MapFormat::GeoJson, true, Some(8.0)),
    ("open_mower.geojson", MapFormat::GeoJson, true, Some(8.0)),
    ("mowglinext.geojson", MapFormat::GeoJson, true, Some(8.0)),
    ("openmower.json", MapFormat::OpenMower, true, Some(8.0)),
    ("openmower_older.json", MapFormat::OpenMower, true, Some(8.0)),
];

fn sample(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/maps/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn parse(content: impl AsRef<[u8]>) -> Result<Map, Error> {
    Map::parse(content.as_ref(), &MapOptions::default())
}

fn options(units: Option<Units>, datum: Option<(f64, f64)>) -> MapOptions {
    let mut options = MapOptions::default();
    (options.units, options.datum) = (units, datum.map(|(north, east)| Datum::new(north, east).unwrap()));
    options
}

fn ring_area(ring: &[Point]) -> f64 {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a.x * b.y - a.y * b.x).sum::<f64>().abs() / 2.0
}

fn outlined(map: &Map, kind: AreaKind) -> f64 {
    map.field.areas.iter().filter(|area| area.kind == kind).map(|area| ring_area(&area.outline)).sum()
}

fn kinds(map: &Map) -> Vec<AreaKind> {
    map.field.areas.iter().map(|area| area.kind).collect()
}

fn collection(properties: &[&str]) -> String {
    let geometry = r#"{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}"#;
    let feature = |inner| format!(r#"{{"type": "Feature", "properties": {{{inner}}}, "geometry": {geometry}}}"#);
    format!(
        r#"{{"type": "FeatureCollection", "features": [{}]}}"#,
        properties.iter().map(feature).collect::<Vec<_>>().join(",")
    )
}

#[test]
fn every_format_gives_the_same_garden() {
    for (name, format, has_path, dock) in SAMPLES {
        let map = Map::parse(sample(name).as_bytes(), &options(None, Some((48.1, 11.5)))).unwrap();
        let near = |value: f64, expected: f64| assert!((value - expected).abs() < 1e-3, "{name}: {value}");
        assert_eq!(map.format, Some(format));
        near(outlined(&map, AreaKind::Mow), 24.0);
        near(
            outlined(&map, AreaKind::KeepOut)
                + map.field.areas[0].holes.iter().map(|hole| ring_area(hole)).sum::<f64>(),
            1.0,
        );
        near(outlined(&map, AreaKind::Drive), if has_path { 8.0 } else { 0.0 });
        near(map.field.areas[0].outline[2].x, 6.0);
        near(map.field.areas[0].outline[2].y, 4.0);
        assert_eq!(map.field.dock.is_some(), dock.is_some(), "{name}");
        if let Some((place, x)) = map.field.dock.zip(dock) {
            near(place.position.x, x);
            near(place.position.y, 2.0);
            near(place.yaw.unwrap(), FRAC_PI_2);
        }
    }
}

#[test]
fn openmower_areas_keep_their_name_and_settings() {
    let lawn = parse(sample("openmower.json")).unwrap().field.areas.remove(0);
    assert_eq!((lawn.name.as_str(), lawn.lane_angle, lawn.edge_laps), ("Große Wiese", Some(0.5), Some(2)));
}

#[test]
fn files_as_people_save_them_give_the_same_map() {
    for (name, ..) in SAMPLES {
        let text = sample(name);
        let clean = parse(&text).unwrap();
        let marked = format!("\u{feff}{text}");
        for saved in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\n \n{}", text.replace('\n', "\t\n\n")).into_bytes(),
        ] {
            assert_eq!(parse(saved).as_ref(), Ok(&clean), "{name}");
        }
        let latin = parse(text.chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>()).unwrap();
        assert_eq!((&latin.field, latin.warnings.concat().contains("UTF-8")), (&clean.field, !text.is_ascii()));
        // JSON's own words have one spelling.
        let capitals = text.to_ascii_uppercase().replace("NULL", "null").replace("FALSE", "false");
        for recased in [capitals, text.to_ascii_lowercase()] {
            let mut map = parse(recased).unwrap();
            map.field.areas.iter_mut().zip(&clean.field.areas).for_each(|(area, clean)| area.name = clean.name.clone());
            assert_eq!(map, clean, "{name}");
        }
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    for (name, format, ..) in SAMPLES {
        let text = sample(name);
        // A `.poly` has nothing that marks its end, so only a short ring shows.
        let is_visible = |end: &usize| format != MapFormat::Poly || (text.as_bytes()[*end] == b' ');
        for end in (1..text.trim_end().len()).filter(is_visible) {
            assert!(parse(&text.as_bytes()[..end]).is_err(), "{name} at {end}");
        }
        let message = parse(&text.as_bytes()[..text.len() * 2 / 3]).unwrap_err().to_string();
        assert!(message.contains("truncated"), "{name}: {message}");
    }
}

#[test]
fn wkt_may_hold_several_geometries_heights_and_open_rings() {
    let map = parse(
        "# two lawns\npolygon z ((0 0 5, 4 0 5, 4 4 5));\n\
         GEOMETRYCOLLECTION (POINT (1 1), MULTIPOLYGON (((10 0 1, 12 0 1, 12 2 1, 10 0 1)), EMPTY))",
    )
    .unwrap();
    assert_eq!((map.field.areas.len(), outlined(&map, AreaKind::Mow)), (2, 10.0));
    for warning in ["third coordinate", "open ring", "points and lines"] {
        assert!(map.warnings.concat().contains(warning), "{:?}", map.warnings);
    }
}

#[test]
fn only_a_plain_file_mows_polygons_of_unknown_type() {
    use AreaKind::{KeepOut, Mow};
    for (properties, expected) in [
        ([r#""type": "operation""#, r#""type": "pond""#], [Mow, KeepOut]),
        ([r#""type": "operation""#, ""], [Mow, KeepOut]),
        ([r#""name": "perimeter""#, r#""name": "exclusion_3""#], [Mow, KeepOut]),
        (["", r#""type": "Keep-out""#], [Mow, KeepOut]),
        ([r#""type": "meadow""#, r#""name": "orchard""#], [Mow, Mow]),
    ] {
        assert_eq!(kinds(&parse(collection(&properties)).unwrap()), expected, "{properties:?}");
    }
}

#[test]
fn a_polygon_drawn_inside_a_lawn_is_pointed_out_until_it_is_named_an_obstacle() {
    let placemark = |name: &str, coordinates: &str| {
        format!(
            "<Placemark><name>{name}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>{coordinates}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
        )
    };
    let with_bed = |name| {
        let lawn = placemark("A &amp; B", "8,50 8.001,50 8.001,50.001 8,50");
        parse(format!(
            "<kml>{lawn}{}</kml>",
            placemark(name, "8.0006, 50.0001 8.0008, 50.0001 8.0008, 50.0003 8.0006, 50.0001")
        ))
        .unwrap()
    };
    assert!(with_bed("Roses").warnings[0].contains("`Roses` lies inside `A & B`"));
    assert_eq!(kinds(&with_bed("Obstacle 1")), [AreaKind::Mow, AreaKind::KeepOut]);
}

#[test]
fn gml_3_puts_the_latitude_first() {
    let gml = r#"<Polygon srsName="urn:ogc:def:crs:EPSG::4326"><exterior><LinearRing>
        <posList>50 8 50 8.002 50.002 8.002 50 8</posList></LinearRing></exterior></Polygon>"#;
    assert_eq!(parse(gml).unwrap().datum, Some(Datum::new(50.001, 8.001).unwrap()));
}

#[test]
fn the_size_of_each_reading_decides_the_units() {
    let square =
        |x: f64, y: f64, side: f64| format!("POLYGON (({x} {y}, {0} {y}, {0} {1}, {x} {1}))", x + side, y + side);
    for (x, y, side, units) in [
        (0.0, 0.0, 1.0, Units::Metres),
        (11.0, 48.0, 12.0, Units::Metres),
        (512_000.0, 5_400_000.0, 30.0, Units::Metres),
        (11.5, 48.1, 0.0002, Units::Degrees),
        (-70.0, -33.0, 0.02, Units::Degrees),
    ] {
        assert_eq!(parse(square(x, y, side)).unwrap().units, units);
    }
    let either = square(11.0, 48.0, 0.1);
    assert!(parse(&either).unwrap_err().to_string().contains("--units metres or --units degrees"));
    for units in [Units::Metres, Units::Degrees] {
        assert_eq!(Map::parse(either.as_bytes(), &options(Some(units), None)).unwrap().units, units);
    }
}

/// The straight distance between two points of the ellipsoid. Over 2 km it is 0.01 mm short of the way on the ground.
fn chord(from: (f64, f64), to: (f64, f64)) -> f64 {
    let in_space = |(longitude, latitude): (f64, f64)| {
        let (eccentricity_squared, (sin, cos)) = (0.006_694_379_990_14, latitude.to_radians().sin_cos());
        let radius = 6_378_137.0 / (1.0 - eccentricity_squared * sin * sin).sqrt();
        let (east, greenwich) = longitude.to_radians().sin_cos();
        [radius * cos * greenwich, radius * cos * east, radius * (1.0 - eccentricity_squared) * sin]
    };
    in_space(from).iter().zip(in_space(to)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn distances_are_right_to_a_millimetre_in_both_hemispheres_and_across_the_antimeridian() {
    for (west, east, south) in
        [(11.5, 11.53, 48.1), (-58.4, -58.38, -34.6), (179.99, -179.99, -16.8), (15.5, 15.6, 78.2)]
    {
        let corners = [(west, south), (east, south), (east, south + 0.018)];
        let text = format!("POLYGON (({}))", corners.map(|(x, y)| format!("{x} {y}")).join(", "));
        for datum in [None, Some((south - 0.05, west))] {
            let map = Map::parse(text.as_bytes(), &options(None, datum)).unwrap();
            let local = &map.field.areas[0].outline;
            assert!(local[1].x > local[0].x + 1000.0 && local[2].y > local[1].y + 1000.0);
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let distance = (local[from].x - local[to].x).hypot(local[from].y - local[to].y);
                assert!((distance - chord(corners[from], corners[to])).abs() < 1e-3, "{text}");
                let back = map.datum.unwrap().to_degrees(local[from]);
                assert!(chord((back.x, back.y), corners[from]) < 1e-6);
            }
        }
    }
}

#[test]
fn a_datum_far_from_the_map_is_refused() {
    let error = Map::parse(sample("garden.kml").as_bytes(), &options(None, Some((11.5, 48.1)))).unwrap_err();
    assert!(error.to_string().contains("latitude first, near 48.1"), "{error}");
}

#[test]
fn bad_maps_are_refused_with_the_cause() {
    let polygon = |coordinates: &str| format!(r#"{{"type": "Polygon", "coordinates": [[{coordinates}]]}}"#);
    let entities = r#"<!DOCTYPE kml [<!ENTITY a "8,50">]><kml><Placemark><LinearRing><coordinates>&a;</coordinates></LinearRing></Placemark></kml>"#;
    for (content, cause) in [
        (" \n", "the file is empty"),
        ("POLYGON EMPTY", "the map is empty"),
        ("dear gardener", "no map format begins with `dear gardener`"),
        ("PK\x03\x04", "KMZ"),
        ("POLYGON ((0 0, 4 0,\n 4 NaN))", "line 2, column 6: `NaN` is not a finite number"),
        ("POLYGON ((0 0, 4 0, 4 1e999))", "not a finite number"),
        ("POLYGON ((0 0, 4,5 0, 4 4))", "only one coordinate"),
        ("POLYGON ((0 0, 4 0, 4 4)) and more", "found `and`"),
        ("SRID=3857;POLYGON ((0 0, 4 0, 4 4))", "Web Mercator"),
        ("SRID=4326;POLYGON ((0 0, 4 0, 4 4))", "--units metres"),
        ("3 0 0 1 0 1 1/0", "line 1: `1/0` is not a finite number"),
        ("3 0 0 1 0 1 1 2 2", "more than the 3 vertices"),
        ("999999999999 0 0", "more than 500000 vertices"),
        (&polygon("[0, 0], [4, NaN]"), "NaN"),
        (&polygon("[0, 0], [4, null]"), "ring 1: vertex 2: a coordinate is null"),
        (
            r#"{"type": "Feature", "properties": {"type": "exclusion"}, "geometry": {"type": "Point", "coordinates": [1, 1]}}"#,
            "must be a Polygon",
        ),
        (
            r#"{"areas": [{"properties": {"type": "obstacle"}, "outline": [{"x": 1}]}]}"#,
            "areas[0]: outline[0]: `y` is missing",
        ),
        (r#"{"areas": [{"properties": {"type": "obstacle"}}]}"#, "`outline` is missing"),
        (r#"{"format": 1, "waypoints": []}"#, "a plan, not a map"),
        (entities, "`&a;` is not a number"),
        ("<kml><Folder></kml>", "`kml` is closed while `folder` is open"),
        (&"[".repeat(100_000), "nested more than 64"),
        (&"<a>".repeat(100_000), "nested more than 64"),
        (&"GEOMETRYCOLLECTION(".repeat(100_000), "nested more than 64"),
        (&format!("POINT{}", "(".repeat(100_000)), "nested more than 64"),
        (&"POLYGON((0 0,1 0,1 1))".repeat(10_001), "more than 10000 outlines"),
        (&"POLYGON EMPTY ".repeat(10_001), "more than 10000 outlines"),
        (&format!("POLYGON(({}0 0))", "0 0,".repeat(500_000)), "more than 500000 vertices"),
        (&polygon(&"0,".repeat(2_500_000)), "more than 2500000 values"),
    ] {
        let error = parse(content).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(cause), "{error}");
    }
}
