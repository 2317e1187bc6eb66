//! Occupancy grids as fields: map_server's files, and the cells of a `nav_msgs/OccupancyGrid`.
//!
//! A cell that is not known to be free is an obstacle, and outlines never reach into one.
//!
//! ```
//! use lmp_planner::Place;
//! use lmp_planner::occupancy::Grid;
//!
//! let mut cells = vec![0; 40 * 30];
//! cells[15 * 40 + 20] = -1;
//! let grid = Grid::new(40, 30, 0.1, Place::new(0.0, 0.0, None), &cells)?;
//! let (field, _warnings) = grid.field(None, None)?;
//! assert_eq!(field.areas[0].holes.len(), 1);
//! # Ok::<(), lmp_planner::Error>(())
//! ```

mod description;
mod grid;
mod image;
mod lawn;
mod outline;
mod region;

pub use grid::Grid;
