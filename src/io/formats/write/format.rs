//! The kinds of result file.

use std::path::Path;

use crate::model::error::{Error, ErrorKind, Result};

/// A kind of file that a plan can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// The plan file, which can be loaded again.
    Json,
    /// The map and the tour, in longitude and latitude if the map has a datum.
    GeoJson,
    /// A table of the waypoints.
    Csv,
    /// A picture.
    Svg,
    /// The same picture in pixels.
    Png,
    /// One page that zooms and plays the tour.
    Html,
    /// An ArduPilot mission as `QGC WPL 110` text. Its fence goes into a file beside it.
    Waypoints,
    /// An ArduPilot mission with its fence, as QGroundControl's JSON.
    Plan,
}

impl OutputFormat {
    /// The format that a file's extension names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "geojson" => Ok(Self::GeoJson),
            "csv" => Ok(Self::Csv),
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "html" | "htm" => Ok(Self::Html),
            "waypoints" => Ok(Self::Waypoints),
            "plan" => Ok(Self::Plan),
            _ => {
                let endings = ".json, .geojson, .csv, .svg, .png, .html, .waypoints or .plan";
                Err(Error::new(
                    ErrorKind::InvalidSetting,
                    format!("{}: the name must end in {endings}", path.display()),
                ))
            }
        }
    }
}
