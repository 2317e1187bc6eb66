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
use self::status::Status;
use self::trip::Trip;
use crate::budget::Budget;
use crate::course::{Course, cost};
use crate::error::Result;
use crate::workspace::{Purpose, Workspace};
use crate::{Field, Method, Mower, Observer, Plan, Settings, Stage};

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

/// A first course at once, and then the best that the budget, or `effort` times the usual work, allows.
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
    let mut tours = jobs.iter().map(|job| job.first_tour(budget)).collect::<Result<Vec<_>>>()?;

    let before = budget.seconds_left().unwrap_or(0.0);
    let first = assemble(&jobs, &tours, space, trip, budget)?;
    let first_cost = cost(&first, space.turn_cost);
    // The paper's methods answer with their own tour or not at all, so this one is theirs to beat only in `best`.
    let fallback = (settings.method == Method::Best).then_some(first);
    if fallback.is_some() {
        status.improve(first_cost * space.site.frame.unit());
    }
    // The last assembly takes as long as the first, and the description about as long again.
    let searching = budget.less(2.0 * (before - budget.seconds_left().unwrap_or(0.0)));

    let (mut saved, mut size_left) = (0.0, jobs.iter().map(Job::size).sum::<f64>());
    for (job, tour) in jobs.iter().zip(&mut tours) {
        let was = job.cost(&tour.path);
        let improved = |now: f64| status.improve((first_cost - saved - (was - now)) * space.site.frame.unit());
        let watch = search::Watch { status, improved: &improved };
        let effort = effort / (jobs.len() as f64).sqrt();
        *tour = search::improve(job, tour.clone(), effort, &searching.share(job.size() / size_left), &watch)?;
        saved += was - job.cost(&tour.path);
        size_left -= job.size();
    }

    status.enter(Stage::Verify);
    let last = assemble(&jobs, &tours, space, trip, budget);
    budget.proceed()?;
    let course = match (last, fallback) {
        (Ok(last), Some(first)) if cost(&last, space.turn_cost) > first_cost => first,
        (Err(error), Some(first)) => {
            tracing::warn!("keeping the first tour: {error}");
            first
        }
        (last, _) => last?,
    };
    let is_the_grids_own = space.ground.is_anywhere() && space.cutter.is_centred() && trip.done.is_empty();
    let grid_lower_bound = tours.first().and_then(|tour| tour.grid_lower_bound).filter(|_| is_the_grids_own);
    Ok(Found { course, grid_lower_bound })
}
