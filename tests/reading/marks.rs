//! What is mown, kept out of and driven over, by names, folders and tags.

use lmp_planner::AreaKind::{Drive, KeepOut, Mow};
use lmp_planner::formats::{Map, MapOptions, Marks, Projection};

use crate::support::*;

fn garden_with(part: String) -> Map {
    read(kml(&[placemark("Back", &polygon(&lawn())), part]))
}

fn folder(name: &str, inner: &str) -> String {
    format!("<Folder><name>{name}</name>{inner}</Folder>")
}

#[test]
fn an_obstacle_over_the_edge_is_known_by_its_name() {
    for name in ["No-go zone 1", "NO GO", "keep_out", "Don't mow", "Exclusion (2)", "Sperrzone", "Pond", "Garden shed"]
    {
        assert_mows(&garden_with(placemark(name, &polygon(&overhang()))), 66.0);
    }
}

#[test]
fn a_lawn_that_is_named_after_an_obstacle_is_a_lawn() {
    for name in ["Lawn by the pond", "Behind the shed", "Pool lawn", "Rasen am Teich"] {
        assert_mows(&garden_with(placemark(name, &polygon(&rectangle(11.0, 0.0, 13.0, 2.0)))), 74.0);
    }
}

#[test]
fn an_obstacle_is_known_by_its_folder() {
    let inner = placemark("Rosa", &polygon(&overhang())) + &folder("North", &placemark("", &polygon(&bed())));
    for name in ["Obstacles", "No-go zones", "Trees"] {
        assert_mows(&garden_with(folder(name, &inner)), 60.0);
    }
}

#[test]
fn an_obstacle_is_known_by_its_tags_or_its_columns() {
    for tags in [
        r#""building": "yes""#,
        r#""tags": {"natural": "water"}"#,
        r#""other_tags": "\"leisure\"=>\"swimming_pool\"""#,
        r#""Category": "no-go""#,
        r#""mow": false"#,
        r#""is_obstacle": 1"#,
    ] {
        for own in ["", r#""landuse": "grass""#] {
            assert_mows(&read(geojson(Projection::Azimuthal, &[(own, lawn()), (tags, overhang())])), 66.0);
        }
    }
}

#[test]
fn an_obstacle_may_be_a_track_a_line_or_a_point_with_a_radius() {
    let coords = degrees(&bed(), Projection::Azimuthal);
    let coords: String = coords.iter().map(|at| format!("<gx:coord>{} {} 0</gx:coord>", at.x, at.y)).collect();
    assert_mows(&garden_with(placemark("obstacle", &format!("<gx:Track>{coords}</gx:Track>"))), 64.0);
    let line = format!("<LineString>{}</LineString>", coordinates(&bed()[..4]));
    assert_mows(&garden_with(placemark("obstacle", &line)), 64.0);

    let with_tree = |tags| read(geojson(Projection::Azimuthal, &[("", lawn()), (tags, vec![(3.0, 3.0)])]));
    assert_mows(&with_tree(r#""natural": "tree", "radius": 1"#), 70.0 - std::f64::consts::PI);
    assert_warns(&with_tree(r#""natural": "tree""#), "NOT kept out of");
}

#[test]
fn what_is_switched_off_is_not_mown_but_is_still_avoided() {
    let hidden = |name, ring: Line| placemark(name, &format!("<visibility>0</visibility>{}", polygon(&ring)));
    let map = garden_with(hidden("Old outline", rectangle(-2.0, -2.0, 12.0, 9.0)));
    assert_mows(&map, 70.0);
    assert_warns(&map, "switched off (not visible): `Old outline`");
    assert_mows(&garden_with(hidden("No-go", bed())), 64.0);
}

#[test]
fn unmarked_polygons_that_overlap_are_warned_of() {
    assert_warns(&garden_with(placemark("Rosa", &polygon(&overhang()))), "`Rosa` overlaps `Back` by 4.0 m²");
    let neighbour = garden_with(placemark("Front", &polygon(&rectangle(10.0, 0.0, 14.0, 7.0))));
    assert_eq!(neighbour.warnings, [""; 0]);
}

#[test]
fn skipped_geometry_is_warned_of() {
    let line = format!("<LineString>{}</LineString>", coordinates(&[(1.0, 1.0), (9.0, 1.0)]));
    assert_warns(&garden_with(placemark("Cable", &line)), "`Cable`");
    assert_warns(&garden_with("<NetworkLink><name>More</name></NetworkLink>".into()), "links to other files");
}

#[test]
fn the_owners_words_win_and_one_that_matches_nothing_is_warned_of() {
    let features = [
        (r#""name": "Pond""#, lawn()),
        (r#""name": "Rosa 12""#, bed()),
        (r#""Code": 7"#, overhang()),
        (r#""name": "Link""#, vec![(9.0, 1.0), (14.0, 1.0)]),
    ];
    let mut marks = Marks::default();
    marks.mow = vec!["pond".into()];
    marks.keep_out = vec!["rosa*".into(), "Tulpen".into()];
    marks.drive = vec!["code=7".into(), "link".into()];
    let text = geojson(Projection::Azimuthal, &features);
    let map = Map::parse_marked(text.as_bytes(), &MapOptions::default(), &marks).unwrap();
    assert_eq!((kinds(&map), map.field.ways.len()), (vec![Mow, KeepOut, Drive], 1));
    assert_warns(&map, "nothing in the map matches `tulpen` of keep_out_names");
}
