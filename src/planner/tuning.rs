//! How the search spends its budget. None of these decides whether a plan is sound.

/// Up to this many pixels, a free mower's lawn is mostly edge, where the paper's pieces do better than lanes.
pub(super) const PIECE_PIXELS: f64 = 1_500.0;
/// The share of a lawn's time for laying out and ordering. The polish has the rest. With a price on bends the number
/// of lanes decides most, and the polish cannot change that; without, the polish gains most.
pub(super) const LAYOUT_SHARE: f64 = 0.2;
pub(super) const TIMED_LAYOUT_SHARE: f64 = 0.3;
/// The shares for lanes, and then for the pieces, where those are tried.
pub(super) const LANE_AND_PIECE_SHARES: (f64, f64) = (0.02, 0.3);
/// Of the layouts' time, this share sifts them with a quick order, and the rest orders the finalists well.
pub(super) const SIFTING_SHARE: f64 = 0.6;
/// Without a deadline, the layouts that are tried have about this many vertices in all: a second or two.
pub(super) const LAYOUT_WORK: f64 = 20_000.0;
/// Without a deadline, one more tour is polished for each time that the first tour's vertices go into this.
pub(super) const SMALL_TOUR: usize = 100;
/// The layouts whose order is searched with kicks. A quick order ranks them nearly right.
pub(super) const FINALISTS: usize = 4;
/// The most kicks for each stroke. More gain less than the polish would in the time.
pub(super) const MOST_KICKS: f64 = 2.0;
/// With a price on bends each needless link costs two, and the polish seldom removes one.
pub(super) const MOST_TIMED_KICKS: f64 = 6.0;
/// The search tries up to this many laps. More pay only on a round lawn.
pub(super) const MOST_LAPS: u32 = 3;

/// How the lanes and laps of a layout are offered to the order search.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    /// 0 takes the lane offset that seems best, 1 the next, and so on.
    pub offset_rank: usize,
    /// The tour may leave a lap at intervals of this length.
    pub section_length: f64,
    /// Whether long links are turned into inner passes.
    pub has_inner_passes: bool,
}

/// For the first tour: few strokes, ordered once.
pub(super) const QUICKEST: Variant = Variant { offset_rank: 0, section_length: 12.0, has_inner_passes: false };
pub(super) const VARIANTS: [Variant; 3] = [
    // The tour may leave a lap almost anywhere, so it hangs pairs of lanes on it.
    Variant { offset_rank: 0, section_length: 2.0, has_inner_passes: false },
    // The laps stay nearly whole, so the way home needs inner passes.
    Variant { offset_rank: 0, section_length: 12.0, has_inner_passes: true },
    // Between the two, with other lanes.
    Variant { offset_rank: 1, section_length: 4.0, has_inner_passes: true },
];

/// With a price on bends, the offset that saves a lane at the outline's tips matters more, and is harder to foresee.
/// And a lane that meets a lap between two sections costs a bend more.
pub(super) const TIMED_VARIANTS: [Variant; 3] = [
    Variant { offset_rank: 0, section_length: 1.0, has_inner_passes: false },
    Variant { offset_rank: 1, section_length: 1.5, has_inner_passes: false },
    Variant { offset_rank: 2, section_length: 2.0, has_inner_passes: true },
];

/// Unless this share of the lawn gets another direction, the grid has only found the parallel lanes again.
#[cfg(feature = "highs")]
pub(super) const LEAST_TURNED: f64 = 0.02;
/// The grids on which the integer program chooses the lanes' directions, each with the rank of its angle.
#[cfg(feature = "highs")]
pub(super) const GRIDS: [(usize, crate::paper::directions::Formulation); 3] = {
    use crate::paper::directions::Formulation;
    [
        // Rows and columns, as in the paper. That is a minimum cut, which allows a fine grid.
        (0, Formulation { directions: 2, pixels: 500.0 }),
        // The outline's own directions too, for a lawn whose arms meet at a slant.
        (0, Formulation { directions: 4, pixels: 200.0 }),
        (1, Formulation { directions: 3, pixels: 300.0 }),
    ]
};

/// The shares of the time for the direct search on the whole path: where it only finishes what the polish has done,
/// where it is all the polish that whole laps get, and where it is all that an offset cutter gets.
pub(super) const TRIM_SHARES: [f64; 3] = [0.04, 0.2, 0.55];
/// The paper's methods leave the rest of the time for the laps and the verification.
pub(super) const PAPER_SHARE: f64 = 0.95;
/// A spiral is put into the tour at the best of this many of the nearest vertices.
pub(super) const FORKS: usize = 12;
/// The next lawn is the one with the shortest way among this many of the nearest in a straight line.
pub(super) const NEAR_LAWNS: usize = 4;
/// Those ways are sought up to these multiples of the least straight line. Beyond the last, that line decides.
pub(super) const DETOURS: [f64; 3] = [2.0, 6.0, 20.0];
