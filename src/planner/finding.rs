//! Finds a verified path for a trip, by the method that the settings name.

use super::assemble::assemble;
use super::found::Found;
use super::job::Job;
use super::layouts::Start;
use super::search::{Watch, improve};
use super::status::Status;
use super::trimming::{trim_share, trimmed};
use super::trip::Trip;
use super::tuning::PAPER_SHARE;
use crate::freespace::FreeSpace;
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result};
use crate::motion::Path;
use crate::{Method, Settings, Stage};

/// The best path that the budget, or `effort` times the usual work, allows.
pub(super) fn find(
    space: &FreeSpace,
    trip: &Trip,
    settings: &Settings,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    status.bound(space.problem.lower_bound() * space.problem.site.frame.unit());
    status.enter(Stage::FirstTour);
    if let Some(curved) = &space.curved {
        return super::curved::find((space, curved), trip, settings, effort, budget, status);
    }
    let jobs = Job::all(space, trip, settings, budget)?;
    let found = match settings.method {
        Method::Best => by_search(&jobs, space, trip, effort, budget, status),
        method => by_the_paper(method, &jobs, space, trip, budget, status),
    }?;
    budget.proceed()?;
    Ok(found)
}

/// A first path at once, and then a better one.
fn by_search(
    jobs: &[Job],
    space: &FreeSpace,
    trip: &Trip,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    let mut paths = jobs.iter().map(|job| job.first_path(budget)).collect::<Result<Vec<_>>>()?;
    let before = budget.seconds_left().unwrap_or(0.0);
    let mut found = assemble(jobs, &paths, space, trip, &|path| path, budget)?;
    let first_cost = space.problem.objective.of(&found.path);
    status.improve(first_cost * space.problem.site.frame.unit());

    // The last assembly takes as long as the first, and the description about as long again.
    let searching = budget.less(2.0 * (before - budget.seconds_left().unwrap_or(0.0)));
    if searching.is_spent() {
        found.warnings.push("the time limit left no time to search, so this is the first tour that was found".into());
    }
    let (mut saved, mut layout) = (0.0, Vec::new());
    let (touring, job_effort) = (searching.share(1.0 - trim_share(jobs, space)), effort / (jobs.len() as f64).sqrt());
    for ((job, share), path) in shares(jobs).zip(&mut paths) {
        let was = job.cost(path);
        let improved = |now: f64| status.improve((first_cost - saved - (was - now)) * space.problem.site.frame.unit());
        let tour =
            improve(job, path.clone(), job_effort, &touring.share(share), &Watch { status, improved: &improved })?;
        *path = tour.points;
        saved += was - job.cost(path);
        layout.push(tour.start.name().to_owned());
    }

    found.layout = vec![Start::Lanes.name().to_owned(); jobs.len()];
    let trimming = |path: Path| {
        let path = trimmed(path, jobs, space, effort, &searching);
        status.enter(Stage::Verify);
        path
    };
    if saved <= 0.0 && (trim_share(jobs, space) == 0.0 || searching.is_spent()) {
        status.enter(Stage::Verify);
    } else {
        match assemble(jobs, &paths, space, trip, &trimming, budget) {
            Ok(last) if space.problem.objective.of(&last.path) < first_cost => found = Found { layout, ..last },
            Err(error) if error.kind() != ErrorKind::Cancelled => {
                found.warnings.push(format!("the first tour is kept, since a better one could not be used: {error}"))
            }
            _ => {}
        }
    }
    Ok(found)
}

/// The path that one of the paper's methods gives.
fn by_the_paper(
    method: Method,
    jobs: &[Job],
    space: &FreeSpace,
    trip: &Trip,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    status.enter(Stage::Search);
    // Otherwise the grid's tour is a part of the plan, and its cost and its bound are not the plan's.
    let is_the_plan = space.ground.is_anywhere()
        && space.problem.robot.cutter.is_centred()
        && trip.gates().is_none()
        && !space.problem.ends.is_open
        && jobs.len() == 1;
    let improved = |cost: f64| {
        if is_the_plan {
            status.improve(cost * space.problem.site.frame.unit());
        }
    };
    let searching = budget.share(PAPER_SHARE);
    let tours = shares(jobs).map(|(job, share)| job.grid_path(method, &searching.share(share), &improved));
    let (paths, bounds): (Vec<_>, Vec<_>) = tours.collect::<Result<_>>()?;
    status.enter(Stage::Verify);
    let grid_lower_bound = bounds.into_iter().next().flatten().filter(|_| is_the_plan);
    let layout = vec![Start::Pieces.name().to_owned(); jobs.len()];
    Ok(Found { grid_lower_bound, layout, ..assemble(jobs, &paths, space, trip, &|path| path, budget)? })
}

/// Each job with its share of the time that the jobs before it leave.
fn shares<'a>(jobs: &'a [Job<'a>]) -> impl Iterator<Item = (&'a Job<'a>, f64)> {
    let total: f64 = jobs.iter().map(Job::size).sum();
    jobs.iter().scan(total, |left, job| {
        let share = job.size() / *left;
        *left -= job.size();
        Some((job, share))
    })
}
