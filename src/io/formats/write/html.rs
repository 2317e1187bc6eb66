//! One self-contained page that zooms, plays the tour and shows the figures.

use serde_json::json;

use super::scene::Scene;
use super::{escaped, svg};
use crate::Plan;

const PAGE: &str = include_str!("page.html");

pub(super) fn write(scene: &Scene, plan: &Plan, figures: &[(&str, String)]) -> String {
    let part = |name: &str| match name {
        "map" => svg::group(&scene.map),
        "tour" => tour(scene, plan),
        "figures" => {
            figures.iter().map(|(label, value)| format!("<dt>{label}</dt><dd>{}</dd>", escaped(value))).collect()
        }
        "legend" => legend(scene),
        "warnings" => plan.warnings.iter().map(|warning| format!("<li>{}</li>", escaped(warning))).collect(),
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

fn legend(scene: &Scene) -> String {
    let is_on_map = |label| scene.map.iter().any(|shape| shape.style.label == label);
    let styles = scene.footer.iter().map(|shape| shape.style).filter(|style| is_on_map(style.label));
    let entry = |style: super::scene::Style| {
        let height = if style.fill.is_some() { 12 } else { 2 };
        format!("<li><i style=\"background:{};height:{height}px\"></i>{}</li>", style.colour(), style.label)
    };
    styles.map(entry).collect()
}
