//! Each robot's own way from degrees to metres. Points in degrees have the longitude as x.

use std::fmt;
use std::sync::OnceLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;
use serde::{Deserialize, Serialize};

use crate::Point;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141_316;
const MOWGLINEXT_METRES_A_DEGREE: f64 = EQUATORIAL_RADIUS * std::f64::consts::PI / 180.0;
const CASSANDRA_METRES_A_DEGREE: f64 = 111_111.0;
/// What stands for a point that UTM cannot reach. Range checks refuse it.
const NOWHERE: Point = Point::new(f64::NAN, f64::NAN);

/// How longitude and latitude become metres about a datum. A plan in metres is right only in the robot's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Projection {
    /// Azimuthal equidistant: distance and bearing from the datum are exact, and within 10 km of it every other
    /// distance is right to a millimetre in 2 km.
    #[default]
    Azimuthal,
    /// UTM in the datum's zone, less the datum's. Its y axis is grid north, up to 3° from true north.
    OpenMower,
    /// East and north on the plane that touches the ellipsoid at the datum.
    OpenMowerNext,
    /// 111,319.49 m a degree, times the cosine of the datum's latitude for x.
    MowgliNext,
    /// 111,111 m a degree, times the cosine of the datum's latitude for x.
    Cassandra,
}

impl Projection {
    /// The projection with this name in lower case: its own, or `utm` or `enu`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "azimuthal" => Some(Self::Azimuthal),
            "openmower" | "utm" => Some(Self::OpenMower),
            "openmowernext" | "enu" => Some(Self::OpenMowerNext),
            "mowglinext" => Some(Self::MowgliNext),
            "cassandra" => Some(Self::Cassandra),
            _ => None,
        }
    }

    /// What it does, in a few words.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Azimuthal => "true metres east and north of the datum",
            Self::OpenMower => "UTM less the datum's UTM",
            Self::OpenMowerNext => "east and north on the tangent plane",
            Self::MowgliNext => "111,319.49 m a degree",
            Self::Cassandra => "111,111 m a degree",
        }
    }

    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn forward(self, origin: Point, degrees: Point) -> Point {
        match self {
            Self::Azimuthal => azimuthal(origin, degrees),
            Self::OpenMower => {
                let zone = utm_zone(origin);
                Point::at(to_utm(zone, degrees).coord() - to_utm(zone, origin).coord())
            }
            Self::OpenMowerNext => tangent(origin, degrees),
            Self::MowgliNext => flat(MOWGLINEXT_METRES_A_DEGREE, origin, degrees),
            Self::Cassandra => flat(CASSANDRA_METRES_A_DEGREE, origin, degrees),
        }
    }

    pub(super) fn inverse(self, origin: Point, metres: Point) -> Point {
        match self {
            Self::Azimuthal => from_azimuthal(origin, metres),
            Self::OpenMower => {
                let zone = utm_zone(origin);
                from_utm(zone, Point::at(to_utm(zone, origin).coord() + metres.coord()))
            }
            Self::OpenMowerNext => from_tangent(origin, metres),
            Self::MowgliNext => from_flat(MOWGLINEXT_METRES_A_DEGREE, origin, metres),
            Self::Cassandra => from_flat(CASSANDRA_METRES_A_DEGREE, origin, metres),
        }
    }
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Azimuthal => "azimuthal",
            Self::OpenMower => "openmower",
            Self::OpenMowerNext => "openmowernext",
            Self::MowgliNext => "mowglinext",
            Self::Cassandra => "cassandra",
        })
    }
}

/// The same angle from -180 up to 180.
pub(crate) fn wrap_degrees(angle: f64) -> f64 {
    if (-180.0..180.0).contains(&angle) { angle } else { (angle + 180.0).rem_euclid(360.0) - 180.0 }
}

fn azimuthal(origin: Point, degrees: Point) -> Point {
    let (distance, bearing, _, _): (f64, f64, f64, f64) =
        Geodesic::wgs84().inverse(origin.y, origin.x, degrees.y, degrees.x);
    let (east, north) = bearing.to_radians().sin_cos();
    Point::new(distance * east, distance * north)
}

