//! Spends a job's budget: lays out many tours, orders the most promising well, and polishes the best.

use geo::Coord;
use rayon::prelude::*;

use super::job::Job;
use super::layouts::{Layout, Start};
use super::status::Status;
use super::tuning::{
    FINALISTS, LANE_AND_PIECE_SHARES, LAYOUT_SHARE, LAYOUT_WORK, MOST_KICKS, MOST_LAPS, MOST_TIMED_KICKS, PIECE_PIXELS,
    SIFTING_SHARE, SMALL_TOUR, TIMED_LAYOUT_SHARE, TIMED_VARIANTS, VARIANTS, Variant,
};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::observer::Stage;
use crate::model::settings::Method;
use crate::passes::Laps;
use crate::polish::{Task, polish};

/// Who hears of a search's progress.
pub(super) struct Watch<'a> {
    pub status: &'a Status<'a>,
    /// Takes the cost of a better tour of the job.
    pub improved: &'a (dyn Fn(f64) + Sync),
}

/// A tour of one job, and the start that it was made from.
pub(super) struct Tour {
    pub points: Vec<Coord>,
    pub start: Start,
    cost: f64,
}

impl Tour {
    fn new(job: &Job, points: Vec<Coord>, start: Start) -> Self {
        Self { cost: job.cost(&points), points, start }
    }
}

/// The best tour of `job` that the search finds. `first` is the one to beat.
pub(super) fn improve(job: &Job, first: Vec<Coord>, effort: f64, budget: &Budget, watch: &Watch) -> Result<Tour> {
    watch.status.enter(Stage::Search);
    let (size, first) = (first.len().max(1), Tour::new(job, first, Start::Lanes));
    if budget.is_spent() {
        return Ok(first);
    }
    let mut entrants = entrants(job, first, effort, budget, watch)?;
    // The polish ends early on a small lawn, and another start may end better.
    if budget.seconds_left().is_none() {
        entrants.truncate(1 + (SMALL_TOUR / size).min(2));
    }
    let mut best = polished(job, entrants.remove(0), effort, budget, watch)?;
    for entrant in entrants.into_iter().take_while(|_| !budget.is_spent()) {
        let rival = polished(job, entrant, effort, budget, watch)?;
        if rival.cost < best.cost {
            best = rival;
        }
    }
    tracing::debug!(start = best.start.name(), cost = best.cost, "toured the lawn");
    Ok(best)
}

/// `tour` mended, and polished if the cutter is centred.
fn polished(job: &Job, tour: Tour, effort: f64, budget: &Budget, watch: &Watch) -> Result<Tour> {
    let mut points = job.mended(tour.points, budget)?;
    (watch.improved)(job.cost(&points));
    if job.space.problem.robot.cutter.is_centred() {
        watch.status.enter(Stage::Polish);
        let (ground, objective) = (&job.space.ground, job.space.problem.objective);
        let (fixed_ends, keep_directions) = (job.ends.is_some(), !job.zones.is_empty());
        let task = Task { lawn: &job.lawn, ground, objective, fixed_ends, keep_directions, effort };
        points = polish(points, &task, budget, watch.improved);
    }
    Ok(Tour::new(job, points, tour.start))
}

/// Distinct tours to polish, `first` among them, the cheapest first. They are not yet mended.
fn entrants(job: &Job, first: Tour, effort: f64, budget: &Budget, watch: &Watch) -> Result<Vec<Tour>> {
    let problem = &job.space.problem;
    let (is_centred, is_free) = (problem.robot.cutter.is_centred(), job.space.ground.is_anywhere());
    let is_timed = problem.objective.bends.is_some();
    let wants_pieces = is_free && is_centred && !is_timed && job.zones.is_empty() && job.size() <= PIECE_PIXELS;
    let share = match () {
        () if !is_centred => 1.0,
        () if wants_pieces => LANE_AND_PIECE_SHARES.0,
        () if is_timed => TIMED_LAYOUT_SHARE,
        () => LAYOUT_SHARE,
    };
    let work = if wants_pieces { 0.1 * effort } else { effort } * LAYOUT_WORK;
    let count = if budget.seconds_left().is_some() { usize::MAX } else { work as usize / first.points.len().max(1) };
    let mut entrants = lane_tours(job, count, !wants_pieces, &budget.share(share));
    entrants.push(first);
    if wants_pieces && !budget.is_spent() {
        let (points, _) = job.grid_path(Method::Best, &budget.share(LANE_AND_PIECE_SHARES.1), watch.improved)?;
        let tour = Tour::new(job, points, Start::Pieces);
        tracing::debug!(cost = tour.cost, "toured the pieces");
        entrants.push(tour);
    }
    entrants.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    entrants.dedup_by(|a, b| (a.cost - b.cost).abs() < 1e-6);
    Ok(entrants)
}

