//! The pipeline of Fekete, Krupke, Perk, Rieck and Scheffer, *The Lawn Mowing Problem: From Algebra to Algorithms*.

#[cfg(feature = "highs")]
pub(crate) mod directions;
mod grid;
mod pieces;
pub(crate) mod tour;
mod tuning;
