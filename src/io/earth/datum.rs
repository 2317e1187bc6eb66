//! Longitude and latitude to local metres, and back.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::projection::Projection;
use crate::Point;
use crate::model::error::{ErrorKind, Result, require};

/// A local frame: the place on the WGS 84 ellipsoid that is its origin, and how degrees become its metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Datum {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
    /// How degrees become metres.
    #[serde(default, skip_serializing_if = "Projection::is_default")]
    pub projection: Projection,
}

impl Datum {
    /// The datum at these degrees north and east, with [`Projection::Azimuthal`].
    pub fn new(latitude: f64, longitude: f64) -> Result<Self> {
        let need = |name, value, holds, wanted| require(ErrorKind::InvalidSetting, name, value, holds, wanted);
        need("the datum's latitude", latitude, latitude.abs() <= 90.0, "from -90 to 90 (latitude comes first)")?;
        need("the datum's longitude", longitude, longitude.abs() <= 360.0, "from -360 to 360")?;
        Ok(Self { latitude, longitude, projection: Projection::default() })
    }

    /// The same origin with another projection.
    #[must_use]
    pub fn with_projection(self, projection: Projection) -> Self {
        Self { projection, ..self }
    }

    /// The local position of a point whose x is its longitude and whose y is its latitude.
    pub fn to_metres(&self, degrees: Point) -> Point {
        self.projection.forward(self.origin(), degrees)
    }

    /// The longitude, as x, and the latitude, as y, of a local position.
    pub fn to_degrees(&self, metres: Point) -> Point {
        self.projection.inverse(self.origin(), metres)
    }

    pub(crate) fn origin(&self) -> Point {
        Point::new(self.longitude, self.latitude)
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{} (latitude, longitude), projection {}", self.latitude, self.longitude, self.projection)
    }
}
