//! Map files in, and plan files and pictures out.

mod datum;
mod files;
#[allow(dead_code)]
pub(crate) mod tree;

use std::fmt::Display;

pub use datum::Datum;
pub(crate) use files::read_with;
pub use files::write_file;

use crate::error::{Error, ErrorKind};

/// The deepest nesting of lists, brackets or elements in any file.
const MOST_NESTING: usize = 64;

/// What a map's coordinates are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Metres east and north.
    Metres,
    /// Longitude and latitude.
    Degrees,
}

/// How a map file is read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MapOptions {
    /// Default: decided by the format and the field's size.
    pub units: Option<Units>,
    /// The local frame's origin. Default: near the middle of a map in degrees.
    pub datum: Option<Datum>,
}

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

/// Text from a file, made short and harmless for a message.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "..." } else { "" })
}
