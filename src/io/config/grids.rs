//! The keys that say which part of an occupancy grid is the lawn, and what a keep-out mask forbids.

use std::path::Path;

use super::Config;
use crate::io::files::{decode, read_with};
use crate::io::formats::{Map, MapFormat, MapOptions};
use crate::io::occupancy::Grid;
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Area, Field, Outline};

/// No description of a grid is larger.
const MOST_BYTES: u64 = 1 << 20;

impl Config {
    /// Reads a map file of any kind, a grid too, and adds the keep-outs of `keepout_mask`.
    pub(super) fn read_map(&self, path: &Path, options: &MapOptions) -> Result<Map> {
        let mut map = match self.grid_map(path, options)? {
            Some(map) => map,
            None => Map::load_marked(path, options, &self.marks())?,
        };
        if !self.text("keepout_mask").is_empty() {
            map.field.areas.extend(self.masked_areas()?);
            map.field.validate()?;
        }
        Ok(map)
    }

    /// The lawn on `grid`: the free region about `start`, inside `boundary` or else inside the file of that key.
    pub fn lawn_on(&self, grid: &Grid, boundary: Option<&Field>) -> Result<Map> {
        self.lawn_with(grid, boundary, &self.map_options()?)
    }

    fn lawn_with(&self, grid: &Grid, boundary: Option<&Field>, options: &MapOptions) -> Result<Map> {
        self.require_walls()?;
        let mut map = match (boundary, self.text("boundary")) {
            (Some(boundary), _) => boundary.clone().into(),
            (None, path) if path.is_empty() => Map { datum: options.datum, ..Field::default().into() },
            (None, path) => Map::load_marked(path, options, &self.marks())?,
        };
        let boundary = Some(&map.field).filter(|field| !field.areas.is_empty());
        let (field, warnings) = grid.field(options.start, boundary)?;
        map.warnings.extend(warnings);
        (map.field, map.format) = (field, Some(MapFormat::OccupancyGrid));
        Ok(map)
    }

    /// Refuses settings that let the body cross an outline, which on a grid would take it into an obstacle.
    pub fn require_walls(&self) -> Result<()> {
        let settings = self.settings()?;
        if settings.outline == Outline::Driven || settings.boundary_margin.min(settings.obstacle_margin) < 0.0 {
            let message = "a grid's outlines are walls, so `outline` must be edge and no margin may be negative";
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
        Ok(())
    }

    /// The keep-outs of the file that `keepout_mask` names, if it names one.
    pub fn masked_areas(&self) -> Result<Vec<Area>> {
        let path = self.text("keepout_mask");
        if path.is_empty() {
            return Ok(Vec::new());
        }
        let message = format!("{path}: keepout_mask must be map_server's YAML, with `image` and `resolution`");
        load_grid(Path::new(&path))?.ok_or_else(|| Error::new(ErrorKind::InvalidFile, message))?.keep_outs()
    }

    /// The map in `path`, if that describes a grid.
    fn grid_map(&self, path: &Path, options: &MapOptions) -> Result<Option<Map>> {
        // A pipe can be read only once, and has no folder to look for an image in.
        let may_be_grid = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MOST_BYTES);
        match if may_be_grid { load_grid(path)? } else { None } {
            Some(grid) => self.lawn_with(&grid, None, options).map(Some),
            None if self.text("boundary").is_empty() => Ok(None),
            None => {
                let message = format!("boundary is for occupancy grids, and {} is not one", path.display());
                Err(Error::new(ErrorKind::InvalidSetting, message))
            }
        }
    }
}

fn load_grid(path: &Path) -> Result<Option<Grid>> {
    let folder = path.parent().unwrap_or(Path::new(""));
    // What is not text is no description, and its own reader has the better error.
    read_with(path, MOST_BYTES, |bytes| {
        decode(bytes, MOST_BYTES).map_or(Ok(None), |it| Grid::described_by(&it.text, folder))
    })
}
