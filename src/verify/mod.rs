//! The exact check that every plan passes before it leaves the library.
//!
//! It knows the problem and the path, and nothing of how the path was found.

mod blade;
mod clearance;
mod coverage;
mod ends;
mod finding;
mod turns;

pub(crate) use clearance::Clearance;

use self::finding::{Finding, MOST_FAULTS};
use crate::motion::Path;
use crate::problem::Problem;
use crate::{Fault, FaultKind, PlanSegment, Point};

/// All that is wrong with `path`, which has at least one step and only finite numbers. `rounding` is forgiven.
pub(crate) fn faults(path: &Path, problem: &Problem, rounding: f64) -> Vec<Fault> {
    let (uncut, escapes) =
        rayon::join(|| coverage::uncut(path, problem, rounding), || clearance::escapes(path, problem, rounding));
    let found = [
        (FaultKind::Escape, escapes),
        (FaultKind::Uncut, uncut),
        (FaultKind::NotClosed, ends::loose_ends(path, problem, rounding)),
        (FaultKind::Heading, ends::wrong_headings(path, problem, rounding)),
        (FaultKind::Turn, turns::too_tight(path, problem)),
        (FaultKind::Blade, blade::running_on_paths(path, problem)),
    ];
    found
        .into_iter()
        .flat_map(|(kind, all)| all.into_iter().take(MOST_FAULTS).map(move |it| fault(kind, it, problem)))
        .collect()
}

/// All that is wrong with `segments`, the lines and arcs of which `chords` are meant to be the chords.
pub(crate) fn faults_of_segments(
    segments: &[PlanSegment],
    chords: &Path,
    problem: &Problem,
    rounding: f64,
) -> Vec<Fault> {
    if segments.is_empty() {
        return Vec::new();
    }
    let path = problem.site.frame.import_segments(segments);
    if let Some(finding) = turns::mismatch(segments, &path, chords, problem, rounding) {
        return vec![fault(FaultKind::Figure, finding, problem)];
    }
    let named = |fault: Fault| Fault {
        message: format!("on the segments, {}", fault.message.replace("waypoint", "segment")),
        ..fault
    };
    faults(&path, problem, rounding).into_iter().map(named).collect()
}

fn fault(kind: FaultKind, Finding { at, what }: Finding, problem: &Problem) -> Fault {
    let at = Point::at(problem.site.frame.world(at));
    Fault { kind, at, message: format!("{what} at ({:.3}, {:.3})", at.x, at.y) }
}
