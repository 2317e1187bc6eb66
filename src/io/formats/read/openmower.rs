//! OpenMower's `map.json`, and the older form with `WorkingArea` and `NavigationAreas`.

use super::{Dock, Draft, finite};
use crate::formats::tree::Tree;
use crate::formats::{Units, invalid, quoted, within};
use crate::model::error::Result;
use crate::{AreaKind, Point};

pub(super) fn recognises(root: &Tree) -> bool {
    ["areas", "docking_stations", "WorkingArea", "NavigationAreas"].iter().any(|key| !root.get(key).is_null())
}

pub(super) fn read(root: &Tree, draft: &mut Draft) -> Result<()> {
    draft.units = Some(Units::Metres);
    each(root, "areas", |entry| area(entry, draft))?;
    each(root, "docking_stations", |station| {
        if is_active(station) {
            let heading = station.get("heading").number();
            draft.add_dock(Dock { position: point(station.get("position"))?, heading, along: None });
        }
        Ok(())
    })?;

    each(root, "WorkingArea", |entry| older_area(entry, AreaKind::Mow, draft))?;
    each(root, "NavigationAreas", |entry| older_area(entry, AreaKind::Drive, draft))?;
    if !root.get("DockX").is_null() {
        let position = Point::new(finite(root, "DockX")?, finite(root, "DockY")?);
        draft.add_dock(Dock { position, heading: root.get("DockHeading").number(), along: None });
    }
    Ok(())
}

/// Visits the items of the list under `key`, and says in an error which one failed.
fn each(tree: &Tree, key: &str, mut visit: impl FnMut(&Tree) -> Result<()>) -> Result<()> {
    let mut items = tree.get(key).items(key)?.iter().enumerate();
    items.try_for_each(|(index, item)| visit(item).map_err(within(format_args!("{key}[{index}]"))))
}

fn is_active(entry: &Tree) -> bool {
    let active = entry.get("properties").get("active");
    *active != Tree::Bool(false) && *active != Tree::Integer(0) && !active.text().eq_ignore_ascii_case("false")
}

fn area(entry: &Tree, draft: &mut Draft) -> Result<()> {
    let properties = entry.get("properties");
    let name = properties.get("name").text();
    let kind = match properties.get("type").text().to_lowercase().as_str() {
        stated if stated == "draft" || !is_active(entry) => {
            draft.warn("passed over the areas that are drafts or not active");
            return Ok(());
        }
        "mow" => AreaKind::Mow,
        "nav" => AreaKind::Drive,
        "obstacle" => AreaKind::KeepOut,
        other => {
            draft.warn(&format!("areas of the unknown type {} are kept out of", quoted(other)));
            AreaKind::KeepOut
        }
    };
    let (first, outline) = (draft.areas.len(), ring(entry, "outline", draft)?);
    draft.area(kind, name, vec![outline]);
    draft.own_settings(first, properties)
}

fn older_area(entry: &Tree, kind: AreaKind, draft: &mut Draft) -> Result<()> {
    let outline = ring(entry.get("Area"), "Points", draft)?;
    draft.area(kind, entry.get("Name").text(), vec![outline]);
    each(entry, "Obstacles", |obstacle| {
        let outline = ring(obstacle, "Points", draft)?;
        draft.area(AreaKind::KeepOut, "", vec![outline]);
        Ok(())
    })
}

fn ring(owner: &Tree, key: &str, draft: &mut Draft) -> Result<Vec<Point>> {
    if !owner.has(key) {
        return Err(invalid(format!("`{key}` is missing")));
    }
    let mut points = Vec::new();
    each(owner, key, |vertex| {
        let Point { x, y } = point(vertex)?;
        points.push(draft.vertex(&[x, y])?);
        Ok(())
    })?;
    draft.ring(points)
}

fn point(tree: &Tree) -> Result<Point> {
    Ok(Point::new(finite(tree, "x")?, finite(tree, "y")?))
}
