//! The library's one error type.

/// What kind of failure an [`Error`] is. Adapters turn each kind into one exit status or error code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The field has no lawn, or an outline that cannot be repaired.
    InvalidField,
    /// The mower's description is impossible.
    InvalidMower,
    /// A setting is unknown, out of range, or contradicts another.
    InvalidSetting,
    /// The start, the dock or the present pose is too far from where the mower may go.
    InvalidStart,
    /// A file cannot be read or understood.
    InvalidFile,
    /// The mower fits nowhere on the lawn.
    NoRoom,
    /// The input is past one of the stated limits.
    TooLarge,
    /// The observer asked to stop.
    Cancelled,
    /// A result could not be written.
    Output,
    /// The planner failed on good input. No plan is better than an unverified one.
    Internal,
}

/// A failure, with a message that says what is wrong, where, and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the caller can mend it by changing the input.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self.kind, ErrorKind::Cancelled | ErrorKind::Output | ErrorKind::Internal)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Refuses `value` unless it is finite and `holds`. `wanted` finishes the sentence "it must be ...".
pub(crate) fn require(kind: ErrorKind, name: &str, value: f64, holds: bool, wanted: &str) -> Result<()> {
    if value.is_finite() && holds {
        return Ok(());
    }
    let value = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
    Err(Error::new(kind, format!("{name} is {value}, but it must be {wanted}")))
}
