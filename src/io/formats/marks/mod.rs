//! What a feature is, by its name, its folders, its properties and the owner's settings.

mod given;
mod label;
mod role;
mod words;

pub(super) use given::Marker;
pub use given::Marks;
pub(super) use label::{Label, of_id};
pub(super) use role::{DockForm, Role};
pub(super) use words::{INACTIVE, letters};
