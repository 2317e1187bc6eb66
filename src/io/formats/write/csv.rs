//! The waypoints as a table.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{BoundingRect, Contains, Intersects, Polygon};

use crate::io::formats::map::Map;
use crate::model::text::printable;
use crate::{AreaKind, Plan, Point};

pub(super) fn write(map: &Map, plan: &Plan) -> String {
    let named = map.field.areas.iter().filter(|area| area.kind != AreaKind::KeepOut && !area.name.is_empty());
    let mut named: Vec<_> = named.collect();
    named.sort_by_key(|area| area.kind != AreaKind::Mow);
    let indexed = named.iter().filter_map(|area| {
        let ring = |points: &Vec<Point>| points.iter().map(|point| point.coord()).collect();
        let shape = Polygon::new(ring(&area.outline), area.holes.iter().map(ring).collect());
        Some((text_cell(&area.name), shape.bounding_rect()?, IntervalTreeMultiPolygon::new(&shape.into())))
    });
    let indexed: Vec<_> = indexed.collect();

    let mut table = format!("x,y,yaw,blade,{}area\n", if map.datum.is_some() { "longitude,latitude," } else { "" });
    for waypoint in &plan.waypoints {
        table += &format!("{},{},{},{},", waypoint.x, waypoint.y, waypoint.yaw, u8::from(waypoint.blade));
        let at = waypoint.coord();
        if let Some(degrees) = map.datum.map(|datum| datum.to_degrees(Point::at(at))) {
            table += &format!("{:.10},{:.10},", degrees.x, degrees.y);
        }
        let area = indexed.iter().find(|(_, bounds, shape)| bounds.intersects(&at) && shape.contains(&at));
        table += area.map_or("", |(name, ..)| name);
        table.push('\n');
    }
    table
}

/// A cell that no spreadsheet takes for a formula, even one that splits rows at semicolons.
fn text_cell(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{}", if is_formula { "'" } else { "" }, part.replace('"', "\"\""))
    };
    format!("\"{}\"", text.split_inclusive(';').map(guarded).collect::<String>())
}
