//! JSON and YAML as a tree of bounded size and depth, whose keys match in any letter case.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::errors::{MOST_NESTING, invalid, nested_too_deeply};
use crate::model::error::{Error, ErrorKind, Result};

/// Room for the most vertices that a field may have, each as a list of three numbers.
const MOST_JSON_VALUES: usize = 5 * crate::Field::MOST_VERTICES;
/// YAML's aliases let a small file stand for a vast tree.
const MOST_YAML_VALUES: usize = 100_000;
/// Text counts as one more value for every so many bytes.
const BYTES_A_VALUE: usize = 32;

#[derive(Debug, PartialEq)]
pub(crate) enum Tree {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

impl Tree {
    pub fn from_json(text: &str) -> Result<Self> {
        let limits = Limits::new(MOST_JSON_VALUES);
        let mut reader = serde_json::Deserializer::from_str(text);
        let tree = limits.builder().deserialize(&mut reader).and_then(|tree| reader.end().map(|()| tree));
        tree.map_err(|error| limits.explain(json_error(text, &error)))
    }

    pub fn from_yaml(text: &str) -> Result<Self> {
        refuse_deep_brackets(text)?;
        let limits = Limits::new(MOST_YAML_VALUES);
        let tree = limits.builder().deserialize(serde_yaml::Deserializer::from_str(text));
        let has_tabs = || text.lines().any(|line| line.trim_start_matches(' ').starts_with('\t'));
        tree.map_err(|error| {
            let advice = if has_tabs() { "; indent with spaces, not tabs" } else { "" };
            limits.explain(invalid(format!("this is not valid YAML: {error}{advice}")))
        })
    }

    fn entry(&self, name: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, tree)| tree)
    }

    /// The entry with this name, or null.
    pub fn get(&self, name: &str) -> &Self {
        self.entry(name).unwrap_or(&Self::Null)
    }

    pub fn has(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// A number, also one in quotes.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(*number as f64),
            Self::Float(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
            _ => None,
        }
    }

    /// Text without the space around it. Empty for anything else.
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text.trim() } else { "" }
    }

    /// Text, a number or a truth value as text. Empty for anything else.
    pub fn word(&self) -> String {
        match self {
            Self::Bool(flag) => flag.to_string(),
            Self::Integer(number) => number.to_string(),
            Self::Float(number) => number.to_string(),
            _ => self.text().into(),
        }
    }

    /// A truth value, also as tables and XML spell it.
    pub fn flag(&self) -> Option<bool> {
        let word = self.word();
        let is_one_of = |words: [&str; 5]| words.iter().any(|known| known.eq_ignore_ascii_case(&word));
        let (is_true, is_false) =
            (is_one_of(["true", "1", "yes", "y", "t"]), is_one_of(["false", "0", "no", "n", "f"]));
        (is_true || is_false).then_some(is_true)
    }

    /// The entries of a map. Anything else has none.
    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Map(entries) = self { entries } else { &[] }
    }

    /// The items of a list, of which null has none. `what` names the list in the error.
    pub fn items(&self, what: &str) -> Result<&[Self]> {
        match self {
            Self::List(items) => Ok(items),
            Self::Null => Ok(&[]),
            _ => Err(invalid(format!("{what} must be a list"))),
        }
    }
}

/// Names the cause of a JSON error where the parser only says what it expected.
pub(crate) fn json_error(text: &str, error: &serde_json::Error) -> Error {
    if error.is_eof() {
        return invalid(format!("the file is truncated: its JSON breaks off at line {}", error.line()));
    }
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let here = |word: &str| rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    if here("nan") || here("an") || here("inf") {
        return invalid(format!("line {}, column {}: a number is NaN or infinite", error.line(), error.column()));
    }
    invalid(if error.is_data() { error.to_string() } else { format!("this is not valid JSON: {error}") })
}

/// The YAML scanner takes quadratic time over nested brackets, before any value reaches the [`Builder`].
fn refuse_deep_brackets(text: &str) -> Result<()> {
    // Brackets in quotes and comments would mislead a count of depth, so all opening ones are counted.
    let most = MOST_YAML_VALUES / 20;
    if text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count() > most {
        return Err(Error::new(ErrorKind::TooLarge, format!("lists are nested too deeply, or are more than {most}")));
    }
    Ok(())
}

struct Limits {
    most_values: usize,
    values: Cell<usize>,
    too_deep: Cell<bool>,
}

impl Limits {
    fn new(most_values: usize) -> Self {
        Self { most_values, values: Cell::new(0), too_deep: Cell::new(false) }
    }

    fn builder(&self) -> Builder<'_> {
        Builder { limits: self, depth: 0 }
    }

    fn spend<E: de::Error>(&self, values: usize) -> std::result::Result<(), E> {
        self.values.set(self.values.get() + values);
        if self.values.get() > self.most_values { Err(E::custom("too many values")) } else { Ok(()) }
    }

    /// The limit that stopped the parser, or else its own `error`.
    fn explain(&self, error: Error) -> Error {
        if self.too_deep.get() {
            nested_too_deeply()
        } else if self.values.get() > self.most_values {
            let message = format!("the file holds more than {} values, which is the limit", self.most_values);
            Error::new(ErrorKind::TooLarge, message)
        } else {
            error
        }
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    limits: &'a Limits,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Tree;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Tree, D::Error> {
        if self.depth > MOST_NESTING {
            self.limits.too_deep.set(true);
            return Err(de::Error::custom("nested too deeply"));
        }
        self.limits.spend(1)?;
        deserializer.deserialize_any(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, text, a list or a map")
    }

    fn visit_unit<E>(self) -> std::result::Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_none<E>(self) -> std::result::Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> std::result::Result<Tree, E> {
        Ok(Tree::Bool(flag))
    }

    fn visit_i64<E>(self, number: i64) -> std::result::Result<Tree, E> {
        Ok(Tree::Integer(number))
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Tree, E> {
        Ok(number.try_into().map_or(Tree::Float(number as f64), Tree::Integer))
    }

    fn visit_f64<E>(self, number: f64) -> std::result::Result<Tree, E> {
        Ok(Tree::Float(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Tree, E> {
        self.limits.spend(text.len() / BYTES_A_VALUE)?;
        Ok(Tree::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Tree, A::Error> {
        // Most lists and maps are one vertex.
        let mut items = Vec::with_capacity(2);
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Tree::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Tree, A::Error> {
        let mut entries = Vec::with_capacity(2);
        while let Some(key) = map.next_key::<String>()? {
            self.limits.spend(key.len() / BYTES_A_VALUE)?;
            entries.push((key, map.next_value_seed(self)?));
        }
        Ok(Tree::Map(entries))
    }
}
