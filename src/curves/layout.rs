//! One way to cover a lawn, with so many laps and lanes in certain directions, and the tour that drives it.

use geo::{Area, MultiPolygon};

use super::angles::best_angles;
use super::insertion::{LapVersions, is_closed, nearest_version};
use super::lanes::drivable;
use super::laps::Laps;
use super::lawns::Lawn;
use super::ledger::Wanted;
use super::order::{Stroke, ordered};
use super::tour::{Role, Tour};
use super::workshop::Workshop;
use crate::geometry::{Vector, heading};
use crate::model::budget::Budget;
use crate::motion::{Path, Pose};
use crate::passes::lanes::{Lane, Wing, lanes, shifted_lanes, wings};
use crate::{LapDirection, LapOrder, Settings};

/// What laps leave is a speck, to be cut by a turn or a mend and not by lanes, if it has less area.
const SPECK: f64 = 1.0;
/// So many directions are tried for lanes that are all parallel.
const ANGLES: usize = 3;
/// So many of the lanes' best offsets are tried in turn.
const OFFSETS: usize = 3;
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

#[derive(Clone)]
pub(super) struct Layout<'a> {
    shop: &'a Workshop<'a>,
    task: &'a Assignment<'a>,
    /// The number of laps along the outer edge.
    pub levels: usize,
    laps: Vec<Lap>,
    /// What the laps leave to lanes.
    core: MultiPolygon,
    wings: Vec<Wing>,
}

impl<'a> Layout<'a> {
    /// The first `count` levels of `laps`, and lanes in the likeliest direction for each part that they leave.
    pub fn new(shop: &'a Workshop<'a>, task: &'a Assignment<'a>, laps: &Laps, count: usize) -> Self {
        let before_lanes = count.saturating_sub(task.settings.lap_overlap as usize).max(count.min(1));
        let has_lanes = !task.lawn.plot.laps.skips_lanes || shop.clearway().is_anywhere();
        let core =
            laps.left(before_lanes).iter().filter(|part| has_lanes && part.unsigned_area() > SPECK).cloned().collect();
        let mut layout = Self {
            shop,
            task,
            levels: count.min(laps.levels.len()),
            laps: driven(shop, task.lawn, task.settings, laps, count),
            core,
            wings: Vec::new(),
        };
        layout.wings = match layout.fixed_angle() {
            Some(angle) => vec![Wing { region: layout.core.clone(), angle }],
            None => layout.core.iter().map(|part| layout.wing(part.clone().into())).collect(),
        };
        layout
    }

