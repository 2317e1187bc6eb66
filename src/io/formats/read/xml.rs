//! XML as a tree of bounded size and depth.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::Field;
use crate::io::files::tree::Tree;
use crate::io::files::{MOST_NESTING, invalid, nested_too_deeply};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;

/// Room for an element for every vertex, and as many more.
const MOST_ELEMENTS: usize = 2 * Field::MOST_VERTICES;
const MOST_ATTRIBUTES: usize = 100;
/// The attributes that some reader needs. No others are kept.
const KEPT_ATTRIBUTES: [&str; 8] = ["srsname", "srsdimension", "cs", "ts", "decimal", "lat", "lon", "name"];

#[derive(Default)]
pub(super) struct Element {
    /// In lower case, without its namespace.
    pub name: String,
    pub text: String,
    pub children: Vec<Element>,
    attributes: Box<[(&'static str, Box<str>)]>,
    pub line: usize,
}

impl Element {
    /// A nameless element around the document. Entities that the document defines are never expanded.
    /// `elements` counts on from the documents that were read before it.
    pub fn parse(text: &str, elements: &mut usize) -> Result<Self> {
        let opens = |tag: &&str| !tag.starts_with(['/', '!', '?']);
        refuse_past_limits(0, text.split('<').skip(1).filter(opens).take(MOST_ELEMENTS + 1).count())?;
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        (config.expand_empty_elements, config.check_end_names, config.allow_dangling_amp) = (true, false, true);
        let (mut current, mut parents) = (Self::default(), Vec::new());
        let (mut line, mut counted) = (1, 0);
        loop {
            let event = reader.read_event();
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..position].iter().filter(|byte| **byte == b'\n').count();
            counted = position;
            match event {
                Ok(Event::Start(tag)) => {
                    *elements += 1;
                    refuse_past_limits(parents.len(), *elements)?;
                    parents.push(std::mem::replace(&mut current, Self::opened_by(&tag, line)));
                }
                Ok(Event::End(tag)) => {
                    let name = tag.local_name().into_inner();
                    let Some(parent) = parents.pop().filter(|_| name.eq_ignore_ascii_case(&current.name)) else {
                        let (name, open) = (quoted(name), quoted(&current.name));
                        return Err(invalid(format!("line {line}: {name} is closed while {open} is open")));
                    };
                    let child = std::mem::replace(&mut current, parent);
                    current.children.push(child);
                }
                Ok(Event::Text(part)) => current.text += &part,
                Ok(Event::CData(part)) => current.text += &part,
                Ok(Event::GeneralRef(reference)) => current.text += &resolve(&reference),
                Ok(Event::Eof) if parents.is_empty() => return Ok(current),
                Ok(Event::Eof) => return Err(truncated(line)),
                Err(_) if position == text.len() => return Err(truncated(line)),
                Err(error) => {
                    return Err(invalid(format!("line {line}: this is not valid XML: {}", quoted(&error.to_string()))));
                }
                Ok(_) => {}
            }
        }
    }

    fn opened_by(tag: &BytesStart, line: usize) -> Self {
        let mut attributes: Vec<(&str, Box<str>)> = Vec::new();
        for attribute in tag.attributes().with_checks(false).take(MOST_ATTRIBUTES).flatten() {
            let key = KEPT_ATTRIBUTES.into_iter().find(|key| key.eq_ignore_ascii_case(attribute.key.0));
            if let Some(key) = key.filter(|key| attributes.iter().all(|(seen, _)| seen != key)) {
                attributes.push((key, attribute.value.into()));
            }
        }
        let name = tag.local_name().into_inner().to_ascii_lowercase();
        Self { name, line, attributes: attributes.into(), ..Self::default() }
    }

    /// One of [`KEPT_ATTRIBUTES`].
    pub fn attribute(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| *own == key).map(|(_, value)| &**value)
    }

    /// The texts of the children that hold nothing else, by their names.
    pub fn properties(&self) -> Vec<(String, Tree)> {
        let leaves = self.children.iter().filter(|child| child.children.is_empty());
        leaves.map(|leaf| (leaf.name.clone(), Tree::Text(leaf.text.clone()))).collect()
    }

    /// What messages call a feature that has no name.
    pub fn place(&self) -> String {
        format!("the shape at line {}", self.line)
    }

    /// The outermost elements below this one that have one of these names.
    pub fn find(&self, names: &[&str]) -> Vec<&Self> {
        let is_wanted = |child: &Self| names.contains(&child.name.as_str());
        self.children.iter().flat_map(|child| if is_wanted(child) { vec![child] } else { child.find(names) }).collect()
    }

    /// The text of the child `name`, or none.
    pub fn child_text(&self, name: &str) -> &str {
        self.children.iter().find(|child| child.name == name).map_or("", |child| child.text.trim())
    }
}

fn resolve(reference: &BytesRef) -> String {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => character.into(),
        _ => resolve_predefined_entity(reference).map_or_else(|| format!("&{};", &**reference), String::from),
    }
}

fn refuse_past_limits(depth: usize, elements: usize) -> Result<()> {
    if depth >= MOST_NESTING {
        return Err(nested_too_deeply());
    }
    if elements > MOST_ELEMENTS {
        let message = format!("the file has more than {MOST_ELEMENTS} elements, which is the limit");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}

fn truncated(line: usize) -> Error {
    invalid(format!("the file is truncated: its XML breaks off at line {line}"))
}
