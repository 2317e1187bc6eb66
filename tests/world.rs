//! The SDF world, read back as XML.

use lmp_planner::sim::world;
use lmp_planner::{Area, AreaKind, Body, ErrorKind, Field, Mower, Outline, Place, Settings};
use quick_xml::Reader;
use quick_xml::events::Event;

fn square(x: f64, y: f64, side: f64) -> [(f64, f64); 4] {
    [(x, y), (x + side, y), (x + side, y + side), (x, y + side)]
}

/// A lawn of 4 x 4 m with an obstacle in its middle.
fn garden() -> Field {
    Field::new([Area::new(AreaKind::Mow, square(0.0, 0.0, 4.0)), Area::new(AreaKind::KeepOut, square(1.5, 1.5, 1.0))])
}

fn mower() -> Mower {
    Mower::new(0.2, Body::Disc(0.2))
}

/// The x, y and yaw of each element whose opening tag begins with `tag`.
fn poses(world: &str, tag: &str) -> Vec<[f64; 3]> {
    let pose = |element: &str| {
        let text = element.split_once("<pose>").unwrap().1.split_once('<').unwrap().0;
        let numbers: Vec<f64> = text.split(' ').map(|number| number.parse().unwrap()).collect();
        [numbers[0], numbers[1], numbers[5]]
    };
    world.split(tag).skip(1).map(pose).collect()
}

fn walls(world: &str) -> Vec<[f64; 3]> {
    poses(world, r#"<collision name="wall "#)
}

fn start(world: &str) -> [f64; 3] {
    poses(world, r#"<model name="mower""#)[0]
}

fn westmost_wall(world: &str) -> f64 {
    walls(world).iter().map(|pose| pose[0]).fold(f64::INFINITY, f64::min)
}

#[test]
fn walls_surround_the_lawn_and_the_obstacle_and_the_mower_stands_between_them() {
    let world = world(&garden(), &mower(), &Settings::default()).unwrap();
    assert_eq!(walls(&world).len(), 8);
    let [x, y, _] = start(&world);
    assert!((0.7..1.8).contains(&(x - 2.0).abs().max((y - 2.0).abs())), "the mower is at ({x}, {y})");
}

#[test]
fn no_wall_parts_a_lawn_from_its_path() {
    let field = Field::new([
        Area::new(AreaKind::Mow, square(0.0, 0.0, 4.0)),
        Area::new(AreaKind::Drive, square(3.0, 0.0, 4.0)),
    ]);
    assert_eq!(walls(&world(&field, &mower(), &Settings::default()).unwrap()).len(), 4);
}

#[test]
fn the_start_setting_wins_over_the_dock() {
    let (mut field, mut settings) = (garden(), Settings::default());
    field.dock = Some(Place::new(0.5, 0.5, Some(1.0)));
    assert_eq!(start(&world(&field, &mower(), &settings).unwrap()), [0.5, 0.5, 1.0]);
    settings.start = Some(Place::new(3.5, 0.5, None));
    assert_eq!(start(&world(&field, &mower(), &settings).unwrap()), [3.5, 0.5, 0.0]);
}

#[test]
fn a_dock_on_the_boundary_gets_a_bay() {
    let mut field = garden();
    field.dock = Some(Place::new(0.0, 1.0, None));
    assert!(westmost_wall(&world(&field, &mower(), &Settings::default()).unwrap()) < -0.2);
}

#[test]
fn walls_stand_back_from_a_driven_outline_by_the_body() {
    let mut settings = Settings::default();
    settings.outline = Outline::Driven;
    assert!((-0.25..-0.2).contains(&westmost_wall(&world(&garden(), &mower(), &settings).unwrap())));
}

#[test]
fn a_free_mower_has_no_walls() {
    assert!(walls(&world(&garden(), &Mower::new(0.2, Body::Free), &Settings::default()).unwrap()).is_empty());
}

#[test]
fn a_mower_too_large_for_the_lawn_is_refused() {
    let error = world(&garden(), &Mower::new(0.2, Body::Disc(3.0)), &Settings::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoRoom);
}

#[test]
fn names_stay_text() {
    let count_elements = |name: &str| {
        let field = Field::new([Area::new(AreaKind::Mow, square(0.0, 0.0, 4.0)).named(name)]);
        let world = world(&field, &mower(), &Settings::default()).unwrap();
        assert!(world.contains("Gärtchen") && !world.contains("a::b") && !world.contains('\0'));
        let mut reader = Reader::from_str(&world);
        std::iter::from_fn(|| Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof)).count()
    };
    assert_eq!(count_elements("Gärtchen\"><plugin filename='x'/> --> & a::b \0"), count_elements("Gärtchen"));
}
