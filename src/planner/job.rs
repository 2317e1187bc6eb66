//! One lawn to tour, with the owner's wishes for it.

use geo::{Area, BooleanOps, Coord, MultiPolygon};

use super::trip::Trip;
use crate::freespace::FreeSpace;
use crate::geometry::{Lawn, SegmentIndex, Vector, edge_index, heading, offset, path_length, rings, subdivided};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::motion::Path;
use crate::passes::{
    LapCounts, Laps, NarrowPass, Patch, close_laps, close_levels, laps_needed, less_cut_by, narrow_passes, patches,
    stretches_where,
};
use crate::problem::{LapWish, Plot, Problem};
use crate::routing::{Detour, mend};
use crate::{LapDirection, LapOrder, Method, Settings};

/// A lap is driven again where it passes this near to lawn that only laps cut.
const LAP_REACH: f64 = 0.47;
/// Close laps may take this share of the time: they decide how much is cut, and the search only how soon.
const CLOSE_LAP_SHARE: f64 = 0.8;
/// Close laps of this length in all take about a fifth of a second, so no deadline cuts them short: they are part of
/// the first plan.
const BRIEF_CLOSE_LAPS: f64 = 1_000.0;
/// A close lap is driven if more than this share of what it passes over is cut by nothing else.
const NEW_SHARE: f64 = 0.04;

/// A part of a lawn whose lanes are parallel, at `angle` if the owner gave one.
pub(super) struct Zone {
    pub shape: MultiPolygon,
    pub angle: Option<f64>,
}

pub(super) struct Job<'a> {
    pub space: &'a FreeSpace,
    pub settings: &'a Settings,
    patch: Patch,
    is_resumed: bool,
    lap_counts: LapCounts,
    /// When the whole laps are driven.
    pub lap_order: LapOrder,
    /// Whether the deadline cut the search for close laps short.
    pub was_hurried: bool,
    /// Where the tour begins and ends. Without, it is closed.
    pub ends: Option<(Coord, Coord)>,
    /// Laps that are driven as they are, apart from the tour.
    pub whole_laps: Vec<Detour>,
    /// Passes through the corridors that leave it.
    pub narrows: Vec<NarrowPass>,
    /// The fewest laps that the tour itself holds, and what they leave. No paths if all laps are whole ones.
    pub laps: Laps,
    /// Whether the search may add laps.
    pub may_add_laps: bool,
    /// What the tour must cut.
    pub lawn: MultiPolygon,
    cells: Lawn,
    /// Empty if the search may choose any direction anywhere.
    pub zones: Vec<Zone>,
    /// The mow areas that it is made of.
    pub plots: Vec<&'a Plot>,
}

impl<'a> Job<'a> {
    /// A job for each lawn that has anything left to cut.
    pub fn all(space: &'a FreeSpace, trip: &Trip, settings: &'a Settings, budget: &Budget) -> Result<Vec<Self>> {
        let mut patches = patches(space);
        if let Some(left) = &trip.left {
            patches.iter_mut().for_each(|patch| patch.lawn = patch.lawn.intersection(left));
            patches.retain(|patch| !patch.lawn.0.is_empty());
        }
        let edges = patches.iter().flat_map(|patch| rings(&patch.base)).map(path_length).sum::<f64>();
        let is_brief = edges * close_levels(space).len() as f64 <= BRIEF_CLOSE_LAPS;
        let (count, mut jobs) = (patches.len(), Vec::new());
        for (index, patch) in patches.into_iter().enumerate() {
            budget.proceed()?;
            let is_alone = count == 1 && settings.method == Method::Best;
            let is_here = |at: Coord| patch.is_in_the_room_of(at, space);
            let ends = trip.gates().filter(|&(from, to)| is_alone && is_here(from) && is_here(to));
            let pulling =
                if is_brief { budget.unhurried() } else { budget.share(CLOSE_LAP_SHARE / (count - index) as f64) };
            jobs.push(Self::new(space, settings, patch, ends, trip.left.is_some(), &pulling));
        }
        Ok(jobs)
    }

