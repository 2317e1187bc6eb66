//! Longitude and latitude to local metres, and back.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use serde::{Deserialize, Serialize};

use crate::Point;
use crate::model::error::{ErrorKind, Result, require};

/// The place on the WGS 84 ellipsoid that is the origin of a local frame, with x east and y north.
///
/// The projection is azimuthal equidistant: distance and bearing from the datum are exact, and within 10 km of it
/// every other distance is right to a millimetre in 2 km.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Datum {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
}

impl Datum {
    /// The datum at these degrees north and east.
    pub fn new(latitude: f64, longitude: f64) -> Result<Self> {
        let need = |name, value, holds, wanted| require(ErrorKind::InvalidSetting, name, value, holds, wanted);
        need("the datum's latitude", latitude, latitude.abs() <= 90.0, "from -90 to 90 (latitude comes first)")?;
        need("the datum's longitude", longitude, longitude.abs() <= 360.0, "from -360 to 360")?;
        Ok(Self { latitude, longitude })
    }

    /// The local position of a point whose x is its longitude and whose y is its latitude.
    pub fn to_metres(&self, degrees: Point) -> Point {
        let (distance, bearing, _, _): (f64, f64, f64, f64) =
            Geodesic::wgs84().inverse(self.latitude, self.longitude, degrees.y, degrees.x);
        let (east, north) = bearing.to_radians().sin_cos();
        Point::new(distance * east, distance * north)
    }

    /// The longitude, as x, and the latitude, as y, of a local position.
    pub fn to_degrees(&self, metres: Point) -> Point {
        let (bearing, distance) = (metres.x.atan2(metres.y).to_degrees(), metres.x.hypot(metres.y));
        let (latitude, longitude) = Geodesic::wgs84().direct(self.latitude, self.longitude, bearing, distance);
        Point::new(longitude, latitude)
    }
}
