//! Decides what each shape becomes: an area of some kind, a recorded way, or a warning.

use geo::{BoundingRect, Contains, Intersects, LineString, Polygon, Rect};

use super::lines;
use crate::AreaKind::{Drive, KeepOut, Mow};
use crate::io::files::invalid;
use crate::io::formats::draft::{Feature, Notes, Shape};
use crate::io::formats::marks::Role;
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{Area, AreaKind, Field, Point, Way};

/// Whether a polygon surrounds the lawns is tested at this many of their corners.
const SAMPLES: usize = 16;
/// No coordinate in metres is larger. [`Field::validate`] says the same, but widening a line comes before it.
const FARTHEST_COORDINATE: f64 = 1e8;

pub(super) struct Builder {
    field: Field,
    /// The lawns that are mown only because nothing says otherwise.
    unmarked: Vec<usize>,
    /// The lawns whose margin also holds for the obstacles on them.
    with_offset: Vec<usize>,
    /// Corners of the lawns that the file states. If there are any, an unknown polygon is no lawn.
    lawn_corners: Vec<Point>,
    /// The file gives kinds by type, so a type that we do not know is no lawn.
    is_typed: bool,
    /// The number of polygons and circles.
    outlines: usize,
}

impl Builder {
    pub fn new(features: &[Feature]) -> Self {
        let lawns = features.iter().filter(|feature| feature.role == Role::Stated(Mow));
        let corners: Vec<&Point> = lawns.flat_map(|lawn| &lawn.shapes).flat_map(Shape::points).collect();
        let is_typed = |feature: &Feature| matches!(feature.role, Role::Stated(_)) && !feature.stated_type.is_empty();
        Self {
            field: Field::default(),
            unmarked: Vec::new(),
            with_offset: Vec::new(),
            lawn_corners: corners.iter().step_by(corners.len() / SAMPLES + 1).map(|corner| **corner).collect(),
            is_typed: features.iter().any(is_typed),
            outlines: features.iter().map(outlines).sum(),
        }
    }

    pub fn add(&mut self, mut feature: Feature, notes: &mut Notes) -> Result<()> {
        for shape in std::mem::take(&mut feature.shapes) {
            match (shape, feature.own.radius) {
                (Shape::Polygon(rings), _) => self.add_polygon(&feature, rings, notes),
                (Shape::Point(centre), Some(radius)) => {
                    let ring = lines::circle(centre, radius, !matches!(feature.role, Role::Stated(Mow) | Role::Lawn));
                    self.add_polygon(&feature, vec![ring], notes);
                }
                (Shape::Line(points), _) if lines::gap(&points) > 0.0 || points.len() > 2 => {
                    self.add_line(&feature, points, notes)?;
                }
                _ => pass_over_point(&feature, notes)?,
            }
            Field::refuse_past_limits(self.field.areas.len(), 0)?;
        }
        Ok(())
    }

    fn add_polygon(&mut self, feature: &Feature, rings: Vec<Vec<Point>>, notes: &mut Notes) {
        let Some(kind) = self.kind_of(feature, &rings[0], notes) else { return };
        if kind == Mow && !matches!(feature.role, Role::Stated(_)) {
            self.unmarked.push(self.field.areas.len());
        }
        if kind == Mow && feature.own.is_outline_offset {
            self.with_offset.push(self.field.areas.len());
        }
        self.push(feature, kind, rings, notes);
    }

    fn kind_of(&self, feature: &Feature, outline: &[Point], notes: &mut Notes) -> Option<AreaKind> {
        let mut because = |kind, why: &str| {
            notes.list(why, &feature.label());
            kind
        };
        let (marks_lawns, has_type) = (!self.lawn_corners.is_empty(), !feature.stated_type.is_empty());
        match feature.role {
            Role::Stated(kind) => Some(kind),
            Role::Lawn => Some(Mow),
            Role::Way | Role::Passage => Some(Drive),
            Role::Guessed(_) | Role::Wall | Role::Dock(_) if self.outlines == 1 && !has_type && !marks_lawns => {
                because(Some(Mow), "the only outline is mown, whatever its name says")
            }
            Role::Guessed(Drive) => because(
                Some(Drive),
                "took areas for drive-only by their names (a lawn that overlaps one is still mown; \
                 --keep-out-names and --mow-names decide otherwise)",
            ),
            Role::Guessed(_) | Role::Wall | Role::Dock(_) => because(
                Some(KeepOut),
                "took areas for obstacles by their names or tags (--mow-names and --drive-names decide otherwise)",
            ),
            _ if has_type && (marks_lawns || self.is_typed) => because(
                Some(KeepOut),
                &format!("polygons of the unknown type {} are kept out of", quoted(&feature.stated_type)),
            ),
            _ if !marks_lawns => Some(Mow),
            role if role == Role::Surroundings || self.surrounds_lawns(outline) => {
                because(None, "passed over unmarked outlines around the lawns")
            }
            _ => because(Some(KeepOut), "the map marks its lawns, so unmarked polygons are kept out of"),
        }
    }

