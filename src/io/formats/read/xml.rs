//! XML as a tree of bounded size and depth, and the polygons that KML and GML share.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::Draft;
use crate::formats::{MOST_NESTING, invalid, nested_too_deeply, number, quoted, within};
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Field, Point};

/// Room for an element for every vertex, and as many more.
const MOST_ELEMENTS: usize = 2 * Field::MOST_VERTICES;
const MOST_ATTRIBUTES: usize = 100;

#[derive(Default)]
pub(super) struct Element {
    /// In lower case, without its namespace.
    pub name: String,
    pub text: String,
    pub children: Vec<Element>,
    /// The `srsName` attribute.
    pub reference_system: Option<String>,
    /// Whether `srsDimension` is 3.
    has_heights: bool,
    line: usize,
}

impl Element {
    /// A nameless element around the document. Entities that the document defines are never expanded.
    pub fn parse(text: &str) -> Result<Self> {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        (config.expand_empty_elements, config.check_end_names, config.allow_dangling_amp) = (true, false, true);
        let (mut current, mut parents) = (Self::default(), Vec::new());
        let (mut elements, mut line, mut counted) = (0, 1, 0);
        loop {
            let event = reader.read_event();
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..position].iter().filter(|byte| **byte == b'\n').count();
            counted = position;
            match event {
                Ok(Event::Start(tag)) => {
                    elements += 1;
                    refuse_past_limits(parents.len(), elements)?;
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
        let mut element = Self { name: tag.local_name().into_inner().to_ascii_lowercase(), line, ..Self::default() };
        for attribute in tag.attributes().with_checks(false).take(MOST_ATTRIBUTES).flatten() {
            match attribute.key.0.to_ascii_lowercase().as_str() {
                "srsname" => element.reference_system = Some(attribute.value.into_owned()),
                "srsdimension" => element.has_heights = attribute.value.trim() == "3",
                _ => {}
            }
        }
        element
    }

    /// The outermost elements below this one that have one of these names.
    pub fn find(&self, names: &[&str]) -> Vec<&Self> {
        let is_wanted = |child: &Self| names.contains(&child.name.as_str());
        self.children.iter().flat_map(|child| if is_wanted(child) { vec![child] } else { child.find(names) }).collect()
    }

    /// The text of the child `name`, or none.
    pub fn child_text(&self, name: &str) -> &str {
        self.children.iter().find(|child| child.name == name).map_or("", |child| &child.text)
    }

    /// The outer ring of a `Polygon`, then its inner rings.
    pub fn rings(&self, draft: &mut Draft) -> Result<Vec<Vec<Point>>> {
        let outer = self.find(&["outerboundaryis", "exterior"]);
        let inner = self.find(&["innerboundaryis", "interior"]);
        if outer.len() != 1 {
            return Err(invalid(format!(
                "line {}: a polygon needs one outer boundary, not {}",
                self.line,
                outer.len()
            )));
        }
        let mut rings = Vec::new();
        for boundary in outer.into_iter().chain(inner) {
            let found = boundary.find(&["linearring"]);
            for ring in if found.is_empty() { vec![boundary] } else { found } {
                rings.push(ring.ring(self.has_heights, draft)?);
            }
        }
        Ok(rings)
    }

    /// The vertices below this element, as a ring.
    pub fn ring(&self, has_heights: bool, draft: &mut Draft) -> Result<Vec<Point>> {
        let lists = self.find(&["coordinates", "poslist", "pos"]);
        if lists.is_empty() {
            return Err(invalid(format!("line {}: a ring has no coordinates", self.line)));
        }
        let mut points = Vec::new();
        for list in lists {
            let read = match list.name.as_str() {
                "coordinates" => tuples(&list.text, &mut points, draft),
                _ => flat_list(&list.text, if has_heights || list.has_heights { 3 } else { 2 }, &mut points, draft),
            };
            read.map_err(within(format_args!("line {}, vertex {}", list.line, points.len() + 1)))?;
        }
        draft.closed_ring(points)
    }
}

/// Reads `x,y[,z] x,y[,z] ...`, with any space around the commas.
fn tuples(text: &str, points: &mut Vec<Point>, draft: &mut Draft) -> Result<()> {
    let (mut rest, mut tuple) = (text.trim(), Vec::new());
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.find(|c: char| c == ',' || c.is_whitespace()).unwrap_or(rest.len()));
        tuple.push(number(word)?);
        rest = after.trim_start();
        match rest.strip_prefix(',') {
            Some(more) if tuple.len() < 3 && !more.is_empty() => rest = more.trim_start(),
            Some(_) => {
                return Err(invalid(
                    "a vertex must be `x,y` or `x,y,z`, with decimal points, and a space before the next",
                ));
            }
            None => {
                // Google Earth gives every vertex a height of 0.
                let count = if tuple.get(2) == Some(&0.0) { 2 } else { tuple.len() };
                points.push(draft.vertex(&tuple[..count])?);
                tuple.clear();
            }
        }
    }
    Ok(())
}

/// Reads `x y x y ...`.
fn flat_list(text: &str, dimensions: usize, points: &mut Vec<Point>, draft: &mut Draft) -> Result<()> {
    let mut words = text.split_whitespace().peekable();
    while words.peek().is_some() {
        let tuple = words.by_ref().take(dimensions).map(number).collect::<Result<Vec<_>>>()?;
        points.push(draft.vertex(&tuple)?);
    }
    Ok(())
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
