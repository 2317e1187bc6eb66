//! What must be cut, and where the base may go.

mod ground;
mod paths;

pub(crate) use ground::Ground;
