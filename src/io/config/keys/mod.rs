//! The one table of keys behind the YAML file, the command's options and the node's parameters.

mod map;
mod mission;
mod mower;
mod mowing;
mod node;

use std::sync::LazyLock;

use super::value::{Kind, Value};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

/// How alike, from 0 to 1, an unknown name must be to a key to pass for a misspelling of it.
const MISSPELLING_LIKENESS: f64 = 0.6;

/// What a key is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The machine.
    Mower,
    /// How the lawn is mown, and where the mower may go.
    Mowing,
    /// The search for a tour.
    Search,
    /// How a map file is read.
    Map,
    /// The ROS node alone. These keys are not options of the command.
    Node,
}

/// One named setting.
#[derive(Debug)]
#[non_exhaustive]
pub struct Key {
    /// Its name in the file and as a parameter. The option has hyphens in place of the underscores.
    pub name: &'static str,
    /// What it is about.
    pub group: Group,
    /// What it holds.
    pub kind: Kind,
    /// What stands for its value in help text, such as `M` or `X,Y`.
    pub placeholder: &'static str,
    /// What it means.
    pub description: &'static str,
    default: Option<fn() -> Value>,
}

impl Key {
    /// Every key, in the order of the manual.
    pub fn all() -> &'static [Key] {
        &KEYS
    }

    /// The key with this name, in any letter case. The error for an unknown name suggests the nearest key.
    pub fn named(name: &str) -> Result<&'static Key> {
        let wanted = plain(name);
        KEYS.iter().find(|key| key.name == wanted).ok_or_else(|| {
            let advice = match Self::resembling(name) {
                Some(key) => format!("did you mean `{}`?", key.name),
                None => format!("the keys are {}", KEYS.iter().map(|key| key.name).collect::<Vec<_>>().join(", ")),
            };
            Error::new(ErrorKind::InvalidSetting, format!("unknown key {}: {advice}", quoted(name)))
        })
    }

    /// Its value until one is set: [`Value::auto`] for an optional key.
    pub fn default_value(&self) -> Value {
        self.default.map_or_else(Value::auto, |default| default())
    }

    /// Whether it may be `auto`, which leaves the choice to the planner.
    pub fn is_optional(&self) -> bool {
        self.default.is_none()
    }

    /// The key that `name` is most likely a misspelling of.
    pub(super) fn resembling(name: &str) -> Option<&'static Key> {
        let name: String = plain(name).chars().take(64).collect();
        let likeness = |key: &Key| {
            let is_part = name.len() > 3 && key.name.contains(&name);
            strsim::normalized_damerau_levenshtein(&name, key.name).max(if is_part {
                MISSPELLING_LIKENESS
            } else {
                0.0
            })
        };
        let nearest = KEYS.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        nearest.filter(|key| likeness(key) >= MISSPELLING_LIKENESS)
    }

    const fn new(group: Group, name: &'static str, kind: Kind, placeholder: &'static str) -> Self {
        Self { name, group, kind, placeholder, description: "", default: None }
    }

    const fn or(mut self, default: fn() -> Value) -> Self {
        self.default = Some(default);
        self
    }

    const fn about(mut self, description: &'static str) -> Self {
        self.description = description;
        self
    }
}

fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace('-', "_")
}

static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    [mower::keys(), mowing::keys(), map::keys(), mission::keys(), node::keys()].into_iter().flatten().collect()
});
