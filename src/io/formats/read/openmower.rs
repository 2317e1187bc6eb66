//! OpenMower's `map.json`, and the older forms with a list for each kind, which MowgliNext's backups keep.

use super::lists::{each, point, points, ring, warn_of_other_lists};
use crate::io::earth::Projection;
use crate::io::files::tree::Tree;
use crate::io::files::within;
use crate::io::formats::draft::{Draft, Feature, Shape, angle, finite, warn_of_skipped_keys};
use crate::io::formats::marks::{DockForm, INACTIVE, Label, Role};
use crate::io::formats::source::{MapFormat, Units};
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{AreaKind, Point};

/// The lists of the older forms: openmower-gui's, MowgliNext's, and those that OpenMower published over MQTT.
const OLDER_LISTS: [(&str, AreaKind); 5] = [
    ("WorkingArea", AreaKind::Mow),
    ("working_area", AreaKind::Mow),
    ("working_areas", AreaKind::Mow),
    ("NavigationAreas", AreaKind::Drive),
    ("navigation_areas", AreaKind::Drive),
];
const FLAT_DOCKS: [[&str; 3]; 2] = [["DockX", "DockY", "DockHeading"], ["dock_x", "dock_y", "dock_heading"]];

fn lists() -> Vec<&'static str> {
    OLDER_LISTS.iter().map(|(key, _)| *key).chain(["areas", "docking_stations"]).collect()
}

pub(super) fn recognises(root: &Tree) -> bool {
    lists().iter().any(|key| !root.get(key).is_null())
}

pub(super) fn read(root: &Tree, draft: &mut Draft) -> Result<MapFormat> {
    let is_mowglinext = root.has("working_area");
    draft.units = Some(Units::Metres);
    draft.projection = if is_mowglinext { Projection::MowgliNext } else { Projection::OpenMower };
    warn_of_other_lists(root, &lists(), draft);
    warn_of_skipped_keys(root, &mut draft.notes);

    each(root, "areas", |entry, place| area(entry, place, draft))?;
    for (key, kind) in OLDER_LISTS {
        each(root, key, |entry, place| older_area(entry, kind, place, draft))?;
    }
    docks(root, draft)?;
    Ok(if is_mowglinext { MapFormat::MowgliNext } else { MapFormat::OpenMower })
}

fn area(entry: &Tree, place: &str, draft: &mut Draft) -> Result<()> {
    if entry.has("is_navigation_area") {
        return older_area(entry, AreaKind::Mow, place, draft);
    }
    let label = Label::of(entry.get("properties"), &[]);
    let role = match label.stated_type().to_lowercase().as_str() {
        stated if stated == "draft" || label.is_inactive() => Role::Skipped(INACTIVE),
        "mow" => Role::Stated(AreaKind::Mow),
        "nav" => Role::Stated(AreaKind::Drive),
        "obstacle" => Role::Stated(AreaKind::KeepOut),
        other => {
            draft.notes.list(&format!("areas of the unknown type {} are kept out of", quoted(other)), place);
            Role::Stated(AreaKind::KeepOut)
        }
    };
    let mut feature = draft.describe_as(role, &label, place)?;
    if !matches!(feature.role, Role::Skipped(_)) {
        feature = feature.with(Shape::Polygon(vec![ring(entry, "outline", draft)?]));
    }
    draft.add(feature);
    warn_of_other_lists(entry, &["outline", "obstacles"], draft);
    obstacles(entry, place, draft)
}

fn older_area(entry: &Tree, kind: AreaKind, place: &str, draft: &mut Draft) -> Result<()> {
    let label = Label::of(entry, &[]);
    let role = match entry.get("is_navigation_area").flag() {
        _ if label.is_inactive() => Role::Skipped(INACTIVE),
        Some(true) => Role::Stated(AreaKind::Drive),
        _ => Role::Stated(kind),
    };
    let feature = draft.describe_as(role, &label, place)?;
    let outline =
        if entry.has("outline") { ring(entry, "outline", draft) } else { ring(entry.get("Area"), "Points", draft) };
    draft.add(feature.with(Shape::Polygon(vec![outline?])));
    warn_of_other_lists(entry, &["outline", "obstacles"], draft);
    obstacles(entry, place, draft)
}

/// Each is a list of points, or holds one.
fn obstacles(area: &Tree, owner: &str, draft: &mut Draft) -> Result<()> {
    each(area, "Obstacles", |obstacle, place| {
        let label = Label::of(obstacle, &[]);
        let feature = draft.describe_as(Role::Stated(AreaKind::KeepOut), &label, format!("{owner}.{place}"))?;
        let outline = match obstacle {
            Tree::List(_) => points(obstacle, "points", draft).and_then(|points| draft.ring(points))?,
            _ => ring(obstacle, "Points", draft)?,
        };
        draft.add(feature.with(Shape::Polygon(vec![outline])));
        Ok(())
    })
}

fn docks(root: &Tree, draft: &mut Draft) -> Result<()> {
    each(root, "docking_stations", |station, place| {
        let label = Label::of(station.get("properties"), &[]);
        if label.is_inactive() {
            draft.notes.list("passed over docks that are not active", place);
            return Ok(());
        }
        dock(point(station.get("position"))?, station, "heading", place, draft)
    })?;
    let pose = root.get("docking_pose");
    if !pose.is_null() {
        point(pose).and_then(|at| dock(at, pose, "heading", "docking_pose", draft)).map_err(within("docking_pose"))?;
    }
    for [x, y, heading] in FLAT_DOCKS.into_iter().filter(|[x, ..]| !root.get(x).is_null()) {
        dock(Point::new(finite(root, x)?, finite(root, y)?), root, heading, x, draft)?;
    }
    Ok(())
}

/// Adds the dock `at` a point, with the heading that `owner` has under `key`.
fn dock(at: Point, owner: &Tree, key: &str, place: &str, draft: &mut Draft) -> Result<()> {
    draft.count_feature()?;
    let mut feature = Feature::new(Role::Dock(DockForm::Base), "", place).with(Shape::Point(at));
    feature.own.heading = angle(owner, key, place, &mut draft.notes)?;
    draft.add(feature);
    Ok(())
}
