//! The pipeline, from a field to a verified plan.

mod assemble;
mod checking;
mod describe;
mod job;
mod layouts;
mod resuming;
mod search;
mod status;
mod trip;

pub use checking::check;
pub use resuming::resume;

use self::assemble::assemble;
use self::describe::describe;
use self::job::Job;
use self::search::{Watch, improve};
use self::status::Status;
use self::trip::Trip;
use crate::freespace::{Purpose, Workspace};
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result};
use crate::motion::path::{Course, cost};
use crate::{Field, Method, Mower, Observer, Plan, Settings, Stage};

/// The paper's methods leave the rest of the time for the laps and the verification.
const PAPER_SHARE: f64 = 0.95;

/// Plans a closed tour that cuts all that `mower` can reach of `field`.
///
/// The plan has passed an exact check of coverage and clearance. What it cannot cut is in [`Plan::uncut`].
pub fn plan(field: &Field, mower: &Mower, settings: &Settings, observer: &dyn Observer) -> Result<Plan> {
    settings.validate(mower)?;
    let budget = Budget::new(settings.time_limit, settings.seed, observer);
    let status = Status::new(observer);
    let home = settings.start.or(field.dock);
    let space = Workspace::new(field, mower, settings, home, Purpose::Planning, &budget)?;
    let trip = Trip::round(&space, home)?;
    let found = find(&space, &trip, settings, 1.0, &budget, &status)?;
    Ok(describe(&found, &space, &trip, mower))
}

/// A verified course.
struct Found {
    course: Course,
    grid_lower_bound: Option<f64>,
}

/// The best course that the budget, or `effort` times the usual work, allows.
fn find(
    space: &Workspace,
    trip: &Trip,
    settings: &Settings,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    status.bound(trip.lower_bound * space.site.frame.unit());
    status.enter(Stage::FirstTour);
    let jobs = Job::all(space, trip, settings, budget)?;
    let found = match settings.method {
        Method::Best => by_search(&jobs, space, trip, effort, budget, status),
        method => by_the_paper(method, &jobs, space, trip, budget, status),
    }?;
    budget.proceed()?;
    Ok(found)
}

/// A first course at once, and then a better one.
fn by_search(
    jobs: &[Job],
    space: &Workspace,
    trip: &Trip,
    effort: f64,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    let mut paths = jobs.iter().map(|job| job.first_path(budget)).collect::<Result<Vec<_>>>()?;
    let before = budget.seconds_left().unwrap_or(0.0);
    let mut course = assemble(jobs, &paths, space, trip, budget)?;
    let first_cost = cost(&course, space.turn_cost);
    status.improve(first_cost * space.site.frame.unit());

    // The last assembly takes as long as the first, and the description about as long again.
    let searching = budget.less(2.0 * (before - budget.seconds_left().unwrap_or(0.0)));
    let (effort, mut saved) = (effort / (jobs.len() as f64).sqrt(), 0.0);
    for ((job, share), path) in shares(jobs).zip(&mut paths) {
        let was = job.cost(path);
        let improved = |now: f64| status.improve((first_cost - saved - (was - now)) * space.site.frame.unit());
        *path = improve(job, path.clone(), effort, &searching.share(share), &Watch { status, improved: &improved })?;
        saved += was - job.cost(path);
    }

    status.enter(Stage::Verify);
    if saved > 0.0 {
        match assemble(jobs, &paths, space, trip, budget) {
            Ok(last) if cost(&last, space.turn_cost) < first_cost => course = last,
            Err(error) if error.kind() != ErrorKind::Cancelled => tracing::warn!("keeping the first tour: {error}"),
            _ => {}
        }
    }
    Ok(Found { course, grid_lower_bound: None })
}

/// The course that one of the paper's methods gives.
fn by_the_paper(
    method: Method,
    jobs: &[Job],
    space: &Workspace,
    trip: &Trip,
    budget: &Budget,
    status: &Status,
) -> Result<Found> {
    status.enter(Stage::Search);
    // Otherwise the grid's tour is a part of the plan, and its cost and its bound are not the plan's.
    let is_the_plan = space.ground.is_anywhere() && space.cutter.is_centred() && trip.stands.is_none();
    let improved = |cost: f64| {
        if is_the_plan {
            status.improve(cost * space.site.frame.unit());
        }
    };
    let searching = budget.share(PAPER_SHARE);
    let tours = shares(jobs).map(|(job, share)| job.grid_path(method, &searching.share(share), &improved));
    let (paths, bounds): (Vec<_>, Vec<_>) = tours.collect::<Result<_>>()?;
    status.enter(Stage::Verify);
    let grid_lower_bound = bounds.into_iter().next().flatten().filter(|_| is_the_plan);
    Ok(Found { course: assemble(jobs, &paths, space, trip, budget)?, grid_lower_bound })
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
