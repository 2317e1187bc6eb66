//! The problem as a whole.

use std::f64::consts::PI;
use std::sync::OnceLock;

use geo::{Area, BooleanOps, Coord, MultiPolygon, Polygon, Rect, unary_union};

use super::bound::lower_bound;
use super::choice::chosen;
use super::collision::Collider;
use super::configuration::{Configuration, Purpose, room_at};
use super::ends::{Ends, Journey};
use super::robot::Robot;
use super::site::Site;
use crate::geometry::{
    Gap, Lawn, OWN_ROUNDING, RADIUS, SegmentIndex, Sweep, Vector, gaps, offset, offset_fully, ring_area, xy,
};
use crate::model::error::Result;
use crate::motion::{Objective, Path};
use crate::{Error, ErrorKind, Field, Mower, Settings};

/// Grass this near to what the overlap cuts differs from it by the chords of offsets, or is the corner of a path's mouth.
const FAR_FROM_LAWN: f64 = 0.05;
/// A thinner fringe would be all rounding. It is half of what a plan cuts beyond its promise, so none is needed.
const THINNEST_FRINGE: f64 = 0.005;

/// A field as one mower meets it. Lengths are in cut widths, less the overlap.
pub(crate) struct Problem {
    pub site: Site,
    pub robot: Robot,
    pub objective: Objective,
    pub configuration: Configuration,
    pub ends: Ends,
    /// Where the body may be: the site's space less the station.
    pub space: MultiPolygon,
    /// A point of the room that must be mown. None for a free mower.
    pub home: Option<Coord>,
    /// All that the cutter surely reaches from the rooms that are mown.
    pub reachable: MultiPolygon,
    /// What must be cut: the same, less what the settings leave out.
    pub lawn: MultiPolygon,
    /// The lawn in convex cells.
    pub cells: Lawn,
    /// What was cut before.
    pub done: Vec<Sweep>,
    rim: OnceLock<MultiPolygon>,
    /// How far beyond the base's positions the lawn goes.
    asked_reach: f64,
    purpose: Purpose,
}

impl Problem {
    pub fn new(field: &Field, mower: &Mower, settings: &Settings, journey: &Journey, purpose: Purpose) -> Result<Self> {
        let overlap = match purpose {
            Purpose::Planning => settings.overlap_for(mower),
            Purpose::Judging => settings.stated_overlap(),
        };
        let unit = mower.cut_width - overlap;
        let site = Site::new(&chosen(field, &settings.areas)?, mower, settings, unit)?;
        let robot = Robot::new(mower, settings, unit);
        let mut ends = Ends::new(field, settings, journey, &site, &robot)?;
        let mut configuration = Configuration::new(&site, &robot, purpose);
        ends.place_station(&mut configuration, &site, &robot);
        let home = robot.shape.as_ref().map(|_| configuration.home(ends.threshold(), &site, &robot)).transpose()?;
        // The same chords as the earlier plan was verified with, so that no slivers appear beside them.
        let earlier = robot.cutter.widened(OWN_ROUNDING);
        // The overlap cuts a strip around what the narrowed cutter cuts, so the whole cutter's promise follows from the
        // narrowed one's. That fails in corners once the reach is negative, and there a plan meets the whole cutter's.
        let (sure, whole) = (robot.sure_reach(), robot.true_radius - robot.cutter.offset.length());
        let mut problem = Self {
            asked_reach: if sure < 0.0 && purpose == Purpose::Planning { whole.min(RADIUS) } else { sure },
            space: ends.station.as_ref().map_or_else(|| site.space.clone(), |it| site.space.difference(&it.shape)),
            done: site.frame.import(journey.driven).sweeps(&earlier),
            objective: Objective::new(mower, settings, unit),
            reachable: MultiPolygon::empty(),
            lawn: MultiPolygon::empty(),
            cells: Lawn::of_gaps(&[]),
            rim: OnceLock::new(),
            purpose,
            site,
            robot,
            configuration,
            ends,
            home,
        };
        problem.ask_for(&problem.home_room());
        Ok(problem)
    }

    /// The problem of mowing `rooms` too. A search that finds ways to them can promise more, but never less.
    pub fn including(mut self, rooms: &MultiPolygon) -> Result<Self> {
        if rooms.0.len() > 1 {
            debug_assert!(self.home_room().iter().all(|home| rooms.0.contains(home)));
            self.ask_for(rooms);
        }
        if self.site.has_paths() && self.reachable.unsigned_area() == 0.0 && self.robot.min_turn_radius == 0.0 {
            let message = "no way wide enough for the mower leads from the start to a lawn; \
                           join them with a drive-only area that overlaps both";
            return Err(Error::new(ErrorKind::NoRoom, message));
        }
        Ok(self)
    }

    fn home_room(&self) -> MultiPolygon {
        let rooms = &self.configuration.rooms;
        self.home.map(|home| rooms.0[room_at(rooms, home)].clone()).into_iter().collect()
    }

    fn ask_for(&mut self, rooms: &MultiPolygon) {
        self.reachable = if self.home.is_some() { self.reachable_from(rooms) } else { self.site.grass.clone() };
        self.lawn = self.asked_of(&self.reachable, rooms);
        self.cells = Lawn::new(&self.lawn);
        self.rim.take();
    }

    /// The grass beyond the lawn, which a plan may leave.
    pub fn rim(&self) -> &MultiPolygon {
        self.rim.get_or_init(|| self.site.grass.difference(&self.lawn))
    }

