//! Missions and fences for ArduPilot Rover, as Mission Planner, MAVProxy and QGroundControl load them.
//!
//! [`Drawing::files`](crate::formats::Drawing::files) writes missions, and [`Map`](crate::formats::Map) reads fences.

mod commands;
mod fence;
mod items;
mod names;
mod options;
mod read;
mod write;

use std::path::{Path, PathBuf};

pub use options::{BladeOutput, MissionOptions};
pub(crate) use read::{read_fence, recognises_fence};

use self::fence::Fence;
use self::items::Item;
use self::write::Writer;
use crate::{Error, ErrorKind, Field, Plan, Point};

/// The items that the smallest boards hold.
const SMALL_BOARD_ITEMS: usize = 650;

/// The two kinds of mission file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MissionFormat {
    /// `QGC WPL 110` text. It has no room for a fence, which goes into a file beside it.
    Waypoints,
    /// QGroundControl's JSON, with the fence inside.
    Plan,
}

/// Why a map that is not tied to the earth gives no mission.
pub(crate) fn no_datum() -> Error {
    Error::new(
        ErrorKind::InvalidSetting,
        "a mission is in latitude and longitude, but the map is in metres and has no datum; \
         give the place of its origin with --datum LAT,LON, or the key `datum`",
    )
}

/// A plan as ArduPilot's commands, in parts that each fit the board.
pub(crate) struct Mission<'a> {
    parts: Vec<Vec<Item>>,
    fence: Fence,
    writer: Writer<'a>,
    warnings: Vec<String>,
}

impl<'a> Mission<'a> {
    /// `to_degrees` gives the longitude, as x, and the latitude, as y, of a place in the field.
    pub fn new(
        field: &Field,
        plan: &Plan,
        options: &'a MissionOptions,
        to_degrees: &'a dyn Fn(Point) -> Point,
    ) -> Result<Self, Error> {
        options.validate()?;
        if plan.waypoints.is_empty() {
            return Err(Error::new(ErrorKind::InvalidFile, "the plan has no waypoints"));
        }
        let parts = items::parts(&plan.waypoints, options);
        let fence = Fence::round(field, &plan.waypoints, options);
        let mut warnings = Vec::new();
        if options.blade.is_none() {
            warnings.push("the mission does not switch the blade; give blade_relay or blade_servo".into());
        }
        if options.most_items.is_none() && parts[0].len() > SMALL_BOARD_ITEMS {
            warnings.push(format!(
                "the mission has {} items, and a small board holds about {SMALL_BOARD_ITEMS}; mission_items splits it",
                parts[0].len()
            ));
        }
        warnings.extend(items::lost_turn(&plan.waypoints).map(|Point { x, y }| {
            format!("at ({x:.2}, {y:.2}) the plan turns the long way round, but ArduPilot turns the short way")
        }));
        warnings.extend(fence.warnings.iter().cloned());
        Ok(Self { parts, fence, writer: Writer { options, to_degrees }, warnings })
    }

    /// The content of a mission that is one file.
    pub fn render(&self, format: MissionFormat) -> Result<Vec<u8>, Error> {
        match self.parts.as_slice() {
            [only] => Ok(self.content(only, format)),
            parts => {
                let message = format!("mission_items splits the mission into {} files; save them all", parts.len());
                Err(Error::new(ErrorKind::InvalidSetting, message))
            }
        }
    }

    /// The files that stand for `path`: itself or its numbered parts, and the fence if that needs its own.
    pub fn files(&self, path: &Path, format: MissionFormat) -> Vec<(PathBuf, Vec<u8>)> {
        let contents = self.parts.iter().map(|part| self.content(part, format));
        let mut files: Vec<_> = names::of_parts(path, self.parts.len()).into_iter().zip(contents).collect();
        if format == MissionFormat::Waypoints {
            files.push((names::of_fence(path), self.writer.fence_text(&self.fence).into()));
        }
        files
    }

    /// What the owner should know before loading the files that stand for `path`.
    pub fn warnings(&self, path: &Path) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        warnings.extend(names::left_over(path, self.parts.len()).iter().map(|old| {
            format!("{} is not a part of this mission; if it is left from an earlier one, delete it", old.display())
        }));
        warnings
    }

    fn content(&self, part: &[Item], format: MissionFormat) -> Vec<u8> {
        match format {
            MissionFormat::Waypoints => self.writer.mission_text(part).into(),
            MissionFormat::Plan => self.writer.plan_json(part, &self.fence).into(),
        }
    }
}
