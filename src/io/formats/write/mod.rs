//! One writer for each kind of result file.

mod csv;
mod geojson;
mod html;
mod lettering;
mod png;
mod scene;
mod svg;

use std::path::Path;

use super::{Map, plan_file, printable, write_file};
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Plan, Point, Waypoint};
use scene::Scene;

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
            _ => {
                let message =
                    format!("{}: the name must end in .json, .geojson, .csv, .svg, .png or .html", path.display());
                Err(Error::new(ErrorKind::InvalidSetting, message))
            }
        }
    }
}

/// A plan on its map, ready to be written.
#[derive(Clone, Copy, Debug)]
pub struct Drawing<'a> {
    map: &'a Map,
    plan: &'a Plan,
}

impl<'a> Drawing<'a> {
    /// `plan` on `map`.
    pub fn new(map: &'a Map, plan: &'a Plan) -> Self {
        Self { map, plan }
    }

    /// The content of a file in this format.
    pub fn render(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let Self { map, plan } = *self;
        Ok(match format {
            OutputFormat::Json => plan_file::to_json(plan, map.datum)?.into(),
            OutputFormat::GeoJson => geojson::write(map, plan).into(),
            OutputFormat::Csv => csv::write(map, plan).into(),
            OutputFormat::Svg => svg::write(&Scene::of(&map.field, plan)?).into(),
            OutputFormat::Png => png::write(&Scene::of(&map.field, plan)?)?,
            OutputFormat::Html => html::write(&Scene::of(&map.field, plan)?, plan, &self.figures()).into(),
        })
    }

    /// Writes a file, whole or not at all, in the format that its extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(&path, &self.render(OutputFormat::of(&path)?)?)
    }

    /// The plan's figures for people to read, each with its label.
    pub fn figures(&self) -> Vec<(&'static str, String)> {
        let Self { map, plan } = *self;
        let mut figures = vec![
            ("Lawn", format!("{:.1} m², {} cut at a width of {} m", plan.mow_area, share_cut(plan), plan.cut_width)),
            ("Length", format!("{:.3} m", plan.length)),
            ("Lower bound", format!("{:.3} m for any tour", plan.lower_bound)),
        ];
        if let Some(bound) = plan.grid_lower_bound {
            let is_met = (plan.length - bound).abs() <= 1e-6 * plan.length;
            let verdict = if is_met { ": optimal on its grid" } else { "" };
            figures.push(("Grid bound", format!("{bound:.3} m for tours of pieces on the grid{verdict}")));
        }
        figures.push(("Turning", format!("{:.1} rad at {} waypoints", plan.turning, plan.waypoints.len())));
        figures.push(("Time to mow", duration(plan.duration)));
        figures.extend(
            map.datum.map(|datum| ("Datum", format!("{},{} (latitude, longitude)", datum.latitude, datum.longitude))),
        );
        figures.push(("Id", plan.id.clone()));
        figures
    }
}

/// Rounded down, so that only all of the lawn is 100%.
fn share_cut(plan: &Plan) -> String {
    let uncut: f64 = plan.uncut.iter().map(|part| part.area).sum();
    let share = if plan.mow_area > 0.0 { (1.0 - uncut / plan.mow_area).max(0.0) } else { 0.0 };
    format!("{:.1}%", (1000.0 * share).floor() / 10.0)
}

fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        seconds @ 0..60 => format!("{seconds} s"),
        seconds @ 60..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}

/// The tour in stretches that each have one blade state.
fn stretches(waypoints: &[Waypoint]) -> Vec<(bool, Vec<Point>)> {
    let mut stretches: Vec<(bool, Vec<Point>)> = Vec::new();
    for leg in waypoints.windows(2) {
        let (from, to) = (Point::at(leg[0].coord()), Point::at(leg[1].coord()));
        match stretches.last_mut() {
            Some((blade, points)) if *blade == leg[0].blade => points.push(to),
            _ => stretches.push((leg[0].blade, vec![from, to])),
        }
    }
    stretches
}

/// Text that stays text in XML and HTML.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text.chars().map(printable).collect::<String>()).into_owned()
}
