//! Puts paths that have a direction of their own into a tour.

use geo::Coord;

use crate::freespace::FreeSpace;
use crate::geometry::{SegmentIndex, Vector, nearest_fraction, nearest_on};
use crate::motion::{Path, Step};

/// How many of the nearest legs are tried as the place to leave the tour.
const LEGS_TRIED: usize = 4;

/// Something to drive that begins and ends on the ground.
#[derive(Clone)]
pub(crate) enum Detour {
    /// A closed polyline that may be entered anywhere.
    Loop(Vec<Coord>),
    /// A path that is driven as it is.
    Fixed(Path),
}

impl Detour {
    /// Along `polyline` in its direction, from anywhere if it is closed.
    pub fn along(polyline: Vec<Coord>) -> Self {
        if polyline.first() == polyline.last() { Self::Loop(polyline) } else { Self::Fixed(Path::along(&polyline)) }
    }

    /// The path to drive, entered as near as may be to what `nearest` finds: the point of the tour nearest to a point.
    fn path(&self, nearest: impl Fn(Coord) -> Coord) -> Path {
        let ring = match self {
            Self::Fixed(path) => return path.clone(),
            Self::Loop(ring) if ring.len() < 2 => return Path::along(ring),
            Self::Loop(ring) => ring,
        };
        let entries = ring.windows(2).enumerate().map(|(index, leg)| {
            let entry = nearest_on(nearest(leg[0]), leg[0], leg[1]);
            (entry.distance(nearest(entry)), index, entry)
        });
        let (_, leg, entry) = entries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the ring has a leg");
        Path::along(&[&[entry], &ring[leg + 1..], &ring[1..=leg], &[entry]].concat())
    }
}

/// Continues `path` with all of `detours`, the nearest next. One that cannot be reached is left out.
pub(crate) fn chain(path: &mut Path, mut detours: Vec<Detour>, space: &FreeSpace) {
    while let Some(first) = detours.first() {
        let Some(here) = path.last().map(|step| step.at) else {
            *path = first.path(|at| at);
            detours.remove(0);
            continue;
        };
        let paths = detours.iter().map(|detour| detour.path(|_| here)).enumerate();
        let nearest = paths.min_by(|a, b| a.1[0].at.distance(here).total_cmp(&b.1[0].at.distance(here)));
        let (index, mut next) = nearest.expect("there is a detour");
        let detour = detours.remove(index);
        // Round a corner, the way arrives from its last bend and not from here.
        if let Ok(link) = space.connect(here, next.entry())
            && let [.., bend, _] = link[..]
        {
            next = detour.path(|_| bend.at);
        }
        if let Ok(link) = space.connect(here, next.entry()) {
            path.join(&link);
            path.join(&next);
        }
    }
}

/// `path` with each of `detours` driven from where it passes nearest. All of its own legs stay as they were.
/// A detour that cannot be reached is left out.
pub(crate) fn splice(path: &Path, detours: &[Detour], space: &FreeSpace) -> Path {
    let mut path = path.clone();
    if detours.is_empty() {
        return path;
    }
    if let [only] = path[..] {
        path.push(only);
    }
    let legs = SegmentIndex::of_legs(path.positions().windows(2).map(|leg| (leg[0], leg[1])));
    let on_ground = |at: Coord| legs.by_distance(at).filter(|(_, nearest)| space.ground.contains(*nearest));
    let mut visits: Vec<(usize, f64, Path)> = Vec::new();
    for detour in detours {
        let middle = detour.path(|at| legs.by_distance(at).next().map_or(at, |(_, nearest)| nearest));
        let (entry, exit) = (middle.entry(), middle.exit());
        let visit = |(leg, fork): (usize, Coord)| {
            let mut visit = space.connect(fork, entry).ok()?;
            visit.join(&middle);
            visit.join(&space.connect(exit, fork).ok()?);
            let (a, b) = legs.segment(leg);
            Some((leg, nearest_fraction(fork, a, b), visit))
        };
        let options = on_ground(entry).filter_map(visit).take(LEGS_TRIED);
        visits.extend(options.min_by(|a, b| a.2.length().total_cmp(&b.2.length())));
    }
    visits.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let mut visits = visits.into_iter().peekable();
    let mut spliced = Path::default();
    for (leg, &start) in path.iter().enumerate() {
        spliced.push(start);
        while let Some((_, _, visit)) = visits.next_if(|visit| visit.0 == leg) {
            spliced.extend(&visit[..visit.len() - 1]);
            spliced.push(Step { at: visit.entry(), ..start });
        }
    }
    spliced
}
