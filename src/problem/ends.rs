//! Where a plan begins and ends, the dock's station, and the recorded ways.

use geo::{Area, BooleanOps, BoundingRect, Coord, Distance, Euclidean, MultiPolygon, Point, Polygon};

use super::configuration::{Configuration, room_at};
use super::robot::Robot;
use super::site::Site;
use crate::geometry::{NO_LENGTH, Vector, distance_to, edge_index, offset, offset_fully, polygon, xy};
use crate::model::error::Result;
use crate::motion::{Pose, Shape, Stand};
use crate::{Error, ErrorKind, Field, Place, Settings, Waypoint};

/// The longest approach over unmapped ground is this many metres and the body's circumradius. A dock stands beside
/// the lawn; anything farther off is more likely a wrong frame than a way.
const LONGEST_APPROACH: f64 = 2.0;
/// A start may lie this many metres outside the box around the field, or as far as that box is across.
const FARTHEST_START: f64 = 100.0;
/// A station blocks the way if it cuts off more than this many square metres of room. Less is a nook behind it.
const LARGEST_NOOK: f64 = 0.5;
/// A start this near to the dock, in cut widths, is the dock.
const AT_THE_DOCK: f64 = 0.25;

/// The places that a plan runs between, and what was driven before it, in the field's coordinates.
#[derive(Clone, Copy, Default)]
pub(crate) struct Journey<'a> {
    /// Where the robot is, if not at home.
    pub from: Option<Place>,
    pub home: Option<Place>,
    pub driven: &'a [Waypoint],
}

/// A line that the base was driven along, and may follow whatever the map says.
pub(crate) struct RecordedWay {
    /// What messages call it.
    pub name: String,
    /// At least two, and no two in a row alike.
    pub points: Vec<Coord>,
}

impl RecordedWay {
    /// The leg that is nearest to `p`, and its distance.
    pub fn nearest_leg(&self, p: Coord) -> (usize, f64) {
        let distances = self.points.windows(2).map(|leg| distance_to(p, leg[0], leg[1])).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
    }

