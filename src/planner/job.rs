//! One lawn to tour, with the owner's wishes for it.

use geo::{Area, BooleanOps, Coord, MultiPolygon};

use super::trip::Trip;
use crate::freespace::{Patch, Plot, Workspace};
use crate::geometry::{Lawn, SegmentIndex, Sweep, Vector, edge_index, heading, offset, path_cost, subdivided};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::settings::{LapOrder, Method, Settings};
use crate::motion::path::{Course, forwards, positions};
use crate::passes::Laps;
use crate::routing::{Detour, mend, stretches_where};

/// A lap is driven again where it passes this near to lawn that only laps cut.
const LAP_REACH: f64 = 0.47;
/// A close lap is driven if more than this share of what it passes over is cut by nothing else.
const NEW_SHARE: f64 = 0.04;

/// A part of a lawn whose lanes are parallel, at `angle` if the owner gave one.
pub(super) struct Zone {
    pub shape: MultiPolygon,
    pub angle: Option<f64>,
}

pub(super) struct Job<'a> {
    pub space: &'a Workspace,
    pub settings: &'a Settings,
    patch: Patch,
    is_resumed: bool,
    lap_count: u32,
    /// Where the tour begins and ends. Without, it is closed.
    pub ends: Option<(Coord, Coord)>,
    /// Laps that are driven as they are, apart from the tour.
    pub whole_laps: Vec<Detour>,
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
    pub fn all(space: &'a Workspace, trip: &Trip, settings: &'a Settings, budget: &Budget) -> Result<Vec<Self>> {
        let mut patches = space.patches();
        if let Some(left) = &trip.left {
            patches.iter_mut().for_each(|patch| patch.lawn = patch.lawn.intersection(left));
            patches.retain(|patch| !patch.lawn.0.is_empty());
        }
        let (count, mut jobs) = (patches.len(), Vec::new());
        for (index, patch) in patches.into_iter().enumerate() {
            budget.proceed()?;
            let close_laps = space.close_laps(&patch, &budget.share(0.8 / (count - index) as f64));
            let is_alone = count == 1 && settings.lap_order == LapOrder::Any && settings.method == Method::Best;
            let ends =
                trip.gates().filter(|&(from, to)| is_alone && space.is_in(&patch, from) && space.is_in(&patch, to));
            jobs.push(Self::new(
                space,
                settings,
                patch,
                worth_driving(close_laps, space, &trip.done),
                ends,
                trip.left.is_some(),
            ));
        }
        Ok(jobs)
    }

    fn new(
        space: &'a Workspace,
        settings: &'a Settings,
        patch: Patch,
        close_laps: Vec<Course>,
        ends: Option<(Coord, Coord)>,
        is_resumed: bool,
    ) -> Self {
        let all = &space.site.plots;
        let plots: Vec<_> = all
            .iter()
            .filter(|plot| all.len() == 1 || plot.shape.intersection(&patch.lawn).unsigned_area() > 0.1)
            .collect();
        let wanted = plots.iter().filter_map(|plot| plot.edge_laps.or(settings.edge_laps)).max();
        let count = wanted.map_or(1, |count| count.saturating_sub(space.close_levels().len() as u32).max(1));
        let mut laps = laps_left(space, &patch, count, is_resumed);

        let are_whole = wanted.is_some() || settings.lap_order != LapOrder::Any || !space.cutter.is_centred();
        let mut whole_laps: Vec<_> = close_laps.into_iter().map(Detour::Fixed).collect();
        if are_whole {
            whole_laps.extend(laps.paths.drain(..).map(Detour::along));
        }
        let lawn = if are_whole { laps.core.clone() } else { patch.lawn.clone() };

        let is_fixed = settings.parallel_lanes || settings.lane_angle.is_some() || settings.lane_angle_offset != 0.0;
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
            lap_count: count,
            ends,
            whole_laps,
            laps,
            may_add_laps,
            cells: Lawn::new(&lawn),
            lawn,
            zones,
            plots,
            patch,
        }
    }

    /// `count` laps, and what they leave.
    pub fn more_laps(&self, count: u32) -> Laps {
        laps_left(self.space, &self.patch, count, self.is_resumed)
    }

    /// The region whose shape decides the lanes' direction in `region`: when resuming, all that had lanes at first.
    pub fn whole_core(&self, region: &MultiPolygon) -> MultiPolygon {
        let is_partial = self.is_resumed && self.zones.len() == 1 && !self.space.ground.is_anywhere();
        if is_partial { self.space.laps(&self.patch, self.lap_count).core } else { region.clone() }
    }

    /// How much work it is, in pixels.
    pub fn size(&self) -> f64 {
        self.lawn.unsigned_area().max(1.0)
    }

    pub fn cost(&self, path: &[Coord]) -> f64 {
        path_cost(path, self.space.turn_cost)
    }

    /// The edge of its ground, or of its lawn if the mower is free.
    pub fn edge(&self) -> SegmentIndex {
        edge_index(if self.patch.base.0.is_empty() { &self.patch.lawn } else { &self.patch.base })
    }

    /// `path` with detours to the specks that it leaves. An offset cutter's are left until the laps are in.
    pub fn mended(&self, path: Vec<Coord>, budget: &Budget) -> Result<Vec<Coord>> {
        if !self.space.cutter.is_centred() {
            return Ok(path);
        }
        Ok(positions(&mend(forwards(&path), &self.cells, &[], self.space, budget)?))
    }
}