fn from_azimuthal(origin: Point, metres: Point) -> Point {
    let (bearing, distance) = (metres.x.atan2(metres.y).to_degrees(), metres.x.hypot(metres.y));
    let (latitude, longitude) = Geodesic::wgs84().direct(origin.y, origin.x, bearing, distance);
    Point::new(longitude, latitude)
}

/// The equirectangular projection.
fn flat(metres_a_degree: f64, origin: Point, degrees: Point) -> Point {
    let east = wrap_degrees(degrees.x - origin.x) * origin.y.to_radians().cos();
    Point::new(east * metres_a_degree, (degrees.y - origin.y) * metres_a_degree)
}

fn from_flat(metres_a_degree: f64, origin: Point, metres: Point) -> Point {
    let east = metres.x / (metres_a_degree * origin.y.to_radians().cos());
    Point::new(wrap_degrees(origin.x + east), origin.y + metres.y / metres_a_degree)
}

/// East and north of the east-north-up frame, with both points on the ellipsoid.
fn tangent(origin: Point, degrees: Point) -> Point {
    let ((datum_from_axis, datum_height), (from_axis, height)) = (in_meridian(origin.y), in_meridian(degrees.y));
    let (across, along) = (degrees.x - origin.x).to_radians().sin_cos();
    let (sin, cos) = origin.y.to_radians().sin_cos();
    Point::new(from_axis * across, cos * (height - datum_height) - sin * (from_axis * along - datum_from_axis))
}

/// The distances from the earth's axis and from the equator's plane at a latitude.
fn in_meridian(latitude: f64) -> (f64, f64) {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    (radius * cos, radius * (1.0 - ECCENTRICITY_SQUARED) * sin)
}

/// The azimuthal inverse is off by 0.1 m at 30 km, and one correction leaves a micrometre of that.
fn from_tangent(origin: Point, metres: Point) -> Point {
    let shortfall = metres.coord() - tangent(origin, from_azimuthal(origin, metres)).coord();
    from_azimuthal(origin, Point::at(metres.coord() + shortfall))
}

/// The UTM zone of a place, from 1 to 60, with the wider zones of southern Norway and Svalbard.
pub(crate) fn utm_zone(degrees: Point) -> usize {
    match (wrap_degrees(degrees.x), degrees.y) {
        (3.0..12.0, 56.0..64.0) => 32,
        (0.0..9.0, 72.0..84.0) => 31,
        (9.0..21.0, 72.0..84.0) => 33,
        (21.0..33.0, 72.0..84.0) => 35,
        (33.0..42.0, 72.0..84.0) => 37,
        (longitude, _) => ((longitude / 6.0).floor() + 31.0).clamp(1.0, 60.0) as usize,
    }
}

/// Degrees, and the zone's grid. The northern grid serves both hemispheres: a false northing cancels out.
fn utm(zone: usize) -> Option<&'static [Proj; 2]> {
    static ZONES: [OnceLock<Option<Box<[Proj; 2]>>>; 60] = [const { OnceLock::new() }; 60];
    let define = || {
        let degrees = Proj::from_proj_string("+proj=longlat +ellps=WGS84").ok()?;
        Some(Box::new([degrees, Proj::from_proj_string(&format!("+proj=utm +zone={zone} +ellps=WGS84")).ok()?]))
    };
    ZONES[zone - 1].get_or_init(define).as_deref()
}

fn to_utm(zone: usize, degrees: Point) -> Point {
    let (x, y) = (wrap_degrees(degrees.x).to_radians(), degrees.y.to_radians());
    utm(zone).and_then(|[earth, grid]| transform_xy(earth, grid, x, y).ok()).map_or(NOWHERE, Point::from)
}

fn from_utm(zone: usize, metres: Point) -> Point {
    let radians = utm(zone).and_then(|[earth, grid]| transform_xy(grid, earth, metres.x, metres.y).ok());
    radians.map_or(NOWHERE, |(x, y)| Point::new(x.to_degrees(), y.to_degrees()))
}
