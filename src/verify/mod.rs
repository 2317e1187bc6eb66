//! The exact check that every plan passes before it leaves the library.

use geo::Coord;

use crate::freespace::{Fit, Workspace};
use crate::geometry::{Gap, Lawn, ROUNDING, Sweep, Vector, heading, ring_area};
use crate::model::field::Point;
use crate::model::plan::{Fault, FaultKind, Waypoint};
use crate::motion::path::Cutter;

/// The rounding that the planner forgives its own plans: what its stages allow themselves, and that of the output.
pub(crate) const OWN_ROUNDING: f64 = 1.2 * ROUNDING;
/// The rounding that a sound plan may have.
pub(crate) const SOUND_ROUNDING: f64 = 1e-4;
/// The finest chords of an offset cutter's arcs, in radians.
const FINE_ARC_STEP: f64 = 0.005;
/// Past this many faults of a kind, more say nothing new.
const MOST_FAULTS: usize = 5;

/// What a course must do besides cutting the lawn and staying inside the field.
pub(crate) struct Terms<'a> {
    /// Where it begins, if that is given.
    pub from: Option<Coord>,
    /// Where it ends. Otherwise it is closed.
    pub to: Option<Coord>,
    /// What was cut before it.
    pub done: &'a [Sweep],
    pub rounding: f64,
}

/// All that is wrong with `course`, which has at least one waypoint and only finite numbers.
pub(crate) fn faults(course: &[Waypoint], space: &Workspace, terms: &Terms) -> Vec<Fault> {
    let fault = |kind: FaultKind, (at, what): (Coord, String)| {
        let at = Point::at(space.site.frame.world(at));
        Fault { kind, at, message: format!("{what} at ({:.3}, {:.3})", at.x, at.y) }
    };
    let (uncut, escapes) = rayon::join(|| uncut(course, space, terms), || escapes(course, space, terms));
    let found = [
        (FaultKind::Escape, escapes),
        (FaultKind::Uncut, uncut),
        (FaultKind::NotClosed, loose_ends(course, terms)),
        (FaultKind::Heading, wrong_headings(course, space, terms.rounding)),
    ];
    found
        .into_iter()
        .flat_map(|(kind, places)| places.into_iter().take(MOST_FAULTS).map(move |place| fault(kind, place)))
        .collect()
}

fn loose_ends(course: &[Waypoint], terms: &Terms) -> Vec<(Coord, String)> {
    let (first, last) = (course[0].coord(), course[course.len() - 1].coord());
    let ends = [
        (first, terms.from.unwrap_or(first), "the tour does not begin at the start but"),
        (last, terms.to.unwrap_or(first), "the tour does not return: it ends"),
    ];
    ends.into_iter()
        .filter(|(at, wanted, _)| at.distance(*wanted) > terms.rounding)
        .map(|(at, _, what)| (at, what.into()))
        .collect()
}

fn wrong_headings(course: &[Waypoint], space: &Workspace, rounding: f64) -> Vec<(Coord, String)> {
    let wrong = |(index, leg): (usize, &[Waypoint])| {
        let travel = (leg[1].coord() - leg[0].coord()).turned(heading(-leg[0].yaw));
        let what = if travel.y.abs() > 10.0 * rounding {
            "does not run along its yaw"
        } else if travel.x < -10.0 * rounding && !space.allow_reverse {
            "runs backwards, which needs allow_reverse,"
        } else {
            return None;
        };
        Some((leg[0].coord(), format!("leg {index} {what}")))
    };
    course.windows(2).enumerate().filter_map(wrong).collect()
}

fn uncut(course: &[Waypoint], space: &Workspace, terms: &Terms) -> Vec<(Coord, String)> {
    let cutter = space.cutter.widened(terms.rounding);
    let left_by = |lawn: &Lawn, cutter: Cutter| cutter.leaves(lawn, terms.done, course);
    let mut left = left_by(&space.cells, cutter);
    if !left.is_empty() && !cutter.is_centred() {
        left = left_by(&Lawn::of_gaps(&left), Cutter { arc_step: FINE_ARC_STEP, ..cutter });
    }
    let area = |gap: &Gap| ring_area(&gap.corners) * space.site.frame.unit().powi(2);
    let largest = left.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
    let total: f64 = left.iter().map(area).sum();
    largest.map(|gap| (gap.point, format!("up to {total:.3e} m² of lawn stays uncut, the most"))).into_iter().collect()
}

fn escapes(course: &[Waypoint], space: &Workspace, terms: &Terms) -> Vec<(Coord, String)> {
    let Some(shape) = &space.shape else { return Vec::new() };
    let fit = Fit::new(&space.site.space, shape.grown(-terms.rounding));
    let at = |index: usize| course[index.min(course.len() - 1)].coord();

    // A start outside the field is left, and returned to, by one straight approach with the blade off.
    let is_approach = |index: usize, given: Option<Coord>, (outside, gate): (Coord, Coord)| {
        given.is_some_and(|given| given.distance(outside) <= terms.rounding)
            && !course[index].blade
            && !space.ground.contains(outside)
            && (outside == gate || (fit.walls.encloses(gate) && space.may_approach(outside, gate)))
    };
    let first_leg = (0..course.len()).find(|&index| at(index + 1) != at(0)).unwrap_or(0);
    let last_leg = (0..course.len()).rfind(|&index| at(index) != at(course.len())).unwrap_or(0);
    let is_excused = |index: usize| {
        (index <= first_leg && is_approach(index, terms.from, (at(index), at(index + 1))))
            || (index >= last_leg && is_approach(index, terms.to, (at(index + 1), at(index))))
    };
    let outside = (0..course.len()).filter(|&index| !fit.holds_at(course, index) && !is_excused(index));
    outside
        .take(MOST_FAULTS)
        .map(|index| (at(index), format!("the body leaves the field on the move from waypoint {index}")))
        .collect()
}
