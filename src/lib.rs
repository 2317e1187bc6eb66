//! Coverage planning for robot mowers: short closed tours that cut all that the mower can reach and never leave
//! the lawn.
//!
//! ```
//! use lmp_planner::{Area, AreaKind, Body, Field, Mower, Settings};
//!
//! let bed = [(2.0, 1.5), (3.0, 1.5), (3.0, 2.5), (2.0, 2.5)];
//! let lawn = Area::new(AreaKind::Mow, [(0.0, 0.0), (6.0, 0.0), (6.0, 4.0), (0.0, 4.0)]).with_hole(bed);
//! let mower = Mower::new(0.3, Body::Disc(0.25));
//! let mut settings = Settings::default();
//! settings.time_limit = Some(0.5);
//!
//! let plan = lmp_planner::plan(&Field::new([lawn]), &mower, &settings, &())?;
//!
//! println!("{:.1} m, and no tour is under {:.1} m", plan.length, plan.lower_bound);
//! for waypoint in &plan.waypoints {
//!     println!("at ({:.2}, {:.2}) turn to {:.2}, blade {}", waypoint.x, waypoint.y, waypoint.yaw, waypoint.blade);
//! }
//! # assert!(plan.lower_bound < plan.length);
//! # Ok::<(), lmp_planner::Error>(())
//! ```
//!
//! [`plan()`] makes a tour, [`resume()`] plans what an interrupted run has left, and [`check`] judges a plan from anywhere.
//! An [`Observer`] hears of progress and can cancel. Units are metres, radians and seconds, and frames follow REP 103.

#![warn(missing_docs)]

mod budget;
mod course;
mod drive;
mod error;
mod field;
mod geometry;
mod grid;
mod io;
mod lanes;
mod mower;
mod observer;
mod pieces;
mod plan;
mod planner;
mod polish;
mod resume;
mod route;
mod settings;
mod timing;
mod tour;
mod verify;
mod workspace;

pub use error::{Error, ErrorKind};
pub use field::{Area, AreaKind, Field, Place, Point};
pub use io::{config, formats, legs, sim};
pub use mower::{Body, Mower};
pub use observer::{Observer, Progress, Stage};
pub use plan::{Fault, FaultKind, Plan, Report, Uncut, UncutReason, Waypoint};
pub use planner::{check, plan, resume};
pub use resume::Resume;
pub use settings::{LapOrder, Method, Outline, Settings};
pub use timing::Passage;
