//! One named setting.

use crate::io::config::value::{Kind, Value};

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
    /// Its value until one is set: [`Value::auto`] for an optional key.
    pub fn default_value(&self) -> Value {
        self.default.map_or_else(Value::auto, |default| default())
    }

    /// Whether it may be `auto`, which leaves the choice to the planner.
    pub fn is_optional(&self) -> bool {
        self.default.is_none()
    }

    pub(super) const fn new(group: Group, name: &'static str, kind: Kind, placeholder: &'static str) -> Self {
        Self { name, group, kind, placeholder, description: "", default: None }
    }

    pub(super) const fn or(mut self, default: fn() -> Value) -> Self {
        self.default = Some(default);
        self
    }

    pub(super) const fn about(mut self, description: &'static str) -> Self {
        self.description = description;
        self
    }
}
