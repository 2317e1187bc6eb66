//! Items and fences as `QGC WPL 110` text, and as QGroundControl's JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use super::commands;
use super::fence::Fence;
use super::items::Item;
use super::options::{BladeOutput, MissionOptions};
use crate::Point;

/// `MAV_FRAME`: a position with its height above the sea, no position, and a position with its height above home.
const GLOBAL: u8 = 0;
const NO_POSITION: u8 = 2;
const ABOVE_HOME: u8 = 3;
/// `MAV_AUTOPILOT_ARDUPILOTMEGA` and `MAV_TYPE_GROUND_ROVER`.
const ARDUPILOT: u8 = 3;
const ROVER: u8 = 10;

/// A mission item as MAVLink has it.
struct Row {
    frame: u8,
    command: u16,
    parameters: [f64; 4],
    /// Longitude as x, latitude as y.
    degrees: Point,
}

impl Row {
    fn command(command: u16, parameters: [f64; 4]) -> Self {
        Self { frame: NO_POSITION, command, parameters, degrees: Point::default() }
    }
}

pub(super) struct Writer<'a> {
    pub options: &'a MissionOptions,
    pub to_degrees: &'a dyn Fn(Point) -> Point,
}

impl Writer<'_> {
    pub fn mission_text(&self, part: &[Item]) -> String {
        text(part.iter().filter_map(|item| self.row(*item)))
    }

    /// Each vertex states how many its polygon has.
    pub fn fence_text(&self, fence: &Fence) -> String {
        let mut rows = Vec::new();
        for (is_inclusion, ring) in rings(fence) {
            let command = if is_inclusion { commands::INCLUSION_VERTEX } else { commands::EXCLUSION_VERTEX };
            let parameters = [ring.len() as f64, 0.0, 0.0, 0.0];
            rows.extend(ring.iter().map(|point| Row { command, parameters, ..self.waypoint(GLOBAL, *point) }));
        }
        text(rows.into_iter())
    }

    pub fn plan_json(&self, part: &[Item], fence: &Fence) -> String {
        let rows: Vec<Row> = part.iter().filter_map(|item| self.row(*item)).collect();
        let home = rows[0].degrees;
        let items: Vec<Value> = rows.iter().enumerate().skip(1).map(simple_item).collect();
        let polygons: Vec<Value> = rings(fence).map(|(is_inclusion, ring)| self.polygon(is_inclusion, ring)).collect();
        let file = json!({
            "fileType": "Plan",
            "version": 1,
            "groundStation": "lmp_planner",
            "mission": {
                "version": 2,
                "firmwareType": ARDUPILOT,
                "vehicleType": ROVER,
                "plannedHomePosition": [home.y, home.x, 0.0],
                "items": items,
            },
            "geoFence": {"version": 2, "circles": [], "polygons": polygons},
            "rallyPoints": {"version": 2, "points": []},
        });
        format!("{file:#}\n")
    }

    fn polygon(&self, is_inclusion: bool, ring: &[Point]) -> Value {
        let corners: Vec<[f64; 2]> =
            ring.iter().map(|point| (self.to_degrees)(*point)).map(|at| [at.y, at.x]).collect();
        json!({"version": 1, "inclusion": is_inclusion, "polygon": corners})
    }

    fn waypoint(&self, frame: u8, place: Point) -> Row {
        Row { frame, command: commands::WAYPOINT, parameters: [0.0; 4], degrees: (self.to_degrees)(place) }
    }

    /// None for the blade of a mower that names no output.
    fn row(&self, item: Item) -> Option<Row> {
        Some(match item {
            Item::Home(place) => self.waypoint(GLOBAL, place),
            Item::Go(place) => self.waypoint(ABOVE_HOME, place),
            // The other three are a time of day, which -1 leaves out.
            Item::Wait => Row::command(commands::DELAY, [self.options.blade_delay, -1.0, -1.0, -1.0]),
            Item::Reverse(is_on) => Row::command(commands::SET_REVERSE, [is_on.into(), 0.0, 0.0, 0.0]),
            Item::Blade(is_on) => match self.options.blade? {
                BladeOutput::Relay(relay) => Row::command(commands::SET_RELAY, [relay.into(), is_on.into(), 0.0, 0.0]),
                BladeOutput::Servo { channel, on, off } => {
                    let pulse = if is_on { on } else { off };
                    Row::command(commands::SET_SERVO, [channel.into(), pulse.into(), 0.0, 0.0])
                }
            },
        })
    }
}

/// Each ring, after whether it is the one to stay in.
fn rings(fence: &Fence) -> impl Iterator<Item = (bool, &[Point])> {
    let exclusions = fence.exclusions.iter().map(|ring| (false, ring.as_slice()));
    std::iter::once((true, fence.inclusion.as_slice())).chain(exclusions)
}

fn simple_item((number, row): (usize, &Row)) -> Value {
    let [first, second, third, fourth] = row.parameters;
    json!({
        "type": "SimpleItem",
        "doJumpId": number,
        "autoContinue": true,
        "frame": row.frame,
        "command": row.command,
        "params": [first, second, third, fourth, row.degrees.y, row.degrees.x, 0.0],
    })
}

/// Eleven decimals are a micrometre, so the file holds the plan itself and only the board rounds it.
fn text(rows: impl Iterator<Item = Row>) -> String {
    let mut text = String::from("QGC WPL 110\n");
    for (index, Row { frame, command, parameters, degrees }) in rows.enumerate() {
        let is_current = u8::from(index == 0);
        let parameters = parameters.map(|value| value.to_string()).join("\t");
        let Point { x, y } = degrees;
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{index}\t{is_current}\t{frame}\t{command}\t{parameters}\t{y:.11}\t{x:.11}\t0\t1");
    }
    text
}