    fn new(
        space: &'a FreeSpace,
        settings: &'a Settings,
        patch: Patch,
        ends: Option<(Coord, Coord)>,
        is_resumed: bool,
        pulling: &Budget,
    ) -> Self {
        let problem = &space.problem;
        let plots: Vec<&Plot> = patch.plots.iter().map(|&index| &problem.site.plots[index]).collect();
        let wish = LapWish::of_all(&plots);
        let lap_counts = lap_counts(wish, settings, space);
        let lap_order =
            if wish.is_rings && settings.lap_order == LapOrder::Any { LapOrder::First } else { settings.lap_order };

        let is_prescribed = wish.edge.or(wish.obstacles).is_some() || wish.skips_lanes || settings.lap_overlap > 0;
        let has_close_laps = !close_levels(space).is_empty();
        let are_whole = is_prescribed
            || has_close_laps
            || lap_order != LapOrder::Any
            || settings.lap_direction != LapDirection::Any
            || !problem.robot.cutter.is_centred();

        let spiral_counts = spiral_counts(wish, settings, space).filter(|_| are_whole && !patch.base.0.is_empty());
        let levels = |count: u32| count.min(1) * close_levels(space).len() as u32;
        let close_counts =
            LapCounts { edge: levels(lap_counts.edge), obstacles: levels(lap_counts.obstacles), overlap: 0 };
        let mut close = close_laps(space, &patch, spiral_counts.unwrap_or(close_counts), !is_resumed, pulling);
        let traces: Vec<_> = close.iter().map(|lap| lap.trace(&problem.robot.cutter)).collect();
        let mut laps = match spiral_counts {
            Some(_) => Laps::within(space, &patch, &traces),
            None => laps_left(space, &patch, lap_counts, is_resumed),
        };
        let mut narrows = narrow_passes(space, &patch, pulling);
        let was_hurried = has_close_laps && pulling.is_spent();
        let all: Vec<&Path> = close.iter().chain(narrows.iter().map(|pass| &pass.path)).collect();
        let mut is_worth_it = worth_driving(&all, problem, Some(&problem.lawn));
        if spiral_counts.is_some() {
            // Spirals cut a part of the lawn too, so they are left out only where it was cut before.
            let own = &all[..close.len()];
            let are_needed = if is_resumed { worth_driving(own, problem, None) } else { vec![true; own.len()] };
            is_worth_it[..own.len()].copy_from_slice(&are_needed);
        }
        let mut is_worth_it = is_worth_it.into_iter();
        close.retain(|_| is_worth_it.next() == Some(true));
        narrows.retain(|_| is_worth_it.next() == Some(true));
        let mut whole_laps: Vec<_> = close.into_iter().map(Detour::Fixed).collect();
        if wish.skips_lanes && !space.ground.is_anywhere() {
            laps.core = MultiPolygon::empty();
        }
        // What spirals leave along the edge is the tour's, unless it has to run one way.
        let has_leftovers = spiral_counts.is_some()
            && settings.lap_direction == LapDirection::Any
            && problem.robot.cutter.is_centred()
            && !wish.skips_lanes;
        if are_whole && !has_leftovers {
            whole_laps.extend(laps.paths.drain(..).map(Detour::along));
        }
        let lawn = match are_whole {
            true if has_leftovers => less_cut_by(&patch.lawn, &traces),
            true => laps.core.clone(),
            false => patch.lawn.clone(),
        };
        let cells =
            if wish.leaves_out_anything() { Lawn::new(&lawn.intersection(&problem.lawn)) } else { Lawn::new(&lawn) };

        let is_fixed = settings.parallel_lanes
            || settings.lane_angle.is_some()
            || settings.lane_angle_offset != 0.0
            || settings.lane_shift != 0.0;
        let mut zones: Vec<Zone> = Vec::new();
        if plots.iter().any(|plot| plot.lane_angle.is_some()) {
            let zone =
                |plot: &&Plot| Zone { shape: plot.shape.clone(), angle: plot.lane_angle.or(settings.lane_angle) };
            zones.extend(plots.iter().map(zone));
        } else if is_fixed {
            zones.push(Zone { shape: MultiPolygon::empty(), angle: settings.lane_angle });
        }
        let may_add_laps = !are_whole && zones.is_empty() && !space.ground.is_anywhere();
        Self {
            space,
            settings,
            is_resumed,
            lap_counts,
            lap_order,
            was_hurried,
            ends: ends.filter(|_| lap_order == LapOrder::Any),
            whole_laps,
            narrows,
            laps,
            may_add_laps,
            cells,
            lawn,
            zones,
            plots,
            patch,
        }
    }

