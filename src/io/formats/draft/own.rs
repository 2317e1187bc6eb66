//! The settings that one area of a map may carry.

use std::f64::consts::TAU;

use super::notes::Notes;
use crate::io::files::invalid;
use crate::io::files::tree::Tree;
use crate::io::formats::marks::letters;
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{Area, Pattern};

/// OpenMower's largest `outline_count`, which owners set to get nothing but laps.
const LAPS_ONLY: u32 = 255;
/// MowgliNext's `mowing_order` of an area that has none.
const NO_ORDER: u32 = 9999;
/// A key with one of these in it may ask for a distance to be kept, or for something to be avoided.
const SAFETY_WORDS: [&str; 13] = [
    "margin",
    "offset",
    "buffer",
    "clearance",
    "safety",
    "inflat",
    "setback",
    "distance",
    "abstand",
    "overlap",
    "obstacle",
    "exclusion",
    "radius",
];
const READ_KEYS: [&str; 6] = ["margin", "outline_offset", "radius", "obstacle", "obstacles", "exclusions"];

#[derive(Clone, Copy, Default)]
pub(crate) struct Own {
    pub lane_angle: Option<f64>,
    pub edge_laps: Option<u32>,
    pub pattern: Option<Pattern>,
    pub margin: Option<f64>,
    /// The margin is OpenMower's, which also holds for the obstacles on the area.
    pub is_outline_offset: bool,
    pub mowing_order: Option<u32>,
    /// A dock's heading, in radians anticlockwise from east.
    pub heading: Option<f64>,
    /// The metres around a point that belong to it.
    pub radius: Option<f64>,
}

impl Own {
    /// Reads the `properties` of the feature `what`. Only where they have a mower's type do `angle` and `pattern`
    /// speak of lanes, and not of a label or a fill.
    pub fn read(properties: &Tree, is_typed: bool, what: &str, notes: &mut Notes) -> Result<Self> {
        warn_of_skipped_keys(properties, notes);
        let offset = optional(properties, "outline_offset")?;
        let mut own = Self {
            margin: offset.or(optional(properties, "margin")?),
            is_outline_offset: offset.is_some(),
            mowing_order: count(properties, "mowing_order", u32::MAX)?.filter(|order| *order != NO_ORDER),
            radius: optional(properties, "radius")?.filter(|radius| *radius > 0.0),
            ..Self::default()
        };
        match count(properties, "outline_count", LAPS_ONLY)? {
            Some(LAPS_ONLY) => own.pattern = Some(Pattern::Rings),
            laps => own.edge_laps = laps,
        }
        if is_typed {
            own.lane_angle = angle(properties, "angle", what, notes)?;
            own.pattern = pattern(properties.get("pattern").text(), notes).or(own.pattern);
        }
        Ok(own)
    }

    pub fn give_to(self, area: Area) -> Area {
        let Self { lane_angle, edge_laps, pattern, margin, mowing_order, .. } = self;
        Area { lane_angle, edge_laps, pattern, margin, mowing_order, ..area }
    }
}

pub(crate) fn warn_of_skipped_keys(properties: &Tree, notes: &mut Notes) {
    let is_set = |value: &Tree| !matches!(value.word().as_str(), "" | "-1") && value.number() != Some(0.0);
    for (key, value) in properties.entries().iter().filter(|(_, value)| is_set(value)) {
        let word = letters(key);
        let is_read = READ_KEYS.iter().any(|read| key.trim().eq_ignore_ascii_case(read))
            || value.flag().is_some() && value.number().is_none();
        if !is_read && SAFETY_WORDS.iter().any(|safety| word.contains(safety)) {
            let text = "passed over keys that may bear on safety (an area's own distance is `margin`, in metres)";
            notes.list(text, &quoted(&key.to_lowercase()));
        }
    }
}

/// The finite number under `key`.
pub(crate) fn finite(tree: &Tree, key: &str) -> Result<f64> {
    let number = tree.get(key).number().filter(|number| number.is_finite());
    number.ok_or_else(|| invalid(format!("`{key}` is missing, NaN or otherwise not a finite number")))
}

fn optional(tree: &Tree, key: &str) -> Result<Option<f64>> {
    let is_empty =
        matches!(tree.get(key), Tree::Null) || matches!(tree.get(key), Tree::Text(text) if text.trim().is_empty());
    if is_empty { Ok(None) } else { finite(tree, key).map(Some) }
}

/// The radians under `key`, in the feature `what`.
pub(crate) fn angle(tree: &Tree, key: &str, what: &str, notes: &mut Notes) -> Result<Option<f64>> {
    let angle = optional(tree, key)?;
    if angle.is_some_and(|angle| angle.abs() > TAU + 1e-3) {
        notes.list(&format!("took `{key}` for radians, although it is above 2 pi"), what);
    }
    Ok(angle)
}

/// A negative count stands for none.
fn count(tree: &Tree, key: &str, most: u32) -> Result<Option<u32>> {
    match optional(tree, key)? {
        Some(count) if count.fract() != 0.0 || count > most.into() => {
            Err(invalid(format!("{key} is {count}, but it must be a whole number up to {most}")))
        }
        count => Ok(count.filter(|count| *count >= 0.0).map(|count| count as u32)),
    }
}

fn pattern(text: &str, notes: &mut Notes) -> Option<Pattern> {
    match letters(text).as_str() {
        "" => None,
        "lanes" | "lines" | "linear" => Some(Pattern::Lanes),
        "rings" | "concentric" | "laps" => Some(Pattern::Rings),
        _ => {
            notes.list("passed over patterns other than `lanes` and `rings`", &quoted(text));
            None
        }
    }
}
