//! Well-known text: any number of geometries, of which the polygons are mown.

use super::Draft;
use crate::formats::{MOST_NESTING, invalid, nested_too_deeply, number, quoted, within};
use crate::model::error::{Error, Result};
use crate::{AreaKind, Point};

const FIRST_WORDS: [&str; 6] = ["POLYGON", "MULTI", "GEOMETRYCOLLECTION", "LINESTRING", "POINT", "SRID="];

pub(super) fn recognises(first_line: &str) -> bool {
    FIRST_WORDS.iter().any(|word| begins_with(first_line.trim_start_matches('"'), word))
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<()> {
    let mut parser = Parser { rest: text, draft };
    parser.geometries().map_err(|error| {
        let before = &text[..text.len() - parser.rest.len()];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        within(format_args!("line {}, column {column}", before.matches('\n').count() + 1))(error)
    })
}

fn begins_with(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

struct Parser<'a> {
    rest: &'a str,
    draft: &'a mut Draft,
}

impl<'a> Parser<'a> {
    /// The next word or punctuation mark. It is empty at the end. A spreadsheet's quotes count as space.
    fn peek(&mut self) -> &'a str {
        let is_space = |c: char| c.is_whitespace() || c == '"';
        self.rest = self.rest.trim_start_matches(is_space);
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').unwrap_or_default().1.trim_start_matches(is_space);
        }
        let end = self.rest.find(|c| is_space(c) || matches!(c, '(' | ')' | ',' | ';'));
        &self.rest[..end.map_or(self.rest.len(), |end| end.max(1))]
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        token
    }

    /// Passes `token` if it comes next.
    fn take(&mut self, token: &str) -> bool {
        self.peek().eq_ignore_ascii_case(token) && !self.next().is_empty()
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        match self.next() {
            "" => invalid(format!("the file is truncated: {wanted} should follow")),
            token => invalid(format!("expected {wanted}, but found {}", quoted(token))),
        }
    }

    /// `EMPTY`, or items between brackets.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        if self.take("EMPTY") {
            return Ok(items);
        }
        if !self.take("(") {
            return Err(self.unexpected("`(`"));
        }
        while !self.take(")") {
            if !items.is_empty() && !self.take(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn geometries(&mut self) -> Result<()> {
        while !self.peek().is_empty() {
            if begins_with(self.peek(), "SRID=") {
                let system = self.next();
                self.draft.reference_system(system)?;
            } else if !self.take(";") && !self.take(",") {
                self.geometry(0)?;
            }
        }
        Ok(())
    }

    fn geometry(&mut self, depth: usize) -> Result<()> {
        if depth > MOST_NESTING {
            return Err(nested_too_deeply());
        }
        let word = self.peek().to_ascii_uppercase();
        let body: fn(&mut Self, usize) -> Result<()> = match word.trim_end_matches(['Z', 'M']) {
            "POLYGON" => |parser, _| parser.polygon(),
            "MULTIPOLYGON" => |parser, _| parser.list(Self::polygon).map(drop),
            "GEOMETRYCOLLECTION" => |parser, depth| parser.list(|parser| parser.geometry(depth + 1)).map(drop),
            "POINT" | "LINESTRING" | "MULTIPOINT" | "MULTILINESTRING" => Self::pass_over,
            _ => return Err(self.unexpected("POLYGON, MULTIPOLYGON or GEOMETRYCOLLECTION")),
        };
        self.next();
        let _has_more_dimensions = self.take("Z") || self.take("M") || self.take("ZM");
        body(self, depth)
    }

    fn polygon(&mut self) -> Result<()> {
        let rings = self.list(|parser| {
            let points = parser.list(Self::vertex)?;
            parser.draft.closed_ring(points)
        })?;
        if rings.is_empty() {
            // So that no file is an endless list of nothing.
            self.draft.ring(Vec::new())?;
        }
        self.draft.area(AreaKind::Mow, "", rings);
        Ok(())
    }

    fn pass_over(&mut self, depth: usize) -> Result<()> {
        if depth > MOST_NESTING {
            return Err(nested_too_deeply());
        }
        self.draft.warn("passed over points and lines: only polygons are areas");
        let part = |parser: &mut Self| {
            if parser.peek() == "(" { parser.pass_over(depth + 1) } else { parser.vertex().map(drop) }
        };
        self.list(part).map(drop)
    }

    fn vertex(&mut self) -> Result<Point> {
        let (mut coordinates, mut count) = ([0.0; 4], 0);
        while count < coordinates.len() && !matches!(self.peek(), "" | "," | "(" | ")") {
            let word = self.next();
            if self.peek().is_empty() {
                break;
            }
            coordinates[count] = number(word)?;
            count += 1;
        }
        if count == 0 || self.peek().is_empty() {
            return Err(self.unexpected("a coordinate"));
        }
        self.draft.vertex(&coordinates[..count])
    }
}
