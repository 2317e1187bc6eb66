//! Spends a job's budget: lays out many tours, lets the most promising race, and polishes the winner.

use geo::Coord;
use rayon::prelude::*;

use super::job::{Job, Tour};
use super::layouts::Layout;
use super::status::Status;
use crate::budget::Budget;
use crate::error::Result;
use crate::observer::Stage;
use crate::polish::{Task, polish};
use crate::settings::Method;

fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Up to this many pixels, a free mower's lawn is mostly edge, where the grid's pieces do better than lanes.
const GRID_PIXELS: f64 = 1_500.0;

/// Without a deadline, the layouts that are tried have about this many vertices in all.
const LAYOUT_WORK: f64 = 30_000.0;
/// The layouts whose order is searched with kicks.
const FINALISTS: usize = 6;
/// A tour that may leave its laps only at long intervals keeps them whole and needs headlands; one that may leave them
/// anywhere hangs its lanes on them in pairs.
const COARSE_ARC: f64 = 12.0;
const FINE_ARC: f64 = 2.0;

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
    let share = if !job.space.cutter.is_centred() {
        1.0
    } else if wants_grid {
        0.03
    } else {
        knob("LAY", 0.25)
    };
    let mut entrants = lane_paths(job, first.path.len(), effort, &budget.share(share));
    entrants.push(first.path);
    entrants.sort_by(|a, b| job.cost(a).total_cmp(&job.cost(b)));
    entrants.dedup_by(|a, b| (job.cost(a) - job.cost(b)).abs() < 1e-6);
    entrants.truncate(if wants_grid { 1 } else { knob("RACE", 4.0) as usize });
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

/// Paths from the most promising of many layouts, not yet mended. `size` is the first tour's count of vertices.
fn lane_paths(job: &Job, size: usize, effort: f64, budget: &Budget) -> Vec<Vec<Coord>> {
    if budget.is_spent() {
        return Vec::new();
    }
    let allowed =
        if budget.seconds_left().is_some() { usize::MAX } else { (effort * LAYOUT_WORK / size.max(1) as f64) as usize };
    let counts = (2..=knob("LAPS", 3.0) as u32).filter(|&count| job.may_add_laps && allowed > 6 * count as usize);
    let more_laps: Vec<_> = counts.map(|count| job.more_laps(count)).collect();
    let has_headlands = job.space.cutter.is_centred() && !job.space.ground.is_anywhere();
    let sifting = budget.share(0.5);

    let mut layouts = Vec::new();
    for (extra, laps) in [&job.laps].into_iter().chain(&more_laps).enumerate().take_while(|_| !sifting.is_spent()) {
        let mut choices = job.parallel_wings(&laps.core, if extra == 0 && allowed > 8 { 3 } else { 1 });
        choices.splice(1..1, job.split_wings(&laps.core));
        for (rank, wings) in choices.into_iter().enumerate() {
            let variants = [(0, COARSE_ARC, has_headlands), (0, FINE_ARC, false), (1, knob("ARC", 4.0), has_headlands)];
            for (variant, (offset_rank, arc_length, has_headlands)) in variants.into_iter().enumerate() {
                if std::env::var("ONLY").is_ok_and(|v| v != variant.to_string()) {
                    continue;
                }
                let layout = Layout { laps, wings: wings.clone(), offset_rank, arc_length, has_headlands };
                layouts.push((rank / 2 + extra + variant / 2, layout));
            }
        }
    }
    layouts.sort_by_key(|(turn, _)| *turn);
    layouts.truncate(allowed.max(2));

    // Threads take layouts in order, so that the deadline costs the least likely ones.
    let sift = |(index, (_, layout)): (usize, &(usize, Layout))| {
        (!sifting.is_spent()).then(|| (index, job.lane_path(layout, 0.0, &sifting)))
    };
    let mut sifted: Vec<_> = layouts.iter().enumerate().par_bridge().filter_map(sift).collect();
    sifted.sort_by(|a, b| job.cost(&a.1).total_cmp(&job.cost(&b.1)).then(a.0.cmp(&b.0)));
    sifted.truncate((allowed / 3).clamp(2, FINALISTS));
    let kicks = (allowed as f64 / 30.0).min(knob("KICKS", 2.0));
    let refine = |(index, rough): (usize, Vec<Coord>)| {
        let layout = &layouts[index].1;
        let t = std::time::Instant::now();
        let refined = (!budget.is_spent()).then(|| job.lane_path(layout, kicks, budget));
        if knob("DEBUG", 0.0) > 0.0 {
            eprintln!(
                "laps {} wings {} angle {:.3} rank {} arc {} cost {:.1} -> {:.1} {:?}",
                layout.laps.paths.len(),
                layout.wings.len(),
                layout.wings[0].angle,
                layout.offset_rank,
                layout.arc_length,
                job.cost(&rough),
                job.cost(refined.as_ref().unwrap_or(&rough)),
                t.elapsed()
            );
        }
        refined.filter(|refined| job.cost(refined) < job.cost(&rough)).unwrap_or(rough)
    };
    let mut refined: Vec<_> = sifted.into_iter().par_bridge().map(|entrant| (entrant.0, refine(entrant))).collect();
    refined.sort_by_key(|(index, _)| *index);
    refined.into_iter().map(|(_, path)| path).collect()
}
