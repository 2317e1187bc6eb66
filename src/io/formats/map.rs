//! A map file as a field in local metres.

use std::fmt;
use std::path::Path;

use geo::{BoundingRect, LineString, Rect};

use super::files::{self, Decoded, GUESSED_CODE_PAGE};
use super::read::{self, Dock, Draft};
use super::{Datum, invalid};
use crate::geometry::{Vector, xy};
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Area, Field, Place, Point};

const MOST_BYTES: u64 = 64 << 20;
/// Coordinates are not taken for degrees if the field would be wider than this many metres.
const LARGEST_LIKELY_FIELD: f64 = 25_000.0;
/// Coordinates that suit degrees are not taken for metres if the field would be narrower than this.
const SMALLEST_LIKELY_FIELD: f64 = 0.05;
/// Out to this many metres from the datum, the projection is right to 1 cm in 2 km.
const FARTHEST_FROM_DATUM: f64 = 30_000.0;
const METRES_A_DEGREE: f64 = 111_200.0;

/// The kind of file that a map came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFormat {
    /// Well-known text.
    Wkt,
    /// The paper's instances, a ring a line. Their unit is the cut width.
    Poly,
    /// GeoJSON: plain, or from OpenMowerNext, open_mower_geojson, MowgliNext or CaSSAndRA.
    GeoJson,
    /// OpenMower's `map.json`, in its present or its older form.
    OpenMower,
    /// Google Earth's KML.
    Kml,
    /// GML, as Fields2Cover writes it.
    Gml,
}

impl fmt::Display for MapFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wkt => "WKT",
            Self::Poly => ".poly",
            Self::GeoJson => "GeoJSON",
            Self::OpenMower => "OpenMower",
            Self::Kml => "KML",
            Self::Gml => "GML",
        })
    }
}

/// What a map's coordinates are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Metres east and north.
    Metres,
    /// Longitude and latitude.
    Degrees,
}

/// How a map file is read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MapOptions {
    /// Default: decided by the format and the field's size.
    pub units: Option<Units>,
    /// The local frame's origin. Default: the middle of a map in degrees.
    pub datum: Option<Datum>,
}

/// A field, with what is known of the file that it came from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    /// The areas and the dock, in local metres.
    pub field: Field,
    /// The file's format, if there was a file.
    pub format: Option<MapFormat>,
    /// What the file's coordinates were taken for.
    pub units: Units,
    /// Where on earth the origin is, if that is known.
    pub datum: Option<Datum>,
    /// What reading changed, assumed or passed over.
    pub warnings: Vec<String>,
}

impl From<Field> for Map {
    fn from(field: Field) -> Self {
        Self { field, format: None, units: Units::Metres, datum: None, warnings: Vec::new() }
    }
}

impl Map {
    /// Reads a map file. Its content decides its format, not its name.
    pub fn load(path: impl AsRef<Path>, options: &MapOptions) -> Result<Self> {
        files::read_with(path.as_ref(), MOST_BYTES, |bytes| Self::parse(bytes, options))
    }

    /// Reads the content of a map file.
    pub fn parse(bytes: &[u8], options: &MapOptions) -> Result<Self> {
        let Decoded { text, is_guessed } = files::decode(bytes, MOST_BYTES)?;
        let mut map = Self::from_text(&text, options).map_err(|error| match error.kind() {
            kind @ ErrorKind::InvalidFile if is_guessed => Error::new(kind, format!("{error} ({GUESSED_CODE_PAGE})")),
            _ => error,
        })?;
        map.warnings.extend(is_guessed.then(|| GUESSED_CODE_PAGE.into()));
        Ok(map)
    }

    fn from_text(text: &str, options: &MapOptions) -> Result<Self> {
        let (format, Draft { mut areas, mut dock, units: stated, mut warnings, .. }) = read::any(text)?;
        if points(&areas).next().is_none() {
            let why: String = warnings.iter().map(|warning| format!("; {warning}")).collect();
            return Err(Error::new(ErrorKind::InvalidField, format!("the map is empty: it has no polygon{why}")));
        }
        let on_earth = bounds_in_degrees(&areas);
        let units = match options.units.or(stated) {
            Some(units) => units,
            None => guess_units(&areas, on_earth)?,
        };
        let mut datum = options.datum;
        if units == Units::Degrees {
            let origin = *datum.insert(choose_datum(on_earth, options.datum)?);
            project(&mut areas, dock.as_mut(), origin);
            if options.units.or(stated).is_none() {
                warnings.push(
                    "took the coordinates for longitude and latitude; if they are metres, give --units metres".into(),
                );
            }
        }
        let field = Field { areas, dock: dock.map(place), ..Field::default() };
        field.validate()?;
        Ok(Self { field, format: Some(format), units, datum, warnings })
    }
}

