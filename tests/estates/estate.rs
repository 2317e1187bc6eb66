//! Whole estates, as proptest makes them up.

use std::f64::consts::PI;

use lmp_planner::{Area, AreaKind, Body, Field, Mower, Outline, Place, Point, Settings};
use proptest::option::weighted;
use proptest::prelude::*;

pub const WIDTH: f64 = 0.3;

#[derive(Clone, Debug)]
pub struct Lawn {
    width: f64,
    height: f64,
    /// How much higher its far corner is.
    slant: f64,
    /// The place of a keep-out as shares of the lawn, and its size. It may overhang the edge.
    keep_out: Option<(f64, f64, f64)>,
}

/// A path from one lawn to the next.
#[derive(Clone, Debug)]
pub struct Walk {
    length: f64,
    width: f64,
    /// How far it reaches into each lawn. A negative one misses.
    reach: f64,
    /// The width of a strip of grass along it.
    verge: Option<f64>,
}

/// A dock at the first lawn's near side.
#[derive(Clone, Debug)]
pub struct Dock {
    along: f64,
    /// Negative outside.
    depth: f64,
    yaw: f64,
}

#[derive(Clone, Debug)]
pub struct Estate {
    first: Lawn,
    others: Vec<(Walk, Lawn)>,
    dock: Option<Dock>,
    /// By how much the whole map is turned.
    bearing: f64,
    body: Body,
    cutter_offset: (f64, f64),
    is_driven: bool,
    allow_reverse: bool,
    tracking_error: f64,
    /// Whether the search runs, or only the first plan is made.
    is_searched: bool,
}

fn lawn() -> impl Strategy<Value = Lawn> {
    let keep_out = weighted(0.4, (0.1..1.0, 0.45..1.0, 0.1..0.8));
    (2.6..5.0, 2.8..4.5, prop_oneof![Just(0.0), 0.0..1.5], keep_out).prop_map(|(width, height, slant, keep_out)| Lawn {
        width,
        height,
        slant,
        keep_out,
    })
}

fn walk() -> impl Strategy<Value = Walk> {
    let reach = prop_oneof![4 => 0.1..0.6, 3 => Just(0.0), 1 => -0.005..0.005, 1 => -0.03..0.0];
    (0.5..4.0, 0.5..1.6, reach, weighted(0.3, 0.05..0.6)).prop_map(|(length, width, reach, verge)| Walk {
        length,
        width,
        reach,
        verge,
    })
}

fn body() -> impl Strategy<Value = Body> {
    let footprint = (0.25..0.5, 0.1..0.2, 0.16..0.24).prop_map(|(nose, tail, side): (f64, f64, f64)| {
        Body::Footprint([(nose, side), (-tail, side), (-tail, -side), (nose, -side)].map(Point::from).to_vec())
    });
    prop_oneof![(0.15..0.35).prop_map(Body::Disc), footprint]
}

pub fn estate() -> impl Strategy<Value = Estate> {
    let dock = (0.15..0.85, -0.6..0.9, prop_oneof![Just(-PI / 2.0), Just(PI / 2.0), Just(0.0), -PI..PI])
        .prop_map(|(along, depth, yaw)| Dock { along, depth, yaw });
    let map =
        (lawn(), prop::collection::vec((walk(), lawn()), 0..3), weighted(0.7, dock), prop_oneof![Just(0.0), -PI..PI]);
    let offset = prop_oneof![3 => Just((0.0, 0.0)), 1 => (0.0..0.2, -0.08..0.08)];
    let error = prop_oneof![2 => Just(0.0), 1 => 0.005..0.04];
    let robot = (body(), offset, prop::bool::weighted(0.3), any::<bool>(), error, prop::bool::weighted(0.01));
    (map, robot).prop_map(|((first, others, dock, bearing), robot)| {
        let (body, cutter_offset, is_driven, allow_reverse, tracking_error, is_searched) = robot;
        Estate {
            first,
            others,
            dock,
            bearing,
            body,
            cutter_offset,
            is_driven,
            allow_reverse,
            tracking_error,
            is_searched,
        }
    })
}

