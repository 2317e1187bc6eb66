//! The input: areas to mow, to avoid and to drive over, and the dock.

use serde::{Deserialize, Serialize};

/// A position in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// East, or forward in the robot's frame.
    pub x: f64,
    /// North, or left in the robot's frame.
    pub y: f64,
}

impl Point {
    /// The point at `x`, `y`.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(crate) fn coord(self) -> geo::Coord {
        geo::Coord { x: self.x, y: self.y }
    }

    pub(crate) fn at(coord: geo::Coord) -> Self {
        Self::new(coord.x, coord.y)
    }
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

/// Where the robot's base stands, and which way it faces if that is known.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    /// The position of the base.
    pub position: Point,
    /// Radians, anticlockwise from the x axis.
    pub yaw: Option<f64>,
}

impl Place {
    /// The place at `x`, `y`.
    pub const fn new(x: f64, y: f64, yaw: Option<f64>) -> Self {
        Self { position: Point::new(x, y), yaw }
    }
}

/// What the mower does with an [`Area`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AreaKind {
    /// Cut it.
    Mow,
    /// Never touch it. It wins over every area that it overlaps.
    KeepOut,
    /// Drive over it with the blade off.
    Drive,
}

/// One outlined part of a [`Field`]. Rings may be open or closed and wind either way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Area {
    /// What messages call it. May be empty.
    pub name: String,
    /// What the mower does with it.
    pub kind: AreaKind,
    /// The outer ring.
    pub outline: Vec<Point>,
    /// Obstacles inside the outline.
    pub holes: Vec<Vec<Point>>,
    /// This area's own lane direction in radians, in place of the one in the settings.
    pub lane_angle: Option<f64>,
    /// This area's own number of edge laps, in place of the one in the settings.
    pub edge_laps: Option<u32>,
    /// This area's own pattern, in place of the one in the settings.
    pub pattern: Option<Pattern>,
    /// The distance kept from this area's outline, in place of the boundary margin, or of the obstacle margin for a
    /// keep-out. Where it is negative the mower may overhang.
    pub margin: Option<f64>,
    /// Areas with a lower number are mown first, and those with none last, unless the settings name the areas.
    pub mowing_order: Option<u32>,
}

/// How a lawn is filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Pattern {
    /// Straight lanes inside the laps.
    #[default]
    Lanes,
    /// Laps, one inside the other, until nothing is left.
    Rings,
}

/// A recorded line between lawns. The base follows it as it is, in either direction and with the blade off.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Way {
    /// What messages call it. May be empty.
    pub name: String,
    /// Where the base went.
    pub points: Vec<Point>,
}

impl Way {
    /// The way through `points`.
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self { name: name.into(), points: points.into_iter().map(Into::into).collect() }
    }

    /// Its name, or its place in the field's list if it has none.
    pub(crate) fn label(&self, index: usize) -> String {
        if self.name.is_empty() {
            format!("way {}", index + 1)
        } else {
            format!("way {}", super::text::quoted(&self.name))
        }
    }
}

impl Area {
    /// An unnamed area with no holes.
    pub fn new(kind: AreaKind, outline: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let outline = outline.into_iter().map(Into::into).collect();
        Self {
            name: String::new(),
            kind,
            outline,
            holes: Vec::new(),
            lane_angle: None,
            edge_laps: None,
            pattern: None,
            margin: None,
            mowing_order: None,
        }
    }

    /// The same area with a name.
    #[must_use]
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// The same area with one more hole.
    #[must_use]
    pub fn with_hole(mut self, ring: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        self.holes.push(ring.into_iter().map(Into::into).collect());
        self
    }
}

/// A garden, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The areas, in any order. They may overlap.
    pub areas: Vec<Area>,
    /// The base's pose in the dock. Tours begin and end there, unless the settings name a start.
    pub dock: Option<Place>,
    /// The base's recorded way from the field to the dock, which is driven as it is. May be empty.
    pub dock_way: Vec<Point>,
    /// Recorded lines between lawns.
    pub ways: Vec<Way>,
}

impl Field {
    /// A field with no dock.
    pub fn new(areas: impl IntoIterator<Item = Area>) -> Self {
        Self { areas: areas.into_iter().collect(), ..Self::default() }
    }
}
