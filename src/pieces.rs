//! The puzzle pieces.
