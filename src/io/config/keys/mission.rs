//! The keys of ArduPilot missions.

use super::Key;

pub(super) fn keys() -> Vec<Key> {
    Vec::new()
}
