//! Spends a job's budget: lays out many tours, lets the most promising race, and polishes the winner.

use geo::Coord;
use rayon::prelude::*;

use super::job::{Job, Tour};
use super::layouts::Layout;
use super::status::Status;
use crate::budget::Budget;
use crate::error::Result;
use crate::lanes::{lane_price, wings};
use crate::observer::Stage;
use crate::polish::{Task, polish};
use crate::settings::Method;

fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Up to this many pixels, a free mower's lawn is mostly edge, where the grid's pieces do better than lanes.
const GRID_PIXELS: f64 = 1_500.0;

/// Who hears of a search's progress.
pub(super) struct Watch<'a> {
    pub status: &'a Status<'a>,
    /// Takes the cost of a better tour of the job.
    pub improved: &'a (dyn Fn(f64) + Sync),
}

/// The best tour of `job` that the settings' method finds. `first` is the one to beat.
pub(super) fn improve(job: &Job, first: Tour, effort: f64, budget: &Budget, watch: &Watch) -> Result<Tour> {
    watch.status.enter(Stage::Search);
    if job.settings.method != Method::Best {
        let is_whole_tour = job.laps.paths.is_empty();
        return job.grid_path(
            job.settings.method,
            &budget.share(0.97),
            if is_whole_tour { watch.improved } else { &|_| () },
        );
    }
    let wants_grid = job.space.ground.is_anywhere()
        && job.space.cutter.is_centred()
        && job.zones.is_empty()
        && job.size() <= GRID_PIXELS;
    let mut entrants = lane_paths(job, effort, &budget.share(if wants_grid { 0.03 } else { knob("LAY", 0.2) }));
    entrants.push(first.path);
    entrants.sort_by(|a, b| job.cost(a).total_cmp(&job.cost(b)));
    entrants.dedup_by(|a, b| (job.cost(a) - job.cost(b)).abs() < 1e-6);
    entrants.truncate(if wants_grid { 1 } else { knob("RACE", 6.0) as usize });
    let mut entrants = entrants.into_par_iter().map(|path| job.mended(path, budget)).collect::<Result<Vec<_>>>()?;
    if wants_grid && !budget.is_spent() {
        entrants.push(job.grid_path(Method::Best, &budget.share(knob("GRID", 0.3)), watch.improved)?.path);
    }
    entrants.sort_by(|a, b| job.cost(a).total_cmp(&job.cost(b)));
    (watch.improved)(job.cost(&entrants[0]));
    if !job.space.cutter.is_centred() {
        return Ok(Tour { path: entrants.swap_remove(0), grid_lower_bound: None });
    }

    watch.status.enter(Stage::Polish);
    let polished = |path: Vec<Coord>, effort: f64, budget: &Budget| {
        let (ground, turn_cost) = (&job.space.ground, job.space.turn_cost);
        let (fixed_ends, keep_directions) = (job.ends.is_some(), !job.zones.is_empty());
        polish(
            path,
            &Task { lawn: &job.lawn, ground, turn_cost, fixed_ends, keep_directions, effort },
            budget,
            watch.improved,
        )
    };
    let heat = budget.share(if wants_grid { 0.05 } else { knob("HEAT", 0.3) });
    let count = entrants.len();
    let raced = entrants.into_iter().enumerate().map(|(index, path)| {
        let was = job.cost(&path);
        let path = polished(path, effort * knob("HEAT", 0.3) / count as f64, &heat.share(1.0 / (count - index) as f64));
        if knob("DEBUG", 0.0) > 0.0 {
            eprintln!("race {was:.1} -> {:.1}", job.cost(&path));
        }
        path
    });
    let winner = raced.min_by(|a, b| job.cost(a).total_cmp(&job.cost(b))).expect("the first tour is an entrant");
    budget.proceed()?;
    Ok(Tour { path: polished(winner, effort, budget), grid_lower_bound: None })
}

/// Paths from many layouts, not yet mended.
fn lane_paths(job: &Job, effort: f64, budget: &Budget) -> Vec<Vec<Coord>> {
    if budget.is_spent() {
        return Vec::new();
    }
    let more_laps: Vec<_> =
        (2..=knob("LAPS", 2.0) as u32).filter(|_| job.may_add_laps).map(|count| job.more_laps(count)).collect();
    let has_headlands = job.space.cutter.is_centred() && !job.space.ground.is_anywhere();
    let mut layouts = Vec::new();
    for laps in [&job.laps].into_iter().chain(&more_laps) {
        let mut choices = job.parallel_wings(&laps.core, knob("ANGLES", 4.0) as usize);
        if job.zones.is_empty() {
            let split = wings(&laps.core, lane_price(job.space.turn_cost));
            choices.extend((split.len() > 1).then_some(split));
        }
        for wings in choices {
            for (offset_rank, arc_length, has_headlands) in
                [(0, 12.0, has_headlands), (0, 2.0, false), (1, 12.0, has_headlands)]
            {
                layouts.push(Layout { laps, wings: wings.clone(), offset_rank, arc_length, has_headlands });
            }
        }
    }
    let path = |layout: &Layout| {
        (!budget.is_spent()).then(|| {
            let t = std::time::Instant::now();
            let path = job.lane_path(layout, effort * knob("KICKS", 0.5), budget);
            if knob("DEBUG", 0.0) > 0.0 {
                eprintln!(
                    "laps {} wings {} angle {:.3} rank {} arc {} cost {:.1} {:?}",
                    layout.laps.paths.len(),
                    layout.wings.len(),
                    layout.wings[0].angle,
                    layout.offset_rank,
                    layout.arc_length,
                    job.cost(&path),
                    t.elapsed()
                );
            }
            path
        })
    };
    layouts.par_iter().filter_map(path).collect()
}
