//! The files of mowers' programs, and the formats of phones and ground stations.

use std::f64::consts::{FRAC_PI_2, PI};

use lmp_planner::AreaKind::{Drive, KeepOut, Mow};
use lmp_planner::formats::{Map, MapFormat, MapOptions, OutputFormat, Projection, Survey};
use lmp_planner::{Body, Mower, Outline, Pattern, Settings};

use crate::support::*;

/// The garden of `tests/maps` in the further text formats, with whether the file has the dock at (5, 2).
const SAMPLES: [(&str, MapFormat, bool); 6] = [
    ("garden.gpx", MapFormat::Gpx, false),
    ("paths.kml", MapFormat::Kml, false),
    ("mowglinext_backup.json", MapFormat::MowgliNext, true),
    ("openmower_mqtt.json", MapFormat::OpenMower, true),
    ("sunray.json", MapFormat::Sunray, true),
    ("mission_planner.poly", MapFormat::MissionPlanner, false),
];

fn parse(content: impl AsRef<[u8]>) -> Result<Map, lmp_planner::Error> {
    Map::parse(content.as_ref(), &MapOptions::default())
}

#[test]
fn the_further_formats_give_the_same_garden() {
    for (name, format, has_dock) in SAMPLES {
        let map = parse(sample(name)).unwrap();
        assert_eq!((map.format, map.field.dock.is_some()), (Some(format), has_dock));
        assert_mows(&map, if format == MapFormat::MissionPlanner { 24.0 } else { 23.0 });
        if let Some(dock) = map.field.dock {
            assert_near(dock.position, (5.0, 2.0), 1e-9);
            assert!((dock.yaw.unwrap() - FRAC_PI_2).abs() < 1e-3);
        }
    }
}

#[test]
fn the_further_formats_survive_other_encodings_line_ends_and_cases() {
    for (name, ..) in SAMPLES {
        let text = String::from_utf8(sample(name)).unwrap();
        let shapes = |map: Map| (kinds(&map), map.field.areas[0].outline.clone(), map.field.dock, map.datum);
        let (clean, marked) = (shapes(parse(&text).unwrap()), format!("\u{feff}{text}"));
        for saved in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.to_ascii_uppercase().replace("NULL", "null").replace("FALSE", "false").into_bytes(),
            text.to_ascii_lowercase().into_bytes(),
        ] {
            assert_eq!(shapes(parse(saved).unwrap()), clean, "{name}");
        }
    }
}

#[test]
fn the_further_formats_are_refused_when_cut_off_anywhere() {
    for (name, ..) in SAMPLES {
        let bytes = sample(name);
        for end in 1..bytes.trim_ascii_end().len() {
            assert!(parse(&bytes[..end]).is_err_and(|error| error.is_bad_input()), "{name} at {end}");
        }
        assert_refused(&bytes[..bytes.len() * 2 / 3], "truncated");
    }
}

