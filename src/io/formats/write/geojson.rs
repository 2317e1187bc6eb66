//! The map, the tour and the uncut parts as GeoJSON, styled for the viewers that know simplestyle.

use geo::Winding;
use serde_json::{Value, json};

use super::scene::{BLADE_OFF, BLADE_ON, DRIVE, KEEP_OUT, LAWN, UNCUT};
use super::stretches;
use crate::formats::Map;
use crate::{AreaKind, Plan, Point};

pub(super) fn write(map: &Map, plan: &Plan) -> String {
    let mut features = Vec::new();
    for area in &map.field.areas {
        let (kind, style) = match area.kind {
            AreaKind::Mow => ("operation", LAWN),
            AreaKind::KeepOut => ("exclusion", KEEP_OUT),
            AreaKind::Drive => ("navigation", DRIVE),
        };
        let mut properties = json!({"type": kind, "name": area.name, "fill": style.colour().to_string()});
        if let Some(angle) = area.lane_angle {
            properties["angle"] = angle.into();
        }
        if let Some(laps) = area.edge_laps {
            properties["outline_count"] = laps.into();
        }
        features.extend(polygon(map, &area.outline, &area.holes).map(|shape| feature("Polygon", shape, properties)));
    }
    if let Some(dock) = map.field.dock {
        features.push(feature("Point", position(map, dock.position), json!({"type": "dock", "heading": dock.yaw})));
    }
    for part in &plan.uncut {
        let fill = UNCUT.colour().to_string();
        let properties =
            json!({"type": "uncut", "name": part.name, "reason": part.reason, "area": part.area, "fill": fill});
        features.extend(polygon(map, &part.outline, &part.holes).map(|shape| feature("Polygon", shape, properties)));
    }
    for (order, (blade, points)) in stretches(&plan.waypoints).into_iter().enumerate() {
        let stroke = if blade { BLADE_ON } else { BLADE_OFF }.colour().to_string();
        let properties = json!({"type": "tour", "order": order, "blade": blade, "stroke": stroke, "stroke-width": 1});
        features.push(feature("LineString", points.iter().map(|point| position(map, *point)).collect(), properties));
    }
    let figures = json!({"id": plan.id, "length": plan.length, "duration": plan.duration, "datum": map.datum});
    format!("{{\"type\":\"FeatureCollection\",\"plan\":{figures},\"features\":[\n{}\n]}}\n", features.join(",\n"))
}

fn feature(shape: &str, coordinates: Value, properties: Value) -> String {
    let geometry = json!({"type": shape, "coordinates": coordinates});
    json!({"type": "Feature", "properties": properties, "geometry": geometry}).to_string()
}

fn position(map: &Map, point: Point) -> Value {
    let Point { x, y } = map.datum.map_or(point, |datum| datum.to_degrees(point));
    json!([x, y])
}

/// Closed rings, the outer one anticlockwise and the others clockwise.
fn polygon(map: &Map, outline: &[Point], holes: &[Vec<Point>]) -> Option<Value> {
    let ring = |points: &[Point], is_outer: bool| {
        let mut ring: geo::LineString = points.iter().map(|point| point.coord()).collect();
        ring.close();
        if is_outer {
            ring.make_ccw_winding()
        } else {
            ring.make_cw_winding()
        }
        (ring.0.len() > 3).then(|| ring.coords().map(|corner| position(map, Point::at(*corner))).collect::<Value>())
    };
    Some([ring(outline, true)?].into_iter().chain(holes.iter().filter_map(|hole| ring(hole, false))).collect())
}