    pub fn ends(&self) -> [Coord; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

/// What the robot docks in. It may only be entered and left along the dock's axis.
pub(crate) struct Station {
    pub dock: Pose,
    /// What the part of the robot that stays inside the field must keep off.
    pub shape: MultiPolygon,
    /// Whether the owner gave its size. Then nothing about it is waived.
    pub is_given: bool,
    /// Whether a station of no given size has no room along its axis, in any gear that is allowed.
    pub must_be_turned_in: bool,
}

pub(crate) struct Ends {
    /// Where the plan begins, unless the planner may choose.
    pub from: Option<Stand>,
    /// Where it ends. Without, it ends where it began.
    pub to: Option<Stand>,
    /// Whether it may end anywhere instead.
    pub is_open: bool,
    pub station: Option<Station>,
    /// From the field to the dock.
    pub dock_way: Option<RecordedWay>,
    /// Between lawns.
    pub ways: Vec<RecordedWay>,
    /// The longest straight leg over unmapped ground.
    pub longest_approach: f64,
    pub warnings: Vec<String>,
}

impl Ends {
    pub(super) fn new(
        field: &Field,
        settings: &Settings,
        journey: &Journey,
        site: &Site,
        robot: &Robot,
    ) -> Result<Self> {
        let frame = &site.frame;
        let recorded = |name: String, points: Vec<crate::Point>| {
            let mut points: Vec<_> = points.into_iter().map(|point| frame.local(point.coord())).collect();
            points.dedup_by(|next, kept| next.distance(*kept) < 1e3 * NO_LENGTH);
            (points.len() > 1).then_some(RecordedWay { name, points })
        };
        let mut ends = Self {
            from: journey.from.or(journey.home).map(|place| frame.stand(place)),
            to: journey.home.map(|place| frame.stand(place)),
            is_open: settings.open,
            station: None,
            dock_way: None,
            ways: Vec::new(),
            longest_approach: LONGEST_APPROACH / frame.unit() + robot.circumradius(),
            warnings: Vec::new(),
        };
        for (index, (name, points)) in field.recorded_ways().enumerate() {
            let docked = field.dock.filter(|_| index == 0 && !points.is_empty()).map(|dock| dock.position);
            match recorded(name.clone(), points.iter().copied().chain(docked).collect()) {
                None if points.is_empty() || docked.is_some() => {}
                None => ends.warnings.push(format!("{name} has no length, and is not used")),
                way if index == 0 => ends.dock_way = way,
                way => ends.ways.extend(way),
            }
        }
        for (stand, name) in [(ends.to, "start"), (ends.from, "present pose")] {
            stand.map_or(Ok(()), |stand| ends.require_near(stand, name, site))?;
        }
        let dock = field.dock.and_then(|dock| frame.stand(dock).pose());
        ends.station = dock.and_then(|dock| station(dock, settings, site, robot));
        if let Some(dock) = dock {
            // A start at the dock that names no heading has the dock's.
            let at_the_dock = [&mut ends.from, &mut ends.to].into_iter().flatten();
            for stand in at_the_dock.filter(|stand| stand.at.distance(dock.at) < AT_THE_DOCK) {
                stand.yaw.get_or_insert(dock.yaw);
            }
        }
        Ok(ends)
    }

    /// How far from an end the body may still be in the margins.
    pub fn longest_manoeuvre(&self) -> f64 {
        2.0 * self.longest_approach
    }

    /// The way to the dock, and those between lawns.
    pub fn recorded(&self) -> impl Iterator<Item = &RecordedWay> {
        self.dock_way.iter().chain(&self.ways)
    }

    /// Where the tour comes onto the field from home.
    pub(super) fn threshold(&self) -> Option<Coord> {
        let home = self.to?.at;
        let way = self.dock_way.as_ref().filter(|way| way.nearest_leg(home).1 < AT_THE_DOCK);
        Some(way.map_or(home, |way| way.points[0]))
    }

    /// Takes the station from the rooms. One of no given size is dropped, with a warning, if it would block a way.
    pub(super) fn place_station(&mut self, configuration: &mut Configuration, site: &Site, robot: &Robot) {
        let Some(station) = &mut self.station else { return };
        let mut rooms = configuration.rooms_around(&station.shape, robot);
        // A long body also passes where it cannot turn.
        let half_width = robot.shape.as_ref().map_or(0.0, |shape| shape.reach(robot.edge_side));
        let blocks_a_corridor = || {
            let before = offset(&site.space, -half_width);
            is_split(&before, &before.difference(&offset(&station.shape, half_width)), station.dock.at, site)
        };
        let blocks = || {
            is_split(&configuration.rooms, &rooms, station.dock.at, site)
                || (half_width < robot.circumradius() && blocks_a_corridor())
        };
        if station.is_given || !blocks() {
            drop_nooks(&mut rooms, &configuration.rooms, station.dock.at, site);
            let (edge, gears) = (edge_index(&rooms), if robot.allow_reverse { &[1.0, -1.0][..] } else { &[1.0] });
            let leads_out = |gear: &f64| {
                edge.is_crossed(station.dock.at, station.dock.place(xy(gear * self.longest_approach, 0.0)))
            };
            station.must_be_turned_in = !station.is_given && !gears.iter().any(leads_out);
            configuration.rooms = rooms;
            return;
        }
        self.warnings.push(format!(
            "a station at the dock {} would block the way, so none is assumed: the mower may turn there and drive \
             over the place; move the dock, or give the station's size",
            site.frame.name(station.dock.at)
        ));
        self.station = None;
    }

    fn require_near(&self, stand: Stand, name: &str, site: &Site) -> Result<()> {
        let Some(bounds) = site.bare.bounding_rect() else { return Ok(()) };
        let unit = site.frame.unit();
        let limit = (FARTHEST_START / unit).max(bounds.min().distance(bounds.max()));
        let to_ways = self.recorded().map(|way| way.nearest_leg(stand.at).1);
        let distance = to_ways.fold(Euclidean.distance(&bounds, &Point(stand.at)), f64::min);
        if distance <= limit {
            return Ok(());
        }
        let message = format!(
            "the {name} at {} is {:.0} m from the field; give it in the field's own coordinates",
            site.frame.name(stand.at),
            distance * unit
        );
        Err(Error::new(ErrorKind::InvalidStart, message))
    }
}

/// Whether `after` leaves nothing of the part of `before` that is nearest to `at`, or cuts more than a nook off it.
fn is_split(before: &MultiPolygon, after: &MultiPolygon, at: Coord, site: &Site) -> bool {
    before.0.get(room_at(before, at)).is_some_and(|part| {
        let mut areas: Vec<f64> = after.intersection(part).iter().map(Area::unsigned_area).collect();
        areas.sort_by(f64::total_cmp);
        areas.pop().is_none() || areas.iter().sum::<f64>() * site.frame.unit().powi(2) > LARGEST_NOOK
    })
}

/// Takes from `after` the nooks that it cuts off the part of `before` that is nearest to `at`. One of them could
/// otherwise be the room nearest to the dock, and so the only one that is mown.
fn drop_nooks(after: &mut MultiPolygon, before: &MultiPolygon, at: Coord, site: &Site) {
    let split = room_at(before, at);
    let is_a_piece = |room: &Polygon| room_at(before, room.exterior()[0]) == split;
    let largest = after.iter().filter(|room| is_a_piece(room)).map(Area::unsigned_area).fold(0.0, f64::max);
    let least = largest.min(LARGEST_NOOK / site.frame.unit().powi(2));
    after.0.retain(|room| room.unsigned_area() >= least || !is_a_piece(room));
}

/// The station about the middle of the docked body, if it has a size.
fn station(dock: Pose, settings: &Settings, site: &Site, robot: &Robot) -> Option<Station> {
    let body = robot.true_shape.as_ref()?;
    let [front, left, back, right] =
        [xy(1.0, 0.0), xy(0.0, 1.0), xy(-1.0, 0.0), xy(0.0, -1.0)].map(|way| body.reach(way));
    let size = settings.station.map_or(xy(front + back, left + right), |size| Coord::from(size) / site.frame.unit());
    if size.x == 0.0 || size.y == 0.0 {
        return None;
    }
    let middle = xy(front - back, left - right) / 2.0;
    let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
    let outline = polygon(corners.map(|(x, y)| dock.place(middle + xy(x * size.x, y * size.y) / 2.0)));
    // Driven outlines hold only the base, but the whole body must keep off the station.
    let overhang = body.circumradius() - robot.shape.as_ref().map_or(0.0, Shape::circumradius);
    let shape = offset_fully(&outline.into(), overhang + settings.tracking_error / site.frame.unit());
    Some(Station { dock, shape, is_given: settings.station.is_some(), must_be_turned_in: false })
}
