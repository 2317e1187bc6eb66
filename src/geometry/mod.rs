//! Plane geometry that every stage shares.

mod boxes;
mod convex;
mod cover;
mod enclosure;
mod index;
mod region;
mod ring;
mod tolerance;
mod vector;

pub(crate) use convex::*;
pub(crate) use cover::*;
pub(crate) use enclosure::*;
pub(crate) use index::*;
pub(crate) use region::*;
pub(crate) use ring::*;
pub(crate) use tolerance::*;
pub(crate) use vector::*;
