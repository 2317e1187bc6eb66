//! Occupancy grids from topics: the field, and the keep-out mask.

use std::sync::Arc;

use lmp_planner::config::Config;
use lmp_planner::occupancy::Grid;
use lmp_planner::{Area, Place};
use r2r::nav_msgs::msg::OccupancyGrid;

use crate::common::tf::Tree;
use crate::common::yaw_of;
use crate::frames::Shift;
use crate::garden::{Garden, frame_or_default};
use crate::refusal::Result;

#[derive(Clone, PartialEq)]
pub struct FramedGrid {
    frame: String,
    grid: Arc<Grid>,
}

impl FramedGrid {
    pub fn from_message(OccupancyGrid { header, info, data }: &OccupancyGrid, config: &Config) -> Result<Self> {
        let origin = Place::new(info.origin.position.x, info.origin.position.y, Some(yaw_of(&info.origin.orientation)));
        // The float32 stands for a short decimal, such as 0.05. Its own rounding would add up over the cells.
        let resolution = info.resolution.to_string().parse().unwrap_or(f64::NAN);
        let grid = Grid::new(info.width as usize, info.height as usize, resolution, origin, data)?;
        Ok(Self { frame: frame_or_default(&header.frame_id, config)?, grid: Arc::new(grid) })
    }

    /// The lawn on it, inside `boundary` or else inside the file of that parameter.
    pub fn garden(&self, boundary: Option<&Garden>, config: &Config, tf: &Tree) -> Result<Garden> {
        let boundary = match (boundary, config.text("boundary")) {
            (Some(boundary), _) => boundary.clone(),
            (None, path) if path.is_empty() => {
                return Garden::from_map(&self.frame, config.lawn_on(&self.grid, None)?, config);
            }
            (None, path) => {
                let mut config = config.clone();
                config.set("boundary", "".into())?;
                config.set("keepout_mask", "".into())?;
                Garden::from_map("", config.load_map(path)?, &config)?
            }
        };
        let Garden { frame, mut field, warnings, .. } = boundary;
        Shift::between(tf, ("the boundary", &frame), ("the grid's", &self.frame))?.move_field(&mut field);
        let mut map = config.lawn_on(&self.grid, Some(&field))?;
        map.warnings.extend(warnings);
        Garden::from_map(&self.frame, map, config)
    }
}

/// The keep-outs of one mask.
#[derive(Clone, PartialEq)]
pub struct Mask {
    frame: String,
    areas: Vec<Area>,
}

impl Mask {
    pub fn from_message(message: &OccupancyGrid, config: &Config) -> Result<Self> {
        let FramedGrid { frame, grid } = FramedGrid::from_message(message, config)?;
        Ok(Self { frame, areas: grid.keep_outs()? })
    }

    /// Reads the file that the `keepout_mask` parameter names, if it names one.
    pub fn from_file(config: &Config) -> Result<Self> {
        Ok(Self { frame: config.text("frame_id"), areas: config.masked_areas()? })
    }

    pub fn areas_in(&self, frame: &str, tf: &Tree) -> Result<Vec<Area>> {
        let mut areas = self.areas.clone();
        if !areas.is_empty() {
            Shift::between(tf, ("the keep-out mask", &self.frame), ("the field's", frame))?.move_areas(&mut areas);
        }
        Ok(areas)
    }
}
