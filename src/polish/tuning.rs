//! The polish's tuning constants. They decide how fast it gains; none decides whether a tour is sound.
//!
//! Lengths and costs are in cut widths. Work is counted in the solver's constraints times its steps.

use std::ops::RangeInclusive;

// The search.

/// The work of an untimed search is this times the root of the number of vertices: a few seconds for a garden.
pub(super) const UNTIMED_WORK: f64 = 1.2e6;
/// It grows no further, so that a farm ends in reasonable time too.
pub(super) const MOST_UNTIMED_WORK: f64 = 1.2e8;
/// The work of a trial apart from its refit. Without it, moves that fail early would seem free.
pub(super) const TRIAL_WORK: u64 = 150;
/// With this many trials for each vertex the search has found what it will, and a small lawn need not wait.
pub(super) const ENOUGH_TRIALS: f64 = 500.0;
/// With fewer than this for each vertex the search starts cooler, or it would not win its losses back.
pub(super) const ANNEALING_TRIALS: f64 = 100.0;
/// The typical loss that the search accepts at its hottest: less than a lane's end can gain.
pub(super) const HEAT: f64 = 0.2;
/// The same where bends have a price of their own, which makes the steps between good tours higher.
pub(super) const TIMED_HEAT: f64 = 0.4;
/// A leg longer than this is a lane. A shorter one is part of a turn, whose two tips a solve sees at once.
pub(super) const LANE: f64 = 3.0;
/// A leg longer than this always keeps its line: swinging it needs witnesses all along it.
pub(super) const LONG_RAIL: f64 = 25.0;
/// In this share of the trials every lane does, which makes them several times cheaper.
pub(super) const SHORT_RAIL_CHANCE: f64 = 0.75;
/// A vertex this near to a wall is on a lap, where other moves pay than at the ends of lanes. It exceeds the laps' band.
pub(super) const LAP_BAND: f64 = 0.1;
/// Vertices are ranked by the trials since their last real gain, in steps that end at these counts.
/// The yield falls quickly at first, so the steps grow.
pub(super) const STALENESS: [u32; 3] = [2, 6, 18];
/// A smaller change does not make its vertices fresh: it opens no new move.
pub(super) const REAL_GAIN: f64 = 0.05;
/// The share of an option's record that outlasts its next trial: it remembers about a batch.
pub(super) const YIELD_MEMORY: f64 = 0.99;
/// Each option is credited with this share of the best rate, so that none is starved.
pub(super) const YIELD_FLOOR: f64 = 0.12;

// The prices.

/// In the paper's bare problem a vertex is nearly free: just dear enough that idle ones go.
pub(super) const BARE_VERTEX_PRICE: f64 = 1e-3;
/// On a lawn that someone looks at, vertices and turning have these prices even where the owner asks for length
/// alone. With less the tour scribbles, and with more it grows longer.
pub(super) const TIDY_VERTEX_PRICE: f64 = 0.02;
pub(super) const TIDY_TURN_PRICE: f64 = 0.08;
/// A turn that is too gentle to slow the follower still costs this for each radian, so that lanes stay straight.
pub(super) const KINK_PRICE: f64 = 0.3;
/// A vertex is charged this share of the turn that is free at it, so that a corner is split only for most of that.
/// At 0.6 a garden has a quarter fewer vertices, and takes 1% longer.
pub(super) const KINK_SHARE: f64 = 0.2;
/// The solver charges a gentle turn this many times the turn price for becoming a bend. A bend's true price is a
/// step, and a much steeper slope would jam the solver.
pub(super) const HINGE: f64 = 3.0;
/// A bend of up to this many times the least may be charged likewise, in the hope of making it gentle.
pub(super) const NEARLY_GENTLE: f64 = 2.2;
/// A leg that is longer than this share of the follower's shortest is held to that length. A shorter one should go.
pub(super) const WORTH_STRETCHING: f64 = 0.35;
/// A vertex is charged as this many radians more, for the stop that a pivot needs.
pub(super) const VERTEX_TURN: f64 = 0.02;

// The moves.

/// No vertex is put nearer than this to another on its leg, where it would only merge again.
pub(super) const VERTEX_SPACING: f64 = 0.2;
/// Legs this near to a place are its neighbours: the next lane is, and the one after is not.
pub(super) const NEXT_LANE: f64 = 1.3;
/// The length of the legs that a rail is given, so that the vertex at their end can leave its line: a turn's depth.
pub(super) const HOOK: f64 = 1.2;
/// The chance that a leg near a change is given a joint there. Each joint makes the solve dearer.
pub(super) const BEND_CHANCE: f64 = 0.3;
/// A reconnection that adds more than this before it is refitted is never tried: a refit seldom wins back more.
pub(super) const DEAREST_RECONNECTION: f64 = 1.5;

// The refit.

