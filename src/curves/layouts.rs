//! The search for one lawn's tour, over the number of laps and the directions of the lanes.

use geo::{Area, MultiPolygon};
use rayon::prelude::*;

use super::Workshop;
use super::insertion::{LapVersions, is_closed, nearest_version};
use super::lanes::drivable;
use super::laps::Laps;
use super::lawns::Lawn;
use super::ledger::Wanted;
use super::order::{Stroke, ordered};
use super::tour::{Role, Tour};
use crate::geometry::Vector;
use crate::model::budget::Budget;
use crate::motion::{Path, Pose};
use crate::passes::lanes::{Wing, best_angles, lanes, wings};
use crate::{LapDirection, LapOrder, Settings};

/// What laps leave is a speck, to be cut by a turn or a mend and not by lanes, if it has less area.
const SPECK: f64 = 1.0;
/// So many numbers of laps are tried, up to the one that leaves room for a U-turn at any slant.
const LAP_COUNTS: usize = 3;
/// So many directions are tried for lanes that are all parallel.
const ANGLES: usize = 2;
/// The annealing's moves for each end of a pass: to compare layouts, and for the best of them.
const MOVES: (f64, f64) = (400.0, 3000.0);
/// So many layouts are ordered again and tightened. Under a deadline that is repeated with other random numbers.
const FINALISTS: usize = 2;
/// The share of the time that goes to comparing layouts.
const COMPARING: f64 = 0.45;
/// The length that a square cut width counts for when tours are compared that leave different areas.
const LEFT_OVER: f64 = 10.0;

/// One lawn to tour.
pub(crate) struct Assignment<'a> {
    pub lawn: &'a Lawn<'a>,
    pub settings: &'a Settings,
    /// Where the tour begins, unless the search may choose.
    pub from: Option<Pose>,
    /// Where it ends, given where it began, unless that may be anywhere.
    pub to: &'a (dyn Fn(Pose) -> Option<Pose> + Sync),
    /// With no deadline, the share of the usual work that is done.
    pub effort: f64,
}

/// A lawn's tour, and the name of its layout.
pub(crate) struct Mown {
    pub path: Path,
    pub layout: &'static str,
}

/// So many levels of laps, and lanes in what they leave.
#[derive(Clone)]
struct Layout {
    laps: usize,
    wings: Vec<Wing>,
}

struct Search<'a> {
    shop: &'a Workshop<'a>,
    task: &'a Assignment<'a>,
    laps: Laps<'a>,
    wanted: Wanted,
}

/// The best tour that the budget allows. None if there is nothing that the robot can get to and cut.
pub(crate) fn mow(shop: &Workshop, task: &Assignment, budget: &Budget) -> Option<Mown> {
    let mut laps = Laps::new(shop, task.lawn, &shop.problem().done);
    let counts = lap_counts(shop, task);
    while laps.levels.len() < counts.iter().copied().max().unwrap_or(0) && budget.proceed().is_ok() && laps.deepen() {}
    let search = Search { shop, task, wanted: Wanted::new(&laps.wanted, &shop.problem().done), laps };
    let mut counts: Vec<usize> = counts.into_iter().map(|count| count.min(search.laps.levels.len())).collect();
    counts.dedup();
    let (tour, layout) = search.best(&counts, budget)?;
    let name = if task.lawn.plot.laps.is_rings || layout.wings.is_empty() { "rings" } else { "lanes" };
    (tour.visits.len() > 1).then(|| Mown { path: tour.path(), layout: name })
}

/// The numbers of laps to try, the most first.
fn lap_counts(shop: &Workshop, task: &Assignment) -> Vec<usize> {
    let (wish, robot) = (task.lawn.plot.laps, &shop.problem().robot);
    if shop.clearway().is_anywhere() {
        return vec![0];
    }
    if wish.is_rings {
        return vec![usize::MAX];
    }
    let least = wish.edge.max(wish.obstacles).map_or(1, |count| count as usize);
    if (wish.edge.is_some() && wish.obstacles.is_some()) || wish.skips_lanes {
        return vec![least];
    }
    // A turn swings the body's farthest corner, and an offset cutter, beyond the base.
    let side = robot.shape.as_ref().map_or(0.0, |shape| shape.reach(robot.edge_side));
    let swing = (robot.circumradius() - side).max(robot.cutter.offset.length());
    let most = (2.0 * shop.steering().radius + swing + 0.6).ceil() as usize;
    let counts = (0..LAP_COUNTS).map(|rank| most.saturating_sub(rank * (most / 4).max(1)));
    counts.map(|count| count.max(least).max(1)).collect()
}

