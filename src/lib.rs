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

// The stages in order. Each imports only from those above it, which a test enforces.
mod geometry;

mod model;

mod motion;

mod problem;

mod verify;

mod freespace;

mod passes;

mod paper;

mod routing;

mod polish;

mod curves;

mod planner;

mod io;

pub use io::{config, formats, legs, mission, occupancy, sim};
pub use model::error::{Error, ErrorKind};
pub use model::field::{Area, AreaKind, Field, Pattern, Place, Point, Way};
pub use model::follower::{Bends, Follower};
pub use model::mower::{Body, Mower};
pub use model::observer::{Observer, Progress, Stage};
pub use model::plan::{Fault, FaultKind, MadeFor, Plan, Report, Uncut, UncutReason, Waypoint};
pub use model::resume::Resume;
pub use model::segment::PlanSegment;
pub use model::settings::{LapDirection, LapOrder, Method, Outline, Settings};
pub use motion::Passage;
pub use planner::{check, plan, resume};
