//! The paper's `.poly`: a ring a line, as `n x1 y1 ... xn yn`. The first ring is the outline.

use crate::io::files::{invalid, number, within};
use crate::io::formats::draft::{Draft, Feature, Shape};
use crate::io::formats::marks::Role;
use crate::io::formats::source::Units;
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{AreaKind, Field, Point};

pub(super) fn recognises(first_line: &str) -> bool {
    first_line.split_whitespace().next().is_some_and(|count| count.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<()> {
    let mut rings = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split('#').next().unwrap_or_default().split_whitespace();
        if let Some(count) = words.next() {
            rings.push(ring(count, words, draft).map_err(within(format_args!("line {}", index + 1)))?);
        }
    }
    draft.units = Some(Units::Metres);
    draft.add(Feature::new(Role::Stated(AreaKind::Mow), "", "the polygon").with(Shape::Polygon(rings)));
    Ok(())
}

fn ring<'a>(count: &str, mut words: impl Iterator<Item = &'a str>, draft: &mut Draft) -> Result<Vec<Point>> {
    let count = count.parse().map_err(|_| invalid(format!("{} is not a number of vertices", quoted(count))))?;
    Field::refuse_past_limits(0, count)?;
    let mut points = Vec::new();
    while points.len() < count {
        let (Some(x), Some(y)) = (words.next(), words.next()) else {
            return Err(invalid(format!("the ring is truncated: it has {} of its {count} vertices", points.len())));
        };
        points.push(draft.vertex(&[fraction(x)?, fraction(y)?])?);
    }
    if words.next().is_some() {
        return Err(invalid(format!("the ring has more than the {count} vertices that it states")));
    }
    draft.ring(points)
}

/// A number, or one written as `a/b`.
fn fraction(word: &str) -> Result<f64> {
    let Some((above, below)) = word.split_once('/') else { return number(word) };
    let value = number(above)? / number(below)?;
    if value.is_finite() { Ok(value) } else { Err(invalid(format!("{} is not a finite number", quoted(word)))) }
}
