//! Fences as text: `QGC WPL` items, and the older list of points.

use super::zone::{MOST_ZONES, Zone, invalid, too_many_zones};
use crate::Error;
use crate::io::mission::commands;

/// What a fence needs of an item.
struct Item {
    line: usize,
    command: u16,
    /// A polygon's number of corners, or a circle's radius.
    size: f64,
    place: [f64; 2],
}

/// The lines that say something, each after its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn numbers(line: &str) -> Option<Vec<f64>> {
    line.split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().ok())
        .collect()
}

fn at_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.kind(), format!("line {line}: {error}"))
}

pub(super) fn is_items(text: &str) -> bool {
    let start = lines(text).next().and_then(|(_, line)| line.get(..7));
    start.is_some_and(|start| start.eq_ignore_ascii_case("QGC WPL"))
}

/// The corners of a list of `latitude longitude` lines that holds a return point, and then a closed ring.
pub(super) fn older_fence(text: &str) -> Option<Vec<[f64; 2]>> {
    let pair = |(_, line): (usize, &str)| numbers(line.get(..100).unwrap_or(line))?.try_into().ok();
    let points: Vec<[f64; 2]> = lines(text).map(pair).collect::<Option<_>>()?;
    match points.as_slice() {
        [home, ring @ .., last] if ring.len() >= 3 && ring[0] == *last && home != last => Some(ring.to_vec()),
        _ => None,
    }
}

pub(super) fn zones(text: &str, warnings: &mut Vec<String>) -> Result<Vec<Zone>, Error> {
    let items = lines(text).skip(1).map(|(line, words)| item(line, words).map_err(at_line(line)));
    let items = items.collect::<Result<Vec<_>, _>>()?;
    let (mut zones, mut rest, mut others) = (Vec::new(), items.as_slice(), 0);
    while let Some(first) = rest.first() {
        let is_inclusion = matches!(first.command, commands::INCLUSION_VERTEX | commands::INCLUSION_CIRCLE);
        let mut taken = 1;
        match first.command {
            commands::INCLUSION_VERTEX | commands::EXCLUSION_VERTEX => {
                let corners = corners(rest).map_err(at_line(first.line))?;
                taken = corners.len();
                zones.push(Zone::polygon(is_inclusion, &corners).map_err(at_line(first.line))?);
            }
            commands::INCLUSION_CIRCLE | commands::EXCLUSION_CIRCLE => {
                zones.push(Zone::circle(is_inclusion, first.place, first.size).map_err(at_line(first.line))?);
            }
            commands::FENCE_RETURN_POINT => warnings.push("passed over the fence's return point".into()),
            // Mission Planner puts the home position first in every file.
            commands::WAYPOINT if rest.len() == items.len() => {}
            _ => others += 1,
        }
        if zones.len() > MOST_ZONES {
            return Err(too_many_zones());
        }
        rest = &rest[taken..];
    }
    warnings.dedup();
    if others > 0 {
        warnings.push(format!("passed over {others} items that are no part of a fence"));
    }
    Ok(zones)
}

fn item(line: usize, words: &str) -> Result<Item, Error> {
    match numbers(words).as_deref() {
        Some(&[_, _, _, command, size, _, _, _, latitude, longitude, _, _]) if f64::from(command as u16) == command => {
            Ok(Item { line, command: command as u16, size, place: [latitude, longitude] })
        }
        _ => Err(invalid("an item must be 12 numbers with decimal points, of which the fourth is its command")),
    }
}

/// The corners of the polygon that `items` begins with. Each states how many there are.
fn corners(items: &[Item]) -> Result<Vec<[f64; 2]>, Error> {
    let Item { command, size, .. } = items[0];
    let alike = items.iter().take_while(|item| item.command == command && item.size == size);
    let corners: Vec<_> = alike.take(size as usize).map(|item| item.place).collect();
    if corners.is_empty() || corners.len() as f64 != size {
        return Err(invalid(format!("a polygon states {size} corners, but has {}", corners.len())));
    }
    Ok(corners)
}
