//! One reader for each map format. All of them fill a draft.

mod any;
mod archive;
mod coordinates;
mod dbf;
mod foreign;
mod geojson;
mod gml;
mod gpx;
mod kml;
mod lists;
mod mission_planner;
mod openmower;
mod poly;
mod shapefile;
mod sunray;
mod wkt;
mod xml;

pub(super) use any::{MOST_BYTES, any};
