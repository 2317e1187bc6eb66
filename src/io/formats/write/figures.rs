//! A plan's and a map's figures in words.

use crate::io::formats::map::Map;
use crate::model::text::printable;
use crate::{Body, Plan, UncutReason};

pub(super) type Figures = Vec<(&'static str, String)>;

pub(super) fn of_plan(map: &Map, plan: &Plan) -> Figures {
    let lawn = format!("{:.1} m², {} cut at a width of {} m", plan.mow_area, share_cut(plan), plan.cut_width);
    let mut figures = vec![("Lawn", lawn)];
    figures.extend(uncut(plan).map(|text| ("Uncut", text)));
    figures.extend(margins(map, plan).map(|text| ("Margins", text)));
    figures.push(("Length", format!("{:.3} m", plan.length)));
    figures.push(("Lower bound", format!("{:.3} m for any tour", plan.lower_bound)));
    if let Some(bound) = plan.grid_lower_bound {
        let is_met = (plan.length - bound).abs() <= 1e-6 * plan.length;
        let verdict = if is_met { ": optimal on its grid" } else { "" };
        figures.push(("Grid bound", format!("{bound:.3} m for tours of pieces on the grid{verdict}")));
    }
    figures.push(("Turning", format!("{:.1} rad at {} waypoints", plan.turning, plan.waypoints.len())));
    let least = plan.least_duration.filter(|least| *least > 0.0).map(|least| {
        format!(", {:.2} times the {} of cutting at top speed with no turn", plan.duration / least, duration(least))
    });
    figures.push(("Time to mow", duration(plan.duration) + &least.unwrap_or_default()));
    figures.extend(layout(plan).map(|text| ("Layout", text)));
    figures.extend(frame(map));
    figures.push(("Id", plan.id.clone()));
    figures
}

/// Where the map's metres lie on earth. Nothing if that is not known.
pub(super) fn frame(map: &Map) -> Figures {
    let Some(datum) = map.datum else { return Vec::new() };
    vec![
        ("Datum", format!("{},{} (latitude, longitude)", datum.latitude, datum.longitude)),
        ("Projection", format!("{}: {}", datum.projection, datum.projection.meaning())),
    ]
}

pub(super) fn caption(plan: &Plan) -> String {
    let (length, time, area) = (plan.length, duration(plan.duration), plan.mow_area);
    format!("{length:.1} m in {time}  ·  {} of {area:.1} m² cut", share_cut(plan))
}

/// The size of what stays standing for each reason, the largest first.
fn uncut(plan: &Plan) -> impl Iterator<Item = String> {
    let mut sums: Vec<(UncutReason, f64)> = Vec::new();
    for part in &plan.uncut {
        match sums.iter_mut().find(|(reason, _)| *reason == part.reason) {
            Some((_, sum)) => *sum += part.area,
            None => sums.push((part.reason, part.area)),
        }
    }
    sums.sort_by(|a, b| b.1.total_cmp(&a.1));
    sums.into_iter().map(|(reason, area)| format!("{area:.2} m²: {reason}"))
}

fn margins(map: &Map, plan: &Plan) -> Option<String> {
    let settings = &plan.made_for.as_ref().filter(|made_for| made_for.mower.body != Body::Free)?.settings;
    let kept = [
        (settings.tracking_error, "of tracking error"),
        (settings.boundary_margin, "at the boundary"),
        (settings.obstacle_margin, "at obstacles"),
    ];
    let given = kept.iter().filter(|(metres, _)| *metres != 0.0);
    let mut parts: Vec<String> = given.map(|(metres, what)| format!("{metres} m {what}")).collect();
    match map.field.areas.iter().filter(|area| area.margin.is_some_and(|margin| margin != 0.0)).count() {
        0 => {}
        1 => parts.push("one area has its own".into()),
        count => parts.push(format!("{count} areas have their own")),
    }
    let none = "none: a robot that is at all off the plan crosses the outline (see --tracking-error)";
    Some(if parts.is_empty() { none.into() } else { parts.join(", ") })
}

/// The starts that the lawns' tours were made from, each with its count if there are several lawns.
fn layout(plan: &Plan) -> Option<String> {
    let mut names: Vec<&String> = plan.layout.iter().collect();
    names.sort();
    let counted = |same: &[&String]| match (plan.layout.len(), same.len()) {
        (1, _) => same[0].clone(),
        (_, 1) => format!("{} on 1 lawn", same[0]),
        (_, count) => format!("{} on {count} lawns", same[0]),
    };
    let text = names.chunk_by(|a, b| a == b).map(counted).collect::<Vec<_>>().join(", ");
    (!text.is_empty()).then(|| text.chars().map(printable).collect())
}

/// Rounded down, so that only all of the lawn is 100%.
fn share_cut(plan: &Plan) -> String {
    let uncut: f64 = plan.uncut.iter().map(|part| part.area).sum();
    let share = if plan.mow_area > 0.0 { (1.0 - uncut / plan.mow_area).max(0.0) } else { 0.0 };
    format!("{:.1}%", (1000.0 * share).floor() / 10.0)
}

fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        seconds @ 0..60 => format!("{seconds} s"),
        seconds @ 60..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
