//! The map, the tour and the uncut parts as GeoJSON, styled for the viewers that know simplestyle. It reads back as
//! the same map in the same frame.

use geo::Winding;
use serde_json::{Value, json};

use super::stretches;
use super::style::{BLADE_OFF, BLADE_ON, DRIVE, KEEP_OUT, LAWN, UNCUT, WAY};
use crate::io::formats::map::Map;
use crate::{Area, AreaKind, Plan, Point};

pub(super) fn write(map: &Map, plan: Option<&Plan>) -> String {
    let field = &map.field;
    let mut features: Vec<String> = field.areas.iter().filter_map(|area| area_feature(map, area)).collect();
    if let Some(dock) = field.dock {
        features.push(feature("Point", position(map, dock.position), json!({"type": "dock", "heading": dock.yaw})));
    }
    let ways = field.ways.iter().map(|way| ("recorded_way", way.name.as_str(), &way.points));
    for (kind, name, points) in ways.chain([("dock_way", "", &field.dock_way)]).filter(|way| way.2.len() > 1) {
        features.push(line(map, points, json!({"type": kind, "name": name, "stroke": WAY.colour().to_string()})));
    }
    let datum = map.datum.map(|datum| json!({"latitude": datum.latitude, "longitude": datum.longitude}));
    let mut figures = json!({"datum": datum, "projection": map.datum.map(|datum| datum.projection)});
    if let Some(plan) = plan {
        features.extend(plan_features(map, plan));
        (figures["id"], figures["length"]) = (plan.id.clone().into(), plan.length.into());
        figures["duration"] = plan.duration.into();
    }
    format!("{{\"type\":\"FeatureCollection\",\"plan\":{figures},\"features\":[\n{}\n]}}\n", features.join(",\n"))
}

fn area_feature(map: &Map, area: &Area) -> Option<String> {
    let (kind, style) = match area.kind {
        AreaKind::Mow => ("operation", LAWN),
        AreaKind::KeepOut => ("exclusion", KEEP_OUT),
        AreaKind::Drive => ("navigation", DRIVE),
    };
    let mut properties = json!({"type": kind, "name": area.name, "fill": style.colour().to_string()});
    let own = [
        ("angle", json!(area.lane_angle)),
        ("outline_count", json!(area.edge_laps)),
        ("pattern", json!(area.pattern)),
        ("margin", json!(area.margin)),
        ("mowing_order", json!(area.mowing_order)),
    ];
    for (key, value) in own.into_iter().filter(|(_, value)| !value.is_null()) {
        properties[key] = value;
    }
    Some(feature("Polygon", polygon(map, &area.outline, &area.holes)?, properties))
}

fn plan_features(map: &Map, plan: &Plan) -> Vec<String> {
    let mut features = Vec::new();
    for part in &plan.uncut {
        let fill = UNCUT.colour().to_string();
        let properties =
            json!({"type": "uncut", "name": part.name, "reason": part.reason, "area": part.area, "fill": fill});
        features.extend(polygon(map, &part.outline, &part.holes).map(|shape| feature("Polygon", shape, properties)));
    }
    for (order, (blade, points)) in stretches::of_waypoints(&plan.waypoints).into_iter().enumerate() {
        let stroke = if blade { BLADE_ON } else { BLADE_OFF }.colour().to_string();
        let properties = json!({"type": "tour", "order": order, "blade": blade, "stroke": stroke, "stroke-width": 1});
        features.push(line(map, &points, properties));
    }
    features
}

fn line(map: &Map, points: &[Point], properties: Value) -> String {
    feature("LineString", points.iter().map(|point| position(map, *point)).collect(), properties)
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
