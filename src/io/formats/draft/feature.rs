//! One thing in a map file, before it is known what becomes of it.

use super::own::Own;
use crate::Point;
use crate::io::formats::marks::Role;
use crate::model::text::{printable, quoted};

const LONGEST_NAME: usize = 200;

#[derive(Clone)]
pub(crate) enum Shape {
    /// The outline, then the holes.
    Polygon(Vec<Vec<Point>>),
    Line(Vec<Point>),
    Point(Point),
}

impl Shape {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        let (rings, line) = match self {
            Self::Polygon(rings) => (&rings[..], &[][..]),
            Self::Line(points) => (&[][..], &points[..]),
            Self::Point(point) => (&[][..], std::slice::from_ref(point)),
        };
        rings.iter().flatten().chain(line)
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        let (rings, line) = match self {
            Self::Polygon(rings) => (&mut rings[..], &mut [][..]),
            Self::Line(points) => (&mut [][..], &mut points[..]),
            Self::Point(point) => (&mut [][..], std::slice::from_mut(point)),
        };
        rings.iter_mut().flatten().chain(line)
    }

    pub fn is_polygon(&self) -> bool {
        matches!(self, Self::Polygon(_))
    }
}

#[derive(Clone)]
pub(crate) struct Feature {
    /// May be empty.
    pub name: String,
    /// Where the file has it, such as `feature 3`.
    pub place: String,
    pub role: Role,
    /// The kind that a mower's program would read. Empty if there is none.
    pub stated_type: String,
    pub shapes: Vec<Shape>,
    pub own: Own,
    /// Which of the draft's coordinate systems its points are in.
    pub system: Option<usize>,
}

impl Feature {
    pub fn new(role: Role, name: &str, place: impl Into<String>) -> Self {
        let name = name.trim().chars().take(LONGEST_NAME).map(printable).collect();
        let (stated_type, shapes, own) = Default::default();
        Self { name, place: place.into(), role, stated_type, shapes, own, system: None }
    }

    #[must_use]
    pub fn with(mut self, shape: Shape) -> Self {
        self.shapes.push(shape);
        self
    }

    /// What messages call it.
    pub fn label(&self) -> String {
        if self.name.is_empty() { self.place.clone() } else { quoted(&self.name) }
    }
}
