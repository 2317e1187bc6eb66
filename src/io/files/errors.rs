//! The errors of reading files, and the checks that every reader shares.

use std::fmt::Display;

use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

/// The deepest nesting of lists, brackets or elements in any file.
pub(crate) const MOST_NESTING: usize = 64;

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidFile, message)
}

pub(crate) fn nested_too_deeply() -> Error {
    Error::new(ErrorKind::TooLarge, format!("the file is nested more than {MOST_NESTING} deep, which is the limit"))
}

/// Puts the `place` of an error before its message.
pub(crate) fn within(place: impl Display) -> impl FnOnce(Error) -> Error {
    move |error| Error::new(error.kind(), format!("{place}: {error}"))
}

/// The finite number that `word` spells.
pub(crate) fn number(word: &str) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(invalid(format!("{} is not a finite number", quoted(word)))),
        Err(_) => Err(invalid(format!("{} is not a number", quoted(word)))),
    }
}

pub(crate) fn refuse_size(bytes: u64, most_bytes: u64) -> Result<()> {
    if bytes > most_bytes {
        let message = format!("the file is larger than the limit of {} MiB", most_bytes >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}
