//! The pipeline of Fekete, Krupke, Perk, Rieck and Scheffer, *The Lawn Mowing Problem: From Algebra to Algorithms*.

mod grid;
mod pieces;
pub(crate) mod tour;
mod tuning;
