//! The owner's own words for what to mow, to keep out of and to drive over.

use super::label::Label;
use super::role::Role;
use crate::AreaKind;
use crate::model::text::quoted;

/// Names and properties that give a map's areas their kinds, over whatever the file says.
///
/// An entry is a name, which is compared with a feature's name, its type and its folders or layer, or `key=value` for
/// one of its properties. `*` stands for any text, and letter case does not count. A keep-out wins over the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marks {
    /// What is mown.
    pub mow: Vec<String>,
    /// What is never touched.
    pub keep_out: Vec<String>,
    /// What is driven over with the blade off. An open line becomes a recorded way.
    pub drive: Vec<String>,
}

struct Entry {
    setting: &'static str,
    role: Role,
    text: String,
    has_matched: bool,
}

/// Applies [`Marks`] and remembers which of them were of use.
#[derive(Default)]
pub(crate) struct Marker(Vec<Entry>);

impl Marker {
    pub fn new(marks: &Marks) -> Self {
        let lists = [
            ("keep_out_names", Role::Stated(AreaKind::KeepOut), &marks.keep_out),
            ("drive_names", Role::Passage, &marks.drive),
            ("mow_names", Role::Stated(AreaKind::Mow), &marks.mow),
        ];
        let entries = lists.into_iter().flat_map(|(setting, role, texts)| {
            texts.iter().map(move |text| Entry { setting, role, text: text.trim().to_lowercase(), has_matched: false })
        });
        Self(entries.filter(|entry| !entry.text.is_empty()).collect())
    }

    /// The role that the owner gives a feature, if any.
    pub fn role(&mut self, label: &Label) -> Option<Role> {
        if self.0.is_empty() {
            return None;
        }
        let names = [&label.name, label.stated_type(), label.id].into_iter().chain(label.innermost_groups());
        let names: Vec<String> = names.filter(|name| !name.is_empty()).map(|name| name.trim().to_lowercase()).collect();
        let pairs = label.pairs();
        let mut role = None;
        for entry in self.0.iter_mut().filter(|entry| applies(&entry.text, &names, &pairs)) {
            entry.has_matched = true;
            role.get_or_insert(entry.role);
        }
        role
    }

    /// A warning for each entry that has matched nothing: a slip of the pen would leave an obstacle mown.
    pub fn unused(&self) -> impl Iterator<Item = String> {
        let unused = self.0.iter().filter(|entry| !entry.has_matched);
        unused.map(|entry| format!("nothing in the map matches {} of {}", quoted(&entry.text), entry.setting))
    }
}

fn applies(entry: &str, names: &[String], pairs: &[(String, String)]) -> bool {
    let is_property = |(key, value): (&str, &str)| {
        pairs.iter().any(|pair| pair.0 == key.trim() && !pair.1.is_empty() && matches(value.trim(), &pair.1))
    };
    names.iter().any(|name| matches(entry, name)) || entry.split_once('=').is_some_and(is_property)
}

/// Whether `text` is `pattern`, in which `*` stands for any text.
fn matches(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    between.and_then(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1))).is_some()
}
