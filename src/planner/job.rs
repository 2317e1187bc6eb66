//! One lawn to tour, with the owner's wishes for it.

use geo::{Area, BooleanOps, Coord, MultiPolygon};

use super::edging::{Edging, lap_counts, laps_left};
use super::trip::Trip;
use crate::freespace::FreeSpace;
use crate::geometry::{Lawn, SegmentIndex, edge_index, path_length, rings};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::motion::Path;
use crate::passes::{LapCounts, Laps, NarrowPass, Patch, close_levels, patches};
use crate::problem::{LapWish, Plot};
use crate::routing::{Detour, PathEnds, chain, mend};
use crate::{LapOrder, Method, Settings};

/// Close laps may take this share of the time: they decide how much is cut, and the search only how soon.
const CLOSE_LAP_SHARE: f64 = 0.8;
/// Close laps of this length in all take about a fifth of a second, so no deadline cuts them short: they are part of
/// the first plan.
const BRIEF_CLOSE_LAPS: f64 = 1_000.0;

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
    pub ends: Option<PathEnds>,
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
            let pulling =
                if is_brief { budget.unhurried() } else { budget.share(CLOSE_LAP_SHARE / (count - index) as f64) };
            jobs.push(Self::new(space, settings, patch, trip.left.is_some(), &pulling));
        }
        if let ([only], Method::Best) = (&mut jobs[..], settings.method) {
            only.ends = only.ends_on(trip);
        }
        Ok(jobs)
    }

    /// Where its tour begins and ends if it is the only job of `trip`, as far as that is known before the tour is.
    fn ends_on(&self, trip: &Trip) -> Option<PathEnds> {
        let mut before = trip.gates().map_or_else(Path::default, |(from, _)| Path::along(&[from]));
        match self.lap_order {
            LapOrder::Any => {}
            LapOrder::First => chain(&mut before, self.whole_laps.clone(), self.space),
            LapOrder::Last => return None,
        }
        let (from, home) = (before.last()?.at, trip.gates().map_or(before.entry(), |(_, to)| to));
        let to = Some(home).filter(|_| !self.space.problem.ends.is_open);
        let is_here = |at: Coord| self.has_in_its_room(at);
        (is_here(from) && to.is_none_or(is_here)).then_some((from, to))
    }

    fn new(space: &'a FreeSpace, settings: &'a Settings, patch: Patch, is_resumed: bool, pulling: &Budget) -> Self {
        let problem = &space.problem;
        let plots: Vec<&Plot> = patch.plots.iter().map(|&index| &problem.site.plots[index]).collect();
        let wish = LapWish::of_all(&plots);
        let lap_counts = lap_counts(wish, settings, space);
        let lap_order =
            if wish.is_rings && settings.lap_order == LapOrder::Any { LapOrder::First } else { settings.lap_order };

        let Edging { whole_laps, narrows, laps, lawn, is_open_to_search } =
            Edging::new(space, &patch, wish, settings, is_resumed, pulling);
        let was_hurried = !close_levels(space).is_empty() && pulling.is_spent();
        let cells =
            if wish.leaves_out_anything() { Lawn::new(&lawn.intersection(&problem.lawn)) } else { Lawn::new(&lawn) };
        let zones = zones(&plots, settings);
        let may_add_laps = is_open_to_search && zones.is_empty() && !space.ground.is_anywhere();
        Self {
            space,
            settings,
            is_resumed,
            lap_counts,
            lap_order,
            was_hurried,
            ends: None,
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

/// The parts of a lawn whose lanes must be parallel. None if the search may choose any direction anywhere.
fn zones(plots: &[&Plot], settings: &Settings) -> Vec<Zone> {
    if plots.iter().any(|plot| plot.lane_angle.is_some()) {
        let zone = |plot: &&Plot| Zone { shape: plot.shape.clone(), angle: plot.lane_angle.or(settings.lane_angle) };
        return plots.iter().map(zone).collect();
    }
    let is_turned = settings.lane_angle.is_some() || settings.lane_angle_offset != 0.0;
    let is_fixed = settings.parallel_lanes || is_turned || settings.lane_shift != 0.0;
    is_fixed.then(|| Zone { shape: MultiPolygon::empty(), angle: settings.lane_angle }).into_iter().collect()
}
