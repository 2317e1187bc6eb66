//! What was read from a map, as a list and as a picture.

use geo::{Area as _, BooleanOps, BoundingRect, unary_union};

use super::figures::{self, Figures};
use super::format::OutputFormat;
use super::geojson;
use super::html;
use super::png;
use super::scene::Scene;
use super::svg;
use crate::geometry::path_length;
use crate::io::formats::map::Map;
use crate::io::formats::source::Units;
use crate::model::error::{Error, ErrorKind, Result};
use crate::problem::Regions;
use crate::{Area, AreaKind, Pattern, Place, Point};

/// A map as planning would see it, for an owner to look at first.
#[derive(Clone, Debug)]
pub struct Survey<'a> {
    map: &'a Map,
    /// The mow areas less the keep-outs, in m².
    mow_area: f64,
    /// The sides of the box around the mow areas.
    extent: (f64, f64),
    warnings: Vec<String>,
}

impl<'a> Survey<'a> {
    /// Refuses a map whose outlines planning would refuse.
    pub fn new(map: &'a Map) -> Result<Self> {
        let Regions { mow, keep_out, warnings, .. } = Regions::of(&map.field)?;
        let lawns = unary_union(mow.iter().map(|region| &region.shape));
        let extent = lawns.bounding_rect().map_or((0.0, 0.0), |bounds| (bounds.width(), bounds.height()));
        let mow_area = lawns.difference(&keep_out).unsigned_area();
        Ok(Self { map, mow_area, extent, warnings: [map.warnings.clone(), warnings].concat() })
    }

    /// The size of the mow areas, less their keep-outs, in m².
    pub fn mow_area(&self) -> f64 {
        self.mow_area
    }

    /// What reading and repairing changed, assumed or passed over.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The format, the frame, each area and way, and the dock, each with its label.
    pub fn figures(&self) -> Vec<(&'static str, String)> {
        let (field, (width, height)) = (&self.map.field, self.extent);
        let mut figures: Figures = vec![("Map", self.map.source())];
        figures.extend(figures::frame(self.map));
        let axes = if self.map.datum.is_some() { ["east", "north"] } else { ["along x", "along y"] };
        let lawn = format!("{:.1} m² to mow, {width:.1} m {} by {height:.1} m {}", self.mow_area, axes[0], axes[1]);
        figures.push(("Lawn", lawn));
        figures.extend(field.areas.iter().enumerate().map(|(index, area)| describe(index, area)));
        for (name, points) in field.recorded_ways().filter(|(_, points)| !points.is_empty()) {
            let length = path_length(&points.iter().map(|point| point.coord()).collect::<Vec<_>>());
            figures.push(("Recorded", format!("{name}: {length:.1} m through {} points", points.len())));
        }
        figures.push(("Dock", field.dock.map_or("none".into(), pose)));
        figures
    }

    /// The content of a picture, a page or a GeoJSON file of the map.
    pub fn render(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let scene = || Scene::of(&self.map.field, None, format!("{:.1} m² to mow", self.mow_area));
        Ok(match format {
            OutputFormat::GeoJson => geojson::write(self.map, None).into(),
            OutputFormat::Svg => svg::write(&scene()?).into(),
            OutputFormat::Png => png::write(&scene()?)?,
            OutputFormat::Html => html::write(&scene()?, None, &self.figures(), &self.warnings).into(),
            _ => {
                let message = "a map with no plan can be written only as .svg, .png, .html or .geojson";
                return Err(Error::new(ErrorKind::InvalidSetting, message));
            }
        })
    }
}

impl Map {
    /// Its format and what its coordinates were taken for, in words.
    pub fn source(&self) -> String {
        let format = self.format.map_or("a field".into(), |format| format.to_string());
        match (&self.system, self.units) {
            (Some(system), _) => format!("{format} in {system}"),
            (None, Units::Degrees) => format!("{format} read as degrees (see --units)"),
            (None, Units::Metres) => format!("{format} read as metres (see --units)"),
        }
    }
}

fn describe(index: usize, area: &Area) -> (&'static str, String) {
    let name = if area.name.is_empty() { String::new() } else { format!(" {}", area.ring_label(index, 0)) };
    let size = format!("area {}{name}: {:.2} m²", index + 1, Regions::shape_of(area).unsigned_area());
    let own = [
        Some(size),
        (!area.holes.is_empty()).then(|| format!("holes: {}", area.holes.len())),
        area.margin.map(|margin| format!("margin {margin} m")),
        area.lane_angle.map(|angle| format!("lanes at {:.1}°", angle.to_degrees())),
        area.edge_laps.map(|laps| format!("edge laps: {laps}")),
        area.pattern.map(|pattern| if pattern == Pattern::Rings { "laps only" } else { "lanes" }.into()),
        area.mowing_order.map(|order| format!("mowing order {order}")),
    ];
    let kind = match area.kind {
        AreaKind::Mow => "Mow",
        AreaKind::KeepOut => "Keep out",
        AreaKind::Drive => "Drive only",
    };
    (kind, own.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn pose(Place { position: Point { x, y }, yaw }: Place) -> String {
    let heading = yaw.map_or("no heading".into(), |yaw| format!("heading {yaw:.3} rad ({:.0}°)", yaw.to_degrees()));
    format!("at ({x:.2}, {y:.2}), {heading}")
}
