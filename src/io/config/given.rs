//! The values that the keys have been given.

use std::collections::BTreeMap;

use super::keys::Key;
use super::value::Value;
use crate::Place;
use crate::model::error::{Error, ErrorKind, Result, require};
use crate::model::text::quoted;

/// The keys that each describe the whole body.
const BODY_KEYS: [&str; 3] = ["free", "footprint", "robot_radius"];

/// A value for every [`Key`]. [`Config::default`] holds the defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub(super) given: BTreeMap<&'static str, Value>,
}

impl Config {
    /// Gives a key a value, after checking its type. Ranges are checked by [`Config::validate`].
    ///
    /// Every key takes its value as text, numbers may be integers, and an optional key is unset by `auto`, by empty
    /// text or by an empty list.
    pub fn set(&mut self, name: &str, value: Value) -> Result<()> {
        let key = Key::named(name)?;
        if key.is_optional() && value.means_auto() {
            self.given.remove(key.name);
            return Ok(());
        }
        let Some(converted) = key.convert(&value) else {
            let (value, wanted) = (quoted(&value.to_string()), key.wanted());
            let or_auto = if key.is_optional() { ", or auto" } else { "" };
            let message = format!("{} is {value}, but it must be {wanted}{or_auto}", key.name);
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        };
        self.given.insert(key.name, converted);
        Ok(())
    }

    /// A key's value, in the type of its [`Kind`](super::Kind), or [`Value::auto`].
    pub fn get(&self, name: &str) -> Result<Value> {
        let key = Key::named(name)?;
        Ok(self.given.get(key.name).cloned().unwrap_or_else(|| key.default_value()))
    }

    /// Whether a key has been given a value of its own.
    pub fn is_set(&self, name: &str) -> bool {
        Key::named(name).is_ok_and(|key| self.given.contains_key(key.name))
    }

    /// The keys with which it describes a body: `free`, `footprint` or `robot_radius`.
    pub fn body_keys(&self) -> Vec<&'static str> {
        BODY_KEYS.into_iter().filter(|key| self.get(key) != Self::default().get(key)).collect()
    }

    /// Forgets the body, so that another can take its place whichever key that uses.
    pub fn clear_body(&mut self) {
        self.given.retain(|key, _| !BODY_KEYS.contains(key));
    }

    /// Refuses values that are out of range or contradict each other.
    pub fn validate(&self) -> Result<()> {
        self.settings()?;
        self.map_options()?;
        self.mission_options()?;
        let spacing = self.number("pose_spacing").unwrap_or_default();
        require(ErrorKind::InvalidSetting, "pose_spacing", spacing, spacing >= 0.001, "at least 0.001 metres")
    }

    /// The value of a key that holds a number, unless it is `auto`.
    pub fn number(&self, name: &str) -> Option<f64> {
        if let Ok(Value::Float(number)) = self.get(name) { Some(number) } else { None }
    }

    /// The value of a key that holds a whole number, unless it is `auto`.
    pub fn count(&self, name: &str) -> Option<u64> {
        if let Ok(Value::Integer(count)) = self.get(name) { count.try_into().ok() } else { None }
    }

    /// The value of a key that holds text. It is empty for any other key.
    pub fn text(&self, name: &str) -> String {
        if let Ok(Value::Text(text)) = self.get(name) { text } else { String::new() }
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.get(name) == Ok(Value::Bool(true))
    }

    pub(crate) fn numbers(&self, name: &str) -> Vec<f64> {
        if let Ok(Value::List(numbers)) = self.get(name) { numbers } else { Vec::new() }
    }

    pub(super) fn place(&self, name: &str) -> Option<Place> {
        match self.numbers(name)[..] {
            [x, y] => Some(Place::new(x, y, None)),
            [x, y, yaw] => Some(Place::new(x, y, Some(yaw))),
            _ => None,
        }
    }
}
