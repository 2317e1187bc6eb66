//! The planner's readers and field repair, compiled from its sources without the search and HiGHS.

#![allow(dead_code, unused_imports)]

#[path = "../../src/config/mod.rs"]
pub mod config;
#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/field/mod.rs"]
mod field;
#[path = "../../src/formats/mod.rs"]
pub mod formats;
#[path = "../../src/geometry/vector.rs"]
mod geometry;
#[path = "../../src/mower.rs"]
mod mower;
#[path = "../../src/plan.rs"]
mod plan;
#[path = "../../src/settings.rs"]
mod settings;

pub use {error::*, field::*, mower::*, plan::*, settings::*};

/// Repairs a field as planning would.
pub fn repair(field: &Field) -> std::result::Result<(), Error> {
    Regions::of(field).map(drop)
}
