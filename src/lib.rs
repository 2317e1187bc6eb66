//! Coverage planning for robot mowers.

#![warn(missing_docs)]

pub mod config;
pub mod formats;
pub mod legs;
pub mod sim;

mod budget;
mod course;
mod drive;
mod error;
mod field;
mod geometry;
mod grid;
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
pub use mower::{Body, Mower};
pub use observer::{Observer, Progress, Stage};
pub use plan::{Fault, FaultKind, Plan, Report, Uncut, UncutReason, Waypoint};
pub use planner::{check, plan, resume};
pub use resume::Resume;
pub use settings::{LapOrder, Method, Outline, Settings};
pub use timing::Passage;
