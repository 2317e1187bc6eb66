//! Where the blade rests: off the grass, and on long links over grass that is cut already.

use geo::Coord;

use crate::course::{Course, length, waypoint};
use crate::geometry::{ROUNDING, SegmentIndex, Sweep, Vector, crossing, edge_index, gaps, heading, offset, subdivided};
use crate::plan::Waypoint;
use crate::workspace::Workspace;

/// A link is long from this many metres on, and this many cut widths. A shorter one is not worth a restart.
const LONG_LINK: (f64, f64) = (2.0, 6.0);
/// A cutter this little off the grass still counts as on it, so that a lap along a path keeps its blade.
const VERGE: f64 = 0.05;
/// Off the grass, this much next to it is a leg of its own, which can cut the grass's edge if nothing else does.
const THRESHOLD: f64 = 1.0;
const MOST_ROUNDS: u32 = 30;

/// `course`, which with the sweeps `done` cuts the lawn, with the blade off wherever that still holds and it helps.
pub(crate) fn rest_blade(course: Course, done: &[Sweep], space: &Workspace) -> Course {
    let (mut course, off_grass) = if space.site.has_paths { split_at_grass(&course, space) } else { (course, vec![]) };
    let mut resting = [off_grass, long_links(&course, done, space)].concat();
    resting.retain(|&leg| course[leg].blade);
    resting.iter().for_each(|&leg| course[leg].blade = false);

    // Samples chose the legs. The exact test now wakes the blade on each one that a gap needs.
    let cutter = space.cutter.widened(ROUNDING);
    let idle = |course: &Course, leg: usize| cutter.sweeps_at(course, leg).collect::<Vec<_>>();
    for round in 0..=MOST_ROUNDS {
        resting.retain(|&leg| !course[leg].blade);
        let left =
            if resting.is_empty() { vec![] } else { gaps(&space.cells, &[done, &cutter.sweeps(&course)].concat()) };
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

/// `course` with a waypoint wherever the cutter enters or leaves the grass, and the legs that are off it.
fn split_at_grass(course: &[Waypoint], space: &Workspace) -> (Course, Vec<usize>) {
    let grass = edge_index(&offset(&space.site.grass, VERGE));
    let (mut split, mut off_grass) = (Course::new(), Vec::new());
    for (index, here) in course.iter().enumerate() {
        let next = course.get(index + 1).unwrap_or(here).coord();
        let [a, b] = [here.coord(), next].map(|base| space.cutter.centre(base, here.yaw));
        let is_on_grass = |fraction: f64| grass.encloses(a.lerp(b, fraction));
        let crossings: Vec<f64> = grass.within(a, b, 0.0).filter_map(|(p, q)| crossing(a, b, p, q)).collect();
        let step = THRESHOLD / a.distance(b);
        let beyond = crossings
            .iter()
            .flat_map(|at| [at - step, at + step])
            .filter(|&at| 0.0 < at && at < 1.0 && !is_on_grass(at));
        let mut stops: Vec<f64> = beyond.chain(crossings.iter().copied()).chain([0.0, 1.0]).collect();
        stops.sort_by(f64::total_cmp);
        for stop in stops.windows(2) {
            if !is_on_grass((stop[0] + stop[1]) / 2.0) {
                off_grass.push(split.len());
            }
            split.push(Waypoint { blade: here.blade, ..waypoint(here.coord().lerp(next, stop[0]), here.yaw) });
        }
    }
    (split, off_grass)
}

/// The legs of the long runs that seem to pass over cut grass alone.
fn long_links(course: &[Waypoint], done: &[Sweep], space: &Workspace) -> Vec<usize> {
    let cutter = space.cutter;
    let legs =
        course.windows(2).map(|leg| [leg[0].coord(), leg[1].coord()].map(|base| cutter.centre(base, leg[0].yaw)));
    let sweeps: Vec<Sweep> =
        done.iter().copied().chain(legs.map(|[a, b]| Sweep::new(a, b, cutter.radius + 0.01))).collect();
    let index = SegmentIndex::of_legs(sweeps.iter().map(|sweep| (sweep.from, sweep.to)));
    let is_idle = |leg: usize| {
        let own = done.len() + leg;
        let has_cut = |sweep: usize| sweep < own && (sweep < done.len() || course[sweep - done.len()].blade);
        let is_cut =
            |p: Coord| index.around(p, p, space.true_radius + 0.01).any(|k| has_cut(k) && sweeps[k].contains(p));
        let aside = heading(course[leg].yaw).perp() * (0.7 * cutter.radius);
        let is_strip_cut = |p: Coord| is_cut(p) && is_cut(p + aside) && is_cut(p - aside);
        let (a, b) = (sweeps[own].from, sweeps[own].to);
        is_strip_cut(a.lerp(b, 0.5)) && subdivided(&[a, b], 1.0).into_iter().all(is_strip_cut)
    };
    let idle: Vec<usize> = (0..course.len().saturating_sub(1)).filter(|&leg| is_idle(leg)).collect();
    let long = (LONG_LINK.0 / space.site.frame.unit()).max(LONG_LINK.1);
    let runs = idle.chunk_by(|a, b| a + 1 == *b).filter(|run| length(&course[run[0]..=run[run.len() - 1] + 1]) >= long);
    runs.flatten().copied().collect()
}
