//! Map files in, and plan files and pictures out.
//!
//! ```
//! use lmp_planner::formats::{Map, MapOptions};
//!
//! let map = Map::parse(b"POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))", &MapOptions::default())?;
//! assert_eq!(map.field.areas.len(), 1);
//! # Ok::<(), lmp_planner::Error>(())
//! ```

mod assemble;
mod draft;
mod locate;
mod map;
mod marks;
mod plan_file;
mod read;
mod source;
mod track;
mod write;

pub(crate) use map::MAP_KEYS;
pub use map::Map;
pub use marks::Marks;
pub use plan_file::{PlanFile, load_plan, save_plan};
pub use source::{MapFormat, MapOptions, Units};
pub use track::{load_track, parse_track};
pub use write::{Drawing, OutputFormat, Survey};

pub use crate::io::earth::{Datum, Projection};
pub use crate::io::files::write_file;
