//! Generated estates get plans that are sound and not absurd. `LMP_ESTATES` sets how many are tried.

mod estate;
mod judge;

use std::cell::Cell;

use estate::{Estate, WIDTH, estate};
use judge::Judge;
use lmp_planner::{ErrorKind, Mower, check, plan};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

/// No plan is longer than this many times its area / spacing, plus four times its paths and a way to the dock.
/// The lawns are small, so that laps and their close laps are much of each.
const MOST_LENGTH: f64 = 2.5;
const DOCKING: f64 = 10.0;
/// The share of estates that may be refused, for a dock or a lawn that leaves no room.
const MOST_SKIPPED: f64 = 0.05;

/// The plan's length as a multiple of its area / spacing, or none if the estate is refused as bad input.
fn judged(estate: &Estate, mower: &Mower, most_length: f64) -> Result<Option<f64>, String> {
    let (field, settings) = (estate.field(), estate.settings());
    let plan = match plan(&field, mower, &settings, &()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidStart | ErrorKind::NoRoom) => return Ok(None),
        result => result.map_err(|error| error.to_string())?,
    };
    Judge::new(&field, mower, &settings, &plan).verdict(estate.is_surely_connected())?;
    if let Some(fault) = check(&field, mower, &settings, &plan).map_err(|error| error.to_string())?.faults.first() {
        return Err(format!("check finds that {}", fault.message));
    }
    let spacing = WIDTH - (2.0 * settings.tracking_error).max(0.05 * WIDTH);
    let multiple = (plan.length - 4.0 * estate.walks() - DOCKING) / (plan.mow_area / spacing);
    if multiple > most_length {
        Err(format!("the plan is {multiple:.2} times area / spacing"))
    } else {
        Ok(Some(multiple))
    }
}

/// Judges `usual` estates, each with the mower that `change` makes of its own.
fn all_are_sound(usual: u32, most_length: f64, most_skipped: f64, change: impl Fn(&mut Mower)) {
    let cases = std::env::var("LMP_ESTATES").map_or(usual, |count| count.parse().expect("LMP_ESTATES is a number"));
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    };
    let (skipped, longest) = (Cell::new(0), Cell::new(0.0_f64));
    let outcome = TestRunner::new(config).run(&estate(), |estate| {
        let mut mower = estate.mower();
        change(&mut mower);
        match judged(&estate, &mower, most_length).map_err(TestCaseError::fail)? {
            Some(multiple) => longest.set(longest.get().max(multiple)),
            None => skipped.set(skipped.get() + 1),
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    println!(
        "{cases} estates, {} skipped; the longest plan is {:.2} times area / spacing",
        skipped.get(),
        longest.get()
    );
    assert!(f64::from(skipped.get()) < most_skipped * f64::from(cases), "{} of {cases} were skipped", skipped.get());
}

#[test]
fn estates_get_sound_plans() {
    all_are_sound(150, MOST_LENGTH, MOST_SKIPPED, |_| {});
}

#[test]
fn what_an_offset_cutter_would_cut_in_turning_onto_a_path_is_cut_all_the_same() {
    let estate = Estate::with_a_turn_onto_a_path();
    assert!(judged(&estate, &estate.mower(), MOST_LENGTH).unwrap().is_some());
}

/// Half of them may reverse. Many docks face a wall or stand along one, and only a turn on the spot leads out of those.
#[test]
fn estates_get_sound_plans_with_a_least_turn_radius() {
    all_are_sound(60, 3.0, 0.4, |mower| mower.min_turn_radius = 0.4);
}
