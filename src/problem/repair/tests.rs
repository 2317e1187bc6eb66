use std::f64::consts::TAU;

use geo::{Intersects, Validation};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::geometry::{heading, xy};
use crate::{Place, Point};

type Corners = Vec<(f64, f64)>;

fn square(low: f64, high: f64) -> Corners {
    vec![(low, low), (high, low), (high, high), (low, high)]
}

fn mow(outline: Corners) -> Area {
    Area::new(AreaKind::Mow, outline)
}

fn repaired(areas: impl IntoIterator<Item = Area>) -> Regions {
    Regions::of(&Field::new(areas)).unwrap()
}

fn refusal(field: &Field) -> String {
    let error = Regions::of(field).unwrap_err();
    assert!(error.is_bad_input());
    error.to_string()
}

fn lawn_area(regions: &Regions) -> f64 {
    regions.mow.iter().map(|region| region.shape.difference(&regions.keep_out).unsigned_area()).sum()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-5, "{value} is not {expected}");
}

/// A circle about the origin whose vertices are each off by up to `noise` in both directions.
fn jittery_circle(radius: f64, noise: f64) -> Corners {
    let mut rng = Pcg64Mcg::seed_from_u64(7);
    let mut off = || rng.random_range(-noise..noise);
    (0..50_000).map(|step| (heading(f64::from(step) * TAU / 50_000.0) * radius + xy(off(), off())).x_y()).collect()
}

#[test]
fn clean_polygons_keep_their_exact_coordinates() {
    let far = |corners: Corners| corners.into_iter().map(|(x, y)| (x / 3.0 + 512_345.1, y / 7.0 + 5_432_109.8));
    let area =
        mow(far(square(0.0, 90.0)).collect()).with_hole(far(square(10.0, 20.0))).with_hole(far(square(31.0, 47.0)));
    let given: Vec<Point> = area.rings().flatten().copied().collect();
    let regions = repaired([area]);
    let shapes = [&regions.mow[0].shape, &regions.keep_out];
    assert_eq!(shapes.map(|shape| shape.coords_count()), [15, 10]);
    assert!(shapes.iter().flat_map(|shape| shape.coords_iter()).all(|corner| given.contains(&Point::at(corner))));
    assert_eq!(regions.warnings, [""; 0]);
}

#[test]
fn winding_first_vertex_repeats_and_spikes_do_not_change_the_shape() {
    let clean = repaired([mow(square(0.0, 4.0))]).mow.remove(0).shape;
    for (outline, warning) in [
        (vec![(4.0, 4.0), (4.0, 0.0), (0.0, 0.0), (0.0, 4.0), (4.0, 4.0)], ""),
        (vec![(0.0, 0.0), (4.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)], "repeated points: 1 in area 1"),
        (vec![(0.0, 0.0), (4.0, 0.0), (9.0, 1.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)], "area 1 near (9.00, 1.00)"),
        (vec![(-3.0, -2.0), (0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0), (0.0, 0.0)], "near (-3.00, -2.00)"),
        (vec![(0.0, 0.0), (7.0, 0.0), (4.0, 0.0), (4.0, 4.0), (0.0, 4.0)], "spikes"),
    ] {
        let regions = repaired([mow(outline)]);
        assert_eq!(regions.mow[0].shape, clean);
        assert!(regions.warnings.concat().contains(warning), "{:?}", regions.warnings);
    }
}

#[test]
fn both_halves_of_a_bow_tie_count() {
    let bow_tie = vec![(2.0, 2.0), (6.0, 6.0), (6.0, 2.0), (2.0, 6.0)];
    let lawn = repaired([mow(bow_tie.clone())]);
    assert_near(lawn_area(&lawn), 8.0);
    assert!(lawn.warnings[0].contains("self-crossings") && lawn.warnings[0].contains("(4.00, 4.00)"));
    assert_near(lawn_area(&repaired([mow(square(0.0, 10.0)).with_hole(bow_tie)])), 92.0);
}

