//! The features that a reader has found, and what the file says of their coordinates.

use super::feature::{Feature, Shape};
use super::notes::Notes;
use super::own::{Own, angle};
use crate::io::earth::{Datum, Projection};
use crate::io::files::invalid;
use crate::io::formats::marks::{Label, Marker, Marks, Role};
use crate::io::formats::source::Units;
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Field, Point};

/// Counts also what is passed over, so that no file is an endless list of nothing.
const MOST_FEATURES: usize = 50_000;
const MOST_SYSTEMS: usize = 20;

/// A coordinate system as a file states it.
#[derive(PartialEq)]
pub(crate) struct Statement {
    pub text: String,
    /// The format gives the axes in the registry's order, as GML does.
    pub obeys_registry: bool,
}

/// It refuses to grow past a field's limits.
#[derive(Default)]
pub(crate) struct Draft {
    pub features: Vec<Feature>,
    /// What the format says, if it says.
    pub units: Option<Units>,
    pub systems: Vec<Statement>,
    /// The origin that the file names.
    pub datum: Option<Datum>,
    /// That of the program that wrote the file.
    pub projection: Projection,
    /// What to say if the projection is left to a sign that other programs give too.
    pub doubt: Option<&'static str>,
    pub notes: Notes,
    pub marker: Marker,
    /// The elements of all XML that has been read for it.
    pub elements: usize,
    /// The names of the maps that are read from an archive, which may link to each other.
    pub packed: Vec<String>,
    /// The system of the features that are added from now on.
    system: Option<usize>,
    seen: usize,
    rings: usize,
    vertices: usize,
}

impl Draft {
    pub fn new(marks: &Marks) -> Self {
        Self { marker: Marker::new(marks), ..Self::default() }
    }

    /// Counts a vertex, given as two coordinates or more.
    pub fn vertex(&mut self, coordinates: &[f64]) -> Result<Point> {
        self.vertices += 1;
        Field::refuse_past_limits(self.rings, self.vertices)?;
        match *coordinates {
            [x, y] => Ok(Point::new(x, y)),
            [x, y, _] | [x, y, _, _] => {
                self.notes.warn("dropped the third coordinate: the plan is for level ground");
                Ok(Point::new(x, y))
            }
            [_] => Err(invalid("a vertex has only one coordinate")),
            _ => Err(invalid(format!("a vertex has {} coordinates, not 2 or 3", coordinates.len()))),
        }
    }

    /// Counts a ring.
    pub fn ring(&mut self, points: Vec<Point>) -> Result<Vec<Point>> {
        self.rings += 1;
        Field::refuse_past_limits(self.rings, self.vertices).map(|()| points)
    }

    /// Counts a ring of a format whose rings end where they begin.
    pub fn closed_ring(&mut self, points: Vec<Point>) -> Result<Vec<Point>> {
        if points.first() != points.last() {
            self.notes.warn("closed an open ring by joining its last vertex to its first");
        }
        self.ring(points)
    }

    /// A feature with no shapes yet, with the role and the settings that its label gives it.
    pub fn describe(&mut self, label: &Label, place: impl Into<String>) -> Result<Feature> {
        self.describe_as(label.role(), label, place)
    }

    /// The same where the format gives the role. The owner's marks still win, except over what is no area at all.
    pub fn describe_as(&mut self, role: Role, label: &Label, place: impl Into<String>) -> Result<Feature> {
        self.count_feature()?;
        let role = if role == Role::Result { role } else { self.marker.role(label).unwrap_or(role) };
        let mut feature = Feature::new(role, &label.name, place);
        feature.stated_type = label.stated_type().chars().take(200).collect();
        let (what, properties) = (feature.label(), label.properties);
        match role {
            Role::Skipped(_) | Role::Result => {}
            Role::Dock(_) => {
                feature.own.heading = angle(properties, "heading", &what, &mut self.notes)?;
                if feature.own.heading.is_none() && !properties.get("rotation").is_null() {
                    self.notes.warn("passed over the dock's `rotation`; give its heading with --start X,Y,YAW");
                }
            }
            _ => feature.own = Own::read(properties, !feature.stated_type.is_empty(), &what, &mut self.notes)?,
        }
        Ok(feature)
    }

    pub fn count_feature(&mut self) -> Result<()> {
        self.expect_features(1).map(|()| self.seen += 1)
    }

    /// Refuses this many more features at once, before any of them is worked on.
    pub fn expect_features(&self, count: usize) -> Result<()> {
        if self.seen + count > MOST_FEATURES {
            let message = format!("the map has more than {MOST_FEATURES} features, which is the limit");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(())
    }

    pub fn add(&mut self, mut feature: Feature) {
        feature.shapes.retain(|shape| match shape {
            Shape::Polygon(rings) => !rings.is_empty(),
            Shape::Line(points) => !points.is_empty(),
            Shape::Point(_) => true,
        });
        match feature.role {
            Role::Result => {}
            Role::Skipped(why) => self.notes.list(why, &feature.label()),
            Role::Stated(_) | Role::Guessed(_) | Role::Lawn | Role::Wall if feature.shapes.is_empty() => {
                self.notes.list("passed over areas that have no geometry", &feature.label());
            }
            _ if feature.shapes.is_empty() => {}
            _ => self.features.push(Feature { system: self.system, ..feature }),
        }
    }

    /// States the coordinate system of the features that follow: a name such as `EPSG:4326`, or WKT. It is resolved
    /// only if the settings do not say what the units are.
    pub fn state_system(&mut self, text: &str, obeys_registry: bool) -> Result<()> {
        let statement = Statement { text: text.trim().into(), obeys_registry };
        self.system = match statement.text.to_lowercase().as_str() {
            // PostGIS's words for none.
            "" | "srid=0" | "srid=-1" => None,
            // Nav2's coverage server names the frame.
            "map" => {
                self.units = Some(Units::Metres);
                None
            }
            _ => Some(self.systems.iter().position(|known| *known == statement).unwrap_or(self.systems.len())),
        };
        if self.system == Some(MOST_SYSTEMS) {
            return Err(invalid(format!("the map states more than {MOST_SYSTEMS} coordinate systems")));
        } else if self.system == Some(self.systems.len()) {
            self.systems.push(statement);
        }
        Ok(())
    }

    /// The points by which the map is placed on earth: those of its polygons, or else of its lines, or else its
    /// points.
    pub fn outline_points(&self) -> impl Iterator<Item = &Point> {
        let shapes = || self.features.iter().flat_map(|feature| &feature.shapes);
        let has_polygons = self.has_polygons();
        let has_lines = shapes().any(|shape| matches!(shape, Shape::Line(_)));
        let counts = move |shape: &&Shape| match shape {
            Shape::Polygon(_) => true,
            Shape::Line(_) => !has_polygons,
            Shape::Point(_) => !has_polygons && !has_lines,
        };
        shapes().filter(counts).flat_map(Shape::points)
    }

    pub fn has_polygons(&self) -> bool {
        self.features.iter().flat_map(|feature| &feature.shapes).any(Shape::is_polygon)
    }
}
