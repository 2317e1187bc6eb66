//! Spends a job's budget: lays out many tours, orders the most promising well, and polishes the best.

use geo::Coord;
use rayon::prelude::*;

use super::job::Job;
use super::layouts::Layout;
use super::status::Status;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::observer::Stage;
use crate::model::settings::Method;
use crate::passes::Laps;
use crate::polish::{Task, polish};

/// Up to this many pixels, a free mower's lawn is mostly edge, where the grid's pieces do better than lanes.
const GRID_PIXELS: f64 = 1_500.0;
/// The shares of the time for lanes alone, and for lanes and then the grid. The polish has the rest.
const LANE_SHARE: f64 = 0.2;
const LANE_AND_GRID_SHARES: (f64, f64) = (0.02, 0.3);
/// Without a deadline, the layouts that are tried have about this many vertices in all.
const LAYOUT_WORK: f64 = 20_000.0;
/// Without a deadline, one more tour is polished for each time that the first tour's vertices go into this.
const SMALL_TOUR: usize = 100;
/// The layouts whose order is searched with kicks, and the most kicks for each stroke.
const FINALISTS: usize = 4;
const MOST_KICKS: f64 = 2.0;
const MOST_LAPS: u32 = 3;
/// The lane offset's rank, the length of a lap's sections, and whether to use inner passes. A tour that may leave its laps
/// only at long intervals keeps them whole and needs inner passes; one that may leave them anywhere hangs its lanes on them.
const VARIANTS: [(usize, f64, bool); 3] = [(0, 2.0, false), (0, 12.0, true), (1, 4.0, true)];

/// Who hears of a search's progress.
pub(super) struct Watch<'a> {
    pub status: &'a Status<'a>,
    /// Takes the cost of a better tour of the job.
    pub improved: &'a (dyn Fn(f64) + Sync),
}

/// The best tour of `job` that the search finds. `first` is the one to beat.
pub(super) fn improve(job: &Job, first: Vec<Coord>, effort: f64, budget: &Budget, watch: &Watch) -> Result<Vec<Coord>> {
    watch.status.enter(Stage::Search);
    if budget.is_spent() {
        return Ok(first);
    }
    let size = first.len().max(1);
    let mut entrants = entrants(job, first, effort, budget, watch)?;
    let mut best = job.mended(entrants[0].clone(), budget)?;
    (watch.improved)(job.cost(&best));
    if job.space.problem.robot.cutter.is_centred() {
        watch.status.enter(Stage::Polish);
        let (ground, turn_cost) = (&job.space.ground, job.turn_cost());
        let (fixed_ends, keep_directions) = (job.ends.is_some(), !job.zones.is_empty());
        let task = Task { lawn: &job.lawn, ground, turn_cost, fixed_ends, keep_directions, effort };
        best = polish(best, &task, budget, watch.improved);

        // The polish ends early on a small lawn, and another start may end better.
        if budget.seconds_left().is_none() {
            entrants.truncate(1 + (SMALL_TOUR / size).min(2));
        }
        for entrant in entrants.into_iter().skip(1).take_while(|_| !budget.is_spent()) {
            let rival = polish(job.mended(entrant, budget)?, &task, budget, watch.improved);
            if job.cost(&rival) < job.cost(&best) {
                best = rival;
            }
        }
    }
    Ok(best)
}

/// Distinct paths to polish, `first` among them, the cheapest first. They are not yet mended.
fn entrants(job: &Job, first: Vec<Coord>, effort: f64, budget: &Budget, watch: &Watch) -> Result<Vec<Vec<Coord>>> {
    let (is_centred, is_free) = (job.space.problem.robot.cutter.is_centred(), job.space.ground.is_anywhere());
    let wants_grid = is_free && is_centred && job.zones.is_empty() && job.size() <= GRID_PIXELS;
    let share = match (is_centred, wants_grid) {
        (false, _) => 1.0,
        (true, true) => LANE_AND_GRID_SHARES.0,
        (true, false) => LANE_SHARE,
    };
    let work = if wants_grid { 0.1 * effort } else { effort } * LAYOUT_WORK;
    let layouts = if budget.seconds_left().is_some() { usize::MAX } else { work as usize / first.len().max(1) };
    let mut entrants = lane_paths(job, layouts, &budget.share(share));
    entrants.push(first);
    if wants_grid && !budget.is_spent() {
        entrants.push(job.grid_path(Method::Best, &budget.share(LANE_AND_GRID_SHARES.1), watch.improved)?.0);
    }
    entrants.sort_by(|a, b| job.cost(a).total_cmp(&job.cost(b)));
    entrants.dedup_by(|a, b| (job.cost(a) - job.cost(b)).abs() < 1e-6);
    Ok(entrants)
}

/// Paths from the most promising of about `count` layouts.
fn lane_paths(job: &Job, count: usize, budget: &Budget) -> Vec<Vec<Coord>> {
    let sifting = budget.share(0.6);
    let is_affordable = |laps: &u32| job.may_add_laps && count > 8 * *laps as usize && !sifting.is_spent();
    let more_laps: Vec<_> = (2..=MOST_LAPS).filter(is_affordable).map(|laps| job.more_laps(laps)).collect();
    let layouts = layouts(job, &more_laps, count, &sifting.share(0.5));

    // Threads take layouts in order, so that the deadline costs the least likely ones.
    let sift = |(index, layout)| (!sifting.is_spent()).then(|| (index, job.lane_path(layout, 0.0, &sifting)));
    let mut paths: Vec<_> = layouts.iter().enumerate().par_bridge().filter_map(sift).collect();
    paths.sort_by(|a, b| job.cost(&a.1).total_cmp(&job.cost(&b.1)).then(a.0.cmp(&b.0)));
    paths.truncate((count / 4).clamp(1, FINALISTS));

    let kicks = (count as f64 / 40.0).min(MOST_KICKS);
    paths.iter_mut().par_bridge().filter(|_| count > 2 && !budget.is_spent()).for_each(|(index, path)| {
        let refined = job.lane_path(&layouts[*index], kicks, budget);
        if job.cost(&refined) < job.cost(path) {
            *path = refined;
        }
    });
    paths.into_iter().map(|(_, path)| path).collect()
}

/// Up to `count` layouts, or two, the likeliest to win first.
fn layouts<'a>(job: &'a Job, more_laps: &'a [Laps], count: usize, budget: &Budget) -> Vec<Layout<'a>> {
    let may_use_inner_passes = job.space.problem.robot.cutter.is_centred() && !job.space.ground.is_anywhere();
    let mut layouts = Vec::new();
    for (extra, laps) in [&job.laps].into_iter().chain(more_laps).enumerate().take_while(|_| !budget.is_spent()) {
        let mut choices = job.parallel_wings(&laps.core, if extra == 0 && count > 8 { 3 } else { 1 });
        if count > 4 && !budget.is_spent() {
            choices.splice(1..1, job.split_wings(&laps.core));
        }
        for (rank, wings) in choices.into_iter().enumerate() {
            for (variant, (offset_rank, section_length, has_inner_passes)) in VARIANTS.into_iter().enumerate() {
                let has_inner_passes = has_inner_passes && may_use_inner_passes;
                let layout = Layout { laps, wings: wings.clone(), offset_rank, section_length, has_inner_passes };
                layouts.push((rank / 2 + extra + variant, layout));
            }
        }
    }
    layouts.sort_by_key(|(turn, _)| *turn);
    layouts.into_iter().take(count.max(2)).map(|(_, layout)| layout).collect()
}