#[test]
fn a_loop_inside_a_ring_is_never_lawn() {
    let same_way = [(1.0, 1.0), (7.0, 1.0), (7.0, 4.0), (5.0, 4.0), (5.0, 2.0), (9.0, 2.0), (9.0, 9.0), (1.0, 9.0)];
    let other_way = [(1.0, 1.0), (6.0, 1.0), (5.0, 4.0), (7.0, 4.0), (6.0, 1.0), (9.0, 1.0), (9.0, 9.0), (1.0, 9.0)];
    for ring in [same_way, other_way] {
        let in_loop = xy(6.0, 3.0);
        assert!(!repaired([mow(ring.into())]).mow[0].shape.intersects(&in_loop));
        assert!(repaired([mow(square(0.0, 10.0)), Area::new(AreaKind::KeepOut, ring)]).keep_out.contains(&in_loop));
    }
}

#[test]
fn an_outline_driven_twice_is_still_a_lawn() {
    assert_near(lawn_area(&repaired([mow(square(0.0, 4.0).repeat(2))])), 16.0);
}

#[test]
fn scribbled_keep_outs_lose_nothing_that_they_wind_around() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let mut anywhere = || (rng.random_range(0.0..10.0), rng.random_range(0.0..10.0));
    for _ in 0..50 {
        let scribble: Corners = (0..12).map(|_| anywhere()).collect();
        let (second, ring) = (square(4.0, 5.0).into_iter().rev(), Ring::of(&mow(scribble.clone()).outline));
        let keep_outs = [Area::new(AreaKind::KeepOut, scribble), Area::new(AreaKind::KeepOut, second)];
        let keep_out = repaired([mow(square(0.0, 10.0))].into_iter().chain(keep_outs)).keep_out;
        assert!(keep_out.contains(&xy(4.5, 4.5)));
        for probe in (0..100).map(|_| Coord::from(anywhere())) {
            let turn = |(a, b): (Coord, Coord)| (a - probe).cross(b - probe).atan2((a - probe).dot(b - probe));
            let is_wound_around = crate::geometry::sides(&ring.corners).map(turn).sum::<f64>().abs() > 1.0;
            assert!(!is_wound_around || keep_out.intersects(&probe));
        }
    }
}

#[test]
fn an_area_wholly_inside_a_hole_is_an_island() {
    let ring = mow(square(0.0, 10.0)).with_hole(square(2.0, 8.0));
    let island = mow(square(3.0, 7.0)).with_hole(square(4.0, 5.0));
    assert_near(lawn_area(&repaired([ring.clone(), island])), 64.0 + 15.0);
    // One that reaches out of the hole only overlaps an obstacle, and so does one in a keep-out area.
    assert_near(repaired([ring, mow(square(1.0, 7.0))]).keep_out.unsigned_area(), 36.0);
    let pond = Area::new(AreaKind::KeepOut, square(2.0, 8.0));
    assert_near(lawn_area(&repaired([mow(square(0.0, 10.0)), pond, mow(square(3.0, 7.0))])), 64.0);
}

#[test]
fn jitter_is_thinned_on_the_safe_side() {
    let (edge, pond) = (jittery_circle(8.0, 0.02), jittery_circle(2.0, 0.01));
    let field = Field::new([mow(edge.clone()).with_hole(pond.clone())]);
    let regions = Regions::of(&field).unwrap();
    let lawn = &regions.mow[0].shape;
    assert!(lawn.coords_count() < 10_000 && lawn.0.len() == 1, "{} vertices", lawn.coords_count());
    assert!(regions.warnings[0].contains("jitter"));
    assert!((lawn.unsigned_area() / (TAU / 2.0 * 60.0) - 1.0).abs() < 0.01);

    let hair = 1e-6;
    let sample =
        |ring: &Corners, scale: f64| ring.iter().step_by(97).map(|c| Coord::from(*c) * scale).collect::<Vec<_>>();
    assert!([sample(&edge, 1.0 + hair), sample(&pond, 1.0 - hair)].concat().iter().all(|at| !lawn.contains(at)));
    let all = Regions::for_body(&field, &Body::Free).unwrap().mow.remove(0).shape;
    let is_near = |at: &Coord| geo::Distance::distance(&geo::Euclidean, &all, &geo::Point(*at)) < hair;
    assert!([sample(&edge, 1.0), sample(&pond, 1.0)].concat().iter().all(is_near));
}