    /// `count` laps, and what they leave.
    pub fn more_laps(&self, count: u32) -> Laps {
        laps_left(self.space, &self.patch, LapCounts::everywhere(count), self.is_resumed)
    }

    /// The region whose shape decides the lanes' direction in `region`: when resuming, all that had lanes at first.
    pub fn whole_core(&self, region: &MultiPolygon) -> MultiPolygon {
        let is_partial = self.is_resumed && self.zones.len() == 1 && !self.space.ground.is_anywhere();
        if is_partial { Laps::new(self.space, &self.patch, self.lap_counts).core } else { region.clone() }
    }

    /// Whether the point `p` of the ground can be reached from this lawn without a corridor.
    pub fn has_in_its_room(&self, p: Coord) -> bool {
        self.patch.is_in_the_room_of(p, self.space)
    }

    /// How much work it is, in pixels.
    pub fn size(&self) -> f64 {
        self.lawn.unsigned_area().max(1.0)
    }

    pub fn turn_cost(&self) -> f64 {
        self.space.problem.objective.turn_cost
    }

    /// Jobs of a lower rank are mown first.
    pub fn rank(&self) -> u32 {
        self.plots[0].rank
    }

    pub fn cost(&self, path: &[Coord]) -> f64 {
        self.space.problem.objective.of_polyline(path)
    }

    /// The edge of its ground, or of its lawn if the mower is free.
    pub fn edge(&self) -> SegmentIndex {
        edge_index(if self.patch.base.0.is_empty() { &self.patch.lawn } else { &self.patch.base })
    }

    /// `path` with detours to the specks that it leaves. An offset cutter's are left until the laps are in.
    pub fn mended(&self, path: Vec<Coord>, budget: &Budget) -> Result<Vec<Coord>> {
        if !self.space.problem.robot.cutter.is_centred() {
            return Ok(path);
        }
        Ok(mend(Path::along(&path), &self.cells, &[], self.space, budget)?.positions())
    }
}

/// The laps on the ground that `wish` asks for. Close laps count towards it.
fn lap_counts(wish: LapWish, settings: &Settings, space: &FreeSpace) -> LapCounts {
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
fn laps_left(space: &FreeSpace, patch: &Patch, counts: LapCounts, is_resumed: bool) -> Laps {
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

/// For each of `paths`, whether it cuts enough beyond `lawn`, what was cut before and the paths before them.
fn worth_driving(paths: &[&Path], problem: &Problem, lawn: Option<&MultiPolygon>) -> Vec<bool> {
    if paths.is_empty() {
        return Vec::new();
    }
    let (lawn, cutter) = (lawn.map(edge_index), &problem.robot.cutter);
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
        let are_new: Vec<bool> =
            samples.map(|p| lawn.as_ref().is_none_or(|lawn| !lawn.encloses(p)) && !is_swept(p)).collect();
        let is_worth_it = are_new.iter().filter(|is_new| **is_new).count() as f64 > NEW_SHARE * are_new.len() as f64;
        is_kept.push(is_worth_it);
    }
    is_kept
}