    fn surrounds_lawns(&self, outline: &[Point]) -> bool {
        let polygon = polygon(outline);
        self.lawn_corners.iter().all(|corner| polygon.contains(&corner.coord()))
    }

    fn add_line(&mut self, feature: &Feature, points: Vec<Point>, notes: &mut Notes) -> Result<()> {
        match feature.role {
            Role::Way | Role::Passage => self.field.ways.push(Way::new(&feature.name, points)),
            role if role.is_obstacle() => {
                if !points.iter().all(|point| point.x.abs().max(point.y.abs()) <= FARTHEST_COORDINATE) {
                    return Err(invalid(format!(
                        "coordinates must be within {FARTHEST_COORDINATE:e} metres of the origin"
                    )));
                }
                let polygons = lines::wall(&points);
                if polygons.is_empty() {
                    return pass_over_point(feature, notes);
                }
                notes.list("took lines for walls, which the mower does not cross", &feature.label());
                polygons.into_iter().for_each(|rings| self.push(feature, KeepOut, rings, notes));
            }
            Role::Stated(_) => return Err(invalid("an area must be a Polygon, or a line of three points or more")),
            _ if points.len() > 2 && lines::gap(&points) > 0.0 => notes.list(
                "passed over points and lines that are no outline (close a line, or list it in --mow-names, \
                 --keep-out-names or --drive-names)",
                &format!("{} with its ends {:.1} m apart", feature.label(), lines::gap(&points)),
            ),
            _ => notes.list(PASSED_OVER, &feature.label()),
        }
        Ok(())
    }

    fn push(&mut self, feature: &Feature, kind: AreaKind, rings: Vec<Vec<Point>>, notes: &mut Notes) {
        let mut rings = rings.into_iter();
        let area = Area::new(kind, rings.next().unwrap_or_default()).named(&feature.name);
        let mut area = feature.own.give_to(Area { holes: rings.collect(), ..area });
        if area.margin.is_some_and(|margin| margin < 0.0) {
            if kind == KeepOut && feature.own.is_outline_offset {
                notes.list("passed over the negative outline_offset of keep-outs", &feature.label());
                area.margin = None;
            } else {
                notes.list("a negative margin in the map lets the mower overhang", &feature.label());
            }
        }
        self.field.areas.push(area);
    }

    /// The field, and which of its areas are unmarked lawns.
    pub fn finish(mut self) -> (Field, Vec<usize>) {
        let areas = &mut self.field.areas;
        let offset_of =
            |index: &usize| Some((bounds(&areas[*index])?, areas[*index].margin.filter(|margin| *margin > 0.0)?));
        let offsets: Vec<(Rect, f64)> = self.with_offset.iter().filter_map(offset_of).collect();
        // OpenMower keeps a lawn's `outline_offset` from the obstacles on it too.
        for obstacle in areas.iter_mut().filter(|area| area.kind == KeepOut && area.margin.is_none()) {
            let Some(own) = bounds(obstacle) else { continue };
            obstacle.margin =
                offsets.iter().filter(|(lawn, _)| lawn.intersects(&own)).map(|(_, offset)| *offset).reduce(f64::max);
        }
        (self.field, self.unmarked)
    }
}

const PASSED_OVER: &str = "passed over points and lines, as only outlines are areas";

fn pass_over_point(feature: &Feature, notes: &mut Notes) -> Result<()> {
    match feature.role {
        Role::Stated(_) => {
            Err(invalid("an area must be a Polygon or a closed line, not a point; or give the point a `radius`"))
        }
        role if role.is_obstacle() => {
            let text = "NOT kept out of, as a point has no size (draw an outline, or give it a `radius` in metres)";
            notes.list(text, &feature.label());
            Ok(())
        }
        _ => {
            notes.list(PASSED_OVER, &feature.label());
            Ok(())
        }
    }
}

fn outlines(feature: &Feature) -> usize {
    let is_circle = |shape: &Shape| matches!(shape, Shape::Point(_)) && feature.own.radius.is_some();
    feature.shapes.iter().filter(|shape| shape.is_polygon() || is_circle(shape)).count()
}

fn polygon(outline: &[Point]) -> Polygon {
    Polygon::new(outline.iter().map(|point| point.coord()).collect::<LineString>(), Vec::new())
}

fn bounds(area: &Area) -> Option<Rect> {
    polygon(&area.outline).bounding_rect()
}
