//! The tolerances, from the smallest to the largest. Lengths are in cut widths.
//!
//! Each must stay well above the one before it: a stage's rounding has to vanish in what the next one forgives.

/// A piece with less area is what clipping leaves of two sides that coincide.
pub(crate) const NO_AREA: f64 = 1e-13;
/// Headings that differ by fewer radians are the same: the error of `atan2` on a leg of a cut width.
pub(crate) const NO_TURN: f64 = 1e-10;
/// A shorter leg has no direction of its own.
pub(crate) const NO_LENGTH: f64 = 1e-8;
/// A few steps of the lattice that booleans snap to, as a share of a region's size.
pub(crate) const LATTICE: f64 = 1e-8;
/// A point this little beyond a sweep counts as cut. Outlines written with six decimals are no truer.
pub(crate) const ROUNDING: f64 = 1e-5;
/// What the planner forgives its own plans: the stages' rounding, and that of the output.
pub(crate) const OWN_ROUNDING: f64 = 1.2 * ROUNDING;
/// What a sound plan from anywhere is forgiven.
pub(crate) const SOUND_ROUNDING: f64 = 1e-4;
/// Well above the lattice on the largest field, and far below anything a mower could notice.
pub(crate) const HAIR: f64 = 1e-4;
/// Areas that were drawn to touch leave cracks of rounding between them. Those up to twice this wide are closed.
pub(crate) const CRACK: f64 = 5.0 * HAIR;
/// How far an offset's chord may lie from its arc. Finer gives laps more vertices; coarser eats the laps' band.
pub(crate) const ARC_ERROR: f64 = 0.002;
