//! Why there is no plan.

use lmp_planner::{Error, ErrorKind};
use r2r::lmp_planner::msg::Plan;

/// The `error_code` of a `Plan` message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Code {
    Planning = Plan::PLANNING as u16,
    Cancelled = Plan::CANCELLED as u16,
    Busy = Plan::BUSY as u16,
    NoField = Plan::NO_FIELD as u16,
    InvalidField = Plan::INVALID_FIELD as u16,
    InvalidMower = Plan::INVALID_MOWER as u16,
    InvalidSetting = Plan::INVALID_SETTING as u16,
    InvalidStart = Plan::INVALID_START as u16,
    InvalidFile = Plan::INVALID_FILE as u16,
    InvalidResume = Plan::INVALID_RESUME as u16,
    FrameMismatch = Plan::FRAME_MISMATCH as u16,
    NoRoom = Plan::NO_ROOM as u16,
    TooLarge = Plan::TOO_LARGE as u16,
    Internal = Plan::INTERNAL as u16,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    pub code: Code,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Refusal>;

impl Refusal {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn no_field() -> Self {
        Self::new(
            Code::NoField,
            "there is no field: publish one on field or field_boundary, or set the field parameter",
        )
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            ErrorKind::InvalidField => Code::InvalidField,
            ErrorKind::InvalidMower => Code::InvalidMower,
            ErrorKind::InvalidSetting => Code::InvalidSetting,
            ErrorKind::InvalidStart => Code::InvalidStart,
            ErrorKind::InvalidFile => Code::InvalidFile,
            ErrorKind::NoRoom => Code::NoRoom,
            ErrorKind::TooLarge => Code::TooLarge,
            ErrorKind::Cancelled => Code::Cancelled,
            _ => Code::Internal,
        };
        Self::new(code, error.to_string())
    }
}
