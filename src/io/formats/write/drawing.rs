//! A plan as files.

use std::path::{Path, PathBuf};

use super::csv;
use super::figures;
use super::format::OutputFormat;
use super::geojson;
use super::html;
use super::png;
use super::scene::Scene;
use super::svg;
use crate::Plan;
use crate::io::files::write_file;
use crate::io::formats::map::Map;
use crate::io::formats::plan_file;
use crate::io::mission::{self, Mission, MissionFormat, MissionOptions};
use crate::model::error::Result;

/// Each file's path and content.
type Files = Vec<(PathBuf, Vec<u8>)>;

/// A plan on its map, ready to be written.
#[derive(Clone, Copy, Debug)]
pub struct Drawing<'a> {
    map: &'a Map,
    plan: &'a Plan,
    mission: MissionOptions,
}

impl<'a> Drawing<'a> {
    /// `plan` on `map`.
    pub fn new(map: &'a Map, plan: &'a Plan) -> Self {
        Self { map, plan, mission: MissionOptions::default() }
    }

    /// The same with these options for ArduPilot's missions.
    #[must_use]
    pub fn with_mission(self, mission: MissionOptions) -> Self {
        Self { mission, ..self }
    }

    /// Refuses, before there is a plan, a format that no plan on this map could be written in.
    pub fn refuse_format(map: &Map, format: OutputFormat) -> Result<()> {
        if mission_format(format).is_some() && map.datum.is_none() { Err(mission::no_datum()) } else { Ok(()) }
    }

    /// The content of a file in this format.
    pub fn render(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let Self { map, plan, .. } = *self;
        let scene = || Scene::of(&map.field, Some(plan), figures::caption(plan));
        Ok(match format {
            OutputFormat::Json => plan_file::to_json(plan, Some(map))?.into(),
            OutputFormat::GeoJson => geojson::write(map, Some(plan)).into(),
            OutputFormat::Csv => csv::write(map, plan).into(),
            OutputFormat::Svg => svg::write(&scene()?).into(),
            OutputFormat::Png => png::write(&scene()?)?,
            OutputFormat::Html => html::write(&scene()?, Some(plan), &self.figures(), &plan.warnings).into(),
            OutputFormat::Waypoints => self.as_mission(|mission| mission.render(MissionFormat::Waypoints))??,
            OutputFormat::Plan => self.as_mission(|mission| mission.render(MissionFormat::Plan))??,
        })
    }

    /// The files that stand for `path`, in the format that its extension names, and warnings about them. Only a
    /// mission has warnings, and may be several files.
    pub fn files(&self, path: impl AsRef<Path>) -> Result<(Files, Vec<String>)> {
        let (path, format) = (path.as_ref(), OutputFormat::of(&path)?);
        match mission_format(format) {
            Some(format) => self.as_mission(|mission| (mission.files(path, format), mission.warnings(path))),
            None => Ok((vec![(path.into(), self.render(format)?)], Vec::new())),
        }
    }

    /// Writes [`Drawing::files`], each whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.files(path)?.0.iter().try_for_each(|(path, content)| write_file(path, content))
    }

    /// The plan's figures for people to read, each with its label.
    pub fn figures(&self) -> Vec<(&'static str, String)> {
        figures::of_plan(self.map, self.plan)
    }

    fn as_mission<T>(&self, write: impl FnOnce(&Mission) -> T) -> Result<T> {
        let datum = self.map.datum.ok_or_else(mission::no_datum)?;
        let to_degrees = |point| datum.to_degrees(point);
        Ok(write(&Mission::new(&self.map.field, self.plan, &self.mission, &to_degrees)?))
    }
}

fn mission_format(format: OutputFormat) -> Option<MissionFormat> {
    match format {
        OutputFormat::Waypoints => Some(MissionFormat::Waypoints),
        OutputFormat::Plan => Some(MissionFormat::Plan),
        _ => None,
    }
}