/// Tours from the most promising of about `count` layouts, and of the grid's if `with_grid`.
fn lane_tours(job: &Job, count: usize, with_grid: bool, budget: &Budget) -> Vec<Tour> {
    let sifting = budget.share(SIFTING_SHARE);
    let is_affordable = |laps: &u32| job.may_add_laps && count > 8 * *laps as usize && !sifting.is_spent();
    let more_laps: Vec<_> = (2..=MOST_LAPS).filter(is_affordable).map(|laps| job.more_laps(laps)).collect();
    let laying = sifting.share(0.5);
    let (on_grids, mut layouts) = rayon::join(
        || if with_grid { grid_layouts(job, count, &laying) } else { Vec::new() },
        || layouts(job, &more_laps, count, &laying),
    );
    layouts.extend(on_grids);
    layouts.sort_by_key(|(turn, _)| *turn);

    // Threads take layouts in order, so that the deadline costs the least likely ones.
    let tour = |layout: &Layout, kicks, budget| Tour::new(job, job.lane_path(layout, kicks, budget), layout.start);
    let sift = |(index, (_, layout)): (usize, &(usize, Layout))| {
        (!sifting.is_spent()).then(|| (index, tour(layout, 0.0, &sifting)))
    };
    let mut tours: Vec<_> = layouts.iter().enumerate().par_bridge().filter_map(sift).collect();
    tours.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost).then(a.0.cmp(&b.0)));
    for (index, tour) in &tours {
        let Layout { wings, variant, laps, .. } = &layouts[*index].1;
        let (start, laps, section) = (tour.start.name(), laps.paths.len(), variant.section_length);
        tracing::debug!(index, start, wings = wings.len(), laps, section, cost = tour.cost, "sifted a layout");
    }
    tours.truncate((count / 4).clamp(1, FINALISTS));

    let kicks = (count as f64 / 40.0).min(if job.space.problem.objective.bends.is_some() {
        MOST_TIMED_KICKS
    } else {
        MOST_KICKS
    });
    tours.iter_mut().par_bridge().filter(|_| count > 2 && !budget.is_spent()).for_each(|(index, quick)| {
        let refined = tour(&layouts[*index].1, kicks, budget);
        if refined.cost < quick.cost {
            *quick = refined;
        }
        tracing::debug!(index, start = quick.start.name(), cost = quick.cost, "ordered a finalist");
    });
    tours.into_iter().map(|(_, tour)| tour).collect()
}

/// The variants that suit `job`, in the order in which they are tried.
fn variants(job: &Job) -> Vec<Variant> {
    let problem = &job.space.problem;
    let may_use_inner_passes = problem.robot.cutter.is_centred() && !job.space.ground.is_anywhere();
    let is_varied = problem.objective.bends.is_some() && job.zones.is_empty();
    let all = VARIANTS.into_iter().chain(TIMED_VARIANTS.into_iter().filter(|_| is_varied));
    all.map(|variant| Variant {
        has_inner_passes: variant.has_inner_passes && may_use_inner_passes,
        // Stripes lie where they lay last week, or `lane_shift` from there.
        offset_rank: if job.zones.is_empty() { variant.offset_rank } else { 0 },
        ..variant
    })
    .collect()
}

/// Up to `count` layouts, or two, each with its turn: the lower, the likelier it is to win.
fn layouts<'a>(job: &'a Job, more_laps: &'a [Laps], count: usize, budget: &Budget) -> Vec<(usize, Layout<'a>)> {
    let mut layouts = Vec::new();
    for (extra, laps) in [&job.laps].into_iter().chain(more_laps).enumerate().take_while(|_| !budget.is_spent()) {
        let parallel = job.parallel_wings(&laps.core, if extra == 0 && count > 8 { 3 } else { 1 });
        let mut choices: Vec<_> = parallel.into_iter().map(|wings| (Start::Lanes, wings)).collect();
        if count > 4 && !budget.is_spent() {
            choices.splice(1..1, job.split_wings(&laps.core).into_iter().map(|wings| (Start::Wings, wings)));
        }
        for (rank, (start, wings)) in choices.into_iter().enumerate() {
            for (turn, variant) in variants(job).into_iter().enumerate() {
                layouts.push((rank / 2 + extra + turn, Layout { laps, wings: wings.clone(), variant, start }));
            }
        }
    }
    layouts.sort_by_key(|(turn, _)| *turn);
    layouts.truncate(count.max(2));
    layouts
}

/// The same from the paper's grid and integer program: at least one, unless the owner has set the lanes' direction.
#[cfg(feature = "highs")]
fn grid_layouts<'a>(job: &'a Job, count: usize, budget: &Budget) -> Vec<(usize, Layout<'a>)> {
    use super::tuning::GRIDS;
    use crate::paper::directions::grid_wings;
    use crate::passes::lanes::best_angles;

    let (laps, price) = (&job.laps, job.lane_price());
    let angles = if job.zones.is_empty() { best_angles(&laps.core, price, 2) } else { Vec::new() };
    let mut layouts = Vec::new();
    for (rank, formulation) in GRIDS.into_iter().take((count / 4).max(1)) {
        let wings = angles.get(rank).and_then(|&angle| grid_wings(&laps.core, angle, price, formulation, budget));
        // One wing is the parallel lanes, which are tried anyway.
        let Some(wings) = wings.filter(|wings| is_divided(wings)) else { continue };
        for (turn, variant) in variants(job).into_iter().enumerate() {
            layouts.push((turn, Layout { laps, wings: wings.clone(), variant, start: Start::Grid }));
        }
    }
    layouts.sort_by_key(|(turn, _)| *turn);
    layouts.truncate((count / 2).max(1));
    layouts
}

/// Whether a real share of `wings` has lanes that are not parallel to those of the largest.
#[cfg(feature = "highs")]
fn is_divided(wings: &[crate::passes::lanes::Wing]) -> bool {
    let areas: Vec<(f64, f64)> =
        wings.iter().map(|wing| (geo::Area::unsigned_area(&wing.region), wing.angle)).collect();
    let main = areas.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |largest| largest.1);
    let turned: f64 = areas.iter().filter(|wing| (wing.1 - main).sin().abs() > 0.02).map(|wing| wing.0).sum();
    turned > super::tuning::LEAST_TURNED * areas.iter().map(|wing| wing.0).sum::<f64>()
}

#[cfg(not(feature = "highs"))]
fn grid_layouts<'a>(_: &'a Job, _: usize, _: &Budget) -> Vec<(usize, Layout<'a>)> {
    Vec::new()
}
