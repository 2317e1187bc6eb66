//! Mission Planner's `.poly`: a latitude and a longitude on each line, and the first vertex again on the last.

use crate::io::files::{invalid, number, within};
use crate::io::formats::draft::{Draft, Feature, Shape};
use crate::io::formats::marks::Role;
use crate::io::formats::source::Units;
use crate::model::error::Result;
use crate::{AreaKind, Field, Point};

/// A line of the paper's `.poly` has seven numbers or more.
pub(super) fn recognises(first_line: &str) -> bool {
    pair(first_line).is_ok()
}

pub(super) fn read(text: &str, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Degrees);
    if !text.trim_start().get(..9).is_some_and(|start| start.eq_ignore_ascii_case("#saved by")) {
        draft.notes.warn("took each line for a latitude and then a longitude, as Mission Planner writes them");
    }
    let rows = text.lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    Field::refuse_past_limits(0, rows.clone().take(Field::MOST_VERTICES + 1).count())?;
    let ends_in_mid_line = !text.trim_end_matches([' ', '\t']).ends_with('\n');
    let last_line = text.bytes().filter(|byte| *byte == b'\n').count() + 1;
    let truncated = || invalid("the file is truncated: the polygon does not end with its first vertex");
    let mut points: Vec<Point> = Vec::new();
    for (index, line) in rows {
        match pair(line) {
            Ok([latitude, longitude]) => points.push(draft.vertex(&[longitude, latitude])?),
            Err(_) if ends_in_mid_line && index + 1 == last_line => return Err(truncated()),
            Err(error) => return Err(within(format_args!("line {}", index + 1))(error)),
        }
    }
    let is_closed = points.first() == points.last();
    if points.len() < 3 || !is_closed && (ends_in_mid_line || text.trim_start().starts_with('#')) {
        return Err(truncated());
    }
    let outline = draft.closed_ring(points)?;
    draft.add(Feature::new(Role::Stated(AreaKind::Mow), "", "the polygon").with(Shape::Polygon(vec![outline])));
    Ok(())
}

/// Older versions write the decimal comma of their computer's language.
fn pair(line: &str) -> Result<[f64; 2]> {
    let mut words = line.split_whitespace().map(|word| number(&word.trim_end_matches(',').replacen(',', ".", 1)));
    match (words.next(), words.next(), words.next()) {
        (Some(latitude), Some(longitude), None) => Ok([latitude?, longitude?]),
        _ => Err(invalid("expected a latitude and a longitude")),
    }
}