    /// What a plan calls it.
    pub fn name(&self) -> &'static str {
        if self.task.lawn.plot.laps.is_rings || self.core.0.is_empty() { "rings" } else { "lanes" }
    }

    /// The same laps with the lanes in wings that have directions of their own, if the lawn has such wings.
    pub fn in_wings(&self) -> Option<Self> {
        let price = self.shop.steering().circle_cost() * 0.75;
        let split = self
            .fixed_angle()
            .is_none()
            .then(|| wings(&self.core, price))
            .filter(|split| split.len() > self.core.0.len())?;
        Some(Self { wings: split.into_iter().map(|wing| self.wing(wing.region)).collect(), ..self.clone() })
    }

    /// The same laps with all lanes parallel, in other directions.
    pub fn turned(&self) -> Vec<Self> {
        if self.fixed_angle().is_some() || self.core.0.is_empty() {
            return Vec::new();
        }
        let angles =
            best_angles(&self.core, self.shop.steering(), ANGLES).into_iter().skip(usize::from(self.core.0.len() == 1));
        angles.map(|angle| Self { wings: vec![Wing { region: self.core.clone(), angle }], ..self.clone() }).collect()
    }

    fn wing(&self, region: MultiPolygon) -> Wing {
        Wing { angle: best_angles(&region, self.shop.steering(), 1)[0], region }
    }

    /// The lanes' direction, if the wishes fix it. It depends on neither the laps nor what is cut already.
    fn fixed_angle(&self) -> Option<f64> {
        let (settings, lawn) = (self.task.settings, self.task.lawn);
        let is_fixed = settings.parallel_lanes || settings.lane_angle_offset != 0.0 || settings.lane_shift != 0.0;
        let chosen = || is_fixed.then(|| best_angles(&lawn.base, self.shop.steering(), 1)[0]);
        Some(lawn.plot.lane_angle.or(settings.lane_angle).or_else(chosen)? + settings.lane_angle_offset)
    }

    /// The mended tour, and its cost with what it leaves. `stream` picks the lanes' offset and the random numbers.
    pub fn tour(
        &self,
        wanted: &'a Wanted,
        moves: usize,
        stream: u64,
        ordering: &Budget,
        mending: &Budget,
    ) -> Option<(Tour<'a>, f64)> {
        let (shop, wish) = (self.shop, self.task.lawn.plot.laps);
        let lap_order = if wish.is_rings && self.task.settings.lap_order == LapOrder::Any {
            LapOrder::First
        } else {
            self.task.settings.lap_order
        };
        let (mut strokes, mut laps) = (self.lanes(stream as usize), self.laps.clone());
        if lap_order == LapOrder::Any {
            let open = laps.extract_if(.., |lap| lap.ways.len() == 2 && !is_closed(&lap.ways[0]));
            strokes.extend(open.filter_map(|lap| Some(Stroke { ways: lap.ways.try_into().ok()?, role: lap.role })));
        }
        let versions: Vec<LapVersions> = laps.iter().map(|lap| LapVersions::new(lap.ways.iter().collect())).collect();
        let is_open = |pose: &Pose| shop.curved.may_leave(*pose) && shop.curved.may_enter(*pose);
        let on_laps = versions.iter().flat_map(|lap| lap.versions.iter().map(|version| version.entry));
        // Laps that may come at any time are entered where that is cheapest, so a free start is at a lane's end.
        let on_lanes = strokes.iter().map(|stroke| stroke.ways[0].first_pose());
        let preferred = on_lanes.clone().filter(|_| lap_order == LapOrder::Any);
        let from = self.task.from.or_else(|| preferred.chain(on_laps).chain(on_lanes).find(is_open));
        let from = from.or_else(|| {
            shop.curved.landmarks().min_by_key(|pose| self.task.lawn.nearest(pose.at).distance(pose.at).to_bits())
        });
        let from = from.unwrap_or(Pose { at: self.task.lawn.nearest(geo::Coord::zero()), yaw: 0.0 });
        let to = (self.task.to)(from);

        let chain = |from: Pose, turn: LapOrder| {
            if lap_order == turn { chained(shop, from, &laps, &versions) } else { Vec::new() }
        };
        let first = chain(from, LapOrder::First);
        let ends = (first.last().map_or(from, |(lap, _)| lap.last_pose()), to.filter(|_| lap_order != LapOrder::Last));
        let middle = ordered(shop, &strokes, ends, moves, &mut ordering.rng(stream), ordering);
        let last = chain(middle.last().map_or(ends.0, |(pass, _)| pass.last_pose()), LapOrder::Last);
        let [first, last] = [&first, &last].map(|laps| laps.iter().map(|(path, role)| (path, *role)));
        let passes: Vec<(&Path, Role)> = first.chain(middle).chain(last).collect();

        let mut tour = Tour::new(shop, wanted, (from, to), &passes)?;
        if lap_order == LapOrder::Any {
            versions.iter().zip(&laps).for_each(|(versions, lap)| tour.insert_lap(versions, lap.role));
        }
        let left = tour.mend(mending);
        let cost = tour.cost() + LEFT_OVER * left;
        tracing::debug!(
            laps = self.levels,
            wings = self.wings.len(),
            passes = strokes.len(),
            left,
            cost,
            "curved layout"
        );
        Some((tour, cost))
    }

    /// Each `variant` has other offsets, unless the direction is fixed: stripes lie where they lay last week.
    fn lanes(&self, variant: usize) -> Vec<Stroke> {
        let price = self.shop.steering().circle_cost() / 2.0;
        // With no lap, a lane's end cuts more than the ledger asks of it.
        let role = if self.task.lawn.plot.laps.leaves_out_anything() { Role::Fixed } else { Role::Lane };
        let of_wing = |wing: &Wing| {
            let set = if self.fixed_angle().is_some() {
                self.stripes(wing, price)
            } else {
                let mut sets = lanes(&wing.region, wing.angle, price);
                sets.swap_remove(variant % sets.len().min(OFFSETS)).1
            };
            set.into_iter().flat_map(|lane| drivable(self.shop, lane, wing.angle, role)).collect::<Vec<_>>()
        };
        self.wings.iter().flat_map(of_wing).collect()
    }

    /// The lanes of `wing` in step with those of the whole lawn, whatever its laps, and `lane_shift` from there.
    fn stripes(&self, wing: &Wing, price: f64) -> Vec<Lane> {
        let height = |region: &MultiPolygon| {
            lanes(region, wing.angle, price)[0].1.first().map_or(0.0, |lane| heading(wing.angle).cross(lane[0]))
        };
        let shift = height(&self.task.lawn.base) + self.task.settings.lane_shift - height(&wing.region);
        shifted_lanes(&wing.region, wing.angle, price, shift.rem_euclid(1.0)).swap_remove(0).1
    }
}

/// The first `count` levels of `laps`, from the edge inwards.
pub(super) fn driven(shop: &Workshop, lawn: &Lawn, settings: &Settings, laps: &Laps, count: usize) -> Vec<Lap> {
    let wish = lawn.plot.laps;
    let may_flip = settings.lap_direction == LapDirection::Any && shop.problem().robot.cutter.is_centred();
    let is_prescribed = wish.edge.or(wish.obstacles).is_some() || wish.is_rings || wish.skips_lanes;
    let is_drivable = |path: &Path| {
        shop.clearway().holds_path(path)
            && (is_closed(path)
                || (shop.curved.may_enter(path.first_pose()) && shop.curved.may_leave(path.last_pose())))
    };
    let levels = laps.levels.iter().take(count).enumerate();
    let lap = |(level, path): (usize, &Path)| Lap {
        ways: [path.clone()].into_iter().chain(may_flip.then(|| path.flipped()).filter(is_drivable)).collect(),
        role: if level == 0 || is_prescribed { Role::Fixed } else { Role::Lane },
        level,
    };
    levels.flat_map(|(level, laps)| laps.paths.iter().map(move |path| (level, path))).map(lap).collect()
}

#[derive(Clone)]
pub(super) struct Lap {
    /// The directions in which it may be driven.
    pub ways: Vec<Path>,
    pub role: Role,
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