/// A change in cost below this is not worth the work of making it exact.
pub(super) const LEAST_GAIN: f64 = 4e-4;
/// The rounds of fresh witnesses. A draft that has not settled by then is cycling.
pub(super) const ROUNDS: usize = 6;
/// Vertices within this distance of a focus may be set loose: two lanes to each side.
pub(super) const NEIGHBOURHOOD: f64 = 2.2;
/// How many of them are. A step's work grows with the cube of their number.
pub(super) const LOOSE_NEIGHBOURS: RangeInclusive<usize> = 3..=8;
/// The work of a round apart from its solver's steps, for each leg in the window: finding the witnesses.
pub(super) const WORK_PER_LEG: u64 = 20;
/// After a move of less than the cutter's radius, fresh witnesses would gain little.
pub(super) const SMALL_MOVE: f64 = 0.5;
/// Two vertices this near together have become one. The solver only ever brings them close.
pub(super) const MERGING_DISTANCE: f64 = 0.02;
/// How far from a sliding end a rail's coverage can change in one solve.
pub(super) const RAIL_TIP: f64 = 2.0;
/// The nearest leg is looked up at least this often along a leg or an edge. Longer steps skip whole cells.
pub(super) const PROBE_STEP: f64 = 1.2;
/// A Voronoi vertex this near to its legs has room enough for one solve, and needs no witness.
pub(super) const SAFE_ROOM: f64 = 0.15;
/// Walls further away than this are not met in one solve, or else the trial is lost.
pub(super) const FENCE_REACH: f64 = 0.6;
/// A move may leave a leg this deep in a corner, for the solver to push back. Deeper, its side is in doubt.
pub(super) const SHALLOW: f64 = 0.2;
/// A vertex further than this behind a wall is on the other side of a thin obstacle.
pub(super) const BEHIND: f64 = 0.05;
/// Coverage is tested in parts of at most this length, so that each meets few legs.
pub(super) const TESTED_LENGTH: f64 = 3.0;
/// The index has at most this many cells, which bounds its memory. Beyond that they grow.
pub(super) const MOST_INDEX_CELLS: f64 = 250_000.0;
/// The side of its cells: about the reach of a query, which then reads few of them.
pub(super) const SMALLEST_SIDE: f64 = 1.5;

// The solver.

/// At this barrier the cost is known to about the least gain, which is enough to decide on a trial.
pub(super) const ROUGH_BARRIER: f64 = 2e-5;
/// It falls no further, so that an outline's rounding strains the constraints and does not bend the tour.
pub(super) const LAST_BARRIER: f64 = 1e-9;
/// No vertex moves further in one step. The model holds only well within the cutter's radius.
pub(super) const LONGEST_STEP: f64 = 0.3;
/// A step may use this share of a slack. A little more than all is faster, and the slack is kept positive anyway.
pub(super) const OVERSHOOT: f64 = 1.1;
/// The slack with which a tight or broken constraint starts. At none, the first steps could not move.
pub(super) const FIRST_SLACK: f64 = 0.01;
/// How far a constraint gives for each unit of force, in units of the barrier. It keeps the multipliers finite.
pub(super) const GIVE: f64 = 0.1;
/// The spring that holds a vertex where it is: weak against a leg's pull of 1, but it keeps the system regular.
pub(super) const SPRING: f64 = 0.05;
/// In finishing it stiffens to this, so that the vertices stop drifting and the constraints close.
pub(super) const STIFFEST_SPRING: f64 = 30.0;
/// A witness's spring as a share of a vertex's: it must follow its legs, not hold them.
pub(super) const WITNESS_SPRING: f64 = 0.05;
/// A leg shorter than half a step is made stiff, or a step would turn it inside out.
pub(super) const SHORT_LEG: f64 = 0.15;
/// The most steps of an estimate and of a finish. A solve that needs more is jammed.
pub(super) const ROUGH_STEPS: usize = 15;
pub(super) const FINISHING_STEPS: usize = 30;

// The direct search.

/// The trials for each vertex with no deadline, and the most in all: under a second for a garden, a few for a farm.
pub(super) const UNTIMED_TRIMS: f64 = 150.0;
pub(super) const MOST_UNTIMED_TRIMS: f64 = 1e6;
/// With this many trials for each vertex it has found what it will.
pub(super) const ENOUGH_TRIMS: f64 = 1_500.0;
/// The trials that a thread takes at once, and the most such tasks on one state of the path. More would spoil each other.
pub(super) const TRIMS_PER_TASK: usize = 32;
pub(super) const TRIM_BATCH: usize = 32;
/// How many vertices a trial replaces: mostly a corner or a lane's end, and now and then a whole detour.
pub(super) const TRIM_COUNTS: [usize; 10] = [1, 1, 1, 2, 2, 2, 3, 3, 4, 5];
/// A vertex moves by a distance between these, each doubling as likely as the next.
pub(super) const TRIM_STEPS: (f64, f64) = (0.04, 4.0);
/// A smaller gain is not worth an exact test.
pub(super) const LEAST_TRIM: f64 = 0.01;
/// No leg is made shorter than this, so that its heading survives the rounding of the output.
pub(super) const SHORTEST_TRIMMED: f64 = 0.02;
/// The chords of a pivot's arc that are tested as one strip. It bulges beyond them by a tenth of the cutter's offset.
pub(super) const ARC_CHORDS: usize = 4;