impl Estate {
    /// A speck of its verge lies under an arc of the offset cutter that ends over the path.
    pub fn with_a_turn_onto_a_path() -> Self {
        let lawn = |width, height, slant, keep_out| Lawn { width, height, slant, keep_out };
        let walk = |length, width, reach, verge| Walk { length, width, reach, verge };
        Self {
            first: lawn(3.431, 3.028, 0.0, None),
            others: vec![
                (walk(0.543, 0.66, 0.002, None), lawn(3.889, 3.373, 0.547, Some((0.626, 0.816, 0.38)))),
                (walk(1.063, 0.976, 0.0, Some(0.129)), lawn(3.38, 3.845, 1.217, Some((0.465, 0.667, 0.387)))),
            ],
            dock: None,
            bearing: -0.729,
            body: Body::Disc(0.171),
            cutter_offset: (0.082, -0.033),
            is_driven: false,
            allow_reverse: false,
            tracking_error: 0.0,
            is_searched: false,
        }
    }

    pub fn field(&self) -> Field {
        let (mut areas, mut x) = (Vec::new(), 0.0);
        self.add_lawn(&mut areas, &self.first, &mut x);
        for (walk, lawn) in &self.others {
            let (from, to, near) = (x - walk.reach, x + walk.length + walk.reach, 0.7);
            areas.push(self.block(AreaKind::Drive, from, near, to, near + walk.width));
            areas.extend(
                walk.verge.map(|verge| self.block(AreaKind::Mow, x + 0.1, near - verge, x + walk.length - 0.1, near)),
            );
            x += walk.length;
            self.add_lawn(&mut areas, lawn, &mut x);
        }
        let mut field = Field::new(areas);
        field.dock = self.dock.as_ref().map(|dock| {
            let (x, y) = self.turned((dock.along * self.first.width, dock.depth));
            Place::new(x, y, Some(dock.yaw + self.bearing))
        });
        field
    }

    pub fn mower(&self) -> Mower {
        let mut mower = Mower::new(WIDTH, self.body.clone());
        mower.cutter_offset = self.cutter_offset.into();
        mower
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.outline = if self.is_driven { Outline::Driven } else { Outline::Edge };
        settings.allow_reverse = self.allow_reverse;
        settings.tracking_error = self.tracking_error;
        settings.time_limit = (!self.is_searched).then_some(1e-9);
        settings
    }

    /// The length of its paths.
    pub fn walks(&self) -> f64 {
        self.others.iter().map(|(walk, _)| walk.length).sum()
    }

    /// Whether nothing can keep a mower from any of its lawns.
    pub fn is_surely_connected(&self) -> bool {
        let is_open = |(walk, lawn): &(Walk, Lawn)| walk.reach >= 0.0 && walk.width > 1.3 && lawn.keep_out.is_none();
        self.others.iter().all(is_open) && self.first.keep_out.is_none() && self.dock.is_none()
    }

    fn add_lawn(&self, areas: &mut Vec<Area>, lawn: &Lawn, x: &mut f64) {
        let (from, to) = (*x, *x + lawn.width);
        let corners = [(from, 0.0), (to, 0.0), (to, lawn.height + lawn.slant), (from, lawn.height)];
        areas.push(Area::new(AreaKind::Mow, corners.map(|corner| self.turned(corner))));
        areas.extend(lawn.keep_out.map(|(across, up, size)| {
            let (x, y) = (from + across * lawn.width, up * lawn.height);
            self.block(AreaKind::KeepOut, x - size / 2.0, y, x + size / 2.0, y + size)
        }));
        *x = to;
    }

    fn block(&self, kind: AreaKind, left: f64, bottom: f64, right: f64, top: f64) -> Area {
        Area::new(kind, [(left, bottom), (right, bottom), (right, top), (left, top)].map(|corner| self.turned(corner)))
    }

    fn turned(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let (sin, cos) = self.bearing.sin_cos();
        (cos * x - sin * y, sin * x + cos * y)
    }
}
