//! A tour as a list of commands, cut into parts that join up.

use std::f64::consts::{PI, TAU};

use super::options::MissionOptions;
use crate::{Point, Waypoint};

/// Waypoints nearer than this many metres are one place.
const SAME_PLACE: f64 = 1e-6;
/// The items that end a part with the blade running.
const CLOSING_ITEMS: usize = 2;

/// One line of a mission. A command that is not a move runs once the move before it is done.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Item {
    /// Item 0, which the board overwrites with its own home and never drives to.
    Home(Point),
    Go(Point),
    Blade(bool),
    /// Stand while the blade comes up to speed.
    Wait,
    Reverse(bool),
}

/// A straight move.
struct Leg {
    to: Point,
    blade: bool,
    is_backwards: bool,
}

/// A part in the making, with the state that its items leave the mower in.
struct Part<'a> {
    options: &'a MissionOptions,
    items: Vec<Item>,
    at: Point,
    blade: bool,
    is_backwards: bool,
}

impl<'a> Part<'a> {
    /// The mower goes to `start` with the blade off, whatever ran before.
    fn open(home: Point, start: Point, options: &'a MissionOptions) -> Self {
        let mut items = vec![Item::Home(home)];
        items.extend(options.blade.map(|_| Item::Blade(false)));
        items.push(Item::Go(start));
        Self { options, items, at: start, blade: false, is_backwards: false }
    }

    /// The blade's command comes first: ArduPilot starts the first at once, and skips those that a short leg outruns.
    fn items_for(&self, leg: &Leg) -> Vec<Item> {
        let mut items = Vec::new();
        if self.options.blade.is_some() && leg.blade != self.blade {
            items.push(Item::Blade(leg.blade));
            items.extend((leg.blade && self.options.blade_delay > 0.0).then_some(Item::Wait));
        }
        if leg.is_backwards != self.is_backwards {
            items.push(Item::Reverse(leg.is_backwards));
        }
        items.push(Item::Go(leg.to));
        items
    }

    fn has_room_for(&self, leg: &Leg) -> bool {
        self.options.most_items.is_none_or(|most| self.items.len() + self.items_for(leg).len() + CLOSING_ITEMS <= most)
    }

    fn drive(&mut self, leg: &Leg) {
        self.items.extend(self.items_for(leg));
        (self.at, self.blade, self.is_backwards) = (leg.to, leg.blade, leg.is_backwards);
    }

    /// A mission is over at its last move, so one more move follows the command that stops the blade.
    fn close(mut self) -> Vec<Item> {
        if self.options.blade.is_some() && self.blade {
            self.items.extend([Item::Blade(false), Item::Go(self.at)]);
        }
        self.items
    }
}

/// At least one part. Each begins where the one before it ended. `waypoints` is not empty.
pub(super) fn parts(waypoints: &[Waypoint], options: &MissionOptions) -> Vec<Vec<Item>> {
    let home = place(&waypoints[0]);
    let mut parts = Vec::new();
    let mut part = Part::open(home, home, options);
    for leg in waypoints.windows(2).filter_map(|pair| leg(&pair[0], &pair[1])) {
        if !part.has_room_for(&leg) {
            let next = Part::open(home, part.at, options);
            parts.push(std::mem::replace(&mut part, next).close());
        }
        part.drive(&leg);
    }
    parts.push(part.close());
    parts
}

/// The first place where the plan turns by more than half a circle. A mission has no way to say so.
pub(super) fn lost_turn(waypoints: &[Waypoint]) -> Option<Point> {
    let mut turned = 0.0;
    for pair in waypoints.windows(2) {
        if leg(&pair[0], &pair[1]).is_some() {
            turned = 0.0;
        }
        turned += (pair[1].yaw - pair[0].yaw + PI).rem_euclid(TAU) - PI;
        if turned.abs() > PI + 1e-6 {
            return Some(place(&pair[1]));
        }
    }
    None
}

fn place(waypoint: &Waypoint) -> Point {
    Point::new(waypoint.x, waypoint.y)
}

fn leg(from: &Waypoint, to: &Waypoint) -> Option<Leg> {
    let (east, north) = (to.x - from.x, to.y - from.y);
    let is_backwards = east * from.yaw.cos() + north * from.yaw.sin() < 0.0;
    (east.hypot(north) > SAME_PLACE).then_some(Leg { to: place(to), blade: from.blade, is_backwards })
}
