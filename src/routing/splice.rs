//! Puts courses that have a direction of their own into a tour.

use geo::Coord;

use crate::freespace::Workspace;
use crate::geometry::{SegmentIndex, Vector, nearest_fraction, nearest_on};
use crate::model::plan::Waypoint;
use crate::motion::path::{Course, append, forwards, length, positions, waypoint};

/// How many of the nearest legs are tried as the place to leave the tour.
const LEGS_TRIED: usize = 4;

/// Something to drive that begins and ends on the ground.
#[derive(Clone)]
pub(crate) enum Detour {
    /// A closed path that may be entered anywhere.
    Loop(Vec<Coord>),
    /// A course that is driven as it is.
    Fixed(Course),
}

impl Detour {
    /// Along `path` in its direction, from anywhere if it is closed.
    pub fn along(path: Vec<Coord>) -> Self {
        if path.first() == path.last() { Self::Loop(path) } else { Self::Fixed(forwards(&path)) }
    }

    /// The course to drive, entered as near as may be to what `nearest` finds: the point of the tour nearest to a point.
    fn course(&self, nearest: impl Fn(Coord) -> Coord) -> Course {
        let ring = match self {
            Self::Fixed(course) => return course.clone(),
            Self::Loop(ring) if ring.len() < 2 => return forwards(ring),
            Self::Loop(ring) => ring,
        };
        let entries = ring.windows(2).enumerate().map(|(index, leg)| {
            let entry = nearest_on(nearest(leg[0]), leg[0], leg[1]);
            (entry.distance(nearest(entry)), index, entry)
        });
        let (_, leg, entry) = entries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the ring has a leg");
        forwards(&[&[entry], &ring[leg + 1..], &ring[1..=leg], &[entry]].concat())
    }
}

/// Continues `course` with all of `detours`, the nearest next. One that cannot be reached is left out.
pub(crate) fn chain(course: &mut Course, mut detours: Vec<Detour>, space: &Workspace) {
    while let Some(first) = detours.first() {
        let Some(here) = course.last().map(Waypoint::coord) else {
            *course = first.course(|at| at);
            detours.remove(0);
            continue;
        };
        let courses = detours.iter().map(|detour| detour.course(|_| here)).enumerate();
        let nearest = courses.min_by(|a, b| a.1[0].coord().distance(here).total_cmp(&b.1[0].coord().distance(here)));
        let (index, mut next) = nearest.expect("there is a detour");
        let detour = detours.remove(index);
        // Round a corner, the way arrives from its last bend and not from here.
        if let Some([.., bend, _]) = space.travel(here, next[0].coord()).as_deref() {
            next = detour.course(|_| bend.coord());
        }
        if let Some(link) = space.travel(here, next[0].coord()) {
            append(course, &link);
            append(course, &next);
        }
    }
}

/// `course` with each of `detours` driven from where it passes nearest. All of its own legs stay as they were.
/// A detour that cannot be reached is left out.
pub(crate) fn splice(course: &[Waypoint], detours: &[Detour], space: &Workspace) -> Course {
    let mut course = course.to_vec();
    if detours.is_empty() {
        return course;
    }
    if let [only] = course[..] {
        course.push(only);
    }
    let legs = SegmentIndex::of_legs(positions(&course).windows(2).map(|leg| (leg[0], leg[1])));
    let on_ground = |at: Coord| legs.by_distance(at).filter(|(_, nearest)| space.ground.contains(*nearest));
    let mut visits: Vec<(usize, f64, Course)> = Vec::new();
    for detour in detours {
        let middle = detour.course(|at| legs.by_distance(at).next().map_or(at, |(_, nearest)| nearest));
        let (entry, exit) = (middle[0].coord(), middle[middle.len() - 1].coord());
        let visit = |(leg, fork): (usize, Coord)| {
            let mut visit = space.travel(fork, entry)?;
            append(&mut visit, &middle);
            append(&mut visit, &space.travel(exit, fork)?);
            let (a, b) = legs.segment(leg);
            Some((leg, nearest_fraction(fork, a, b), visit))
        };
        let options = on_ground(entry).filter_map(visit).take(LEGS_TRIED);
        visits.extend(options.min_by(|a, b| length(&a.2).total_cmp(&length(&b.2))));
    }
    visits.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let mut visits = visits.into_iter().peekable();
    let mut spliced = Course::new();
    for (leg, &start) in course.iter().enumerate() {
        spliced.push(start);
        while let Some((_, _, visit)) = visits.next_if(|visit| visit.0 == leg) {
            spliced.extend(&visit[..visit.len() - 1]);
            spliced.push(Waypoint { blade: start.blade, ..waypoint(visit[0].coord(), start.yaw) });
        }
    }
    spliced
}
