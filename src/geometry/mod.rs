//! Plane geometry that every stage shares.

mod vector;

pub(crate) use vector::*;