#[test]
fn a_smooth_curve_is_thinned_only_if_it_is_far_too_dense() {
    let circle =
        |count: u32| (0..count).map(|step| (heading(f64::from(step) * TAU / f64::from(count)) * 8.0).x_y()).collect();
    assert_eq!(repaired([mow(circle(9_000))]).mow[0].shape.coords_count(), 9_001);
    let dense = repaired([mow(circle(50_000))]);
    assert!(dense.mow[0].shape.coords_count() < 2_000 && (lawn_area(&dense) - TAU * 32.0).abs() < 0.01);
}

#[test]
fn a_cloud_recorded_while_standing_still_is_no_tangle() {
    let mut rng = Pcg64Mcg::seed_from_u64(3);
    let cloud = (0..1_900).map(|_| (2.0 + rng.random_range(-0.02..0.02), rng.random_range(-0.02..0.02)));
    let mut outline = square(0.0, 4.0);
    outline.splice(1..1, cloud);
    let regions = repaired([mow(outline)]);
    assert!(regions.mow[0].shape.coords_count() < 30 && (lawn_area(&regions) - 16.0).abs() < 0.05);
}

#[test]
fn overlapping_holes_and_holes_across_the_edge_give_a_valid_shape() {
    let regions = repaired([mow(square(0.0, 10.0)).with_hole(square(7.0, 9.0)).with_hole(square(8.0, 12.0))]);
    assert!(regions.mow[0].shape.is_valid() && regions.keep_out.is_valid());
    assert_near(lawn_area(&regions), 93.0);
}

#[test]
fn a_flat_lawn_beside_a_good_one_is_left_out() {
    let regions = repaired([mow(vec![(0.0, 0.0), (1.0, 1.0)]).named("stub"), mow(square(0.0, 2.0))]);
    assert_eq!((regions.mow.len(), regions.mow[0].name.as_str()), (1, "area 2"));
    assert!(regions.warnings[0].contains("flat: `stub`"));
}

#[test]
fn bad_fields_are_refused_with_the_cause() {
    let lawn = || mow(square(0.0, 4.0));
    let line = vec![(0.1, 0.3), (0.2, 0.6), (0.7, 2.1), (0.3, 0.9)];
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let scribble = (0..5_000).map(|_| (rng.random_range(0.0..50.0), rng.random_range(0.0..50.0))).collect();
    for (areas, cause) in [
        (vec![], "no area to mow"),
        (vec![mow(vec![])], "empty or flat"),
        (vec![mow(line.clone())], "empty or flat"),
        (vec![lawn().with_hole(square(-1.0, 5.0))], "outside its holes"),
        (vec![lawn().with_hole(line)], "hole 1 of area 1 is flat"),
        (
            vec![lawn().named("back").with_hole([(1.0, 1.0), (f64::NAN, 2.0)])],
            "vertex 2 of hole 1 of `back` is at (NaN",
        ),
        (vec![mow(square(0.0, 1e300))], "within 1e8 metres"),
        (vec![mow(square(0.0, 2e5))], "200 km across"),
        (vec![Area { edge_laps: Some(256), ..lawn() }], "edge laps of area 1 is 256"),
        (vec![Area { lane_angle: Some(f64::INFINITY), ..lawn() }], "lane angle of area 1 is inf"),
        (vec![lawn(); Field::MOST_RINGS + 1], "more than 10000 outlines"),
        (vec![mow(vec![(0.0, 0.0); Field::MOST_VERTICES + 1])], "more than 500000 vertices"),
        (vec![mow(scribble)], "too tangled"),
    ] {
        let message = refusal(&Field::new(areas));
        assert!(message.contains(cause), "{message}");
    }
    let field = Field { dock: Some(Place::new(1.0, f64::NAN, None)), ..Field::new([lawn()]) };
    assert!(refusal(&field).contains("the dock is at (1.0, NaN)"));
}
