//! The YAML file: flat, or a ROS 2 parameter file.

use std::path::Path;

use super::{Config, Key, Value};
use crate::io::files::tree::Tree;
use crate::io::files::{decode, read_with};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

const MOST_BYTES: u64 = 1 << 20;
const NODE_NAME: &str = "lmp_planner";
/// Parameters that every rclcpp node has.
const ROS_OWN: [&str; 2] = ["qos_overrides", "start_type_description_service"];
/// The parameters of `follower_node` and `nav2_driver`, which may share a section with the planner.
const OTHER_NODES: [&str; 13] = [
    "controller_timeout",
    "enable_stamped_cmd_vel",
    "goal_extension",
    "max_deviation",
    "max_replans",
    "odometry_timeout",
    "planner_timeout",
    "progress_directory",
    "progress_timeout",
    "retreat_distance",
    "sharpest_bend",
    "start_tolerance",
    "transform_timeout",
];

/// The parameters that a file gives to the nodes whose full name matches `node`.
struct Section<'a> {
    node: String,
    entries: &'a [(String, Tree)],
}

impl Section<'_> {
    fn last_name(&self) -> &str {
        self.node.rsplit('/').next().unwrap_or_default().trim()
    }

    fn is_ours(&self) -> bool {
        self.last_name().eq_ignore_ascii_case(NODE_NAME)
    }

    fn is_shared(&self) -> bool {
        matches!(self.last_name(), "" | "*" | "**")
    }
}

impl Key {
    /// Whether a parameter of this name is another node's, and not a mistake. Where the section `is_shared` with other
    /// nodes, so is every name that is nothing like a key.
    pub fn is_foreign(name: &str, is_shared: bool) -> bool {
        let first_word = name.split('.').next().unwrap_or_default().to_lowercase();
        ROS_OWN.iter().chain(&OTHER_NODES).any(|known| *known == first_word)
            || (is_shared && Self::resembling(name).is_none())
    }
}

impl Config {
    /// Reads a YAML file, as [`Config::from_yaml`] does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read_with(path.as_ref(), MOST_BYTES, |bytes| Self::from_yaml(&decode(bytes, MOST_BYTES)?.text))
    }

    /// Reads `key: value` lines, or a ROS 2 parameter file. Of that it takes the sections for `lmp_planner`, in any
    /// namespace, and for `/**`.
    pub fn from_yaml(text: &str) -> Result<Self> {
        let tree = Tree::from_yaml(text)?;
        let entries = match &tree {
            Tree::Map(entries) => entries.as_slice(),
            Tree::Null => &[],
            _ => return Err(invalid("expected lines of `key: value`, with a space after the colon".into())),
        };
        let mut config = Self::default();
        if has_sections(&tree) {
            config.take_sections(&sections("", entries)?)?;
        } else {
            config.take(entries, false)?;
        }
        Ok(config)
    }

    fn take_sections(&mut self, sections: &[Section]) -> Result<()> {
        let names = |keep: &dyn Fn(&Section) -> bool| {
            sections.iter().filter(|section| keep(section)).map(|section| quoted(&section.node)).collect::<Vec<_>>()
        };
        let ours = names(&|section| section.is_ours() && !section.node.contains('*'));
        if ours.len() > 1 {
            return Err(invalid(format!("there are sections for several planners, {}; keep one", ours.join(" and "))));
        }
        let others = names(&|section| !section.is_ours() && !section.is_shared());
        match sections {
            // The node may have been given another name.
            [only] => self.take(only.entries, false),
            _ if others.len() == sections.len() => {
                Err(invalid(format!("there is no section for `{NODE_NAME}` or `/**`, only for {}", others.join(", "))))
            }
            _ => sections
                .iter()
                .filter(|section| section.is_ours() || section.is_shared())
                .try_for_each(|section| self.take(section.entries, section.is_shared() && !others.is_empty())),
        }
    }

    /// `shared` says that other nodes read the same `entries`.
    fn take(&mut self, entries: &[(String, Tree)], shared: bool) -> Result<()> {
        let mut seen = Vec::new();
        for (name, tree) in entries {
            if name.eq_ignore_ascii_case("use_sim_time") || Key::is_foreign(name, shared) {
                continue;
            }
            let key = Key::named(name)?;
            if seen.contains(&key.name) {
                return Err(invalid(format!("{} is given twice; remove one", key.name)));
            }
            seen.push(key.name);
            self.set(key.name, value_of(tree))?;
        }
        Ok(())
    }
}

fn is_parameters(name: &str) -> bool {
    name.eq_ignore_ascii_case("ros__parameters")
}

fn has_sections(tree: &Tree) -> bool {
    matches!(tree, Tree::Map(entries) if entries.iter().any(|(name, inner)| is_parameters(name) || has_sections(inner)))
}

fn sections<'a>(node: &str, entries: &'a [(String, Tree)]) -> Result<Vec<Section<'a>>> {
    let mut found = Vec::new();
    for (name, tree) in entries {
        match tree {
            Tree::Map(entries) if is_parameters(name) => found.push(Section { node: node.into(), entries }),
            Tree::Null if is_parameters(name) => found.push(Section { node: node.into(), entries: &[] }),
            Tree::Map(inner) => found.extend(sections(&format!("{node}/{}", name.trim_matches('/')), inner)?),
            _ => return Err(invalid(format!("{} stands outside `ros__parameters`; indent it", quoted(name)))),
        }
    }
    Ok(found)
}

/// Whatever is not a plain value goes on as text, which [`Config::set`] reads or refuses.
fn value_of(tree: &Tree) -> Value {
    match tree {
        Tree::Bool(flag) => Value::Bool(*flag),
        Tree::Integer(number) => Value::Integer(*number),
        Tree::Float(number) => Value::Float(*number),
        Tree::Text(text) => Value::Text(text.clone()),
        Tree::Null => "".into(),
        Tree::Map(_) => "{...}".into(),
        Tree::List(items) => items.iter().map(Tree::number).collect::<Option<_>>().map_or_else(
            || {
                Value::Text(format!(
                    "[{}]",
                    items.iter().map(|item| value_of(item).to_string()).collect::<Vec<_>>().join(", ")
                ))
            },
            Value::List,
        ),
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidSetting, message)
}
