//! Occupancy grids as fields and as keep-out masks.

use std::fs;
use std::path::{Path, PathBuf};

use geo::{Area as _, BooleanOps, Contains, MultiPolygon, Polygon, Rect, unary_union};
use lmp_planner::config::Config;
use lmp_planner::occupancy::Grid;
use lmp_planner::{Area, AreaKind, ErrorKind, Field, Place, Point};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const CELL: f64 = 0.05;
const DESCRIPTION: &str = "image: map.img\nresolution: 0.1\norigin: [10.0, 20.0, 0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

fn shape(areas: &[Area]) -> MultiPolygon {
    let ring = |points: &Vec<Point>| points.iter().map(|p| (p.x, p.y)).collect();
    let polygon = |area: &Area| Polygon::new(ring(&area.outline), area.holes.iter().map(ring).collect());
    unary_union(&areas.iter().map(polygon).collect::<Vec<_>>())
}

/// A square of 60 cells with round blots and specks, occupied and unknown.
fn blotted(seed: u64) -> (Grid, MultiPolygon) {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut blot = |_| (random.random_range(0.0..60.0), random.random_range(0.0..60.0), random.random_range(0.5..8.0));
    let blots: Vec<(f64, f64, f64)> = (0..10).map(&mut blot).collect();
    let (mut cells, mut blocked) = (Vec::new(), Vec::new());
    for (x, y) in (0..3600).map(|cell| (f64::from(cell % 60), f64::from(cell / 60))) {
        let edge = random.random_range(0.0..1.5);
        let is_blocked = blots.iter().any(|(a, b, radius)| (x - a).hypot(y - b) < radius + edge);
        cells.push(if is_blocked { [100, -1, 50][random.random_range(0..3)] } else { 0 });
        blocked.extend(is_blocked.then(|| Rect::new((x * CELL, y * CELL), ((x + 1.0) * CELL, (y + 1.0) * CELL))));
    }
    let blocked: Vec<_> = blocked.into_iter().map(Rect::to_polygon).collect();
    (Grid::new(60, 60, CELL, Place::new(0.0, 0.0, None), &cells).unwrap(), unary_union(&blocked))
}

#[test]
fn a_lawn_never_reaches_into_a_cell_that_is_not_free_and_a_mask_holds_them_all() {
    for seed in 0..40 {
        let (grid, blocked) = blotted(seed);
        let lawn = shape(&grid.field(None, None).unwrap().0.areas);
        assert!(lawn.intersection(&blocked).unsigned_area() < 1e-6, "seed {seed}");
        assert!(lawn.difference(&Rect::new((0.0, 0.0), (3.0, 3.0)).to_polygon()).unsigned_area() < 1e-6);
        assert!(lawn.unsigned_area() > 0.7 * (9.0 - blocked.unsigned_area()), "seed {seed}");
        assert!(blocked.difference(&shape(&grid.keep_outs().unwrap())).unsigned_area() < 1e-6, "seed {seed}");
    }
}

#[test]
fn a_slanted_wall_becomes_a_few_sides() {
    let cells: Vec<i8> = (0..40_000).map(|cell| if cell / 200 * 7 > cell % 200 * 3 + 400 { 100 } else { 0 }).collect();
    let (field, _) = Grid::new(200, 200, CELL, Place::new(0.0, 0.0, None), &cells).unwrap().field(None, None).unwrap();
    assert!(field.areas[0].outline.len() <= 12, "{:?}", field.areas[0].outline);
}

/// Rooms of 1 m and 2.9 m by 2 m, with a wall between them.
fn two_rooms(origin: Place) -> Grid {
    let cells: Vec<i8> = (0..800).map(|cell| if cell % 40 == 10 { 100 } else { 0 }).collect();
    Grid::new(40, 20, 0.1, origin, &cells).unwrap()
}

#[test]
fn the_start_chooses_the_region_and_a_boundary_cuts_it_down() {
    let grid = two_rooms(Place::new(0.0, 0.0, None));
    let size =
        |start, boundary| grid.field(start, boundary).map(|(it, _)| (shape(&it.areas).unsigned_area() * 100.0).round());
    let boundary = Field::new([Area::new(AreaKind::Mow, [(0.5, 0.5), (3.0, 0.5), (3.0, 1.5), (0.5, 1.5)])]);
    assert_eq!(size(None, None), Ok(580.0));
    assert_eq!(size(Some(Point::new(0.5, 1.0)), None), Ok(200.0));
    assert_eq!(size(None, Some(&boundary)), Ok(190.0));
    assert_eq!(size(Some(Point::new(9.0, 1.0)), None).unwrap_err().kind(), ErrorKind::InvalidStart);
    assert!(grid.field(None, None).unwrap().1[0].contains("left out 2.00 m²"));
}

