//! Turns a draft's coordinates into the metres of the robot's frame.

use geo::{BoundingRect, LineString, Rect};

use super::draft::{Draft, Shape, Statement};
use super::source::{MapOptions, Units};
use crate::Point;
use crate::geometry::{Vector, xy};
use crate::io::earth::{Datum, Projection, Shift, System, utm_zone, wrap_degrees};
use crate::io::files::invalid;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

/// Coordinates are not taken for degrees if the field would be wider than this many metres.
const LARGEST_LIKELY_FIELD: f64 = 25_000.0;
/// Coordinates that suit degrees are not taken for metres if the field would be narrower than this.
const SMALLEST_LIKELY_FIELD: f64 = 0.05;
/// Out to this many metres from the datum, the azimuthal projection is right to 1 cm in 2 km.
const FARTHEST_FROM_DATUM: f64 = 30_000.0;
/// A national grid has its origin at sea or abroad. A map that lies this near it was drawn in local metres.
const NEAREST_TO_GRID_ORIGIN: f64 = 1000.0;
const METRES_A_DEGREE: f64 = 111_200.0;
const IF_METRES: &str = "if the map is in metres, give --units metres";

/// Where a map's coordinates came from, and which frame they are in now.
pub(super) struct Location {
    pub units: Units,
    pub system: Option<String>,
    pub datum: Option<Datum>,
}

pub(super) fn locate(draft: &mut Draft, options: &MapOptions) -> Result<Location> {
    let own = options.datum.map(|datum| datum.projection).filter(|own| *own != Projection::default());
    let projection = options.projection.or(own).unwrap_or(draft.projection);
    let systems = resolve_systems(draft, options.units)?;
    let units = match (systems.first(), options.units.or(draft.units)) {
        (Some(system), _) if system.is_geographic() => Units::Degrees,
        (Some(_), _) => Units::Metres,
        (None, Some(units)) => units,
        (None, None) => guess_units(draft)?,
    };
    let given = options.datum.or(draft.datum);
    if systems.is_empty() && units == Units::Metres {
        return Ok(Location { units, system: None, datum: given.map(|datum| datum.with_projection(projection)) });
    }
    to_degrees(draft, &systems, options.datum.is_some())?;
    let bounds = bounds_in_degrees(draft).ok_or_else(|| invalid("the map has no outline"))?;
    // CaSSAndRA's datum is 0, 0 until its owner sets another.
    let given = given.or(Datum::new(0.0, 0.0)
        .ok()
        .filter(|zero| draft.projection == Projection::Cassandra && farthest(bounds, *zero) <= FARTHEST_FROM_DATUM));
    let datum = choose_datum(bounds, given)?.with_projection(projection);
    if given.is_none() && projection != Projection::Azimuthal {
        draft.notes.warn("the map's middle is taken for the origin; for metres in the robot's frame, give its --datum");
    }
    if let Some(doubt) = draft.doubt.filter(|_| options.projection.or(own).is_none()) {
        draft.notes.warn(doubt);
    }
    if projection != draft.projection && draft.projection != Projection::Azimuthal {
        draft.notes.warn(&format!(
            "the projection is {projection}, but the map looks like that of a robot with the projection {}, \
             for which these metres would be off",
            draft.projection
        ));
    }
    if projection == Projection::OpenMower && crosses_utm_edge(bounds, datum) {
        draft.notes.warn(
            "the map is not all in the datum's UTM zone and hemisphere; it is projected as if it were, \
             but OpenMower's own position jumps at that edge",
        );
    }
    let shapes = draft.features.iter_mut().flat_map(|feature| &mut feature.shapes);
    shapes.flat_map(Shape::points_mut).for_each(|point| *point = datum.to_metres(*point));
    Ok(Location { units, system: systems.into_iter().next().map(|system| system.name), datum: Some(datum) })
}

/// The systems that the file states, or none if the `given` units contradict them.
fn resolve_systems(draft: &mut Draft, given: Option<Units>) -> Result<Vec<System>> {
    let resolve = |Statement { text, obeys_registry }: &Statement| System::stated(text, *obeys_registry);
    match (given, draft.systems.iter().map(resolve).collect::<Result<Vec<_>>>()) {
        (None, resolved) => resolved,
        (Some(Units::Degrees), Ok(systems)) if systems.iter().all(System::is_geographic) => Ok(systems),
        _ => {
            for statement in &draft.systems {
                let text = "`units` is set, so the numbers are taken as they are, x first, whatever the file states";
                draft.notes.list(text, &quoted(&statement.text));
            }
            Ok(Vec::new())
        }
    }
}

/// Makes every point a longitude and a latitude on WGS 84, or refuses it. A feature that states no system has the
/// file's first.
fn to_degrees(draft: &mut Draft, systems: &[System], is_datum_given: bool) -> Result<()> {
    for system in systems {
        judge_system(draft, system, is_datum_given)?;
    }
    for feature in &mut draft.features {
        let (system, label) = (systems.get(feature.system.unwrap_or(0)), feature.label());
        for point in feature.shapes.iter_mut().flat_map(Shape::points_mut) {
            let degrees = system.map_or(Some(*point), |system| system.to_degrees(*point)).filter(is_degrees);
            *point = degrees.ok_or_else(|| {
                let range = system.map_or("a longitude and a latitude", |system| &system.name);
                invalid(format!(
                    "{label} has a point at ({:?}, {:?}), out of range for {range}; {IF_METRES}",
                    point.x, point.y
                ))
            })?;
        }
    }
    Ok(())
}

