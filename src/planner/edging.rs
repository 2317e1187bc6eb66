//! How the edge of one lawn is cut: which laps are driven whole, and which the tour holds.

use geo::{BooleanOps, Coord, MultiPolygon};

use crate::freespace::FreeSpace;
use crate::geometry::{SegmentIndex, Vector, edge_index, heading, offset, subdivided};
use crate::model::budget::Budget;
use crate::motion::Path;
use crate::passes::{
    LapCounts, Laps, NarrowPass, Patch, close_laps, close_levels, laps_needed, less_cut_by, narrow_passes,
    stretches_where,
};
use crate::problem::{LapWish, Problem};
use crate::routing::Detour;
use crate::{LapDirection, LapOrder, Settings};

/// A lap is driven again where it passes this near to lawn that only laps cut.
const LAP_REACH: f64 = 0.47;
/// A close lap is driven if more than this share of what it passes over is cut by nothing else.
const NEW_SHARE: f64 = 0.04;

pub(super) struct Edging {
    /// Laps that are driven as they are, apart from the tour.
    pub whole_laps: Vec<Detour>,
    /// Passes through the corridors that leave the lawn.
    pub narrows: Vec<NarrowPass>,
    /// The fewest laps that the tour itself holds, and what they leave.
    pub laps: Laps,
    /// What the tour must cut.
    pub lawn: MultiPolygon,
    /// Whether the tour holds all laps on the ground, so that the search may add some.
    pub is_open_to_search: bool,
}

impl Edging {
    pub fn new(
        space: &FreeSpace,
        patch: &Patch,
        wish: LapWish,
        settings: &Settings,
        is_resumed: bool,
        pulling: &Budget,
    ) -> Self {
        let are_whole = are_whole(wish, settings, space);
        // A resumed run drives only the stretches that are left, and a spiral is all or nothing.
        let may_spiral = (are_whole || !close_levels(space).is_empty()) && !is_resumed && !patch.base.0.is_empty();
        let mut edging = match spiral_counts(wish, settings, space).filter(|_| may_spiral) {
            Some(counts) => Self::of_spirals(space, patch, counts, pulling),
            None => Self::of_offsets(space, patch, lap_counts(wish, settings, space), is_resumed, pulling),
        };
        if wish.skips_lanes && !space.ground.is_anywhere() {
            edging.laps.core = MultiPolygon::empty();
        }
        // What spirals leave along the edge stays with the tour, unless the tour might drive it the wrong way.
        let is_directed = settings.lap_direction != LapDirection::Any || !space.problem.robot.cutter.is_centred();
        if is_directed || wish.skips_lanes || (are_whole && edging.is_open_to_search) {
            edging.whole_laps.extend(edging.laps.paths.drain(..).map(Detour::along));
            (edging.lawn, edging.is_open_to_search) = (edging.laps.core.clone(), false);
        }
        edging
    }

    /// Laps that are laid from the outside in. The tour cuts what they truly leave.
    fn of_spirals(space: &FreeSpace, patch: &Patch, counts: LapCounts, pulling: &Budget) -> Self {
        let spirals = close_laps(space, patch, counts, true, pulling);
        let traces: Vec<_> = spirals.iter().map(|lap| lap.trace(&space.problem.robot.cutter)).collect();
        Self {
            narrows: worthwhile(&spirals, narrow_passes(space, patch, pulling), &space.problem).1,
            whole_laps: spirals.into_iter().map(Detour::Fixed).collect(),
            laps: Laps::within(space, patch, &traces),
            lawn: less_cut_by(&patch.lawn, &traces),
            is_open_to_search: false,
        }
    }

    /// Offsets of the ground, which cut the lawn by themselves, and close laps beyond them.
    fn of_offsets(space: &FreeSpace, patch: &Patch, counts: LapCounts, is_resumed: bool, pulling: &Budget) -> Self {
        let [edge, obstacles] =
            [counts.edge, counts.obstacles].map(|count| count.min(1) * close_levels(space).len() as u32);
        let close = close_laps(space, patch, LapCounts { edge, obstacles, overlap: 0 }, !is_resumed, pulling);
        let (close, narrows) = worthwhile(&close, narrow_passes(space, patch, pulling), &space.problem);
        Self {
            whole_laps: close.into_iter().map(Detour::Fixed).collect(),
            narrows,
            laps: laps_left(space, patch, counts, is_resumed),
            lawn: patch.lawn.clone(),
            is_open_to_search: true,
        }
    }
}

/// Whether the owner or the cutter needs the laps on the ground driven whole and in one direction.
fn are_whole(wish: LapWish, settings: &Settings, space: &FreeSpace) -> bool {
    let is_counted =
        wish.edge.or(wish.obstacles).is_some() || wish.is_rings || wish.skips_lanes || settings.lap_overlap > 0;
    is_counted
        || settings.lap_order != LapOrder::Any
        || settings.lap_direction != LapDirection::Any
        || !space.problem.robot.cutter.is_centred()
}

