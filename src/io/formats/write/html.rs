//! One self-contained page that zooms, plays the tour and shows the figures.

use serde_json::json;

use super::scene::Scene;
use super::style::Style;
use super::svg::{self, escaped};
use crate::Plan;

const PAGE: &str = include_str!("page.html");

pub(super) fn write(scene: &Scene, plan: Option<&Plan>, figures: &[(&str, String)], warnings: &[String]) -> String {
    let part = |name: &str| match name {
        "title" => if plan.is_some() { "Mowing plan" } else { "Map" }.into(),
        "map" => svg::group(&scene.map),
        "names" => svg::texts(&scene.names),
        "tour" => tour(scene, plan.unwrap_or(&Plan::default())),
        "figures" => {
            figures.iter().map(|(label, value)| format!("<dt>{label}</dt><dd>{}</dd>", escaped(value))).collect()
        }
        "legend" => scene.styles().map(legend_entry).collect(),
        "warnings" => warnings.iter().map(|warning| format!("<li>{}</li>", escaped(warning))).collect(),
        _ => String::new(),
    };
    // One pass over the template, so that a name from the map is never taken for a marker.
    PAGE.split("@@").enumerate().map(|(index, text)| if index % 2 == 0 { text.into() } else { part(text) }).collect()
}

/// Numbers alone, in the scene's pixels.
fn tour(scene: &Scene, plan: &Plan) -> String {
    let round = |value: f64| (value * 1000.0).round() / 1000.0;
    let waypoints = plan.waypoints.iter().map(|waypoint| {
        let at = scene.view.place(waypoint.coord());
        [at.x, at.y, -waypoint.yaw, f64::from(waypoint.blade)].map(round)
    });
    let view = scene.view;
    json!({
        "width": view.size.x,
        "height": view.size.y,
        "scale": view.scale,
        "cutWidth": plan.cut_width,
        "duration": plan.duration,
        "waypoints": waypoints.collect::<Vec<_>>(),
    })
    .to_string()
}

fn legend_entry(style: Style) -> String {
    let height = if style.fill.is_some() { 12.0 } else { style.width.max(2.0) };
    format!("<li><i style=\"background:{};height:{height}px\"></i>{}</li>", style.colour(), style.label)
}