fn judge_system(draft: &mut Draft, system: &System, is_datum_given: bool) -> Result<()> {
    let name = &system.name;
    if !system.is_geographic() && draft.outline_points().all(|point| point.coord().length() < NEAREST_TO_GRID_ORIGIN) {
        return Err(invalid(format!(
            "the file states {name}, but the map lies at that system's origin, so it is likely in other units; {IF_METRES}"
        )));
    }
    match system.shift {
        Shift::None => {}
        Shift::Approximate => draft.notes.warn(&format!(
            "{name} is tied to WGS 84 only to a few metres: sizes are right, but check the map's place before a robot \
             drives by GPS, or export it in EPSG:4326"
        )),
        Shift::Unknown if is_datum_given => {
            return Err(invalid(format!(
                "{name} has no known shift to WGS 84, so the map cannot be placed about a datum; export it in EPSG:4326"
            )));
        }
        Shift::Unknown => draft.notes.warn(&format!(
            "{name} has no known shift to WGS 84: sizes are right, but results in degrees may be hundreds of metres \
             off; export the map in EPSG:4326"
        )),
    }
    Ok(())
}

fn is_degrees(point: &Point) -> bool {
    (-181.0..=360.0).contains(&point.x) && point.y.abs() <= 90.0
}

/// The box around the outlines, unless a coordinate cannot be degrees. It may reach past the antimeridian.
fn bounds_in_degrees(draft: &Draft) -> Option<Rect> {
    let first = draft.outline_points().next()?.x;
    let unwrapped = |point: &Point| is_degrees(point).then(|| xy(first + wrap_degrees(point.x - first), point.y));
    draft.outline_points().map(unwrapped).collect::<Option<LineString>>()?.bounding_rect()
}

/// The longer side, in metres, of a box in degrees.
fn size_on_earth(bounds: Rect) -> f64 {
    METRES_A_DEGREE * bounds.height().max(bounds.width() * bounds.center().y.to_radians().cos())
}

/// Decides by the size that each reading would give the field.
fn guess_units(draft: &mut Draft) -> Result<Units> {
    let Some(size) = bounds_in_degrees(draft).map(size_on_earth).filter(|size| *size <= LARGEST_LIKELY_FIELD) else {
        return Ok(Units::Metres);
    };
    let in_metres = draft.outline_points().map(|point| point.coord()).collect::<LineString>().bounding_rect();
    let width = in_metres.map_or(0.0, |bounds| bounds.width().min(bounds.height()));
    if width >= SMALLEST_LIKELY_FIELD {
        return Err(invalid(format!(
            "the coordinates could be metres (a field {width:.2} m wide) or degrees ({:.1} km); \
             decide with --units metres or --units degrees, or the key `units`",
            size / 1000.0
        )));
    }
    draft.notes.warn("took the coordinates for longitude and latitude; if they are metres, give --units metres");
    Ok(Units::Degrees)
}

/// The metres from a datum to the farthest corner of a box in degrees.
fn farthest(bounds: Rect, datum: Datum) -> f64 {
    let datum = datum.with_projection(Projection::Azimuthal);
    bounds
        .to_lines()
        .map(|side| datum.to_metres(Point::at(side.start)).coord().length())
        .into_iter()
        .fold(0.0, f64::max)
}

/// The `given` datum or the map's middle, once the whole map is near enough to it.
fn choose_datum(bounds: Rect, given: Option<Datum>) -> Result<Datum> {
    let round = |degrees: f64| (degrees * 1e6).round() / 1e6;
    let middle = Datum::new(round(bounds.center().y), round(wrap_degrees(bounds.center().x)))?;
    let limit = FARTHEST_FROM_DATUM / 1000.0;
    if farthest(bounds, middle) > FARTHEST_FROM_DATUM {
        let size = size_on_earth(bounds) / 1000.0;
        let message = format!(
            "in degrees the map is {size:.0} km across, but it must lie within {limit} km of its middle; {IF_METRES}"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    match given {
        Some(datum) if farthest(bounds, datum) > FARTHEST_FROM_DATUM => {
            let (distance, Datum { latitude, longitude, .. }) = (farthest(bounds, datum) / 1000.0, middle);
            let message = format!(
                "the datum is {distance:.0} km from the map, past the limit of {limit} km; \
                 give its latitude first, near {latitude},{longitude}"
            );
            Err(Error::new(ErrorKind::InvalidSetting, message))
        }
        _ => Ok(given.unwrap_or(middle)),
    }
}

fn crosses_utm_edge(bounds: Rect, datum: Datum) -> bool {
    let grid = |degrees: Point| (utm_zone(degrees), degrees.y < 0.0);
    bounds.to_lines().iter().any(|side| grid(Point::at(side.start)) != grid(datum.origin()))
}
