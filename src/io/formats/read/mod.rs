//! One reader for each map format. All of them fill a [`Draft`].

mod geojson;
mod gml;
mod kml;
mod openmower;
mod poly;
mod wkt;
mod xml;

use geo::{BoundingRect, Contains, Polygon};

use super::tree::Tree;
use super::{MapFormat, Units, invalid, printable, quoted};
use crate::model::error::Result;
use crate::model::settings::MOST_EDGE_LAPS;
use crate::{Area, AreaKind, Field, Point};

const LONGEST_NAME: usize = 200;
const MOST_WARNINGS: usize = 20;
/// A map with more areas than this was not drawn by an owner, and is not searched for unmarked obstacles.
const MOST_DRAWN_AREAS: usize = 100;
const KNOWN_FORMATS: &str = "the formats are WKT, GeoJSON, KML, GML, OpenMower's map.json and .poly";

/// A dock in the file's own coordinates.
pub(super) struct Dock {
    pub position: Point,
    /// Radians, anticlockwise from east.
    pub heading: Option<f64>,
    /// Or two points in the direction of its heading.
    pub along: Option<[Point; 2]>,
}

/// A map in the file's own coordinates. It refuses to grow past a field's limits.
#[derive(Default)]
pub(super) struct Draft {
    pub areas: Vec<Area>,
    pub dock: Option<Dock>,
    /// What the format or the file says, if it says.
    pub units: Option<Units>,
    pub warnings: Vec<String>,
    rings: usize,
    vertices: usize,
}

/// Reads a map in whichever format `text` has.
pub(super) fn any(text: &str) -> Result<(MapFormat, Draft)> {
    let mut draft = Draft::default();
    let first_line =
        text.trim_ascii_start().lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let format = match first_line {
        None => return Err(invalid("the file is empty")),
        Some(line) if line.starts_with(['{', '[']) => json(&Tree::from_json(text)?, &mut draft)?,
        Some(line) if line.starts_with('<') => {
            let root = xml::Element::parse(text)?;
            if kml::recognises(&root) {
                kml::read(&root, &mut draft).map(|()| MapFormat::Kml)?
            } else {
                gml::read(&root, &mut draft).map(|()| MapFormat::Gml)?
            }
        }
        Some(line) if wkt::recognises(line) => wkt::read(text, &mut draft).map(|()| MapFormat::Wkt)?,
        Some(line) if poly::recognises(line) => poly::read(text, &mut draft).map(|()| MapFormat::Poly)?,
        Some(line) => return Err(invalid(format!("no map format begins with {}; {KNOWN_FORMATS}", quoted(line)))),
    };
    if format != MapFormat::OpenMower {
        draft.warn_of_unmarked_obstacles();
    }
    Ok((format, draft))
}

fn json(root: &Tree, draft: &mut Draft) -> Result<MapFormat> {
    if openmower::recognises(root) {
        openmower::read(root, draft).map(|()| MapFormat::OpenMower)
    } else if geojson::recognises(root) {
        geojson::read(root, draft).map(|()| MapFormat::GeoJson)
    } else if root.get("waypoints").is_null() {
        Err(invalid(format!("this JSON has no `type`, `areas` or `WorkingArea`, so it is no map; {KNOWN_FORMATS}")))
    } else {
        Err(invalid("this is a plan, not a map"))
    }
}

impl Draft {
    /// Counts a vertex, given as two coordinates or more.
    fn vertex(&mut self, coordinates: &[f64]) -> Result<Point> {
        self.vertices += 1;
        Field::refuse_past_limits(self.rings, self.vertices)?;
        match *coordinates {
            [x, y] => Ok(Point::new(x, y)),
            [x, y, _] | [x, y, _, _] => {
                self.warn("dropped the third coordinate: the plan is for level ground");
                Ok(Point::new(x, y))
            }
            [_] => Err(invalid("a vertex has only one coordinate")),
            _ => Err(invalid(format!("a vertex has {} coordinates, not 2 or 3", coordinates.len()))),
        }
    }

    /// Counts a ring.
    fn ring(&mut self, points: Vec<Point>) -> Result<Vec<Point>> {
        self.rings += 1;
        Field::refuse_past_limits(self.rings, self.vertices).map(|()| points)
    }

    /// Counts a ring of a format whose rings end where they begin.
    fn closed_ring(&mut self, points: Vec<Point>) -> Result<Vec<Point>> {
        if points.first() != points.last() {
            self.warn("closed an open ring by joining its last vertex to its first");
        }
        self.ring(points)
    }

