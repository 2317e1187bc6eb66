//! The configuration space of the body's circumscribed disc: the positions where it may pivot to any heading.
//!
//! See Lozano-Pérez, *Spatial planning: a configuration space approach* (1983).

use geo::{Area, BooleanOps, Coord, Distance, Euclidean, MultiPolygon, Point, Polygon};

use super::robot::Robot;
use super::site::Site;
use crate::geometry::{HAIR, RADIUS, extent, offset, offset_fully, sagitta, xy};
use crate::model::error::Result;
use crate::{Error, ErrorKind};

/// A sound plan cuts all that it reaches from where the body can turn with this share of a cut width to spare.
const SOUND_SPARE: f64 = 0.05;
/// The planner asks a little more of itself, so that its plans hold however a checker draws the arcs.
const PLANNED_SPARE: f64 = 0.04;
/// The body keeps half the overlap from walls, but no more than this share of a cut width: the rest of the spare is
/// the band in which an edge lap smooths the outline.
const MOST_CLEARANCE: f64 = 0.025;
/// A narrower band would leave the first lap every vertex of the outline.
const NARROWEST_BAND: f64 = 0.005;

/// Rooms whose merits differ by less than this share are equal, and the western one wins: rounding must not decide.
const TIE: f64 = 1e-4;

/// Why a problem is stated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To plan: with the whole overlap, and a little more lawn than is promised.
    Planning,
    /// To judge any plan: with just what a sound plan must cut.
    Judging,
}

pub(crate) struct Configuration {
    /// The positions. A connected part of them is a room. Empty for a free mower.
    pub rooms: MultiPolygon,
    /// What the body keeps from every wall there, beyond the margins.
    pub clearance: f64,
    /// How far inside a room a lap may run and still cut the lawn's edge.
    pub band: f64,
}

impl Configuration {
    pub(super) fn new(site: &Site, robot: &Robot, purpose: Purpose) -> Self {
        if robot.shape.is_none() {
            return Self { rooms: MultiPolygon::empty(), clearance: 0.0, band: 0.0 };
        }
        let (radius, width) = (robot.circumradius(), 2.0 * robot.true_radius);
        let (clearance, band) = match purpose {
            Purpose::Judging => (SOUND_SPARE * width, 0.0),
            Purpose::Planning => {
                let clearance = (robot.true_radius - RADIUS).min(MOST_CLEARANCE * width);
                let band = PLANNED_SPARE * width - clearance - 1.01 * sagitta(radius + clearance) - 3.0 * HAIR;
                (clearance, band.max(NARROWEST_BAND))
            }
        };
        Self { rooms: offset_fully(&site.space, -(radius + clearance + 2.0 * HAIR)), clearance, band }
    }

    /// The rooms without the positions where the body would touch `obstacle`.
    pub(super) fn rooms_around(&self, obstacle: &MultiPolygon, robot: &Robot) -> MultiPolygon {
        self.rooms.difference(&offset_fully(obstacle, robot.circumradius() + self.clearance + 2.0 * HAIR))
    }

    /// A point of the room that must be mown: the one nearest to `home`, else the one with the most grass.
    ///
    /// Rooms are told apart with a sound plan's spare, whatever the purpose, so that planning and judging agree.
    pub(super) fn home(&self, home: Option<Coord>, site: &Site, robot: &Robot) -> Result<Coord> {
        let spare = SOUND_SPARE * 2.0 * robot.true_radius - self.clearance;
        let spares = [spare + 2.0 * robot.min_turn_radius, spare, self.band];
        let rooms = spares.into_iter().map(|spare| offset(&self.rooms, -spare)).find(|rooms| !rooms.0.is_empty());
        let rooms = rooms.ok_or_else(|| no_room(site, robot))?;
        let merit = |room: &Polygon| match home {
            Some(home) => -Euclidean.distance(room, &Point(home)),
            None if site.has_paths() => room.intersection(&site.grass).unsigned_area(),
            None => room.unsigned_area(),
        };
        let merits: Vec<f64> = rooms.iter().map(merit).collect();
        let best = merits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let tied = rooms.iter().zip(merits).filter(|(_, merit)| best - merit <= TIE * best.abs());
        let westing = |room: &Polygon| extent(&room.exterior().0, xy(1.0, 0.1)).0;
        let room = tied.map(|(room, _)| room).min_by(|a, b| westing(a).total_cmp(&westing(b)));
        room.map(|room| room.exterior()[0]).ok_or_else(|| no_room(site, robot))
    }
}

/// The index of the part of `rooms` that is nearest to `p`.
pub(crate) fn room_at(rooms: &MultiPolygon, p: Coord) -> usize {
    if rooms.0.len() == 1 {
        return 0;
    }
    let distances = rooms.iter().map(|room| Euclidean.distance(room, &Point(p))).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

fn no_room(site: &Site, robot: &Robot) -> Error {
    let unit = site.frame.unit();
    let message = format!(
        "the mower fits nowhere on the lawn ({:.3} m²): it needs a clear circle {:.3} m across to turn in; \
         check that robot_radius or footprint, cut_width and the margins are in metres",
        site.grass.unsigned_area() * unit * unit,
        2.0 * (robot.circumradius() + SOUND_SPARE) * unit,
    );
    Error::new(ErrorKind::NoRoom, message)
}
