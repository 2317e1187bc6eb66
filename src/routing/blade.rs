//! Where the blade rests: off the grass, and on long links over grass that is cut already.

use geo::Coord;

use super::standing::Standing;
use crate::geometry::{HAIR, Lawn, ROUNDING, SegmentIndex, Sweep, Vector, crossing, edge_index, offset, subdivided};
use crate::motion::{Cutter, Path, Step};
use crate::problem::Problem;

/// A link is long from this many metres on, and this many cut widths. A shorter one is not worth a restart.
const LONG_LINK: (f64, f64) = (2.0, 6.0);
/// A cutter this little off the grass still counts as on it, so that a lap along a path keeps its blade.
const VERGE: f64 = 0.05;
/// Off the grass, this much next to it is a leg of its own, which can cut the grass's edge if nothing else does.
const THRESHOLD: f64 = 1.0;
/// The distance between samples along a leg.
const STRIDE: f64 = 0.5;
/// A cutter that reaches less far into standing grass only grazes it.
const GRAZE: f64 = 0.01;
const MOST_ROUNDS: u32 = 30;
/// A leg is sampled in at most this many places before it is taken for a lane.
const MOST_PROBES: f64 = 8.0;

/// A step with the drive that follows it.
#[derive(Clone, Copy)]
struct Leg {
    from: Step,
    to: Coord,
    /// Whether the blade seems to have nothing to cut here.
    may_rest: bool,
}

impl Leg {
    fn cutter_ends(&self, problem: &Problem) -> [Coord; 2] {
        [self.from.at, self.to].map(|base| problem.robot.cutter.centre(base, self.from.yaw))
    }

    /// The part between two fractions of its length.
    fn part(&self, first: f64, last: f64, may_rest: bool) -> Self {
        let [from, to] = [first, last].map(|fraction| self.from.at.lerp(self.to, fraction));
        Self { from: Step { at: from, ..self.from }, to, may_rest }
    }
}

/// `path`, which cuts the lawn, with the blade off wherever that still holds and it helps.
pub(crate) fn rest_blade(path: &Path, problem: &Problem) -> Path {
    let mut legs = split_at_long_links(path, problem);
    if problem.site.has_paths() {
        legs = stopped_on_paths(&split_at_grass(&legs, problem), problem);
    }
    let resting: Vec<usize> = (0..legs.len()).filter(|&leg| legs[leg].may_rest && legs[leg].from.blade).collect();
    let mut path: Path = legs.iter().map(|leg| leg.from).collect();
    resting.iter().for_each(|&leg| path[leg].blade = false);

    // Beyond the lawn, a leg beside the grass may be all that ever passes over some of it. A speck by a
    // path's mouth is not worth a blade on the path.
    if problem.site.has_paths() {
        let standing = Standing::new(&path, problem);
        for &leg in &resting {
            let centres = subdivided(&legs[leg].cutter_ends(problem), STRIDE).into_iter();
            let over_grass = centres.filter(|&centre| standing.is_under(centre, legs[leg].from.yaw, usize::MAX));
            path[leg].blade = over_grass.count() as f64 * STRIDE > 2.0 * THRESHOLD;
        }
    }

    if !resting.is_empty() {
        let grass = edge_index(&problem.site.grass);
        wake_for_the_rim(&mut path, &resting, &grass, problem);
        wake_for_the_lawn(&mut path, resting, &grass, problem);
    }
    path
}

/// Runs the blade on each of the steps `resting` that the lawn needs. Samples chose them, and this test is exact.
fn wake_for_the_lawn(path: &mut Path, mut resting: Vec<usize>, grass: &SegmentIndex, problem: &Problem) {
    resting.retain(|&step| !path[step].blade);
    if resting.is_empty() {
        return;
    }
    let (owners, sweeps) = sweeps_of(path, &resting, &problem.robot.cutter.widened(ROUNDING));
    let index = SegmentIndex::of_legs(sweeps.iter().map(|sweep| (sweep.from, sweep.to)));
    let reach = problem.robot.cutter.radius + ROUNDING;
    // A leg on a path stays at rest if one on the grass, or nearer to it, will do.
    let rank = |&sweep: &usize| {
        let middle = sweeps[sweep].from.lerp(sweeps[sweep].to, 0.5);
        let is_off = problem.site.has_paths() && !grass.encloses(middle);
        (if is_off { grass.distance(middle).to_bits() } else { 0 }, sweep)
    };
    let mut left = problem.left_by(path, &problem.cells.under(&sweeps), ROUNDING);
    for _ in 0..MOST_ROUNDS {
        let waker = |p: Coord| index.around(p, p, reach).filter(|&sweep| sweeps[sweep].contains(p)).min_by_key(rank);
        let needed: Vec<usize> = left.iter().filter_map(|gap| waker(gap.point)).map(|sweep| owners[sweep]).collect();
        if needed.is_empty() {
            break;
        }
        needed.into_iter().for_each(|step| path[step].blade = true);
        left = problem.left_by(path, &Lawn::of_gaps(&left), ROUNDING);
    }
    if !left.is_empty() {
        resting.into_iter().for_each(|step| path[step].blade = true);
    }
}

