//! Where the blade rests: off the grass, and on long links over grass that is cut already.

use geo::Coord;

use crate::freespace::Workspace;
use crate::geometry::{ROUNDING, SegmentIndex, Sweep, Vector, crossing, edge_index, heading, offset, subdivided};
use crate::model::plan::Waypoint;
use crate::motion::path::Course;

/// A link is long from this many metres on, and this many cut widths. A shorter one is not worth a restart.
const LONG_LINK: (f64, f64) = (2.0, 6.0);
/// A cutter this little off the grass still counts as on it, so that a lap along a path keeps its blade.
const VERGE: f64 = 0.05;
/// Off the grass, this much next to it is a leg of its own, which can cut the grass's edge if nothing else does.
const THRESHOLD: f64 = 1.0;
const MOST_ROUNDS: u32 = 30;
/// A leg is sampled in at most this many places before it is taken for a lane.
const MOST_PROBES: f64 = 8.0;

/// A waypoint with the drive that follows it.
#[derive(Clone, Copy)]
struct Leg {
    from: Waypoint,
    to: Coord,
    /// Whether the blade seems to have nothing to cut here.
    may_rest: bool,
}

impl Leg {
    fn cutter_ends(&self, space: &Workspace) -> [Coord; 2] {
        [self.from.coord(), self.to].map(|base| space.cutter.centre(base, self.from.yaw))
    }

    /// The part between two fractions of its length.
    fn part(&self, first: f64, last: f64, may_rest: bool) -> Self {
        let [from, to] = [first, last].map(|fraction| self.from.coord().lerp(self.to, fraction));
        Self { from: Waypoint { x: from.x, y: from.y, ..self.from }, to, may_rest }
    }
}

/// `course`, which with the sweeps `done` cuts the lawn, with the blade off wherever that still holds and it helps.
pub(crate) fn rest_blade(course: Course, done: &[Sweep], space: &Workspace) -> Course {
    let mut legs = split_at_long_links(&course, done, space);
    if space.site.has_paths {
        legs = split_at_grass(&legs, space);
    }
    let mut resting: Vec<usize> = (0..legs.len()).filter(|&leg| legs[leg].may_rest && legs[leg].from.blade).collect();
    let mut course: Course = legs.into_iter().map(|leg| leg.from).collect();
    resting.iter().for_each(|&leg| course[leg].blade = false);

    // Samples chose the legs. The exact test now wakes the blade on each one that a gap needs.
    let cutter = space.cutter.widened(ROUNDING);
    let idle = |course: &Course, leg: usize| cutter.sweeps_at(course, leg).collect::<Vec<_>>();
    for round in 0..=MOST_ROUNDS {
        resting.retain(|&leg| !course[leg].blade);
        let left = if resting.is_empty() { vec![] } else { cutter.leaves(&space.cells, done, &course) };
        if left.is_empty() {
            break;
        }
        let sweeps: Vec<_> = resting.iter().map(|&leg| (leg, idle(&course, leg))).collect();
        let mut woke = false;
        for gap in &left {
            if let Some((leg, _)) =
                sweeps.iter().find(|(_, sweeps)| sweeps.iter().any(|sweep| sweep.contains(gap.point)))
            {
                course[*leg].blade = true;
                woke = true;
            }
        }
        if !woke || round == MOST_ROUNDS {
            resting.iter().for_each(|&leg| course[leg].blade = true);
        }
    }
    course
}

/// `legs`, split wherever the cutter enters or leaves the grass. Those off it may rest.
fn split_at_grass(legs: &[Leg], space: &Workspace) -> Vec<Leg> {
    let grass = edge_index(&offset(&space.site.grass, VERGE));
    let mut split = Vec::new();
    for leg in legs {
        let [a, b] = leg.cutter_ends(space);
        let is_on_grass = |fraction: f64| grass.encloses(a.lerp(b, fraction));
        let crossings: Vec<f64> = grass.within(a, b, 0.0).filter_map(|(p, q)| crossing(a, b, p, q)).collect();
        let step = THRESHOLD / a.distance(b);
        let beyond = crossings
            .iter()
            .flat_map(|at| [at - step, at + step])
            .filter(|&at| 0.0 < at && at < 1.0 && !is_on_grass(at));
        let mut stops: Vec<f64> = beyond.chain(crossings.iter().copied()).chain([0.0, 1.0]).collect();
        stops.sort_by(f64::total_cmp);
        let part = |stop: &[f64]| leg.part(stop[0], stop[1], leg.may_rest || !is_on_grass((stop[0] + stop[1]) / 2.0));
        split.extend(stops.windows(2).map(part));
    }
    split
}

/// The legs of `course`, split where long runs that seem to pass over cut grass alone begin and end. Those may rest.
fn split_at_long_links(course: &[Waypoint], done: &[Sweep], space: &Workspace) -> Vec<Leg> {
    let ends = course.iter().skip(1).chain(course.last());
    let legs: Vec<Leg> =
        course.iter().zip(ends).map(|(&from, to)| Leg { from, to: to.coord(), may_rest: false }).collect();
    let own = legs.iter().map(|leg| leg.cutter_ends(space)).map(|[a, b]| Sweep::new(a, b, space.cutter.radius + 0.01));
    let sweeps: Vec<Sweep> = done.iter().copied().chain(own).collect();
    let index = SegmentIndex::of_legs(sweeps.iter().map(|sweep| (sweep.from, sweep.to)));
    let long = (LONG_LINK.0 / space.site.frame.unit()).max(LONG_LINK.1);

    let parts = |(number, leg): (usize, &Leg)| -> Vec<Leg> {
        let has_cut =
            |sweep: usize| sweep < done.len() || (sweep - done.len() < number && course[sweep - done.len()].blade);
        let is_cut =
            |p: Coord| index.around(p, p, space.true_radius + 0.01).any(|k| has_cut(k) && sweeps[k].contains(p));
        let ([a, b], aside) = (leg.cutter_ends(space), heading(leg.from.yaw).perp() * (0.7 * space.cutter.radius));
        let is_strip_cut = |p: Coord| is_cut(p) && is_cut(p + aside) && is_cut(p - aside);
        // Most legs are lanes, and a few samples show that.
        let probes = (a.distance(b) / long).ceil().clamp(1.0, MOST_PROBES);
        if !(0..probes as u32).any(|probe| is_strip_cut(a.lerp(b, (f64::from(probe) + 0.5) / probes))) {
            return vec![*leg];
        }
        let samples: Vec<bool> = subdivided(&[a, b], 1.0).into_iter().map(is_strip_cut).collect();
        let steps: Vec<(usize, bool)> = samples.windows(2).map(|ends| ends[0] && ends[1]).enumerate().collect();
        if steps.is_empty() {
            return vec![leg.part(0.0, 1.0, true)];
        }
        let fraction = |step: usize| step as f64 / steps.len() as f64;
        let runs = steps.chunk_by(|one, next| one.1 == next.1);
        runs.map(|run| leg.part(fraction(run[0].0), fraction(run[0].0 + run.len()), run[0].1)).collect()
    };
    let mut split: Vec<Leg> = legs.iter().enumerate().flat_map(parts).collect();
    for run in split.chunk_by_mut(|one, next| one.may_rest == next.may_rest) {
        if run.iter().map(|leg| leg.from.coord().distance(leg.to)).sum::<f64>() < long {
            run.iter_mut().for_each(|leg| leg.may_rest = false);
        }
    }
    split
}
