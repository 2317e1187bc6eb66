//! Readies a course for the machine: the fewest waypoints, and the blade off where it has nothing to cut.

use crate::freespace::Ground;
use crate::geometry::{Vector, distance_to, wrap};
use crate::model::plan::Waypoint;
use crate::motion::path::{Course, Cutter, NO_LENGTH};

/// Headings that differ by less are the same.
const NO_TURN: f64 = 1e-10;

/// `course` without the waypoints that change nothing. The first stays, since it gives the starting heading.
pub(crate) fn tidy(course: &[Waypoint], cutter: &Cutter, ground: &Ground) -> Course {
    let mut kept: Course = Vec::with_capacity(course.len());
    for (index, &here) in course.iter().enumerate() {
        if let (Some(before), Some(after)) = (kept.last(), course.get(index + 1)) {
            let same_yaw = |other: &Waypoint| wrap(other.yaw - here.yaw).abs() < NO_TURN;
            let stands = here.coord().distance(after.coord()) < NO_LENGTH;
            let goes_straight_on = same_yaw(before)
                && (stands || before.blade == here.blade)
                && distance_to(here.coord(), before.coord(), after.coord()) < NO_LENGTH;
            // A centred cutter cuts nothing by turning, and on the ground either way round is safe.
            let turns_idly = stands
                && (after.blade || !here.blade || before.blade)
                && ((same_yaw(after) && after.blade == here.blade)
                    || (cutter.is_centred() && ground.contains(here.coord())));
            if (goes_straight_on && (before.blade || !here.blade)) || turns_idly {
                continue;
            }
        }
        kept.push(Waypoint { yaw: wrap(here.yaw), ..here });
    }
    if let [only] = kept[..] {
        kept.push(only);
    }
    kept
}