/// What `cutter` would cut at `steps`, and the step of each sweep.
fn sweeps_of(path: &Path, steps: &[usize], cutter: &Cutter) -> (Vec<usize>, Vec<Sweep>) {
    steps.iter().flat_map(|&step| path.sweeps_at(step, cutter).into_iter().map(move |sweep| (step, sweep))).unzip()
}

/// Runs the blade on those of the steps `resting` that are on the grass and pass over any of it that `path` leaves
/// beyond the lawn, such as a sliver between two close laps.
fn wake_for_the_rim(path: &mut Path, resting: &[usize], grass: &SegmentIndex, problem: &Problem) {
    let cutter = problem.robot.cutter;
    let overlap = problem.robot.true_radius - cutter.radius;
    let rim = Lawn::of_region_under(problem.rim(), &sweeps_of(path, resting, &cutter.widened(overlap)).1);
    let left = problem.left_by(path, &rim, overlap);
    let specks = SegmentIndex::new(left.iter().flat_map(|gap| &gap.corners).map(|&corner| (corner, corner)));
    let cuts = |sweep: Sweep| {
        grass.encloses(sweep.from.lerp(sweep.to, 0.5))
            && specks.within(sweep.from, sweep.to, sweep.radius).next().is_some()
    };
    for &step in resting {
        let needed = path.sweeps_at(step, &cutter.widened(overlap - GRAZE)).into_iter().any(cuts);
        path[step].blade |= needed;
    }
}

/// `legs`, split wherever the cutter enters or leaves the grass. Those off it may rest.
fn split_at_grass(legs: &[Leg], problem: &Problem) -> Vec<Leg> {
    let grass = edge_index(&offset(&problem.site.grass, VERGE));
    let mut split = Vec::new();
    for leg in legs {
        if !leg.from.blade {
            split.push(*leg);
            continue;
        }
        let [a, b] = leg.cutter_ends(problem);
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

/// `legs`, with the blade off for good wherever the cutter is on a drive-only area and touches no grass.
fn stopped_on_paths(legs: &[Leg], problem: &Problem) -> Vec<Leg> {
    let paths = edge_index(&offset(&problem.site.drive_only, 10.0 * HAIR));
    let parts = |leg: &Leg| -> Vec<Leg> {
        let [a, b] = leg.cutter_ends(problem);
        let crossings = paths.within(a, b, 0.0).filter_map(|(p, q)| crossing(a, b, p, q)).filter(|_| leg.from.blade);
        let mut stops: Vec<f64> = crossings.chain([0.0, 1.0]).collect();
        stops.sort_by(f64::total_cmp);
        let part = |stop: &[f64]| {
            let mut part = leg.part(stop[0], stop[1], leg.may_rest);
            part.from.blade &= !paths.encloses(a.lerp(b, (stop[0] + stop[1]) / 2.0));
            part
        };
        stops.windows(2).map(part).collect()
    };
    legs.iter().flat_map(parts).collect()
}

/// The legs of `path`, split where long runs that seem to pass over cut grass alone begin and end. Those may rest.
fn split_at_long_links(path: &Path, problem: &Problem) -> Vec<Leg> {
    let ends = path.iter().skip(1).chain(path.last());
    let legs: Vec<Leg> = path.iter().zip(ends).map(|(&from, to)| Leg { from, to: to.at, may_rest: false }).collect();
    let standing = Standing::new(path, problem);
    let long = (LONG_LINK.0 / problem.site.frame.unit()).max(LONG_LINK.1);

    let parts = |(number, leg): (usize, &Leg)| -> Vec<Leg> {
        let [a, b] = leg.cutter_ends(problem);
        let is_strip_cut = |p: Coord| !standing.is_under(p, leg.from.yaw, number);
        if !leg.from.blade {
            return vec![Leg { may_rest: true, ..*leg }];
        }
        // Most legs are lanes, and a few samples show that.
        let probes = (a.distance(b) / long).ceil().clamp(1.0, MOST_PROBES);
        if !(0..probes as u32).any(|probe| is_strip_cut(a.lerp(b, (f64::from(probe) + 0.5) / probes))) {
            return vec![*leg];
        }
        let samples: Vec<bool> = subdivided(&[a, b], STRIDE).into_iter().map(is_strip_cut).collect();
        let steps: Vec<(usize, bool)> = samples.windows(2).map(|ends| ends[0] && ends[1]).enumerate().collect();
        if steps.is_empty() {
            return vec![leg.part(0.0, 1.0, true)];
        }
        let fraction = |step: usize| step as f64 / steps.len() as f64;
        let runs = steps.chunk_by(|one, next| one.1 == next.1);
        runs.map(|run| leg.part(fraction(run[0].0), fraction(run[0].0 + run.len()), run[0].1)).collect()
    };
    let mut split: Vec<Leg> = legs.iter().enumerate().flat_map(parts).collect();
    let mut runs = split.chunk_by_mut(|one, next| one.may_rest == next.may_rest).peekable();
    while let Some(run) = runs.next() {
        let is_never_restarted = problem.ends.is_open && runs.peek().is_none();
        if !is_never_restarted && run.iter().map(|leg| leg.from.at.distance(leg.to)).sum::<f64>() < long {
            run.iter_mut().for_each(|leg| leg.may_rest = false);
        }
    }
    split
}
