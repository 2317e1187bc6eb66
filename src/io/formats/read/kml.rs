//! KML: placemarks in folders, marked by their names, their folders or their extended data.

use super::coordinates;
use super::xml::Element;
use crate::io::files::tree::Tree;
use crate::io::files::within;
use crate::io::formats::draft::{Draft, Shape};
use crate::io::formats::marks::{Label, Role};
use crate::io::formats::source::Units;
use crate::model::error::Result;

pub(super) fn recognises(root: &Element) -> bool {
    !root.find(&["kml", "placemark"]).is_empty()
}

pub(super) fn read(root: &Element, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Degrees);
    draft.expect_features(root.find(&["placemark"]).len())?;
    container(root, &mut Vec::new(), true, draft)
}

/// What lies in a folder that is switched off is switched off too.
fn container<'a>(parent: &'a Element, folders: &mut Vec<&'a str>, is_on: bool, draft: &mut Draft) -> Result<()> {
    for child in &parent.children {
        let is_on = is_on && Tree::Text(child.child_text("visibility").into()).flag() != Some(false);
        match child.name.as_str() {
            "placemark" => placemark(child, folders, is_on, draft)?,
            "networklink" if is_packed(child, draft) => {}
            "networklink" => {
                draft.notes.list("passed over links to other files; save their content in this one", &child.place())
            }
            "groundoverlay" => draft.notes.list("passed over pictures", &child.place()),
            _ => {
                let depth = folders.len();
                folders.extend(Some(child.child_text("name")).filter(|name| !name.is_empty()));
                container(child, folders, is_on, draft)?;
                folders.truncate(depth);
            }
        }
    }
    Ok(())
}

/// Whether a link leads to a file of the same KMZ, which is read in any case.
fn is_packed(link: &Element, draft: &Draft) -> bool {
    link.find(&["href"]).first().is_some_and(|href| draft.packed.iter().any(|name| name == href.text.trim()))
}

fn placemark(placemark: &Element, folders: &[&str], is_on: bool, draft: &mut Draft) -> Result<()> {
    let properties = properties(placemark);
    let described = draft.describe(&Label::of(&properties, folders), placemark.place());
    let mut feature = described.map_err(within(format_args!("line {}", placemark.line)))?;
    if !is_on && feature.role.is_obstacle() {
        draft.notes.list("obstacles count even where they are switched off", &feature.label());
    } else if !is_on {
        feature.role = Role::Skipped("passed over what is switched off (not visible)");
    }
    if !matches!(feature.role, Role::Skipped(_)) {
        for element in placemark.find(&["polygon", "linearring", "linestring", "track", "point", "model"]) {
            if element.name == "model" {
                draft.notes.list("passed over 3D models", &feature.label());
            }
            feature.shapes.extend(shape(element, draft)?);
        }
    }
    // Google Earth gives an area a pin to hang its name on.
    if feature.shapes.iter().any(Shape::is_polygon) {
        feature.shapes.retain(|shape| !matches!(shape, Shape::Point(_)));
    }
    draft.add(feature);
    Ok(())
}

fn properties(placemark: &Element) -> Tree {
    let own = ["name", "description"].map(|key| (key, placemark.child_text(key)));
    let data = placemark.find(&["data", "simpledata"]).into_iter().map(|data| {
        let value = if data.name == "data" { data.child_text("value") } else { data.text.trim() };
        (data.attribute("name").unwrap_or_default(), value)
    });
    let filled = own.into_iter().chain(data).filter(|(_, value)| !value.is_empty());
    Tree::Map(filled.map(|(key, value)| (key.into(), Tree::Text(value.into()))).collect())
}

fn shape(element: &Element, draft: &mut Draft) -> Result<Option<Shape>> {
    Ok(match element.name.as_str() {
        "polygon" => Some(Shape::Polygon(coordinates::rings(element, 2, draft)?)),
        "linearring" => Some(Shape::Polygon(vec![coordinates::ring(element, 2, draft)?])),
        "point" => coordinates::vertices(element, 2, draft)?.pop().map(Shape::Point),
        "model" => None,
        _ => Some(Shape::Line(coordinates::vertices(element, 2, draft)?)),
    })
}
