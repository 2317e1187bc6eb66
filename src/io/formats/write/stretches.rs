//! A tour as lines that each have one blade state.

use crate::geometry::{Vector, heading};
use crate::{Plan, PlanSegment, Point, Waypoint};

/// The radians of an arc that one drawn chord spans. It strays from the arc by 0.03% of the radius.
const CHORD_ANGLE: f64 = 0.05;
/// Two full circles.
const MOST_CHORDS: f64 = 256.0;

pub(super) type Stretches = Vec<(bool, Vec<Point>)>;

pub(super) fn of_waypoints(waypoints: &[Waypoint]) -> Stretches {
    joined(waypoints.windows(2).map(|leg| (leg[0].blade, Point::at(leg[0].coord()), Point::at(leg[1].coord()))))
}

/// Along the true arcs, if the plan has them.
pub(super) fn of_plan(plan: &Plan) -> Stretches {
    if plan.segments.is_empty() {
        return of_waypoints(&plan.waypoints);
    }
    joined(plan.segments.iter().flat_map(|segment| {
        let chords = ((segment.length * segment.curvature).abs() / CHORD_ANGLE).ceil().clamp(1.0, MOST_CHORDS);
        let corner = move |index: u32| point_at(segment, segment.length * f64::from(index) / chords);
        (0..chords as u32).map(move |index| (segment.blade, corner(index), corner(index + 1)))
    }))
}

fn point_at(segment: &PlanSegment, distance: f64) -> Point {
    let half_turn = distance * segment.curvature / 2.0;
    let chord = if half_turn == 0.0 { distance } else { distance * half_turn.sin() / half_turn };
    Point::at(Point::new(segment.x, segment.y).coord() + heading(segment.yaw).turned(heading(half_turn)) * chord)
}

fn joined(legs: impl Iterator<Item = (bool, Point, Point)>) -> Stretches {
    let mut stretches = Stretches::new();
    for (blade, from, to) in legs {
        match stretches.last_mut() {
            Some((state, points)) if *state == blade => points.push(to),
            _ => stretches.push((blade, vec![from, to])),
        }
    }
    stretches
}
