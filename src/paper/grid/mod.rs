//! Square grids over a lawn: which pixels hold some of it, and how to lay the grid.

mod choice;
mod lattice;
mod raster;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use choice::{fewest_pixels, promising_grids};
pub(crate) use lattice::{Cell, Edges, Grid};
pub(crate) use raster::Raster;
