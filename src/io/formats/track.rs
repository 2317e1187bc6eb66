//! A driven track: a plan file, or a table with the columns `x`, `y` and, if known, `yaw` and `blade`.

use std::path::Path;

use super::plan_file::{MOST_BYTES, MOST_WAYPOINTS, PlanFile, refuse_far, too_many_waypoints};
use crate::geometry::Vector;
use crate::io::files::{self, invalid, number, within};
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{Plan, Waypoint};

/// Cells further to the right are never looked at.
const MOST_COLUMNS: usize = 100;
/// The header comes within this many lines, after any title.
const MOST_TITLE_LINES: usize = 20;

/// Reads a track from a plan file or from CSV. With no `blade` column the blade ran throughout; with no `yaw` column
/// the robot drove forwards.
pub fn load_track(path: impl AsRef<Path>) -> Result<Vec<Waypoint>> {
    PlanFile::load_track(path).map(|file| file.plan.waypoints)
}

impl PlanFile {
    /// Reads a plan file, or else a track in CSV as a plan that has nothing but waypoints.
    pub fn load_track(path: impl AsRef<Path>) -> Result<Self> {
        files::read_with(path.as_ref(), MOST_BYTES, parse)
    }
}

/// Reads the content of a track file.
pub fn parse_track(bytes: &[u8]) -> Result<Vec<Waypoint>> {
    parse(bytes).map(|file| file.plan.waypoints)
}

fn parse(bytes: &[u8]) -> Result<PlanFile> {
    let text = &*files::decode(bytes, MOST_BYTES)?.text;
    if text.trim_start().starts_with('{') {
        return PlanFile::from_text(text);
    }
    Ok(PlanFile {
        plan: Plan { waypoints: table(text)?, ..Plan::default() },
        datum: None,
        map_keys: Default::default(),
    })
}

fn table(text: &str) -> Result<Vec<Waypoint>> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
    let mut lines = text.lines().enumerate().filter(|(_, line)| !is_blank(line));
    let columns = lines.by_ref().take(MOST_TITLE_LINES).find_map(|(_, line)| Columns::of(line));
    let columns = columns
        .ok_or_else(|| invalid("a track needs a header line with the columns x and y, such as `x,y,yaw,blade`"))?;
    // A comment has a space after its mark, unlike a spreadsheet's `#VALUE!`.
    let rows = lines.filter(|(_, line)| !line.trim_start().starts_with("# "));
    if rows.clone().nth(MOST_WAYPOINTS).is_some() {
        return Err(too_many_waypoints());
    }
    let waypoint = |(index, line)| columns.waypoint(line).map_err(within(format_args!("line {}", index + 1)));
    let mut track = rows.map(waypoint).collect::<Result<Vec<_>>>()?;
    if track.is_empty() {
        return Err(invalid("the track is empty: it has only a header"));
    }
    if columns.yaw.is_none() {
        face_forwards(&mut track);
    }
    Ok(track)
}

struct Columns {
    separator: char,
    x: usize,
    y: usize,
    yaw: Option<usize>,
    blade: Option<usize>,
    count: usize,
}

impl Columns {
    fn of(header: &str) -> Option<Self> {
        [',', ';', '\t', '|'].into_iter().find_map(|separator| {
            let names = cells(header.trim_start_matches('#'), separator);
            let column = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
            let (x, y, yaw, blade) = (column("x")?, column("y")?, column("yaw"), column("blade"));
            Some(Self { separator, x, y, yaw, blade, count: names.len() })
        })
    }

    fn waypoint(&self, line: &str) -> Result<Waypoint> {
        let cells = cells(line, self.separator);
        if cells.iter().skip(self.count).any(|cell| !cell.is_empty()) {
            return Err(invalid("the row has more cells than the header; write numbers with a decimal point"));
        }
        let cell = |index: usize| cells.get(index).copied().ok_or_else(|| invalid("the row is truncated"));
        // A comma that is left inside a cell is a decimal comma.
        let value = |index| number(&cell(index)?.replace(',', "."));
        let blade = match self.blade.map(cell).transpose()?.unwrap_or("1").to_lowercase().as_str() {
            "1" | "1.0" | "1,0" | "true" | "on" | "yes" => true,
            "0" | "0.0" | "0,0" | "false" | "off" | "no" => false,
            other => return Err(invalid(format!("blade is {}, but it must be 1, 0, true or false", quoted(other)))),
        };
        let waypoint = Waypoint::new(value(self.x)?, value(self.y)?, self.yaw.map_or(Ok(0.0), value)?, blade);
        refuse_far(waypoint.x, waypoint.y, waypoint.yaw).map(|()| waypoint)
    }
}

/// The cells of a row, without the space and the quotes around them.
fn cells(line: &str, separator: char) -> Vec<&str> {
    let mut in_quotes = false;
    let is_end = |c: char| {
        in_quotes ^= c == '"';
        c == separator && !in_quotes
    };
    line.split(is_end).take(MOST_COLUMNS).map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

fn face_forwards(track: &mut [Waypoint]) {
    let mut yaw = 0.0;
    for index in 0..track.len() {
        let here = track[index].coord();
        if let Some(next) = track.get(index + 1).filter(|next| next.coord() != here) {
            yaw = (next.coord() - here).angle();
        }
        track[index].yaw = yaw;
    }
}