impl Search<'_> {
    fn best<'s>(&'s self, counts: &[usize], budget: &Budget) -> Option<(Tour<'s>, Layout)> {
        let (quick, thorough) = ((MOVES.0 * self.task.effort.sqrt()) as usize, (MOVES.1 * self.task.effort) as usize);
        let comparing = budget.share(COMPARING);
        // There must be one tour whatever the clock says.
        let first = self.layouts(counts[counts.len() / 2], false).swap_remove(0);
        let mut tried = vec![(self.tour(&first, quick, 0, &comparing, &budget.unhurried())?, first)];
        if !comparing.is_spent() {
            let lay =
                |&count: &usize| self.layouts(count, true).into_iter().skip(usize::from(count == tried[0].1.laps));
            let others: Vec<Layout> = counts.par_iter().flat_map_iter(lay).collect();
            let attempt = |layout: Layout| Some((self.in_time(&layout, quick, 0, &comparing)?, layout));
            tried.extend(others.into_par_iter().with_max_len(1).filter_map(attempt).collect::<Vec<_>>());
        }
        tried.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
        tried.truncate(FINALISTS);
        let finish = |(mut tour, cost): (Tour<'s>, f64)| {
            let before = tour.cost();
            (0..2).for_each(|_| tour.tighten(budget));
            (cost - before + tour.cost(), tour)
        };
        let layouts: Vec<Layout> = tried.iter().map(|(_, layout)| layout.clone()).collect();
        let mut best = tried.into_par_iter().map(|(tour, _)| finish(tour)).zip(0..layouts.len()).collect::<Vec<_>>();
        for stream in (1..).take_while(|&stream| !budget.is_spent() && (stream == 1 || budget.seconds_left().is_some()))
        {
            let again =
                |(rank, layout)| Some((finish(self.in_time(layout, thorough.max(quick), stream, budget)?), rank));
            best.extend(layouts.par_iter().enumerate().filter_map(again).collect::<Vec<_>>());
            best.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
            best.truncate(1);
        }
        let ((_, tour), rank) = best.into_iter().min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        Some((tour, layouts[rank].clone()))
    }

    /// The ways to lay lanes inside `count` laps: the likeliest alone, or else `all`, with that one first.
    fn layouts(&self, count: usize, all: bool) -> Vec<Layout> {
        let (settings, plot, steering) = (self.task.settings, self.task.lawn.plot, self.shop.steering());
        let before_lanes = count.saturating_sub(settings.lap_overlap as usize).max(count.min(1));
        let core: MultiPolygon =
            self.laps.left(before_lanes).iter().filter(|part| part.unsigned_area() > SPECK).cloned().collect();
        let price = steering.circle_cost() / 2.0 + 0.5;
        let wing = |region: &MultiPolygon, angle: f64| Wing { region: region.clone(), angle };
        let own_angle = |region: MultiPolygon| wing(&region, best_angles(&region, price, 1)[0]);
        let is_fixed = settings.parallel_lanes || settings.lane_angle_offset != 0.0 || settings.lane_shift != 0.0;
        let mut sets = Vec::new();
        if core.0.is_empty() || (plot.laps.skips_lanes && !self.shop.clearway().is_anywhere()) {
            sets.push(Vec::new());
        } else if let Some(angle) = plot
            .lane_angle
            .or(settings.lane_angle)
            .or_else(|| is_fixed.then(|| best_angles(&self.task.lawn.base, price, 1)[0]))
        {
            sets.push(vec![wing(&core, angle + settings.lane_angle_offset)]);
        } else {
            sets.push(core.iter().map(|part| own_angle(part.clone().into())).collect());
            if all {
                sets.extend(Some(wings(&core, price)).filter(|split| split.len() > core.0.len()));
                let angles = best_angles(&core, price, ANGLES).into_iter().skip(usize::from(core.0.len() == 1));
                sets.extend(angles.map(|angle| vec![wing(&core, angle)]));
            }
        }
        sets.into_iter().map(|wings| Layout { laps: count, wings }).collect()
    }

    /// The tour of `layout`, if it is finished before `budget` is spent.
    fn in_time(&self, layout: &Layout, moves: usize, stream: u64, budget: &Budget) -> Option<(Tour<'_>, f64)> {
        (!budget.is_spent())
            .then(|| self.tour(layout, moves, stream, &budget.share(0.6), budget))?
            .filter(|_| !budget.is_spent())
    }

    /// The mended tour of `layout`, and its cost with what it leaves.
    fn tour(
        &self,
        layout: &Layout,
        moves: usize,
        stream: u64,
        ordering: &Budget,
        mending: &Budget,
    ) -> Option<(Tour<'_>, f64)> {
        let (shop, wish) = (self.shop, self.task.lawn.plot.laps);
        let lap_order = if wish.is_rings && self.task.settings.lap_order == LapOrder::Any {
            LapOrder::First
        } else {
            self.task.settings.lap_order
        };
        let (mut strokes, mut laps) = (self.lanes(layout), self.laps(layout));
        if lap_order == LapOrder::Any {
            let open = laps.extract_if(.., |lap| lap.ways.len() == 2 && !is_closed(&lap.ways[0]));
            strokes.extend(open.filter_map(|lap| Some(Stroke { ways: lap.ways.try_into().ok()?, role: lap.role })));
        }
        let versions: Vec<LapVersions> = laps.iter().map(|lap| LapVersions::new(lap.ways.iter().collect())).collect();
        let is_open = |pose: &Pose| shop.curved.may_leave(*pose) && shop.curved.may_enter(*pose);
        let on_laps = versions.iter().flat_map(|lap| lap.versions.iter().map(|version| version.entry));
        let from = self
            .task
            .from
            .or_else(|| on_laps.chain(strokes.iter().map(|stroke| stroke.ways[0].first_pose())).find(is_open));
        let from = from.or_else(|| {
            shop.curved.landmarks().min_by_key(|pose| self.task.lawn.nearest(pose.at).distance(pose.at).to_bits())
        });
        let from = from.unwrap_or(Pose { at: self.task.lawn.nearest(geo::Coord::zero()), yaw: 0.0 });
        let to = (self.task.to)(from);

        let chain = |from: Pose, wanted: LapOrder| {
            if lap_order == wanted { chained(shop, from, &laps, &versions) } else { Vec::new() }
        };
        let first = chain(from, LapOrder::First);
        let ends = (first.last().map_or(from, |(lap, _)| lap.last_pose()), to.filter(|_| lap_order != LapOrder::Last));
        let middle = ordered(shop, &strokes, ends, moves, &mut ordering.rng(stream), ordering);
        let last = chain(middle.last().map_or(ends.0, |(pass, _)| pass.last_pose()), LapOrder::Last);
        let [first, last] = [&first, &last].map(|laps| laps.iter().map(|(path, role)| (path, *role)));
        let passes: Vec<(&Path, Role)> = first.chain(middle).chain(last).collect();

        let mut tour = Tour::new(shop, &self.wanted, (from, to), &passes)?;
        if lap_order == LapOrder::Any {
            versions.iter().zip(&laps).for_each(|(versions, lap)| tour.insert_lap(versions, lap.role));
        }
        let left = tour.mend(mending);
        let cost = tour.cost() + LEFT_OVER * left;
        tracing::debug!(
            laps = layout.laps,
            wings = layout.wings.len(),
            passes = strokes.len(),
            left,
            cost,
            "curved layout"
        );
        Some((tour, cost))
    }

    fn lanes(&self, layout: &Layout) -> Vec<Stroke> {
        let price = self.shop.steering().circle_cost() / 2.0;
        let of_wing = |wing: &Wing| {
            let (_, set) = lanes(&wing.region, wing.angle, price).swap_remove(0);
            set.into_iter().flat_map(|lane| drivable(self.shop, lane, wing.angle)).collect::<Vec<_>>()
        };
        layout.wings.iter().flat_map(of_wing).collect()
    }

    /// The laps of `layout`, from the edge inwards.
    fn laps(&self, layout: &Layout) -> Vec<Lap> {
        let (shop, wish) = (self.shop, self.task.lawn.plot.laps);
        let may_flip =
            self.task.settings.lap_direction == LapDirection::Any && shop.problem().robot.cutter.is_centred();
        let is_prescribed = wish.edge.or(wish.obstacles).is_some() || wish.is_rings || wish.skips_lanes;
        let is_drivable = |path: &Path| {
            shop.clearway().holds_path(path)
                && (is_closed(path)
                    || (shop.curved.may_enter(path.first_pose()) && shop.curved.may_leave(path.last_pose())))
        };
        let levels = self.laps.levels.iter().take(layout.laps).enumerate();
        let lap = |(level, path): (usize, &Path)| Lap {
            ways: [path.clone()].into_iter().chain(may_flip.then(|| path.flipped()).filter(is_drivable)).collect(),
            role: if level == 0 || is_prescribed { Role::Fixed } else { Role::Lane },
            level,
        };
        levels.flat_map(|(level, laps)| laps.paths.iter().map(move |path| (level, path))).map(lap).collect()
    }
}

struct Lap {
    /// The directions in which it may be driven.
    ways: Vec<Path>,
    role: Role,
    level: usize,
}

/// `laps` one after another from `from`, each the cheapest to get to. Of two alike, the outer is first.
fn chained(shop: &Workshop, mut from: Pose, laps: &[Lap], versions: &[LapVersions]) -> Vec<(Path, Role)> {
    let (mut left, mut chain): (Vec<usize>, _) = ((0..laps.len()).collect(), Vec::new());
    loop {
        let priced = left.iter().enumerate().filter_map(|(place, &lap)| {
            let (version, cost) = nearest_version(shop, from, &versions[lap].versions)?;
            Some((cost + shop.steering().circle_cost() * laps[lap].level as f64, place, version))
        });
        let Some((_, place, version)) = priced.min_by(|a, b| a.0.total_cmp(&b.0)) else { return chain };
        let lap = left.remove(place);
        let path = versions[lap].path(version);
        from = path.last_pose();
        chain.push((path, laps[lap].role));
    }
}