    /// Adds an area, given as its outline and then its holes.
    fn area(&mut self, kind: AreaKind, name: &str, rings: Vec<Vec<Point>>) {
        let mut rings = rings.into_iter();
        if let Some(outline) = rings.next() {
            let name = name.trim().chars().take(LONGEST_NAME).map(printable).collect();
            self.areas.push(Area { name, holes: rings.collect(), ..Area::new(kind, outline) });
        }
    }

    /// Gives the areas from index `first` on the `angle` and `outline_count` of OpenMower's `properties`.
    fn own_settings(&mut self, first: usize, properties: &Tree) -> Result<()> {
        let optional = |key| if properties.get(key).is_null() { Ok(None) } else { finite(properties, key).map(Some) };
        let (lane_angle, laps) = (optional("angle")?, optional("outline_count")?);
        if laps == Some(0.0) {
            self.warn("an area's outline_count is 0, but edges are always cut: the edge_laps setting holds there");
        }
        if let Some(laps) = laps.filter(|laps| laps.fract() != 0.0 || *laps > MOST_EDGE_LAPS.into()) {
            return Err(invalid(format!(
                "outline_count is {laps}, but it must be a whole number up to {MOST_EDGE_LAPS}"
            )));
        }
        for area in &mut self.areas[first..] {
            area.lane_angle = lane_angle;
            // A negative count stands for none of its own.
            area.edge_laps = laps.filter(|laps| *laps > 0.0).map(|laps| laps as u32);
        }
        Ok(())
    }

    fn add_dock(&mut self, dock: Dock) {
        if self.dock.is_some() {
            self.warn("the map has several docks: the first is used; choose another place with --start");
        }
        self.dock.get_or_insert(dock);
    }

    /// Takes the units from the name of a coordinate system, such as `EPSG:4326`.
    fn reference_system(&mut self, name: &str) -> Result<()> {
        let code = name.rsplit([':', '#', '/', '=']).next().unwrap_or_default().trim().to_lowercase();
        match code.as_str() {
            "4326" | "4258" | "4979" | "crs84" => self.units = Some(Units::Degrees),
            "map" => self.units = Some(Units::Metres),
            "3857" | "900913" | "102100" => {
                return Err(invalid("Web Mercator's units are not metres on the ground; export the map in EPSG:4326"));
            }
            _ => {}
        }
        Ok(())
    }

    fn warn(&mut self, warning: &str) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.iter().any(|given| given == warning) {
            self.warnings.push(warning.into());
        }
    }

    /// Drawing programs make holes hard to draw, so people draw a flower bed as one more polygon.
    fn warn_of_unmarked_obstacles(&mut self) {
        if !(2..=MOST_DRAWN_AREAS).contains(&self.areas.len()) {
            return;
        }
        let ring = |points: &Vec<Point>| points.iter().map(|point| point.coord()).collect();
        let mown = self.areas.iter().enumerate().filter(|(_, area)| area.kind == AreaKind::Mow);
        let lawns: Vec<(String, Polygon)> = mown
            .map(|(index, area)| {
                (area.ring_label(index, 0), Polygon::new(ring(&area.outline), area.holes.iter().map(ring).collect()))
            })
            .collect();
        let surrounds = |outer: &Polygon, inner: &Polygon| {
            let boxes = outer.bounding_rect().zip(inner.bounding_rect());
            let mut sample = inner.exterior().coords().step_by(inner.exterior().0.len() / 8 + 1);
            boxes.is_some_and(|(a, b)| a != b && a.contains(&b)) && sample.all(|corner| outer.contains(corner))
        };
        for (name, inner) in &lawns {
            if let Some((around, _)) = lawns.iter().find(|(_, outer)| surrounds(outer, inner)) {
                self.warn(&format!("{name} lies inside {around} and is mown too; if it is an obstacle, name it `obstacle` or make it a hole"));
            }
        }
    }
}

/// The finite number under `key`.
fn finite(tree: &Tree, key: &str) -> Result<f64> {
    let number = tree.get(key).number().filter(|number| number.is_finite());
    number.ok_or_else(|| invalid(format!("`{key}` is missing, NaN or otherwise not a finite number")))
}

/// A name or a type in lower case, with nothing but its letters: `Keep-out 2` is `keepout`.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// Whether a name or a type marks a keep-out.
fn says_keep_out(name: &str) -> bool {
    matches!(letters(name).as_str(), "obstacle" | "exclusion" | "keepout")
}
