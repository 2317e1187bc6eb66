//! One polygon or circle of a fence.

use std::f64::consts::PI;

use geographiclib_rs::{DirectGeodesic, Geodesic};

use crate::{Error, ErrorKind, Point};

/// A circle's polygon is then within 0.3% of its radius.
const CIRCLE_SIDES: u32 = 48;
const LARGEST_RADIUS: f64 = 10_000.0;
/// Each circle takes the room of many points, so their number has its own limit.
pub(super) const MOST_ZONES: usize = 10_000;

pub(super) struct Zone {
    pub is_inclusion: bool,
    /// Longitude as x, latitude as y.
    pub ring: Vec<Point>,
}

impl Zone {
    /// Each corner is a latitude and a longitude.
    pub fn polygon(is_inclusion: bool, corners: &[[f64; 2]]) -> Result<Self, Error> {
        if corners.len() < 3 {
            return Err(invalid(format!("a fence's polygon has {} corners, but it needs 3", corners.len())));
        }
        Ok(Self { is_inclusion, ring: corners.iter().map(|corner| place(*corner)).collect::<Result<_, _>>()? })
    }

    /// The polygon lies inside a circle to stay in, and around one to stay out of.
    pub fn circle(is_inclusion: bool, centre: [f64; 2], radius: f64) -> Result<Self, Error> {
        if !(radius > 0.0 && radius <= LARGEST_RADIUS) {
            return Err(invalid(format!("a circle's radius is {radius}, but it must be above 0 and at most 10000 m")));
        }
        let centre = place(centre)?;
        let reach = if is_inclusion { radius } else { radius / (PI / f64::from(CIRCLE_SIDES)).cos() };
        let earth = Geodesic::wgs84();
        let corner = |index: u32| {
            let bearing = 360.0 * f64::from(index) / f64::from(CIRCLE_SIDES);
            let (latitude, longitude) = earth.direct(centre.y, centre.x, bearing, reach);
            Point::new(longitude, latitude)
        };
        Ok(Self { is_inclusion, ring: (0..CIRCLE_SIDES).map(corner).collect() })
    }
}

fn place([latitude, longitude]: [f64; 2]) -> Result<Point, Error> {
    if latitude.abs() <= 90.0 && longitude.abs() <= 180.0 {
        return Ok(Point::new(longitude, latitude));
    }
    Err(invalid(format!("{latitude}, {longitude} is not a latitude and a longitude")))
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidFile, message)
}

pub(super) fn too_many_zones() -> Error {
    Error::new(ErrorKind::TooLarge, format!("the fence has more than {MOST_ZONES} zones, which is the limit"))
}