/// Those of the `close` laps and of the `narrows` that are worth driving.
fn worthwhile(close: &[Path], mut narrows: Vec<NarrowPass>, problem: &Problem) -> (Vec<Path>, Vec<NarrowPass>) {
    let all: Vec<&Path> = close.iter().chain(narrows.iter().map(|pass| &pass.path)).collect();
    let mut is_worth_it = worth_driving(&all, problem).into_iter();
    let close = close.iter().filter(|_| is_worth_it.next() == Some(true)).cloned().collect();
    narrows.retain(|_| is_worth_it.next() == Some(true));
    (close, narrows)
}

/// The laps on the ground that `wish` asks for. Close laps count towards it.
pub(super) fn lap_counts(wish: LapWish, settings: &Settings, space: &FreeSpace) -> LapCounts {
    if wish.is_rings {
        return LapCounts::RINGS;
    }
    let close = close_levels(space).len() as u32;
    let on_ground = |wanted: Option<u32>| wanted.map_or(1, |count| count.saturating_sub(close).max(count.min(1)));
    LapCounts { edge: on_ground(wish.edge), obstacles: on_ground(wish.obstacles), overlap: settings.lap_overlap }
}

/// All the laps that `wish` asks for, if they are of the kind that is laid from the outside in and joined in spirals.
fn spiral_counts(wish: LapWish, settings: &Settings, space: &FreeSpace) -> Option<LapCounts> {
    let needed = laps_needed(space);
    let [edge, obstacles] = [wish.edge, wish.obstacles].map(|wanted| wanted.unwrap_or(1));
    let counts = LapCounts { edge: edge.max(needed), obstacles: obstacles.max(needed), overlap: 0 };
    let is_plain = !wish.is_rings && settings.lap_overlap == 0 && edge.min(obstacles) > 0;
    let is_one_ring = counts.edge.max(counts.obstacles) == 1 && close_levels(space).is_empty();
    (is_plain && !is_one_ring).then_some(counts)
}

/// The laps of `patch`. When resuming, only their stretches and their core that are still uncut.
pub(super) fn laps_left(space: &FreeSpace, patch: &Patch, counts: LapCounts, is_resumed: bool) -> Laps {
    let mut laps = Laps::new(space, patch, counts);
    if is_resumed && !space.ground.is_anywhere() {
        let rim = edge_index(&patch.lawn.difference(&offset(&laps.core, 0.01)));
        let reach = LAP_REACH + space.problem.robot.cutter.offset.y.abs();
        let is_needed = |a: Coord, b: Coord| rim.within(a, b, reach).next().is_some() || rim.encloses(a);
        laps.paths = laps.paths.iter().flat_map(|path| stretches_where(path, is_needed)).collect();
        laps.core = laps.core.intersection(&patch.lawn);
    }
    laps
}

/// For each of `paths`, whether it cuts enough beyond the lawn, what was cut before and the paths before them.
fn worth_driving(paths: &[&Path], problem: &Problem) -> Vec<bool> {
    if paths.is_empty() {
        return Vec::new();
    }
    let (lawn, cutter) = (edge_index(&problem.lawn), &problem.robot.cutter);
    // Each sweep has the path that it belongs to, unless it is done.
    let own = paths
        .iter()
        .enumerate()
        .flat_map(|(k, path)| path.sweeps(cutter).into_iter().map(move |sweep| (Some(k), sweep)));
    let sweeps: Vec<_> = problem.done.iter().map(|&sweep| (None, sweep)).chain(own).collect();
    let index = SegmentIndex::of_legs(sweeps.iter().map(|(_, sweep)| (sweep.from, sweep.to)));
    let mut is_kept: Vec<bool> = Vec::new();
    for path in paths {
        let counts = |owner: Option<usize>| owner.is_none_or(|k| is_kept.get(k) == Some(&true));
        let is_swept =
            |p| index.around(p, p, problem.robot.true_radius).any(|k| counts(sweeps[k].0) && sweeps[k].1.contains(p));
        let samples = path.windows(2).flat_map(|leg| {
            let along = subdivided(&[leg[0].at, leg[1].at], 0.5).into_iter().skip(1);
            let aside = heading(leg[0].yaw).perp() * 0.3;
            let centres = along.map(move |base| cutter.centre(base, leg[0].yaw));
            centres.flat_map(move |centre| [centre + aside, centre - aside])
        });
        let are_new: Vec<bool> = samples.map(|p| !lawn.encloses(p) && !is_swept(p)).collect();
        let is_worth_it = are_new.iter().filter(|is_new| **is_new).count() as f64 > NEW_SHARE * are_new.len() as f64;
        is_kept.push(is_worth_it);
    }
    is_kept
}
