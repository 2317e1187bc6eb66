//! Settings by name, and the YAML file.

use lmp_planner::config::{Config, Key, Value};
use lmp_planner::{Body, LapOrder, Method, Mower, Outline, Place, Point, Settings};

fn refusal(yaml: &str) -> String {
    let error = Config::from_yaml(yaml).and_then(|config| config.validate()).unwrap_err();
    assert!(error.is_bad_input());
    error.to_string()
}

#[test]
fn the_defaults_are_the_librarys() {
    let config = Config::from_yaml("# nothing but a comment\n").unwrap();
    assert_eq!(config.mower().unwrap(), Mower::new(0.2, Body::Disc(0.2)));
    assert_eq!(config.settings().unwrap(), Settings::default());
}

#[test]
fn every_key_takes_its_own_default_as_a_value_and_as_text() {
    for key in Key::all() {
        for value in [key.default_value(), Value::Text(key.default_value().to_string())] {
            let mut config = Config::default();
            config.set(key.name, value).unwrap();
            assert_eq!(config.get(key.name).unwrap(), key.default_value());
        }
    }
}

#[test]
fn every_key_is_in_the_manual() {
    let manual = include_str!("../docs/settings.md");
    let missing: Vec<_> = Key::all().iter().filter(|key| !manual.contains(&format!("| `{}` |", key.name))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn each_key_reaches_its_own_setting() {
    let config = Config::from_yaml(
        "{cut_width: 1, robot_radius: 0.7, cutter_offset: [0.1, -0.2], speed: 2, turn_rate: 3, acceleration: 4,
          overlap: 0.05, start: '-3,2,1', outline: driven, boundary_margin: 0.3, obstacle_margin: 0.4, edge_laps: 5,
          lap_order: last, lane_angle: 0.6, lane_angle_offset: 0.8, parallel_lanes: yes, allow_reverse: true,
          method: turn, turn_cost: 0.9, time_limit: 6, seed: 7}",
    )
    .unwrap();
    let mower = config.mower().unwrap();
    assert_eq!((mower.cut_width, &mower.body, mower.cutter_offset), (1.0, &Body::Disc(0.7), Point::new(0.1, -0.2)));
    assert_eq!((mower.speed, mower.turn_rate, mower.acceleration), (2.0, 3.0, 4.0));
    let it = config.settings().unwrap();
    assert_eq!(
        (it.overlap, it.start, it.outline),
        (Some(0.05), Some(Place::new(-3.0, 2.0, Some(1.0))), Outline::Driven)
    );
    assert_eq!(
        (it.boundary_margin, it.obstacle_margin, it.edge_laps, it.lap_order),
        (0.3, 0.4, Some(5), LapOrder::Last)
    );
    assert_eq!(
        (it.lane_angle, it.lane_angle_offset, it.parallel_lanes, it.allow_reverse),
        (Some(0.6), 0.8, true, true)
    );
    assert_eq!((it.method, it.turn_cost, it.time_limit, it.seed), (Method::Turn, Some(0.9), Some(6.0), 7));
}

#[test]
fn a_footprint_has_three_spellings_and_wins_over_the_radius() {
    let triangle = Body::Footprint([(1.0, 0.0), (-1.0, 0.5), (-1.0, -0.5)].map(Point::from).into());
    for footprint in
        ["'[ [1, 0], [-1,.5] ,[-1,-0.5] ]'", "[[1, 0], [-1, 0.5], [-1, -0.5]]", "[1, 0, -1, 0.5, -1, -0.5]"]
    {
        let config = Config::from_yaml(&format!("footprint: {footprint}\nrobot_radius: 3")).unwrap();
        assert_eq!(config.mower().unwrap().body, triangle);
    }
    assert_eq!(Config::from_yaml("footprint: '[]'\nrobot_radius: 3").unwrap().mower().unwrap().body, Body::Disc(3.0));
}

#[test]
fn a_whole_stacks_file_gives_only_the_planners_parameters_however_it_was_saved() {
    let text = include_str!("configs/stack.yaml");
    let config = Config::from_yaml(text).unwrap();
    assert_eq!((config.number("cut_width"), config.number("speed")), (Some(0.3), Some(0.6)));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mäher.yaml");
    let windows = format!("\u{feff}\r\n{}", text.to_uppercase().replace('\n', "\r\n\r\n"));
    let japanese_comment = [b"# \x8e\xc5\x90\xb6\n", text.as_bytes()].concat();
    for bytes in
        [japanese_comment, windows.clone().into_bytes(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Config::load(&path).unwrap(), config);
    }
}

#[test]
fn bad_files_are_refused_with_the_cause() {
    let laughs: String = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    for (yaml, cause) in [
        ("cut_widht: 0.2", "did you mean `cut_width`?"),
        ("radius: 0.2", "did you mean `robot_radius`?"),
        ("/**: {ros__parameters: {overlapp: 0}}\nother: {ros__parameters: {}}", "did you mean `overlap`?"),
        ("colour: red", "the keys are cut_width,"),
        ("cut_width: 200", "not millimetres"),
        ("cut_width: 0,2", "decimal point"),
        ("cut_width: .nan", "cut_width is `NaN`"),
        ("cut_width:0.2", "space after the colon"),
        ("seed: 1\nSeed: 2", "given twice"),
        ("edge_laps: 1.5", "whole number"),
        ("method: fast", "one of small, cov, turn, best"),
        ("start: [1]", "X,Y[,YAW]"),
        ("datum: [151.2, -33.9]", "latitude comes first"),
        ("footprint: '[[1, 0], [0, 1'", "[[X,Y],...]"),
        ("a: {ros__parameters: {}}\nb: {ros__parameters: {}}", "no section for `lmp_planner`"),
        ("/a/lmp_planner: {ros__parameters: {}}\n/b/lmp_planner: {ros__parameters: {}}", "several planners"),
        ("lmp_planner:\n  ros__parameters:\n  cut_width: 0.3", "`cut_width` stands outside"),
        ("start: [1, 2", "line"),
        (&"[".repeat(100), "nested"),
        (&"[".repeat(100_000), "nested"),
        (&format!("a0: &a0 x\n{laughs}"), "limit"),
    ] {
        assert!(refusal(yaml).contains(cause), "{}", refusal(yaml));
    }
}

#[test]
fn an_empty_list_leaves_a_key_unset_however_it_is_spaced() {
    for key in ["footprint", "start"] {
        for empty in ["[]", "[ ]", " [\\t ] "] {
            let config = Config::from_yaml(&format!("{key}: \"{empty}\"")).unwrap();
            assert_eq!(config.get(key).unwrap(), Config::default().get(key).unwrap(), "{key}: {empty}");
        }
    }
}

#[test]
fn names_that_look_like_a_list_or_like_auto_survive_being_stored() {
    for name in ["[front]", "auto", "[]"] {
        let mut config = Config::default();
        config.set("areas", Value::Text(format!("[{name}]"))).unwrap();
        config.set("areas", config.get("areas").unwrap()).unwrap();
        assert_eq!(config.settings().unwrap().areas, [name]);
    }
}
