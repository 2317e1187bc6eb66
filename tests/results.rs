//! Plan files, tracks and the other files that a plan is written as.

use std::fs;

use lmp_planner::formats::{
    Drawing, Map, MapOptions, OutputFormat, PlanFile, load_plan, parse_track, save_plan, write_file,
};
use lmp_planner::{Area, AreaKind, ErrorKind, Field, Plan, UncutReason, Waypoint};

const HOSTILE_NAME: &str = "=1+1;@x\"</title></script><script>alert(1)</script>@@tour@@";

fn stored() -> PlanFile {
    PlanFile::parse(include_bytes!("plans/format_1.json")).unwrap()
}

/// The lawn that the stored plan mows.
fn strip(name: &str) -> Map {
    Field::new([Area::new(AreaKind::Mow, [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (0.0, 1.0)]).named(name)]).into()
}

fn text(map: &Map, plan: &Plan, format: OutputFormat) -> String {
    String::from_utf8(Drawing::new(map, plan).render(format).unwrap()).unwrap()
}

#[test]
fn a_stored_file_of_format_1_loads() {
    let PlanFile { plan, datum, .. } = stored();
    assert_eq!(datum.map(|datum| (datum.latitude, datum.longitude)), Some((48.1, 11.5)));
    assert_eq!((plan.id.as_str(), plan.waypoints.len()), ("5d41402abc4b2a76", 3));
    assert_eq!(plan.waypoints[0], Waypoint::new(0.5, 0.5, 0.0, true));
    assert_eq!((plan.length, plan.duration, plan.lower_bound, plan.grid_lower_bound), (6.0, 19.7, 3.0, None));
    assert_eq!((plan.cut_width, plan.mow_area, plan.warnings.len(), plan.driven_before.len()), (1.0, 4.0, 1, 1));
    let reasons: Vec<_> = plan.uncut.iter().map(|part| part.reason).collect();
    assert_eq!(reasons, [UncutReason::TooTight, UncutReason::NotConnected]);
}

