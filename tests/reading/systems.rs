//! Coordinate systems that files state.

use lmp_planner::formats::{Datum, Map, MapOptions, Units};

use crate::support::{assert_mows, assert_near, assert_refused, assert_warns};

/// An EPSG code, a latitude and longitude, whether the registry has north first, and what PROJ gives for that place
/// and for the points 10 m east and 5 m north of it, east first.
#[rustfmt::skip]
const SYSTEMS: [(u16, (f64, f64), bool, &str); 12] = [
    (2229, (34.1, -118.3), false, "6470845.0187 1858909.6306, 6470877.8264 1858909.5327, 6470845.0676 1858926.0345"),
    (3395, (59.5, 10.2), false, "1135458.8061 8252399.2370, 1135478.4600 8252399.2370, 1135458.8061 8252409.0640"),
    (3857, (59.4, 24.7), false, "2749591.4226 8267349.1282, 2749611.0186 8267349.1282, 2749591.4226 8267358.9434"),
    (25832, (50.2, 9.9), false, "564231.9211 5561255.5978, 564241.9169 5561255.7184, 564231.8608 5561260.5957"),
    (3006, (59.9, 17.6), true, "645434.6102 6643130.0733, 645444.6011 6643130.4658, 645434.4140 6643135.0688"),
    (31467, (48.8, 9.1), true, "3507422.0861 5406950.8583, 3507432.0861 5406950.8715, 3507422.0795 5406955.8583"),
    (2193, (-41.3, 174.8), true, "1750697.5213 5426376.6232, 1750707.5180 5426376.4158, 1750697.6250 5426381.6215"),
    (27700, (51.8, -1.3), false, "448367.1288 211493.1814, 448377.1249 211493.2773, 448367.0808 211498.1794"),
    (28992, (52.1, 5.4), false, "155876.8139 456861.6183, 155886.8131 456861.6201, 155876.8131 456866.6178"),
    (2154, (47.1, 2.4), false, "654492.9384 6666810.8644, 654502.9291 6666810.7885, 654492.9764 6666815.8598"),
    (4258, (50.2, 9.9), true, "9.9000000000 50.2000000000, 9.9001400602 50.1999999999, 9.9000000000 50.2000449507"),
    (4283, (-35.3, 149.1), true, "149.1000000000 -35.3000000000, 149.1001099460 -35.3000000000, 149.1000000000 -35.2999549331"),
];
/// These have an older datum, which is tied to WGS 84 only roughly.
const ROUGH: [u16; 3] = [31467, 27700, 28992];

fn gml(system: &str, shape: &str, points: &str, is_swapped: bool) -> String {
    let swap = |point: &str| point.rsplit(' ').collect::<Vec<_>>().join(" ");
    let list: Vec<String> = points.split(", ").map(|at| if is_swapped { swap(at) } else { at.into() }).collect();
    let ring = format!("<exterior><LinearRing><posList>{}</posList></LinearRing></exterior>", list.join(" "));
    format!(r#"<Surface srsName="{system}"><patches><{shape}>{ring}</{shape}></patches></Surface>"#)
}

#[test]
fn a_stated_system_gives_its_unit_its_scale_and_its_axes() {
    for (code, (latitude, longitude), is_north_first, points) in SYSTEMS {
        let (urn, url) =
            (format!("urn:ogc:def:crs:EPSG::{code}"), format!("http://www.opengis.net/def/crs/EPSG/0/{code}"));
        let crs = format!(r#""crs": {{"type": "name", "properties": {{"name": "{urn}"}}}}"#);
        let ring = points.replace(", ", "],[").replace(' ', ",");
        for text in [
            format!("SRID={code};POLYGON (({points}))"),
            format!(r#"{{"type": "Polygon", {crs}, "coordinates": [[[{ring}]]]}}"#),
            gml(&format!("EPSG:{code}"), "Polygon", points, false),
            gml(&urn, "PolygonPatch", points, is_north_first),
            gml(&url, "Polygon", points, is_north_first),
        ] {
            let mut options = MapOptions::default();
            options.datum = Some(Datum::new(latitude, longitude).unwrap());
            let map = Map::parse(text.as_bytes(), &options).unwrap_or_else(|error| panic!("{text}: {error}"));
            let [corner, east, north] = map.field.areas[0].outline[..] else { panic!("{text}") };
            assert_near(corner, (0.0, 0.0), if ROUGH.contains(&code) { 5.0 } else { 1e-3 });
            assert_near(east, (corner.x + 10.0, corner.y), 1e-3);
            assert_near(north, (corner.x, corner.y + 5.0), 1e-3);
            assert_eq!(map.warnings.concat().contains("only to a few metres"), ROUGH.contains(&code), "{text}");
        }
    }
}

#[test]
fn a_system_that_cannot_be_resolved_is_not_taken_for_metres() {
    let points = "512000 5400000, 512010 5400000, 512000 5400005";
    for system in ["EPSG:9", "EPSG:64999", "ESRI:102718", "my own grid", "EPSG:4978"] {
        assert_refused(gml(system, "Polygon", points, false), "cannot be resolved");
    }
    let mut options = MapOptions::default();
    options.units = Some(Units::Metres);
    let map = Map::parse(gml("my own grid", "Polygon", points, false).as_bytes(), &options).unwrap();
    assert_mows(&map, 25.0);
    assert_warns(&map, "`my own grid`");
}
