//! Plane geometry that every stage shares.

mod convex;
mod cover;
mod index;
mod region;
mod vector;

pub(crate) use convex::*;
pub(crate) use cover::*;
pub(crate) use index::*;
pub(crate) use region::*;
pub(crate) use vector::*;