#[test]
fn a_saved_plan_loads_bit_for_bit() {
    let mut plan = stored().plan;
    plan.waypoints[1].x = 5_432_109.0 + 1.0 / 3.0;
    plan.warnings.push(r#"{"x": stays in its string"#.into());
    let folder = tempfile::tempdir().unwrap();
    save_plan(folder.path().join("plan.json"), &plan).unwrap();
    assert_eq!(load_plan(folder.path().join("plan.json")).unwrap(), plan);
}

#[test]
fn a_foreign_plan_needs_only_waypoints() {
    let waypoint = |x: u8| format!(r#"{{"x": {x}, "y": 0, "yaw": 0, "blade": true, "speed": 1}}"#);
    let file = format!(r#"{{"made_by": "another planner", "waypoints": [{}, {}]}}"#, waypoint(1), waypoint(4));
    assert_eq!(PlanFile::parse(file.as_bytes()).unwrap().plan.length, 3.0);
}

#[test]
fn bad_plans_and_tracks_are_refused_with_the_cause() {
    for (content, cause) in [
        (r#"{"format": 2, "waypoints": []}"#, "format 2"),
        (r#"{"type": "Polygon"}"#, "no `waypoints`"),
        (r#"{"waypoints": []}"#, "empty"),
        (r#"{"waypoints": [{"x": 1, "y": 1, "blade": true}]}"#, "missing field `yaw`"),
        (r#"{"waypoints": [{"x": NaN}]}"#, "NaN"),
        (r#"{"waypoints": [{"x": 1"#, "truncated"),
        (&format!(r#"{{"waypoints": [{}0]}}"#, "0,".repeat(1_000_000)), "more than 1000000 waypoints"),
        ("1,2\n3,4", "header"),
        ("x,y\n1,5,2,5", "line 2: the row has more cells"),
        ("x,y,blade\n1,2,maybe", "blade is `maybe`"),
        ("x,y\n# a comment\n#VALUE!,1", "line 3: `#VALUE!` is not a number"),
        ("x,y\n1,nan", "not a finite number"),
    ] {
        let error = parse_track(content.as_bytes()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_track_survives_a_spreadsheet() {
    let clean = parse_track(include_bytes!("plans/track.csv")).unwrap();
    assert_eq!(clean[1], Waypoint::new(3.5, 0.5, 1.5, false));
    let saved =
        "\u{feff}Monday\r\n\"Blade\";X;Y;Yaw\r\n;;;\r\nTRUE;0,5;0,5;0\r\nFALSE;3,5;0,5;1,5\r\nTRUE;3,5;2,25;1,5\r\n";
    assert_eq!(parse_track(saved.as_bytes()).unwrap(), clean);
    let bare = parse_track(b"x,y\n0,0\n0,2").unwrap();
    assert_eq!(bare[0], Waypoint::new(0.0, 0.0, std::f64::consts::FRAC_PI_2, true));
}

#[test]
fn the_table_reads_back_as_the_track_and_holds_no_formula() {
    let plan = stored().plan;
    let table = text(&strip(HOSTILE_NAME), &plan, OutputFormat::Csv);
    assert_eq!(parse_track(table.as_bytes()).unwrap(), plan.waypoints);
    assert!(table.contains(r#"0.5,0.5,0,1,"'=1+1;'@x""<"#), "{table}");
}

#[test]
fn names_stay_text_in_the_picture_and_the_page() {
    let mut plan = stored().plan;
    (plan.uncut[0].name, plan.warnings[0], plan.id) = (HOSTILE_NAME.into(), HOSTILE_NAME.into(), HOSTILE_NAME.into());
    for (format, scripts) in [(OutputFormat::Svg, 0), (OutputFormat::Html, 1)] {
        let file = text(&strip(HOSTILE_NAME), &plan, format);
        assert_eq!((file.matches("<script").count(), file.matches("</script").count()), (scripts, scripts));
        assert!(file.contains("&lt;script&gt;alert(1)&lt;/script&gt;@@tour@@"));
    }
}

#[test]
fn the_picture_shows_the_tour_by_blade_state() {
    let (map, plan) = (strip("strip"), stored().plan);
    let svg = text(&map, &plan, OutputFormat::Svg);
    for class in ["lawn", "uncut", "blade-on", "blade-off", "start"] {
        assert!(svg.contains(&format!("class=\"{class}\"")), "{class}");
    }
    let png = tiny_skia::Pixmap::decode_png(&Drawing::new(&map, &plan).render(OutputFormat::Png).unwrap()).unwrap();
    let lawn = png.pixel(png.width() / 2, png.height() / 5).unwrap();
    assert_eq!((lawn.red(), lawn.green(), lawn.blue()), (0xcf, 0xe8, 0xb4));
}

#[test]
fn geojson_is_in_degrees_if_the_map_was_and_reads_back_as_the_map() {
    let map = Map::parse(include_bytes!("maps/openmowernext.geojson"), &MapOptions::default()).unwrap();
    let file = text(&map, &stored().plan, OutputFormat::GeoJson);
    let json: serde_json::Value = serde_json::from_str(&file).unwrap();
    let corner = &json["features"][0]["geometry"]["coordinates"][0][0];
    assert!((corner[0].as_f64().unwrap() - 11.5).abs() < 1e-11 && (corner[1].as_f64().unwrap() - 48.1).abs() < 1e-11);
    let again = Map::parse(file.as_bytes(), &MapOptions::default()).unwrap();
    let kinds = |map: &Map| map.field.areas.iter().map(|area| area.kind).collect::<Vec<_>>();
    assert_eq!((kinds(&again), again.datum), (kinds(&map), map.datum));
}

#[test]
fn the_grids_bound_is_never_shown_as_the_lower_bound() {
    let (map, mut plan) = (strip(""), stored().plan);
    for (bound, is_optimal) in [(5.0, false), (6.0, true), (7.0, false)] {
        plan.grid_lower_bound = Some(bound);
        let figures = Drawing::new(&map, &plan).figures();
        assert!(figures.contains(&("Lower bound", "3.000 m for any tour".into())));
        assert_eq!(figures.iter().any(|(_, text)| text.contains("optimal on its grid")), is_optimal);
    }
}

#[test]
fn writing_replaces_a_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.json");
    write_file(&path, b"old and long").unwrap();
    let reader = fs::File::open(&path).unwrap();
    write_file(&path, b"new").unwrap();
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old and long");
    assert_eq!(write_file(folder.path().join("nowhere/plan.json"), b"").unwrap_err().kind(), ErrorKind::Output);
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (b"new".into(), 1));
}
