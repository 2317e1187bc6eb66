//! The tuning constants of the paper's pipeline. They trade time against quality; none decides whether a tour is valid.

use std::ops::Range;

// The pieces and the grid.

/// Cheaper tiles bend at the points of a lattice with this many steps across the pixel. The catalogue grows with its square.
pub(super) const BEND_STEPS: i32 = 10;
/// The search for the fewest pixels stops once it has traced this much outline, in edges and pixels, so that a large
/// lawn, where the offset matters least, tries the fewest.
pub(super) const MOST_TRACING: f64 = 1e6;
/// The same for each angle of a fitted grid: less, since there are many angles.
pub(super) const MOST_TRACING_PER_ANGLE: f64 = 2e4;
/// Evenly spaced offsets, besides those that meet the lawn's corners. The paper tries as many.
pub(super) const EVEN_OFFSETS: usize = 10;
/// A fitted grid follows this many of the longest edges, which is all that a quadrilateral has.
pub(super) const EDGE_ANGLES: usize = 4;
/// It also tries a quarter turn in this many steps, for a lawn with no straight edge.
pub(super) const EVEN_ANGLES: usize = 6;
/// What a lane's two ends cost besides its pixels: about what two turn pieces add in length and in turning.
pub(super) const LANE_END_LENGTH: f64 = 0.4;
pub(super) const LANE_END_TURNING: f64 = 4.0;

// The window search.

/// When a search ends, if its budget lasts.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// It has converged once every bend has been in this many windows in a row that saved nothing.
    pub patience: u32,
    /// With no deadline, it also ends once its windows have had this many stops in all.
    pub stops: usize,
}

/// For `small` and `cov`. The order alone converges sooner than an order with tiles.
pub(super) const SALESMAN: Effort = Effort { patience: 15, stops: 40_000 };
/// For each grid of `best` at first: just enough to rank it.
pub(super) const FIRST_HEAT: Effort = Effort { patience: 1, stops: 3_000 };
/// For the grids that stay in the race, whose costs lie closer together.
pub(super) const LATER_HEAT: Effort = Effort { patience: 3, stops: 3_000 };
/// For the winner. Less than `turn` gets, since the polish follows.
pub(super) const FINAL: Effort = Effort { patience: 40, stops: 25_000 };
/// At most this many grids race, which takes three halvings.
pub(super) const RACED_GRIDS: usize = 8;
/// A grid races if its estimate is within this share and this cost of the best. The cost admits rivals on tiny lawns.
pub(super) const HOPEFUL_SHARE: f64 = 0.04;
pub(super) const HOPEFUL_COST: f64 = 2.0;
/// The first grid's rivals have at most this many pixels in all: on a large lawn the estimate is good enough.
pub(super) const RACED_PIXELS: usize = 4_000;
/// The windows of one round with no deadline. It is fixed so that the result does not depend on the threads.
pub(super) const ROUND: usize = 4;
/// The pixels in the first windows, which are large to set the tour's course.
pub(super) const FIRST_SIZE: usize = 300;
/// The pixels in later windows, which are small so that annealing finds their optimum.
pub(super) const LATER_SIZES: Range<usize> = 45..130;
/// Annealing starts hotter by a random share of this for each pixel that a radian costs, as its moves cost more.
pub(super) const HEAT_PER_TURN_COST: f64 = 4.0;
/// Finding a window in the tour costs as much as annealing one stop for each so many pixels.
pub(super) const PIXELS_PER_STOP: usize = 1000;
/// Adopting a window walks the whole tour several times. Above this many pixels that would overrun a deadline.
pub(super) const LARGE: usize = 10_000;

// Annealing one window.

/// A move draws at most this many ends to join. Longer chains seldom close at a gain.
pub(super) const DRAWS: usize = 6;
/// How often a move that splits the tour draws a pair of links at which to mend it. Most pairs lie in one half.
pub(super) const PATCHES: usize = 24;
/// The ranks by distance from which a stop to join is drawn: mostly the four that share a side with it.
pub(super) const RANKS: [usize; 32] =
    [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 9, 10, 11];
/// The temperature, in pixels, falls between these: from above what a turn piece adds, 0.31, to well below it.
pub(super) const HOTTEST: f64 = 0.4;
pub(super) const COLDEST: f64 = 0.12;
/// The steps of that fall, the stages of pure descent after it, and the moves in a stage for each stop.
/// Their product is a window's work: many quick windows gain more than a few slow ones.
pub(super) const STAGES: usize = 30;
pub(super) const DESCENT_STAGES: usize = 2;
pub(super) const MOVES: usize = 6;
/// The budget is asked after this many moves, since reading the clock costs about as much as a move.
pub(super) const MOVES_PER_CHECK: usize = 256;

/// The integer program of the method `turn`.
#[cfg(feature = "highs")]
pub(super) mod program {
    use super::Effort;

    /// Annealing before the whole program starts, to give it a tour that prunes well.
    pub const QUICK: Effort = Effort { patience: 10, stops: 20_000 };
    /// Annealing beside the whole program, which on all but small lawns gives only the bound.
    pub const THOROUGH: Effort = Effort { patience: 100, stops: 60_000 };
    /// The program's own windows. An exact solve need not be repeated, so there is little patience.
    pub const PROGRAM_WINDOWS: Effort = Effort { patience: 2, stops: 500 };
    /// The work for the whole program with no deadline, and for one window, which is a hundredth of it.
    pub const WHOLE_PROGRAM_WORK: u64 = 500_000_000;
    pub const PROGRAM_WORK: u64 = 5_000_000;
    /// The pixels in the first windows: few enough to be proved. Windows grow while they are.
    pub const PROGRAM_SIZE: usize = 12;
    /// Longer links stay as they are, since the program has variables for every cell that a link spans.
    pub const PROGRAM_LONGEST_LINK: u32 = 6;
    /// Above this many cells even the first relaxation takes longer than anyone would wait.
    pub const MOST_CELLS: usize = 3000;
    /// A node branches once a round of cuts has raised its bound by less than this: later rounds gain less still.
    pub const STALLED: f64 = 0.01;
    /// A dive ends once its bound has gone this share of the way to the best cost, where a better tour is unlikely.
    pub const DIVE_SHARE: f64 = 0.5;
    /// A cut that is broken by less is not worth its row.
    pub const LEAST_BREACH: f64 = 0.02;
    /// Work is simplex iterations times the model's size. Starting a solve counts as both of these, so that many
    /// tiny solves are not free, and looking for cuts as one more iteration for each duty.
    pub const ITERATIONS_PER_SOLVE: u64 = 30;
    pub const WORK_PER_SOLVE: u64 = 50_000;
    /// A cut is dropped once it has been slack in this many solutions in a row. Sooner, it would only be found again.
    pub const MOST_IDLE: u32 = 8;
}

/// The integer program that chooses the lanes' directions.
#[cfg(feature = "highs")]
pub(super) mod directions {
    /// Wiggles of the outline smaller than this end no lane, since a lane's own width covers them.
    pub const OUTLINE_SMOOTHING: f64 = 0.3;
    /// Directions within this many radians are one: each wing is fitted to its own outline afterwards.
    pub const DISTINCT: f64 = 0.17;
    /// What a seam wastes for each cut width: the lanes on one side overshoot it, and those on the other misfit it.
    pub const SEAM_WASTE: f64 = 0.8;
    /// The pixels that are fixed in turn where the relaxation is fractional. One mostly settles its whole block.
    pub const DIVES: usize = 3;
    /// The simplex iterations of one solve: several times what the largest grid needs.
    pub const MOST_ITERATIONS: i32 = 50_000;
}
