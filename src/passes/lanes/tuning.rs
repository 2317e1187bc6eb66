//! The lanes' tuning constants. Lengths are in cut widths.

/// What a polished U-turn adds to the length of the lane that it ends: about twice what the paper's turn piece adds.
pub(super) const TURN_LENGTH: f64 = 0.6;
/// Directions are tried in steps of 5°. Between two, the count of lanes changes by more only along a straight edge.
pub(super) const EVEN_ANGLES: u32 = 36;
/// So the directions of this many of the longest edges are tried as well.
pub(super) const EDGE_ANGLES: usize = 12;
/// The directions whose lanes are laid, for each one that is wanted. Counting ranks them nearly right.
pub(super) const LAID_PER_CHOICE: usize = 4;
/// Angles nearer to each other than this give the same tour, and are one choice.
pub(super) const DISTINCT: f64 = 0.02;
/// Evenly spread offsets to try. An offset decides no more than a lane at each extreme of the outline.
pub(super) const OFFSETS: u32 = 4;
/// Lanes are also aligned with this many of the longest edges along them, where a misfit costs a whole long lane.
pub(super) const ALIGNED_EDGES: usize = 3;
/// Chords begin at no more than this many corners, the sharpest. Each chord costs two boolean operations.
pub(super) const MOST_CORNERS: usize = 24;
/// A region is split this deep, into eight wings at most. Smaller wings are mostly seam.
pub(super) const DEEPEST_SPLIT: u32 = 3;
/// What a seam between two wings wastes for each cut width of its length, where lanes overlap.
pub(super) const SEAM_WASTE: f64 = 0.15;
/// A cut must save this many lanes, since each wing rounds its own count up.
pub(super) const LEAST_SAVING: f64 = 2.0;
