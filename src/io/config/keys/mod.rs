//! The one table of keys behind the YAML file, the command's options and the node's parameters.

mod key;
mod map;
mod mission;
mod mower;
mod mowing;
mod node;

use std::sync::LazyLock;

pub use key::{Group, Key};

use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

/// How alike, from 0 to 1, an unknown name must be to a key to pass for a misspelling of it.
const MISSPELLING_LIKENESS: f64 = 0.6;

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
}

fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace('-', "_")
}

static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    [mower::keys(), mowing::keys(), map::keys(), mission::keys(), node::keys()].into_iter().flatten().collect()
});
