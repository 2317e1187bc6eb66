//! The summary on stdout.

use lmp_planner::config::Job;
use lmp_planner::{AreaKind, Body, Field};

/// One line for each label and its text.
pub fn table(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    rows.into_iter().map(|(label, text)| format!("{label:<12} {text}\n")).collect()
}

/// What was planned for.
pub fn of_job(job: &Job) -> [(&'static str, String); 2] {
    let body = match &job.mower.body {
        Body::Disc(radius) if job.config.is_set("robot_radius") => format!("a disc of radius {radius} m"),
        Body::Disc(radius) => format!("a disc of radius {radius} m, assumed: give --robot-radius or --footprint"),
        Body::Footprint(corners) => format!("a footprint of {} corners", corners.len()),
        _ => "none: the tour may leave the field".into(),
    };
    [("Map", format!("{}; areas: {}", job.map.source(), contents(&job.map.field))), ("Body", body)]
}

fn contents(field: &Field) -> String {
    let count = |kind| field.areas.iter().filter(|area| area.kind == kind).count();
    let holes: usize = field.areas.iter().map(|area| area.holes.len()).sum();
    let ways = match field.ways.len() {
        0 => String::new(),
        1 => "a recorded way, ".into(),
        count => format!("{count} recorded ways, "),
    };
    let dock = match field.dock {
        Some(_) if field.dock_way.is_empty() => "a dock",
        Some(_) => "a dock with its recorded way",
        None => "no dock",
    };
    let (mow, keep_out, drive) = (count(AreaKind::Mow), count(AreaKind::KeepOut) + holes, count(AreaKind::Drive));
    format!("{mow} to mow, {keep_out} to keep out of, {drive} to drive over, {ways}{dock}")
}
