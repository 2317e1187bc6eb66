//! GPX: each track or route is a line, which is an outline if it ends where it began.

use super::xml::Element;
use crate::Point;
use crate::geometry::Vector;
use crate::io::files::tree::Tree;
use crate::io::files::{invalid, number, within};
use crate::io::formats::draft::{Draft, Shape};
use crate::io::formats::marks::Label;
use crate::io::formats::source::Units;
use crate::model::error::Result;

/// A segment is a loop of its own if its ends are nearer than this share of its length.
const LOOP_GAP: f64 = 0.1;

pub(super) fn read(root: &Element, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Degrees);
    let elements = root.find(&["trk", "rte", "wpt"]);
    draft.expect_features(elements.len())?;
    for element in elements {
        let text = |key: &str, child| (key.to_owned(), Tree::Text(element.child_text(child).into()));
        // A track's type is the kind of sport, so it counts for less than a mower's.
        let properties = Tree::Map(vec![text("name", "name"), text("description", "desc"), text("class", "type")]);
        let mut feature = draft.describe(&Label::of(&properties, &[]), element.place())?;
        feature.shapes = match element.name.as_str() {
            "wpt" => vec![Shape::Point(vertex(element, draft)?)],
            "rte" => vec![Shape::Line(line(element, draft)?)],
            _ => track(element, draft)?.into_iter().map(Shape::Line).collect(),
        };
        draft.add(feature);
    }
    Ok(())
}

/// A receiver begins a new segment after each pause, so one that is no loop goes on in the next.
fn track(track: &Element, draft: &mut Draft) -> Result<Vec<Vec<Point>>> {
    let (mut lines, mut open, mut length) = (Vec::new(), Vec::<Point>::new(), 0.0);
    let segments = track.find(&["trkseg"]);
    for segment in if segments.is_empty() { vec![track] } else { segments } {
        for point in line(segment, draft)? {
            length += open.last().map_or(0.0, |last| last.coord().distance(point.coord()));
            open.push(point);
        }
        if open.len() > 2 && open[0].coord().distance(open[open.len() - 1].coord()) < LOOP_GAP * length {
            lines.push(std::mem::take(&mut open));
            length = 0.0;
        }
    }
    lines.push(open);
    Ok(lines)
}

fn line(owner: &Element, draft: &mut Draft) -> Result<Vec<Point>> {
    owner.find(&["trkpt", "rtept"]).into_iter().map(|point| vertex(point, draft)).collect()
}

fn vertex(point: &Element, draft: &mut Draft) -> Result<Point> {
    let degrees = |key: &str| {
        let text = point.attribute(key).ok_or_else(|| invalid(format!("a point has no `{key}`")));
        text.and_then(|text| number(text.trim())).map_err(within(format_args!("line {}", point.line)))
    };
    draft.vertex(&[degrees("lon")?, degrees("lat")?])
}
