//! The connected parts of the ground, and the corridors that join them.

use std::collections::VecDeque;

use geo::{Area, BooleanOps, Coord, Distance, Euclidean, MultiPolygon, Point, Polygon};

use super::corridors::Corridor;
use super::{Ground, Site};
use crate::geometry::{Vector, offset};
use crate::motion::path::{Course, append, backwards, forwards, length};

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

/// A point of the room where the tour begins: the one nearest to `home`, else the one with the most grass.
pub(super) fn first_room(all: &MultiPolygon, spare: f64, home: Option<Coord>, site: &Site) -> Option<Coord> {
    let merit = |room: &Polygon| match home {
        Some(home) => -Euclidean.distance(room, &Point(home)),
        None if site.has_paths => room.intersection(&site.grass).unsigned_area(),
        None => room.unsigned_area(),
    };
    let rooms = offset(all, -spare).into_iter().map(|room| (merit(&room), room.exterior()[0]));
    rooms.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
}

fn room_at(rooms: &MultiPolygon, p: Coord) -> usize {
    if rooms.0.len() == 1 {
        return 0;
    }
    let distances = rooms.iter().map(|room| Euclidean.distance(room, &Point(p))).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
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
    pub(super) fn new(all: MultiPolygon, first: Coord, mut corridors: Vec<Corridor>, allow_reverse: bool) -> Self {
        let doors_in = |rooms: &MultiPolygon, corridors: &[Corridor]| -> Vec<(usize, usize)> {
            corridors.iter().map(|way| (room_at(rooms, way.entry()), room_at(rooms, way.exit()))).collect()
        };
        corridors.sort_by(|a, b| length(&a.course).total_cmp(&length(&b.course)));
        if allow_reverse {
            let doors = doors_in(&all, &corridors);
            let one_way = corridors.iter().zip(&doors).filter(|(_, (from, to))| !doors.contains(&(*to, *from)));
            let back: Vec<_> =
                one_way.map(|(way, _)| Corridor { course: backwards(&way.course), width: 0.0 }).collect();
            corridors.extend(back);
        }
        let (start, doors) = (room_at(&all, first), doors_in(&all, &corridors));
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

    /// Whether `a` and `b` are in one room.
    pub(super) fn are_one(&self, a: Coord, b: Coord) -> bool {
        room_at(&self.reached, a) == room_at(&self.reached, b)
    }

    pub(super) fn travel(&self, a: Coord, b: Coord, ground: &Ground) -> Option<Course> {
        if ground.is_clear(a, b) {
            return Some(forwards(&[a, b]));
        }
        let (start, mut room) = (room_at(&self.reached, a), room_at(&self.reached, b));
        let entered = entrances(self.reached.0.len(), &self.doors, start);
        let mut steps = Vec::new();
        while room != start {
            let door = self.doors[entered[room]?];
            steps.push(door);
            room = door.0;
        }
        let (mut course, mut here) = (Course::new(), a);
        for &door in steps.iter().rev() {
            let between =
                self.corridors.iter().zip(&self.doors).filter(|(_, other)| **other == door).map(|(way, _)| way);
            let detour = |way: &Corridor| here.distance(way.entry()) + length(&way.course) + way.exit().distance(b);
            let way = between.min_by(|p, q| detour(p).total_cmp(&detour(q)))?;
            append(&mut course, &forwards(&ground.route(here, way.entry())?));
            append(&mut course, &way.course);
            here = way.exit();
        }
        append(&mut course, &forwards(&ground.route(here, b)?));
        Some(course)
    }
}