/// The laps of `patch`. When resuming, only their stretches and their core that are still uncut.
fn laps_left(space: &Workspace, patch: &Patch, count: u32, is_resumed: bool) -> Laps {
    let mut laps = space.laps(patch, count);
    if is_resumed && !space.ground.is_anywhere() {
        let rim = edge_index(&patch.lawn.difference(&offset(&laps.core, 0.01)));
        let reach = LAP_REACH + space.cutter.offset.y.abs();
        let is_needed = |a: Coord, b: Coord| rim.within(a, b, reach).next().is_some() || rim.encloses(a);
        laps.paths = laps.paths.iter().flat_map(|path| stretches_where(path, is_needed)).collect();
        laps.core = laps.core.intersection(&patch.lawn);
    }
    laps
}

/// Those of `courses` that cut enough beyond the lawn, the sweeps `done` and the courses before them.
fn worth_driving(mut courses: Vec<Course>, space: &Workspace, done: &[Sweep]) -> Vec<Course> {
    if courses.is_empty() {
        return courses;
    }
    let lawn = edge_index(&space.lawn);
    // Each sweep has the course that it belongs to, unless it is done.
    let own = courses
        .iter()
        .enumerate()
        .flat_map(|(k, course)| space.cutter.sweeps(course).into_iter().map(move |sweep| (Some(k), sweep)));
    let sweeps: Vec<_> = done.iter().map(|&sweep| (None, sweep)).chain(own).collect();
    let index = SegmentIndex::of_legs(sweeps.iter().map(|(_, sweep)| (sweep.from, sweep.to)));
    let mut is_kept: Vec<bool> = Vec::new();
    courses.retain(|course| {
        let counts = |owner: Option<usize>| owner.is_none_or(|k| is_kept.get(k) == Some(&true));
        let is_swept =
            |p| index.around(p, p, space.true_radius).any(|k| counts(sweeps[k].0) && sweeps[k].1.contains(p));
        let samples = course.windows(2).flat_map(|leg| {
            let along = subdivided(&[leg[0].coord(), leg[1].coord()], 0.5).into_iter().skip(1);
            let aside = heading(leg[0].yaw).perp() * 0.3;
            let centres = along.map(move |base| space.cutter.centre(base, leg[0].yaw));
            centres.flat_map(move |centre| [centre + aside, centre - aside])
        });
        let are_new: Vec<bool> = samples.map(|p| !lawn.encloses(p) && !is_swept(p)).collect();
        let is_worth_it = are_new.iter().filter(|is_new| **is_new).count() as f64 > NEW_SHARE * are_new.len() as f64;
        is_kept.push(is_worth_it);
        is_worth_it
    });
    courses
}