fn points(areas: &[Area]) -> impl Iterator<Item = &Point> {
    areas.iter().flat_map(Area::rings).flatten()
}

/// The box around the areas, unless a coordinate cannot be degrees. It may reach past the antimeridian.
fn bounds_in_degrees(areas: &[Area]) -> Option<Rect> {
    let first = points(areas).next()?.x;
    let unwrapped = |point: &Point| {
        let is_degrees = (-181.0..=360.0).contains(&point.x) && point.y.abs() <= 90.0;
        is_degrees.then(|| xy(first + wrap_degrees(point.x - first), point.y))
    };
    points(areas).map(unwrapped).collect::<Option<LineString>>()?.bounding_rect()
}

fn wrap_degrees(angle: f64) -> f64 {
    (angle + 180.0).rem_euclid(360.0) - 180.0
}

/// The longer side, in metres, of a box in degrees.
fn size_on_earth(bounds: Rect) -> f64 {
    METRES_A_DEGREE * bounds.height().max(bounds.width() * bounds.center().y.to_radians().cos())
}

/// Decides by the size that each reading would give the field.
fn guess_units(areas: &[Area], on_earth: Option<Rect>) -> Result<Units> {
    let Some(size) = on_earth.map(size_on_earth).filter(|size| *size <= LARGEST_LIKELY_FIELD) else {
        return Ok(Units::Metres);
    };
    let in_metres = points(areas).map(|point| point.coord()).collect::<LineString>().bounding_rect();
    match in_metres.map(|bounds| bounds.width().min(bounds.height())) {
        Some(width) if width >= SMALLEST_LIKELY_FIELD => Err(invalid(format!(
            "the coordinates could be metres (a field {width:.2} m wide) or degrees ({:.1} km); \
             decide with --units metres or --units degrees, or the key `units`",
            size / 1000.0
        ))),
        _ => Ok(Units::Degrees),
    }
}

/// The `given` datum or the map's middle, once the whole map is near enough to it.
fn choose_datum(on_earth: Option<Rect>, given: Option<Datum>) -> Result<Datum> {
    let if_metres = "if the map is in metres, give --units metres";
    let bounds = on_earth.ok_or_else(|| invalid(format!("a longitude or latitude is out of range; {if_metres}")))?;
    let farthest = |datum: Datum| {
        let corners = bounds.to_lines().map(|side| datum.to_metres(Point::at(side.start)).coord().length());
        corners.into_iter().fold(0.0, f64::max)
    };
    let round = |degrees: f64| (degrees * 1e6).round() / 1e6;
    let middle = Datum { latitude: round(bounds.center().y), longitude: round(wrap_degrees(bounds.center().x)) };
    let limit = FARTHEST_FROM_DATUM / 1000.0;
    if farthest(middle) > FARTHEST_FROM_DATUM {
        let size = size_on_earth(bounds) / 1000.0;
        let message = format!(
            "in degrees the map is {size:.0} km across, but it must lie within {limit} km of its middle; {if_metres}"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    match given {
        Some(datum) if farthest(datum) > FARTHEST_FROM_DATUM => {
            let (distance, Datum { latitude, longitude }) = (farthest(datum) / 1000.0, middle);
            let message = format!(
                "the datum is {distance:.0} km from the map, past the limit of {limit} km; \
                 give its latitude first, near {latitude},{longitude}"
            );
            Err(Error::new(ErrorKind::InvalidSetting, message))
        }
        _ => Ok(given.unwrap_or(middle)),
    }
}

fn project(areas: &mut [Area], dock: Option<&mut Dock>, datum: Datum) {
    let rings = areas.iter_mut().flat_map(|area| std::iter::once(&mut area.outline).chain(&mut area.holes));
    let dock =
        dock.into_iter().flat_map(|dock| std::iter::once(&mut dock.position).chain(dock.along.iter_mut().flatten()));
    for point in rings.flatten().chain(dock) {
        *point = datum.to_metres(*point);
    }
}

fn place(dock: Dock) -> Place {
    let along = dock.along.filter(|[from, to]| from != to).map(|[from, to]| (to.coord() - from.coord()).angle());
    Place { position: dock.position, yaw: dock.heading.or(along) }
}
