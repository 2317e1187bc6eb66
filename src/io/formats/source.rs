//! What a map's file is, and how it is to be read.

use std::fmt;

use crate::Point;
use crate::io::earth::{Datum, Projection};

/// The kind of file that a map came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFormat {
    /// Well-known text.
    Wkt,
    /// The paper's instances, a ring a line. Their unit is the cut width.
    Poly,
    /// GeoJSON: plain, or in the dialect of a mower's program.
    GeoJson,
    /// OpenMower's `map.json`, in its present or an older form.
    OpenMower,
    /// Google Earth's KML, or KMZ.
    Kml,
    /// GML, as Fields2Cover and GIS programs write it.
    Gml,
    /// Tracks and routes in GPX.
    Gpx,
    /// Esri's shapefile.
    Shapefile,
    /// A backup of MowgliNext's map.
    MowgliNext,
    /// An export of the Sunray app.
    Sunray,
    /// A polygon saved by Mission Planner.
    MissionPlanner,
    /// An ArduPilot fence.
    Fence,
    /// An occupancy grid, as Nav2's map server reads it.
    OccupancyGrid,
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
            Self::Gpx => "GPX",
            Self::Shapefile => "Shapefile",
            Self::MowgliNext => "MowgliNext",
            Self::Sunray => "Sunray",
            Self::MissionPlanner => "Mission Planner polygon",
            Self::Fence => "ArduPilot fence",
            Self::OccupancyGrid => "occupancy grid",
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

/// How a map file's coordinates are read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MapOptions {
    /// Default: decided by the file's coordinate system, its format and the field's size.
    pub units: Option<Units>,
    /// The local frame's origin. Default: the middle of a map that lies on earth.
    pub datum: Option<Datum>,
    /// Default: the one that `datum` has been given, else that of the program that wrote the map.
    pub projection: Option<Projection>,
    /// In an occupancy grid, a point of the free region that is the lawn. Default: the largest region.
    pub start: Option<Point>,
}
