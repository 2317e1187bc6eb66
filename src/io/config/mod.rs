//! Settings by name, as the YAML file, the command's options and the node's parameters all give them.
//!
//! ```
//! use lmp_planner::config::{Config, Value};
//!
//! let mut config = Config::from_yaml("cut_width: 0.3\nrobot_radius: 0.25")?;
//! config.set("edge_laps", Value::Integer(2))?;
//! assert_eq!(config.mower()?.cut_width, 0.3);
//! assert_eq!(config.settings()?.edge_laps, Some(2));
//! # Ok::<(), lmp_planner::Error>(())
//! ```

mod file;
mod given;
mod grids;
mod job;
mod keys;
mod mission;
mod mower;
mod reading;
mod settings;
mod spelling;
mod stored;
mod value;

pub use given::Config;
pub use job::Job;
pub use keys::{Group, Key};
pub use value::{Kind, Value};
