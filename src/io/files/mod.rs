//! What every format shares: reading and writing whole files, decoding text, and JSON and YAML as a tree.

mod disk;
mod errors;
mod text;
pub(crate) mod tree;

pub(crate) use disk::read_with;
pub use disk::write_file;
pub(crate) use errors::{MOST_NESTING, invalid, nested_too_deeply, number, refuse_size, within};
pub(crate) use text::{Decoded, GUESSED_CODE_PAGE, decode};
