//! The connected parts of the ground, and the corridors that join them.

use std::collections::VecDeque;

use geo::{Coord, MultiPolygon};

use super::corridors::Corridor;
use super::ground::Ground;
use crate::geometry::Vector;
use crate::motion::Path;
use crate::problem::room_at;

/// The parts of the ground that the mower can visit and come back from, and those that it cannot.
pub(crate) struct Rooms {
    pub reached: MultiPolygon,
    pub unreached: MultiPolygon,
    /// Ways too narrow to turn in that begin and end in reached rooms.
    pub corridors: Vec<Corridor>,
    /// For each of `corridors`, the reached rooms that it leaves and enters.
    doors: Vec<(usize, usize)>,
}

impl Default for Rooms {
    fn default() -> Self {
        Self { reached: MultiPolygon::empty(), unreached: MultiPolygon::empty(), corridors: vec![], doors: vec![] }
    }
}

/// For each room that `doors` lead to from `start`, the door by which the way with the fewest doors enters it.
fn entrances(rooms: usize, doors: &[(usize, usize)], start: usize) -> Vec<Option<usize>> {
    let mut entered = vec![None; rooms];
    let mut open = VecDeque::from([start]);
    while let Some(room) = open.pop_front() {
        for (door, &(from, to)) in doors.iter().enumerate() {
            if from == room && to != start && entered[to].is_none() {
                entered[to] = Some(door);
                open.push_back(to);
            }
        }
    }
    entered
}

impl Rooms {
    /// Sorts the parts of `all` by whether `corridors` lead there from the point `first`, and back.
    pub(super) fn new(all: &MultiPolygon, first: Coord, mut corridors: Vec<Corridor>, allow_reverse: bool) -> Self {
        let doors_in = |rooms: &MultiPolygon, corridors: &[Corridor]| -> Vec<(usize, usize)> {
            corridors.iter().map(|way| (room_at(rooms, way.entry()), room_at(rooms, way.exit()))).collect()
        };
        corridors.sort_by(|a, b| a.path.length().total_cmp(&b.path.length()));
        if allow_reverse {
            let doors = doors_in(all, &corridors);
            let one_way = corridors.iter().zip(&doors).filter(|(_, (from, to))| !doors.contains(&(*to, *from)));
            let back: Vec<_> =
                one_way.map(|(way, _)| Corridor { path: way.path.retraced(), width: 0.0, ..*way }).collect();
            corridors.extend(back);
        }
        let (start, doors) = (room_at(all, first), doors_in(all, &corridors));
        let homeward: Vec<_> = doors.iter().map(|&(from, to)| (to, from)).collect();
        let (there, back) = (entrances(all.0.len(), &doors, start), entrances(all.0.len(), &homeward, start));
        let is_reached = |room: usize| room == start || (there[room].is_some() && back[room].is_some());

        let usable = corridors.into_iter().zip(doors).filter(|(_, (from, to))| is_reached(*from) && is_reached(*to));
        let corridors: Vec<_> = usable.map(|(way, _)| way).collect();
        let those = |wanted: bool| -> MultiPolygon {
            all.iter()
                .enumerate()
                .filter(|(room, _)| is_reached(*room) == wanted)
                .map(|(_, part)| part.clone())
                .collect()
        };
        let reached = those(true);
        Self { doors: doors_in(&reached, &corridors), unreached: those(false), reached, corridors }
    }

    /// Sorts the parts of `all` by whether one of `places` is in them, for a robot that finds its own corridors.
    pub(super) fn around(all: &MultiPolygon, places: &[Coord]) -> Self {
        let is_reached = |room: &geo::Polygon| {
            let edge = crate::geometry::edge_index(&room.clone().into());
            places.iter().any(|&place| edge.encloses(place))
        };
        let (reached, unreached) = all.iter().cloned().partition(is_reached);
        Self { reached: MultiPolygon(reached), unreached: MultiPolygon(unreached), ..Self::default() }
    }

    /// Whether `a` and `b` are in one room.
    pub fn are_one(&self, a: Coord, b: Coord) -> bool {
        room_at(&self.reached, a) == room_at(&self.reached, b)
    }

    /// The way between two points of the ground that passes the fewest corridors.
    pub(super) fn travel(&self, a: Coord, b: Coord, ground: &Ground) -> Option<Path> {
        if ground.is_clear(a, b) {
            return Some(Path::along(&[a, b]));
        }
        let (start, mut room) = (room_at(&self.reached, a), room_at(&self.reached, b));
        let entered = entrances(self.reached.0.len(), &self.doors, start);
        let mut steps = Vec::new();
        while room != start {
            let door = self.doors[entered[room]?];
            steps.push(door);
            room = door.0;
        }
        let (mut path, mut here) = (Path::default(), a);
        for &door in steps.iter().rev() {
            let between =
                self.corridors.iter().zip(&self.doors).filter(|(_, other)| **other == door).map(|(way, _)| way);
            let detour = |way: &Corridor| here.distance(way.entry()) + way.path.length() + way.exit().distance(b);
            let way = between.min_by(|p, q| detour(p).total_cmp(&detour(q)))?;
            path.join(&Path::along(&ground.route(here, way.entry())?));
            path.join(&way.path);
            here = way.exit();
        }
        path.join(&Path::along(&ground.route(here, b)?));
        Some(path)
    }
}