#[test]
fn the_origin_moves_and_turns_the_grid() {
    let (field, _) = two_rooms(Place::new(100.0, 50.0, Some(std::f64::consts::FRAC_PI_2))).field(None, None).unwrap();
    assert!(shape(&field.areas).contains(&geo::Point::new(98.1, 53.9)));
}

/// 30 x 20 shades from the top row down: free but for an unknown block at the top left.
fn shades() -> Vec<u8> {
    (0..600).map(|pixel| if pixel % 30 < 10 && pixel / 30 < 10 { 205 } else { 254 }).collect()
}

fn pgm() -> Vec<u8> {
    [b"P5\n# a comment\n30 20\n255\n".as_slice(), &shades()].concat()
}

fn png() -> Vec<u8> {
    let mut bytes = Vec::new();
    png::Encoder::new(&mut bytes, 30, 20).write_header().unwrap().write_image_data(&shades()).unwrap();
    bytes
}

fn write(folder: &Path, description: &str, image: &[u8]) -> PathBuf {
    fs::write(folder.join("map.img"), image).unwrap();
    fs::write(folder.join("map.yaml"), description).unwrap();
    folder.join("map.yaml")
}

#[test]
fn each_kind_of_image_gives_the_same_lawn_with_its_top_row_to_the_north() {
    let folder = tempfile::tempdir().unwrap();
    let text: String = shades().iter().map(|shade| format!("{shade}\n")).collect();
    let lenient = DESCRIPTION.replace("0.196", "0.25").replace('\n', "\r\n");
    let text_pgm = format!("P2 30 20 255\n{text}").into_bytes();
    for (description, image) in [(DESCRIPTION, pgm()), (DESCRIPTION, png()), (DESCRIPTION, text_pgm), (&lenient, pgm())]
    {
        let lawn = shape(&Config::default().load_map(write(folder.path(), description, &image)).unwrap().field.areas);
        assert!((lawn.unsigned_area() - 5.0).abs() < 1e-6);
        assert!(lawn.contains(&geo::Point::new(10.5, 20.5)) && !lawn.contains(&geo::Point::new(10.5, 21.5)));
    }
}

#[test]
fn a_mask_adds_keep_outs_to_any_map() {
    let folder = tempfile::tempdir().unwrap();
    let (mut config, lawn) = (Config::default(), folder.path().join("lawn.wkt"));
    fs::write(&lawn, "POLYGON ((5 15, 205 15, 205 225, 5 225, 5 15))").unwrap();
    config.set("keepout_mask", write(folder.path(), DESCRIPTION, &pgm()).to_str().unwrap().into()).unwrap();
    let areas = config.load_map(lawn).unwrap().field.areas;
    assert_eq!(areas.iter().map(|area| area.kind).collect::<Vec<_>>(), [AreaKind::Mow, AreaKind::KeepOut]);
    assert!((shape(&areas[1..]).unsigned_area() - 1.0).abs() < 1e-6);
}

#[test]
fn a_bad_grid_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (DESCRIPTION.into(), pgm()[..300].to_vec(), "cut off"),
        (DESCRIPTION.into(), png()[..60].to_vec(), "cut off"),
        (DESCRIPTION.into(), b"P5 100000 100000 255\n".to_vec(), "limit is 40000000"),
        (DESCRIPTION.into(), b"BM".to_vec(), "neither PGM nor PNG"),
        (DESCRIPTION.replace("0.1\n", "50\n"), pgm(), "resolution"),
        (DESCRIPTION.replace("10.0", "1e300"), pgm(), "origin"),
        (DESCRIPTION.replace("negate: 0", "negate: 1"), pgm(), "no free cell"),
        (DESCRIPTION.replace("map.img", "gone.pgm"), pgm(), "gone.pgm"),
    ];
    for (description, image, cause) in cases {
        let error = Config::default().load_map(write(folder.path(), &description, &image)).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(cause), "{error}");
    }
    let driven = Config::from_yaml("outline: driven").unwrap().load_map(write(folder.path(), DESCRIPTION, &pgm()));
    assert!(driven.unwrap_err().to_string().contains("walls"));
}
