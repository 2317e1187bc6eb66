//! Map files in, and plan files and pictures out.
//!
//! ```
//! use lmp_planner::formats::{Map, MapOptions};
//!
//! let map = Map::parse(b"POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))", &MapOptions::default())?;
//! assert_eq!(map.field.areas.len(), 1);
//! # Ok::<(), lmp_planner::Error>(())
//! ```

mod datum;
mod files;
mod map;
mod plan_file;
mod read;
mod track;
pub(crate) mod tree;
mod write;

use std::fmt::Display;

pub use datum::Datum;
pub use files::write_file;
pub(crate) use files::{decode, read_with};
pub use map::{Map, MapFormat, MapOptions, Units};
pub use plan_file::{PlanFile, load_plan, save_plan};
pub use track::{load_track, parse_track};
pub use write::{Drawing, OutputFormat};

use crate::model::error::{Error, ErrorKind, Result};
pub(crate) use crate::model::text::{printable, quoted};

/// The deepest nesting of lists, brackets or elements in any file.
const MOST_NESTING: usize = 64;

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidFile, message)
}

fn nested_too_deeply() -> Error {
    Error::new(ErrorKind::TooLarge, format!("the file is nested more than {MOST_NESTING} deep, which is the limit"))
}

/// Puts the `place` of an error before its message.
fn within(place: impl Display) -> impl FnOnce(Error) -> Error {
    move |error| Error::new(error.kind(), format!("{place}: {error}"))
}

/// The finite number that `word` spells.
fn number(word: &str) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(invalid(format!("{} is not a finite number", quoted(word)))),
        Err(_) => Err(invalid(format!("{} is not a number", quoted(word)))),
    }
}
