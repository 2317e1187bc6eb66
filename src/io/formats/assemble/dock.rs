//! The dock's pose and the recorded way to it.

use crate::geometry::{Vector, heading};
use crate::io::files::invalid;
use crate::io::formats::draft::{Feature, Notes, Shape};
use crate::io::formats::marks::{DockForm, Role};
use crate::model::error::Result;
use crate::{Field, Place, Point};

/// The metres from OpenMowerNext's charging contacts to the base, on its YardForce 500 chassis.
const CONTACTS_TO_BASE: f64 = 0.45;

/// Gives `field` the first of the docks. A recorded way gives the dock only if nothing else does.
pub(super) fn set(field: &mut Field, mut docks: Vec<Feature>, notes: &mut Notes) -> Result<()> {
    docks.sort_by_key(|dock| (dock.role == Role::Dock(DockForm::Named), dock.role == Role::Dock(DockForm::Way)));
    for dock in docks {
        let (points, label) = (points_of(&dock)?, dock.label());
        let is_way = dock.role == Role::Dock(DockForm::Way);
        if field.dock.is_none() {
            field.dock = pose(&points, dock.role, dock.own.heading);
            if dock.role == Role::Dock(DockForm::Named) {
                notes.list("took a point for the dock by its name", &label);
            }
        } else if !(is_way && field.dock_way.is_empty()) {
            notes.list("the first of several docks is used (--start chooses another place); passed over", &label);
            continue;
        }
        if is_way && points.len() > 1 {
            field.dock_way = points;
        }
    }
    Ok(())
}

fn points_of(dock: &Feature) -> Result<Vec<Point>> {
    match &dock.shapes[..] {
        [shape @ (Shape::Point(_) | Shape::Line(_))] => {
            let mut points: Vec<Point> = shape.points().copied().collect();
            points.dedup();
            Ok(points)
        }
        _ => Err(invalid(format!("{}: a dock must be a Point or a LineString", dock.label()))),
    }
}

fn pose(points: &[Point], role: Role, stated: Option<f64>) -> Option<Place> {
    let direction = |[from, to]: &[Point; 2]| (to.coord() - from.coord()).angle();
    match (role, points.first_chunk()) {
        (Role::Dock(DockForm::Contacts), Some(&[contacts, towards])) => {
            let yaw = direction(&[towards, contacts]);
            Some(Place { position: Point::at(contacts.coord() - heading(yaw) * CONTACTS_TO_BASE), yaw: Some(yaw) })
        }
        _ => Some(Place { position: *points.last()?, yaw: stated.or(points.last_chunk().map(direction)) }),
    }
}
