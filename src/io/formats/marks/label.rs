//! All that a file says about a feature besides its geometry, and the role that follows from it.

use super::role::{DockForm, Role};
use super::words::{self, INACTIVE, letters};
use crate::AreaKind::{Drive, KeepOut, Mow};
use crate::io::files::tree::Tree;

/// The keys under which mowers' programs give an area's kind.
const TYPE_KEYS: [&str; 3] = ["feature_type", "type_name", "type"];
/// The keys that people choose for it in a GIS, as their letters.
const CLASS_KEYS: [&str; 14] = [
    "kind", "class", "fclass", "category", "role", "zone", "zonetype", "areatype", "layer", "use", "usage", "typ",
    "art", "status",
];
const NAME_KEYS: [&str; 6] = ["name", "title", "label", "bezeichnung", "naam", "nom"];
/// Values of `type` that only repeat what the geometry is.
const SHAPE_WORDS: [&str; 7] = ["feature", "polygon", "multipolygon", "linestring", "way", "node", "relation"];
/// Further properties of one feature are not looked at.
const MOST_PROPERTIES: usize = 300;
/// Only this many of the folders around a feature count, from the innermost on.
const MOST_GROUPS: usize = 6;

pub(crate) struct Label<'a> {
    pub name: String,
    /// The folders or the layer that hold it, the outermost first.
    pub groups: &'a [&'a str],
    pub id: &'a str,
    pub properties: &'a Tree,
}

impl<'a> Label<'a> {
    /// The label of a feature whose name is among its `properties`.
    pub fn of(properties: &'a Tree, groups: &'a [&'a str]) -> Self {
        let names =
            [properties, properties.get("tags")].into_iter().flat_map(|tree| NAME_KEYS.map(|key| tree.get(key)));
        let name = names.map(Tree::word).find(|name| !name.is_empty()).unwrap_or_default();
        Self { name, groups, id: "", properties }
    }

    /// The kind that a mower's program would read. Empty if there is none.
    pub fn stated_type(&self) -> &'a str {
        let types = TYPE_KEYS.iter().map(|key| self.properties.get(key).text());
        types.into_iter().find(|text| !text.is_empty() && !SHAPE_WORDS.contains(&letters(text).as_str())).unwrap_or("")
    }

    pub fn innermost_groups(&self) -> impl Iterator<Item = &'a str> {
        self.groups.iter().rev().take(MOST_GROUPS).copied()
    }

    /// Each property's key and value in lower case, with OpenStreetMap's tags wherever an export has put them.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let own = [self.properties, self.properties.get("tags")].into_iter().flat_map(Tree::entries);
        let own = own.map(|(key, value)| (key.as_str(), value.word()));
        // QGIS packs the tags that have no column as `"key"=>"value",...`.
        let packed = self.properties.get("other_tags").text().split("\",\"").filter_map(|tag| tag.split_once("\"=>\""));
        let packed = packed.map(|(key, value)| (key.trim_matches('"'), value.trim_matches('"').to_owned()));
        let plain = |text: &str| text.trim().chars().take(200).flat_map(char::to_lowercase).collect();
        own.chain(packed).take(MOST_PROPERTIES).map(|(key, value)| (plain(key), plain(&value))).collect()
    }

    pub fn is_inactive(&self) -> bool {
        ["active", "enabled"].iter().any(|key| self.properties.get(key).flag() == Some(false))
    }

    /// A program's own type decides. Otherwise any sign of an obstacle outweighs every sign of a lawn.
    pub fn role(&self) -> Role {
        if self.is_inactive() {
            return Role::Skipped(INACTIVE);
        }
        let by_type = if self.properties.has("type_name") {
            words::of_mammotion(self.stated_type(), &self.name)
        } else {
            words::of_type(self.stated_type())
        };
        if !matches!(by_type, Role::Unknown | Role::Lawn | Role::Guessed(_)) {
            return by_type;
        }
        let by_name = words::of_name(&self.name);
        let pairs = self.pairs();
        let by_properties = pairs.iter().map(|(key, value)| of_property(key, value));
        let by_groups = self.innermost_groups().map(words::of_group);
        let by_groups = by_groups.filter(|role| by_name != Role::Lawn || *role == Role::Stated(KeepOut));
        let signs = [by_type, of_id(self.id), by_name].into_iter().chain(by_properties).chain(by_groups);
        signs.min_by_key(|role| rank(*role)).unwrap_or(Role::Unknown)
    }
}

/// Of several roles the one with the lowest rank holds.
fn rank(role: Role) -> u8 {
    match role {
        Role::Dock(DockForm::Named) => 6,
        Role::Dock(_) | Role::Way => 0,
        Role::Stated(KeepOut) => 1,
        Role::Guessed(KeepOut) => 2,
        Role::Wall => 3,
        Role::Stated(Drive) | Role::Passage => 4,
        Role::Stated(_) => 5,
        Role::Guessed(_) => 7,
        Role::Lawn => 8,
        Role::Fence => 9,
        Role::Surroundings => 10,
        Role::Skipped(_) | Role::Result | Role::Unknown => 11,
    }
}

fn of_property(key: &str, value: &str) -> Role {
    let (flag, word) = (Tree::Text(value.into()).flag(), letters(key));
    let role = match flag {
        None if CLASS_KEYS.contains(&word.as_str()) => words::of_type(value),
        None if word == "description" || word == "desc" => Some(words::of_name(value))
            .filter(|role| *role == Role::Stated(KeepOut))
            .map_or(Role::Unknown, |_| Role::Guessed(KeepOut)),
        Some(is_mown) if matches!(word.as_str(), "mow" | "mowing" | "mown" | "mowable") => {
            Role::Stated(if is_mown { Mow } else { KeepOut })
        }
        Some(true) if is_keep_out_flag(&word) => Role::Stated(KeepOut),
        _ => words::of_tag(key, value),
    };
    if matches!(role, Role::Skipped(_) | Role::Result) { Role::Unknown } else { role }
}

/// `obstacle` and `is_no_go` are flags, but `obstacles` may be a count.
fn is_keep_out_flag(key: &str) -> bool {
    !key.ends_with('s') && words::of_name(key.strip_prefix("is").unwrap_or(key)) == Role::Stated(KeepOut)
}

/// openmower-gui gives the kinds only in the features' ids, such as `area-0-obstacle-1`.
pub(crate) fn of_id(id: &str) -> Role {
    match letters(id).as_str() {
        "areaarea" => Role::Stated(Mow),
        "navigationarea" => Role::Stated(Drive),
        "areaobstacle" | "navigationobstacle" | "obstacle" | "exclusion" | "keepout" | "nogo" => Role::Stated(KeepOut),
        "dock" => Role::Dock(DockForm::Base),
        _ => Role::Unknown,
    }
}
