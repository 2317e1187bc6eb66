//! The spellings that only some keys take: angles with a unit, and lists of names. A key's placeholder tells which.

use std::f64::consts::TAU;

use super::given::Config;
use super::keys::Key;
use super::value::{NAMES, Value, without_brackets};

const ANGLE: &str = "RAD";
const RATE: &str = "RAD_PER_S";
const POSE: &str = "X,Y[,YAW]";
/// A full turn, as people round it.
const LARGEST_LIKELY_ANGLE: f64 = TAU + 0.02;

impl Key {
    /// `value` in this key's own type, if it can be read as one.
    pub(super) fn convert(&self, value: &Value) -> Option<Value> {
        let Value::Text(text) = value else {
            return match (self.placeholder, value) {
                (NAMES, Value::Integer(_) | Value::Float(_)) => Some(Value::Text(value.to_string())),
                (NAMES, Value::List(numbers)) => {
                    Some(Value::Text(numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",")))
                }
                _ => self.kind.convert(value),
            };
        };
        let respelt = match self.placeholder {
            NAMES => return Some(names(text)),
            ANGLE => radians(text).map(|angle| Value::Float(angle % TAU)),
            RATE => radians(text.trim().trim_end_matches("/s")).map(Value::Float),
            POSE => without_brackets(text)
                .rsplit_once(',')
                .filter(|(position, _)| position.contains(','))
                .and_then(|(position, yaw)| Some(Value::Text(format!("{position},{}", radians(yaw)? % TAU)))),
            _ => None,
        };
        self.kind.convert(respelt.as_ref().unwrap_or(value))
    }

    /// Finishes the sentence "it must be ...".
    pub(super) fn wanted(&self) -> String {
        match self.placeholder {
            ANGLE | RATE => "a finite number of radians with a decimal point, or degrees as in 90deg".into(),
            _ => self.kind.wanted(self.placeholder),
        }
    }
}

impl Config {
    /// A warning for each value that is allowed but is most likely a slip: an angle above 2 pi that has no unit.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |key: &Key| {
            let angle = match key.placeholder {
                ANGLE | RATE => self.number(key.name)?,
                POSE => self.place(key.name)?.yaw?,
                _ => return None,
            };
            let what = if key.placeholder == POSE { "the yaw of " } else { "" };
            (angle.abs() > LARGEST_LIKELY_ANGLE).then(|| {
                format!(
                    "{what}{} is taken as {angle} radians, which is above 2 pi; for degrees write {angle}deg",
                    key.name
                )
            })
        };
        Key::all().iter().filter_map(warning).collect()
    }
}

/// The radians of an angle that has a unit.
fn radians(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let before = |units: &[&str]| units.iter().find_map(|unit| text.strip_suffix(unit))?.trim().parse::<f64>().ok();
    before(&["deg", "degree", "degrees", "°"]).map(f64::to_radians).or_else(|| before(&["rad", "radian", "radians"]))
}

/// The names of `text`, spelt so that they read the same when they have been stored.
fn names(text: &str) -> Value {
    let bare = without_brackets(text);
    // A comma keeps a name from being taken for a list or for `auto`.
    let is_ambiguous = bare != text && (without_brackets(bare) != bare || Value::from(bare).means_auto());
    Value::Text(if is_ambiguous && !bare.trim().is_empty() { format!("{bare},") } else { bare.into() })
}