#[test]
fn openmowernexts_base_stands_before_the_contacts_and_faces_them() {
    let dock = (r#""type": "docking_station""#, vec![(1.0, 3.0), (1.5, 3.0)]);
    let map = read(geojson(Projection::OpenMowerNext, &[(r#""type": "operation""#, lawn()), dock]));
    let dock = map.field.dock.unwrap();
    assert_near(dock.position, (1.45, 3.0), 1e-5);
    assert!((dock.yaw.unwrap().abs() - PI).abs() < 1e-5);
}

#[test]
fn cassandra_and_sunray_keep_the_way_to_the_dock() {
    let way = vec![(1.0, 1.0), (-2.0, 1.0), (-2.0, 4.0)];
    let features = [(r#""name": "perimeter""#, lawn()), (r#""name": "dockpoints""#, way.clone())];
    let field = read(geojson(Projection::Cassandra, &features)).field;
    assert_eq!(field.dock_way.len(), 3);
    field.dock_way.iter().zip(way).for_each(|(point, expected)| assert_near(*point, expected, 1e-6));
    assert_near(field.dock.unwrap().position, (-2.0, 4.0), 1e-6);
    assert_eq!(parse(sample("sunray.json")).unwrap().field.dock_way.len(), 3);
}

#[test]
fn openmowers_app_has_drafts_and_inactive_areas() {
    let map = read(geojson(
        Projection::OpenMower,
        &[
            (r#""type": "mow", "active": true"#, lawn()),
            (r#""type": "draft", "name": "sketch""#, bed()),
            (r#""type": "mow", "name": "old", "active": false"#, rectangle(12.0, 0.0, 15.0, 3.0)),
            (r#""type": "obstacle""#, overhang()),
        ],
    ));
    assert_mows(&map, 66.0);
    assert_warns(&map, "`sketch`, `old`");
}

#[test]
fn openmower_gui_gives_the_kinds_in_the_ids() {
    let features = [
        ("area-0-area-0", lawn()),
        ("area-0-obstacle-0", bed()),
        ("navigation-0-area-0", overhang()),
        ("dock", vec![(11.0, 8.0)]),
    ];
    let feature = |(id, line): (&str, Line)| feature_with(&format!(r#""id": "{id}""#), &line, Projection::OpenMower);
    let map = read(collection(&features.map(feature)));
    assert_eq!(kinds(&map), [Mow, KeepOut, Drive]);
    assert_mows(&map, 64.0);
    assert_near(map.field.dock.unwrap().position, (11.0, 8.0), 1e-6);
}

#[test]
fn mammotion_has_zones_walls_paths_and_a_station() {
    let map = read(geojson(
        Projection::Azimuthal,
        &[
            (r#""type_name": "station", "Name": "RTK Base""#, vec![(0.0, -3.0)]),
            (r#""type_name": "station", "Name": "Dock""#, vec![(1.0, 1.0)]),
            (r#""type_name": "area""#, lawn()),
            (r#""type_name": "area""#, rectangle(14.0, 0.0, 18.0, 4.0)),
            (r#""type_name": "obstacle""#, bed()),
            (r#""type_name": "visual_obstacle_zone""#, overhang()),
            (r#""type_name": "virtual_wall""#, vec![(7.0, 0.0), (7.0, 3.0)]),
            (r#""type_name": "path", "Name": "Path 1""#, vec![(9.0, 2.0), (12.0, 3.0), (15.0, 2.0)]),
        ],
    ));
    assert_eq!(kinds(&map), [Mow, Mow, KeepOut, KeepOut, KeepOut]);
    assert_mows(&map, 76.0);
    assert_eq!((map.field.ways[0].name.as_str(), map.field.ways[0].points.len()), ("Path 1", 3));
    assert_near(map.field.dock.unwrap().position, (1.0, 1.0), 1e-6);
}

fn openmower(properties: &str) -> Map {
    let outline = r#"[{"x": 0, "y": 0}, {"x": 4, "y": 0}, {"x": 4, "y": 3}, {"x": 0, "y": 3}]"#;
    parse(format!(r#"{{"areas": [{{"properties": {{"type": "mow", {properties}}}, "outline": {outline}}}]}}"#)).unwrap()
}

#[test]
fn an_areas_own_settings_are_read_and_written_back() {
    let map = openmower(r#""outline_count": 255, "outline_offset": 0.4, "mowing_order": 2"#);
    let area = &map.field.areas[0];
    assert_eq!((area.pattern, area.edge_laps), (Some(Pattern::Rings), None));
    assert_eq!((area.margin, area.mowing_order), (Some(0.4), Some(2)));
    let again = parse(Survey::new(&map).unwrap().render(OutputFormat::GeoJson).unwrap()).unwrap().field.areas.remove(0);
    assert_eq!((again.pattern, again.margin, again.mowing_order), (area.pattern, area.margin, area.mowing_order));
    assert_warns(&openmower(r#""safety_distance": 0.4"#), "`safety_distance`");
}

#[test]
fn the_base_keeps_an_areas_outline_offset() {
    let mut settings = Settings::default();
    settings.outline = Outline::Driven;
    let field = openmower(r#""outline_offset": 0.6"#).field;
    let plan = lmp_planner::plan(&field, &Mower::new(0.5, Body::Disc(0.3)), &settings, &()).unwrap();
    let nearest = plan.waypoints.iter().flat_map(|at| [at.x, at.y, 4.0 - at.x, 3.0 - at.y]).fold(f64::MAX, f64::min);
    assert!((0.6 - 1e-9..0.65).contains(&nearest), "{nearest}");
}

#[test]
fn kml_may_have_commas_between_its_vertices() {
    let map = read(kml(&[placemark("", &polygon(&lawn()).replace(' ', ","))]));
    assert_mows(&map, 70.0);
}

#[test]
fn a_walk_that_encloses_nothing_is_no_lawn() {
    let points = degrees(&[(0.0, 0.0), (10.0, 1.0), (20.0, 0.0), (30.0, 2.0)], Projection::Azimuthal);
    let points: String = points.iter().map(|at| format!(r#"<trkpt lat="{}" lon="{}"/>"#, at.y, at.x)).collect();
    assert_refused(format!("<gpx><trk><trkseg>{points}</trkseg></trk></gpx>"), "its ends 30.1 m apart");
}

#[test]
fn an_oversized_map_is_refused_with_the_limit() {
    assert_refused(format!("<gpx>{}</gpx>", "<trk/>".repeat(50_001)), "more than 50000 features");
    assert_refused(format!("<gpx>{}", "<a/>".repeat(1_000_000)), "more than 1000000 elements");
    assert_refused("47.3 8.6\n".repeat(500_001), "more than 500000 vertices");
    assert_refused("\n".repeat(5_000_001), "line-end characters");
    assert_refused(format!("QGC WPL 110\n{}", " ".repeat(8 << 20)), "limit of 8 MiB");
}

#[test]
fn formats_that_are_known_but_not_read_are_named() {
    for (content, name) in [
        (&b"SQLite format 3\0\x10\0"[..], "GeoPackage"),
        (b"#ROSBAG V2.0\n", "map.bag"),
        (b"0\nSECTION\n2\nHEADER\n", "DXF"),
        (b"<osm version=\"0.6\"></osm>", "OpenStreetMap"),
        (br#"{"type": "Topology", "arcs": []}"#, "TopoJSON"),
        (b"lat,lon\n47.3,8.6\n", "CSV"),
        (b"\x1f\x8b\x08\0", "gzip"),
    ] {
        assert_refused(content, name);
    }
}
