//! Well-known text: any number of geometries, of which the polygons are mown.

use crate::Point;
use crate::io::files::{MOST_NESTING, invalid, nested_too_deeply, number, within};
use crate::io::formats::draft::{Draft, Feature, Shape};
use crate::io::formats::marks::Role;
use crate::model::error::{Error, Result};
use crate::model::text::quoted;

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
                self.draft.state_system(system, false)?;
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
            "POINT" | "LINESTRING" | "MULTILINESTRING" => Self::points_or_lines,
            "MULTIPOINT" => |parser, _| parser.multipoint(),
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
        self.add(Shape::Polygon(rings))
    }

    /// Points and lines, in brackets of any depth.
    fn points_or_lines(&mut self, depth: usize) -> Result<()> {
        if depth > MOST_NESTING {
            return Err(nested_too_deeply());
        }
        let mut points = Vec::new();
        self.list(|parser| {
            if parser.peek() == "(" {
                return parser.points_or_lines(depth + 1);
            }
            points.push(parser.vertex()?);
            Ok(())
        })?;
        self.add(if let [point] = points[..] { Shape::Point(point) } else { Shape::Line(points) })
    }

    fn multipoint(&mut self) -> Result<()> {
        let point = |parser: &mut Self| match parser.peek() {
            "(" => parser.points_or_lines(0),
            _ => parser.vertex().and_then(|point| parser.add(Shape::Point(point))),
        };
        self.list(point).map(drop)
    }

    fn add(&mut self, shape: Shape) -> Result<()> {
        self.draft.count_feature()?;
        let place = format!("geometry {}", self.draft.features.len() + 1);
        self.draft.add(Feature::new(Role::Unknown, "", place).with(shape));
        Ok(())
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
