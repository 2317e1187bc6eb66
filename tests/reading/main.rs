//! Owners' own files: frames, coordinate systems, dialects, marks and archives.

mod archives;
#[cfg(feature = "cli")]
mod command;
mod dialects;
mod frames;
mod marks;
mod pictures;
mod spelling;
mod support;
mod systems;
