//! What pictures and plan files show of a map and a plan.

use std::f64::consts::PI;

use lmp_planner::formats::{Drawing, Map, OutputFormat, PlanFile, Survey};
use lmp_planner::{Area, AreaKind, Field, Place, Plan, Way};

use crate::support::lawn;

fn garden(name: &str) -> Map {
    Field::new([Area::new(AreaKind::Mow, lawn()).named(name)]).into()
}

/// Half a circle of radius 2 m, whose waypoints are only its ends.
fn half_circle() -> Plan {
    let waypoints = r#"[{"x": 5, "y": 1, "yaw": 0, "blade": true}, {"x": 5, "y": 5, "yaw": 0, "blade": true}]"#;
    let arc = format!(r#"{{"x": 5, "y": 1, "yaw": 0, "length": {}, "curvature": 0.5, "blade": true}}"#, 2.0 * PI);
    let figures = r#""duration": 30, "least_duration": 20, "layout": ["lanes", "grid", "lanes"], "mow_area": 70"#;
    let uncut = r#"[{"name": "a", "reason": "turn_radius", "area": 1.5, "outline": [], "holes": []}]"#;
    let file = format!(r#"{{"waypoints": {waypoints}, "segments": [{arc}], "uncut": {uncut}, {figures}}}"#);
    PlanFile::parse(file.as_bytes()).unwrap().plan
}

#[test]
fn a_picture_names_the_areas_and_draws_the_ways_and_the_dock() {
    let mut map = garden("Große Wiese");
    map.field.dock = Some(Place::new(-2.0, 1.0, Some(PI)));
    map.field.ways.push(Way::new("gate", [(9.0, 1.0), (12.0, 1.0)]));
    let svg = String::from_utf8(Survey::new(&map).unwrap().render(OutputFormat::Svg).unwrap()).unwrap();
    for part in [">Große Wiese</text>", r#"class="dock""#, "<title>way `gate`</title>"] {
        assert!(svg.contains(part), "{part}");
    }
}

#[test]
fn a_png_has_letters_of_other_scripts() {
    let png = |name| Survey::new(&garden(name)).unwrap().render(OutputFormat::Png).unwrap();
    assert!(png("Сад") != png("Луг"));
}

#[test]
fn a_picture_draws_the_true_arcs() {
    let svg = Drawing::new(&garden(""), &half_circle()).render(OutputFormat::Svg).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    let path = svg.split(r#"class="blade-on""#).nth(1).unwrap().split(" d=\"M").nth(1).unwrap();
    let corners: Vec<&str> = path.split('"').next().unwrap().split('L').collect();
    assert!(corners.len() > 20);
    // The map has 110 pixels a metre, and a border of 30.
    for (x, y) in corners.iter().map(|corner| corner.split_once(' ').unwrap()) {
        let (x, y) = (x.parse::<f64>().unwrap() - 580.0, y.parse::<f64>().unwrap() - 470.0);
        assert!(x > -0.1 && (x.hypot(y) - 220.0).abs() < 0.1, "({x}, {y})");
    }
}

#[test]
fn the_plan_file_and_the_figures_have_the_further_results() {
    let (map, plan) = (garden(""), half_circle());
    let drawing = Drawing::new(&map, &plan);
    let file = drawing.render(OutputFormat::Json).unwrap();
    assert!(file.starts_with(br#"{"format":1,"#));
    assert_eq!(PlanFile::parse(&file).unwrap().plan, plan);
    for (label, text) in [
        ("Uncut", "1.50 m²: out of reach for the least turn radius"),
        ("Time to mow", "30 s, 1.50 times the 20 s of cutting at top speed with no turn"),
        ("Layout", "grid on 1 lawn, lanes on 2 lawns"),
    ] {
        assert!(drawing.figures().contains(&(label, text.into())), "{:?}", drawing.figures());
    }
}
