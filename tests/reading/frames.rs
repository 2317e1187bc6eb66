//! Each robot's way from degrees to metres.

use lmp_planner::formats::{Datum, Drawing, Map, MapOptions, OutputFormat, PlanFile, Projection};

use crate::support::{assert_near, assert_warns, datum, geojson, lawn, read};

/// A lawn's corner 500 m from the datum, each as latitude and longitude. The metres are PROJ's, from `+proj=utm`
/// less the datum's, and from `+proj=topocentric`.
struct Case {
    datum: (f64, f64),
    corner: (f64, f64),
    utm: (f64, f64),
    tangent: (f64, f64),
}

/// North and south, then across a zone's edge in each hemisphere, then in Norway's wider zone.
#[rustfmt::skip]
const CASES: [Case; 5] = [
    Case { datum: (52.0, 5.0), corner: (52.0026961, 5.0058246), utm: (391.52828, 310.84144), tangent: (399.99794, 300.00400) },
    Case { datum: (-33.9, 151.2), corner: (-33.8972953, 151.2043245), utm: (394.65599, 306.94393), tangent: (399.99819, 299.99841) },
    Case { datum: (48.1, 11.9995), corner: (48.1026979, 12.0048708), utm: (388.08905, 315.42826), tangent: (400.00174, 299.99964) },
    Case { datum: (-34.6, -59.9995), corner: (-34.6027043, -60.0038608), utm: (-391.11287, -311.93651), tangent: (-400.00400, -300.00555) },
    Case { datum: (60.4, 5.3), corner: (60.4026923, 5.3072568), utm: (416.25410, 277.09659), tangent: (399.99829, 299.99562) },
];

#[test]
fn a_lawn_500_metres_from_the_datum_is_where_its_robot_has_it() {
    for Case { datum, corner: (north, east), utm, tangent } in CASES {
        let flat = |scale: f64| ((east - datum.1) * scale * datum.0.to_radians().cos(), (north - datum.0) * scale);
        let ring = [[east, north], [east + 2e-4, north], [east, north + 1e-4], [east, north]];
        for (properties, projection, expected) in [
            (r#""type": "mow""#, Projection::OpenMower, utm),
            (r#""type": "lawn""#, Projection::OpenMower, utm),
            (r#""type": "operation""#, Projection::OpenMowerNext, tangent),
            (r#""feature_type": "workarea""#, Projection::MowgliNext, flat(111_319.49)),
            (r#""name": "perimeter""#, Projection::Cassandra, flat(111_111.0)),
        ] {
            let geometry = format!(r#"{{"type": "Polygon", "coordinates": [{ring:?}]}}"#);
            let text = format!(r#"{{"type": "Feature", "properties": {{{properties}}}, "geometry": {geometry}}}"#);
            let mut options = MapOptions::default();
            options.datum = Some(Datum::new(datum.0, datum.1).unwrap());
            let map = Map::parse(text.as_bytes(), &options).unwrap();
            let (frame, corner) = (map.datum.unwrap(), map.field.areas[0].outline[0]);
            assert_eq!(frame.projection, projection);
            assert_near(corner, expected, 1e-4);
            assert_near(frame.to_degrees(corner), (east, north), 1e-10);
        }
    }
}

#[test]
fn a_given_projection_wins_with_a_warning() {
    let text = geojson(Projection::Cassandra, &[(r#""type": "mow""#, lawn())]);
    let mut options = MapOptions::default();
    (options.datum, options.projection) = (Some(datum()), Some(Projection::Cassandra));
    let map = Map::parse(text.as_bytes(), &options).unwrap();
    assert_near(map.field.areas[0].outline[2], (10.0, 7.0), 1e-6);
    assert_warns(&map, "projection openmower");
}

#[test]
fn a_robots_map_with_no_datum_is_warned_of() {
    let text = geojson(Projection::OpenMower, &[(r#""type": "mow""#, lawn())]);
    assert_warns(&Map::parse(text.as_bytes(), &MapOptions::default()).unwrap(), "--datum");
    assert_eq!(read(&text).warnings, [""; 0]);
}

#[test]
fn a_type_that_several_programs_write_is_warned_of() {
    assert_warns(&read(geojson(Projection::OpenMower, &[(r#""type": "lawn""#, lawn())])), "give --projection");
}

#[test]
fn results_state_their_projection_and_go_back_through_it() {
    let stored = PlanFile::parse(include_bytes!("../plans/format_1.json")).unwrap();
    assert_eq!(stored.datum.unwrap().projection, Projection::Azimuthal);
    let map = read(geojson(Projection::OpenMower, &[(r#""type": "mow""#, lawn())]));
    let render = |format| Drawing::new(&map, &stored.plan).render(format).unwrap();
    assert_eq!(PlanFile::parse(&render(OutputFormat::Json)).unwrap().datum, map.datum);

    let again = Map::parse(&render(OutputFormat::GeoJson), &MapOptions::default()).unwrap();
    assert_eq!(again.datum, map.datum);
    assert_near(again.field.areas[0].outline[2], (10.0, 7.0), 1e-6);

    let table = String::from_utf8(render(OutputFormat::Csv)).unwrap();
    let row: Vec<f64> = table.lines().nth(2).unwrap().split(',').map_while(|cell| cell.parse().ok()).collect();
    let frame = datum().with_projection(Projection::OpenMower);
    assert_near(frame.to_metres((row[4], row[5]).into()), (row[0], row[1]), 1e-4);
}
