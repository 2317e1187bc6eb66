//! GML: the features of a GIS layer, the `Field` elements of Fields2Cover, or bare geometry.

use super::coordinates;
use super::xml::Element;
use crate::io::files::tree::Tree;
use crate::io::files::within;
use crate::io::formats::draft::{Draft, Feature, Shape};
use crate::io::formats::marks::{Label, Role};
use crate::model::error::Result;

const POLYGONS: [&str; 4] = ["polygon", "polygonpatch", "rectangle", "triangle"];
const OTHER_SHAPES: [&str; 4] = ["linestring", "curve", "linearring", "point"];
const MEMBERS: [&str; 4] = ["featuremember", "featuremembers", "member", "cityobjectmember"];

/// What an element has from those around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    system: &'a str,
    dimensions: usize,
    /// Fields2Cover's file also holds rows and buffer strips, which are no lawn.
    has_fields: bool,
}

impl<'a> Context<'a> {
    fn inside(self, element: &'a Element) -> Self {
        let envelopes =
            element.children.iter().filter(|child| child.name == "boundedby").flat_map(|child| &child.children);
        let mut context = self;
        for stating in envelopes.chain([element]) {
            context.system = stating.attribute("srsname").unwrap_or(context.system);
        }
        Self { dimensions: coordinates::dimensions_of(element, self.dimensions), ..context }
    }
}

pub(super) fn read(document: &Element, draft: &mut Draft) -> Result<()> {
    let has_fields = document.find(&["field"]).iter().any(|field| !field.find(&POLYGONS).is_empty());
    document
        .children
        .iter()
        .try_for_each(|root| collection(root, Context { system: "", dimensions: 2, has_fields }, draft))
}

/// Finds the features below an element, which is a feature itself if it lists none.
fn collection<'a>(element: &'a Element, context: Context<'a>, draft: &mut Draft) -> Result<()> {
    let lists_fields = context.has_fields && element.name != "field" && !element.find(&["field"]).is_empty();
    let lists_members = MEMBERS.contains(&element.name.as_str()) || !element.find(&MEMBERS).is_empty();
    if lists_fields || lists_members {
        let context = context.inside(element);
        return element.children.iter().try_for_each(|child| collection(child, context, draft));
    }
    let mut shapes = Vec::new();
    geometry(element, context, &mut shapes);
    if shapes.is_empty() {
        return Ok(());
    }
    let (properties, layer) = (Tree::Map(element.properties()), [element.name.as_str()]);
    let label = Label::of(&properties, &layer);
    let role = match label.role() {
        Role::Unknown if context.has_fields && element.name != "field" => {
            Role::Skipped("passed over what is no `Field`")
        }
        role => role,
    };
    let feature = draft.describe_as(role, &label, element.place());
    add(feature.map_err(within(format_args!("line {}", element.line)))?, &shapes, draft)
}

/// Collects the outermost shapes at or below an element.
fn geometry<'a>(element: &'a Element, context: Context<'a>, found: &mut Vec<(&'a Element, Context<'a>)>) {
    let (context, name) = (context.inside(element), element.name.as_str());
    // A property may be named like the shape that it holds.
    let is_shape = POLYGONS.contains(&name) || OTHER_SHAPES.contains(&name);
    if is_shape && !element.children.iter().any(|child| child.name == name || POLYGONS.contains(&child.name.as_str())) {
        found.push((element, context));
    } else {
        element.children.iter().for_each(|child| geometry(child, context, found));
    }
}

/// Adds the feature once for each run of its shapes that share a coordinate system.
fn add(feature: Feature, shapes: &[(&Element, Context)], draft: &mut Draft) -> Result<()> {
    if matches!(feature.role, Role::Skipped(_)) {
        draft.add(feature);
        return Ok(());
    }
    for run in shapes.chunk_by(|a, b| a.1.system == b.1.system) {
        draft.count_feature()?;
        draft.state_system(run[0].1.system, true)?;
        let shapes =
            run.iter().map(|(element, context)| shape(element, context.dimensions, draft)).collect::<Result<_>>()?;
        draft.add(Feature { shapes, ..feature.clone() });
    }
    Ok(())
}

fn shape(element: &Element, dimensions: usize, draft: &mut Draft) -> Result<Shape> {
    if POLYGONS.contains(&element.name.as_str()) {
        return coordinates::rings(element, dimensions, draft).map(Shape::Polygon);
    }
    let points = coordinates::vertices(element, dimensions, draft)?;
    Ok(if let [point] = points[..] { Shape::Point(point) } else { Shape::Line(points) })
}
