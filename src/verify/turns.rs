//! No turn is tighter than the least radius, and a plan's waypoints are the chords of its segments.

use super::finding::Finding;
use crate::PlanSegment;
use crate::geometry::{NO_LENGTH, Vector, wrap};
use crate::motion::{Path, Segment};
use crate::problem::Problem;

/// The most radians of an arc that one leg may stand for.
const LONGEST_CHORD: f64 = 0.25;
/// Such a chord is shorter than its arc by a quarter of this share.
const CHORD_SHORTFALL: f64 = 0.01;
/// Headings that differ by fewer radians are the same, in a file written with six decimals too.
const SAME_HEADING: f64 = 1e-5;

/// In a path with arcs, those that are too tight and every pivot. In one without, which stands for arcs by their
/// chords, each pivot that is larger than the legs on either side of it allow.
pub(super) fn too_tight(path: &Path, problem: &Problem) -> Vec<Finding> {
    let (radius, has_arcs) = (problem.robot.min_turn_radius, path.has_arcs());
    if radius == 0.0 {
        return Vec::new();
    }
    let legs: Vec<f64> = path.drives().map(|drive| drive.length()).collect();
    let chord =
        |leg: usize| legs.get(leg % legs.len().max(1)).map_or(0.0, |length| (length / radius).min(LONGEST_CHORD));
    let is_tight = |index: usize| {
        let [pivot, drive] = path.segments_at(index);
        let allowed = if has_arcs || index == 0 {
            0.0
        } else {
            (1.0 + CHORD_SHORTFALL) * (chord(index - 1) + chord(index)) / 2.0
        };
        pivot.turn().abs() > allowed + SAME_HEADING || drive.turn().abs() > drive.length() / radius + SAME_HEADING
    };
    let metres = radius * problem.site.frame.unit();
    let finding = |index: usize| Finding {
        at: path[index].at,
        what: format!("the turn at waypoint {index} is tighter than the least radius of {metres:.3} m"),
    };
    // A robot's own heading is never exact, so the first may be off by what a chord's is.
    let is_askew =
        problem.ends.from.and_then(|from| from.yaw).is_some_and(|yaw| wrap(path[0].yaw - yaw).abs() > LONGEST_CHORD);
    (0..path.len()).filter(|&index| is_tight(index) || (index == 0 && is_askew)).map(finding).collect()
}

/// Where `segments`, which make `path`, do not join up, or where `chords` do not follow them from end to end.
pub(super) fn mismatch(
    segments: &[PlanSegment],
    path: &Path,
    chords: &Path,
    problem: &Problem,
    rounding: f64,
) -> Option<Finding> {
    let frame = &problem.site.frame;
    for (index, pair) in segments.windows(2).enumerate() {
        let (end, next) =
            (frame.import_segments(&pair[..1]).last_pose(), frame.import_segments(&pair[1..]).first_pose());
        if end.at.distance(next.at) > rounding || wrap(end.yaw - next.yaw).abs() > SAME_HEADING {
            return Some(Finding {
                at: end.at,
                what: format!("segment {} does not begin where the one before it ends,", index + 1),
            });
        }
    }
    // Each waypoint lies on the drive of the one before it, or on a later one that is no farther than its leg allows.
    let drives: Vec<Segment> = path.drives().collect();
    let (mut drive, mut along) = (0, 0.0);
    for (index, step) in chords.iter().enumerate() {
        let leg = chords[index.saturating_sub(1)].at.distance(step.at);
        let mut left = (1.0 + CHORD_SHORTFALL) * leg + 10.0 * rounding;
        loop {
            let Some(&here) = drives.get(drive).filter(|_| left >= 0.0) else {
                return Some(Finding { at: step.at, what: format!("waypoint {index} is not on the segments,") });
            };
            let foot = here.distance_to_nearest(step.at);
            let is_on_it = here.pose_at(foot / here.length().max(NO_LENGTH)).at.distance(step.at) <= 10.0 * rounding;
            if is_on_it && (-10.0 * rounding..=left).contains(&(foot - along)) {
                along = foot;
                break;
            }
            (left, drive, along) = (left - (here.length() - along), drive + 1, 0.0);
        }
    }
    let beyond = drives[drive..].iter().map(|drive| drive.length()).sum::<f64>() - along;
    (beyond > 100.0 * rounding)
        .then(|| Finding { at: chords.exit(), what: "the segments go on beyond the last waypoint,".into() })
}