    fn reachable_from(&self, rooms: &MultiPolygon) -> MultiPolygon {
        let radius = self.robot.min_turn_radius;
        let reach = if radius == 0.0 {
            self.reach_from(rooms)
        } else {
            // With a least turn radius R the positions need 2R more to spare, and the cut reaches R farther.
            let roomy = offset(rooms, -self.configuration.band - 2.0 * radius);
            let home = self.home.and_then(|home| roomy.0.get(room_at(&roomy, home)).cloned());
            offset(&home.into_iter().collect(), self.asked_reach + radius)
        };
        if !self.site.has_paths() {
            return reach;
        }
        if self.purpose == Purpose::Judging {
            return reach.intersection(&self.site.grass);
        }
        // The cutter overhangs the outlines as far as a lap on the grass reaches, but never so as to need the paths.
        let overhang = (RADIUS - self.robot.circumradius() - 2.0 * self.configuration.band).max(0.0);
        let beyond = offset(&rooms.intersection(&self.site.grass), overhang - self.robot.cutter.offset.length());
        let beyond = beyond.difference(&offset_fully(&self.site.drive_only, self.robot.longest_reach()));
        let lawn = reach.intersection(&self.site.grass.union(&beyond));
        let fringe = self.fringe(&reach, &lawn);
        if fringe.0.is_empty() { lawn } else { lawn.union(&fringe) }
    }

    /// What the narrowed cutter must pass over of `reach`, off the grass, so that the whole cutter cuts the grass that
    /// only it reaches: the very edge of a verge. Elsewhere that follows from cutting `lawn`.
    fn fringe(&self, reach: &MultiPolygon, lawn: &MultiPolygon) -> MultiPolygon {
        let strip = self.robot.true_radius - RADIUS;
        let missed = offset(reach, strip - THINNEST_FRINGE)
            .intersection(&self.site.grass)
            .difference(&offset(lawn, strip + FAR_FROM_LAWN));
        offset(&missed, strip).intersection(reach)
    }

    /// What the cutter reaches at any heading from the part of `positions` that has room to spare.
    pub fn reach_from(&self, positions: &MultiPolygon) -> MultiPolygon {
        offset(&offset(positions, -self.configuration.band), self.asked_reach)
    }

    /// `reachable` without the edges that get no lap, and without what only lanes would cut if there are none.
    fn asked_of(&self, reachable: &MultiPolygon, rooms: &MultiPolygon) -> MultiPolygon {
        let mut lawn = reachable.clone();
        let depth = self.robot.rim_without_a_lap();
        for plot in self.site.plots.iter().filter(|plot| plot.laps.leaves_out_anything() && self.home.is_some()) {
            let ground = rooms.intersection(&plot.shape);
            let outer = unary_union(
                &ground.iter().map(|room| Polygon::new(room.exterior().clone(), vec![])).collect::<Vec<_>>(),
            );
            let around = offset(&plot.shape, depth);
            let by_the_edge = around.difference(&offset(&outer, -depth));
            let by_obstacles = offset(&outer.difference(&ground), depth);
            for (count, strip) in [(plot.laps.edge, by_the_edge), (plot.laps.obstacles, by_obstacles)] {
                if count == Some(0) {
                    lawn = lawn.difference(&strip);
                }
            }
            if plot.laps.skips_lanes {
                lawn = lawn.difference(&offset(&ground, -self.robot.sure_reach().max(0.0) / 2.0));
            }
        }
        lawn
    }

    /// The body, with no clearance, where it may be. None for a free mower.
    pub fn collider(&self) -> Option<Collider> {
        self.robot.shape.as_ref().map(|shape| Collider::new(&self.space, shape.clone()))
    }

    /// What `path` and all before it leave of `lawn`, for a cutter that is wider by `rounding`.
    pub fn left_by(&self, path: &Path, lawn: &Lawn, rounding: f64) -> Vec<Gap> {
        gaps(lawn, &[&self.done[..], &path.sweeps(&self.robot.cutter.widened(rounding))].concat())
    }

    /// No path between the ends that cuts the lawn is shorter.
    pub fn lower_bound(&self) -> f64 {
        let reach = self.robot.longest_reach();
        let by_area = |area: f64| ((area - PI * reach * reach) / (2.0 * reach)).max(0.0);
        let direct = self.ends.from.zip(self.ends.to).map_or(0.0, |(from, to)| from.at.distance(to.at));
        if self.done.is_empty() && direct == 0.0 && !self.ends.is_open {
            return lower_bound(&self.lawn, reach);
        }
        // A gap is the hull of what is uncut, so only those away from every sweep's end are sure to be all uncut.
        let whole: Vec<_> = self.done.iter().map(|it| Sweep::new(it.from, it.to, self.robot.true_radius)).collect();
        let ends = SegmentIndex::new(whole.iter().flat_map(|sweep| [sweep.from, sweep.to]).map(|end| (end, end)));
        let is_whole =
            |gap: &&Gap| gap.corners.iter().all(|&corner| ends.distance(corner) > self.robot.true_radius + 1e-3);
        let area = gaps(&self.cells, &whole).iter().filter(is_whole).map(|gap| ring_area(&gap.corners)).sum();
        by_area(area).max(if self.ends.is_open { 0.0 } else { direct })
    }

    /// All that the body could touch on a way of `length` from `at`, less `obstacles`.
    pub fn surroundings(&self, at: Coord, length: f64, obstacles: &MultiPolygon) -> MultiPolygon {
        let reach = length + 2.0 * self.robot.circumradius() + 1.0;
        Rect::new(at - xy(reach, reach), at + xy(reach, reach)).to_polygon().difference(obstacles)
    }
}
