//! Plans a whole field.

use super::describe::describe;
use super::finding::find;
use super::status::Status;
use super::trip::Trip;
use crate::freespace::FreeSpace;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::problem::{Journey, Problem, Purpose};
use crate::{Field, Mower, Observer, Plan, Settings};

/// Plans a tour that cuts all that `mower` can reach of `field`.
///
/// The plan has passed an exact check of coverage and clearance. What it cannot cut is in [`Plan::uncut`].
pub fn plan(field: &Field, mower: &Mower, settings: &Settings, observer: &dyn Observer) -> Result<Plan> {
    mower.validate()?;
    settings.validate(mower)?;
    let budget = Budget::new(settings.time_limit, settings.seed, observer);
    let status = Status::new(observer);
    let journey = Journey { home: settings.start.or(field.dock), ..Journey::default() };
    let space = FreeSpace::new(Problem::new(field, mower, settings, &journey, Purpose::Planning)?, &budget)?;
    let trip = Trip::new(&space)?;
    let found = find(&space, &trip, settings, 1.0, &budget, &status)?;
    Ok(describe(found, &space, &trip, mower, settings))
}
