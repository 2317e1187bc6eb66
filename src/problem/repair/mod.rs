//! Turns a field's raw rings into valid polygons.

mod crossings;
mod ring;

use geo::{
    Area as _, BooleanOps, BoundingRect, Contains, Coord, CoordsIter, MapCoordsInPlace, MultiPolygon, Polygon, Rect,
};
use rstar::{AABB, RTree};

use self::crossings::self_crossings;
use self::ring::{Ring, Side, union};
use crate::geometry::Vector;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::field::{Area, AreaKind, Field};
use crate::model::mower::Body;

/// How far polygon operations may move a vertex, as a share of the field's size: they round to a lattice.
const LATTICE_ERROR: f64 = 1e-8;
/// The most vertices that the search for islands may handle.
const MOST_ISLAND_WORK: usize = 4 * Field::MOST_VERTICES;
/// A warning names this many rings and counts the others.
const MOST_NAMED: usize = 3;

/// One mow area as a valid polygon, with its own holes removed.
#[derive(Clone, Debug)]
pub(crate) struct MowRegion {
    /// What messages call it; never empty.
    pub name: String,
    pub shape: MultiPolygon,
    /// Its place among the field's areas.
    pub index: usize,
}

/// A field as valid polygons, in its own coordinates. Keep-outs are not yet taken from the rest.
#[derive(Clone, Debug)]
pub(crate) struct Regions {
    pub mow: Vec<MowRegion>,
    /// Drive-only areas, with their own holes removed.
    pub drive: MultiPolygon,
    /// Keep-out areas, and the holes of other areas less the islands in them.
    pub keep_out: MultiPolygon,
    /// What a repair changed.
    pub warnings: Vec<String>,
}

impl Field {
    /// What planning would repair in the outlines, in words, or the error for what it would refuse.
    pub fn repairs(&self) -> Result<Vec<String>> {
        Regions::of(self).map(|regions| regions.warnings)
    }
}

/// An area with each of its rings filled.
struct Filled<'a> {
    index: usize,
    area: &'a Area,
    outline: MultiPolygon,
    holes: Vec<MultiPolygon>,
}

impl Regions {
    /// Validates and repairs `field`. Every vertex that survives keeps its exact coordinates.
    pub fn of(field: &Field) -> Result<Self> {
        Self::for_body(field, &Body::Disc(0.0))
    }

    /// The same, but where there is no body to keep inside, jitter is counted as lawn so that all of it is cut.
    pub fn for_body(field: &Field, body: &Body) -> Result<Self> {
        field.validate()?;
        let rings: Vec<Ring> = field.areas.iter().flat_map(Area::rings).map(Ring::of).collect();
        let mut repairs = Repairs::default();
        let areas = fill_areas(field, &rings, *body == Body::Free, &mut repairs)?;

        let (mut mow, mut drive, mut keep_out) = (Vec::new(), Vec::new(), holes_less_islands(&areas)?);
        for Filled { index, area, outline, holes } in areas {
            let shape =
                if holes.is_empty() { outline } else { outline.difference(&union(holes.into_iter().flatten())) };
            match area.kind {
                AreaKind::KeepOut => keep_out.extend(shape),
                AreaKind::Drive => drive.extend(shape),
                AreaKind::Mow if shape.0.is_empty() => repairs.empty.push(area.ring_label(index, 0)),
                AreaKind::Mow => mow.push(MowRegion { name: area.label(index), shape, index }),
            }
        }
        if mow.is_empty() {
            return Err(repairs.nothing_to_mow());
        }
        let mut regions = Self { mow, drive: union(drive), keep_out: union(keep_out), warnings: repairs.warnings() };
        regions.restore_vertices(&rings);
        Ok(regions)
    }

    /// One area of a field that has passed [`Regions::of`], repaired on the same side as there.
    pub fn shape_of(area: &Area) -> MultiPolygon {
        let field = Field::new([area.clone()]);
        let rings: Vec<Ring> = area.rings().map(Ring::of).collect();
        let filled = fill_areas(&field, &rings, false, &mut Repairs::default()).unwrap_or_default();
        union(filled.into_iter().flat_map(|it| it.outline.difference(&union(it.holes.into_iter().flatten()))))
    }

    /// Moves each vertex that a polygon operation rounded back to where it was.
    fn restore_vertices(&mut self, rings: &[Ring]) {
        let mut corners: Vec<[f64; 2]> = rings.iter().flat_map(|ring| &ring.corners).map(|c| [c.x, c.y]).collect();
        corners.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        corners.dedup();
        let bounds = AABB::from_points(&corners);
        let reach = LATTICE_ERROR * Coord::from(bounds.lower()).distance(bounds.upper().into());
        let corners = RTree::bulk_load(corners);
        let restore = |at: Coord| {
            let near = corners.locate_within_distance([at.x, at.y], reach * reach).map(|corner| Coord::from(*corner));
            near.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or(at)
        };
        for shape in self.mow.iter_mut().map(|region| &mut region.shape).chain([&mut self.drive, &mut self.keep_out]) {
            shape.map_coords_in_place(restore);
        }
    }
}

/// `rings` are those of all of the field's areas, in order.
fn fill_areas<'a>(field: &'a Field, rings: &[Ring], is_free: bool, repairs: &mut Repairs) -> Result<Vec<Filled<'a>>> {
    let mut rings = rings.iter().zip(self_crossings(rings)?);
    let mut areas = Vec::new();
    for (index, area) in field.areas.iter().enumerate() {
        let mut shapes = Vec::new();
        for ((number, points), (ring, crossing)) in area.rings().enumerate().zip(rings.by_ref()) {
            let label = area.ring_label(index, number);
            let is_obstacle = (area.kind == AreaKind::KeepOut) == (number == 0);
            let shape =
                ring.fill(crossing.is_some(), Side::outer_if(is_obstacle), Side::outer_if(is_obstacle != is_free));
            if !shape.0.is_empty() {
                repairs.note(&label, ring, crossing);
            } else if is_obstacle && !points.is_empty() {
                let message =
                    format!("{label} is flat: it encloses no area, so there is no telling what to avoid; redraw it");
                return Err(Error::new(ErrorKind::InvalidField, message));
            } else if area.kind != AreaKind::Mow || number > 0 {
                repairs.empty.push(label);
            }
            shapes.push(shape);
        }
        let holes = shapes.split_off(1);
        areas.push(Filled { index, area, outline: shapes.remove(0), holes });
    }
    Ok(areas)
}

/// The holes of mow and drive areas are obstacles to all areas, except to one that lies wholly inside the hole.
fn holes_less_islands(areas: &[Filled]) -> Result<Vec<Polygon>> {
    let ground = || areas.iter().filter(|filled| filled.area.kind != AreaKind::KeepOut);
    let outlines: Vec<(&Filled, Rect)> = ground().filter_map(|f| Some((f, f.outline.bounding_rect()?))).collect();
    let (mut obstacles, mut work) = (Vec::new(), 0);
    for (owner, hole) in ground().flat_map(|filled| filled.holes.iter().map(move |hole| (filled.index, hole))) {
        let Some(room) = hole.bounding_rect() else { continue };
        let mut islands = Vec::new();
        for (other, _) in outlines.iter().filter(|(other, bounds)| other.index != owner && room.contains(bounds)) {
            // A polygon operation costs as much as some dozens of vertices before it begins.
            work += 50 + hole.coords_count() + other.outline.coords_count();
            if work > MOST_ISLAND_WORK {
                return Err(Error::new(
                    ErrorKind::TooLarge,
                    "too many areas lie in the holes of others; split the field",
                ));
            }
            if other.outline.difference(hole).unsigned_area() <= LATTICE_ERROR * other.outline.unsigned_area() {
                islands.extend(other.outline.clone());
            }
        }
        obstacles.extend(if islands.is_empty() { hole.clone() } else { hole.difference(&union(islands)) });
    }
    Ok(obstacles)
}

/// The rings that needed each kind of repair.
#[derive(Default)]
struct Repairs {
    repeated: Vec<String>,
    spiked: Vec<String>,
    crossed: Vec<String>,
    thinned: Vec<String>,
    empty: Vec<String>,
}

impl Repairs {
    fn note(&mut self, label: &str, ring: &Ring, crossing: Option<Coord>) {
        let near = |at: Coord| format!("{label} near ({:.2}, {:.2})", at.x, at.y);
        self.repeated.extend((ring.repeated_points > 0).then(|| format!("{} in {label}", ring.repeated_points)));
        self.spiked.extend(ring.spike_tips.first().copied().map(near));
        self.crossed.extend(crossing.map(near));
        self.thinned
            .extend((ring.thinned > 0).then(|| format!("{label} ({} vertices)", ring.thinned + ring.corners.len())));
    }

    fn warnings(&self) -> Vec<String> {
        let kinds = [
            ("removed repeated points:", &self.repeated),
            ("removed spikes of no width from", &self.spiked),
            ("repaired self-crossings, on the safe side, in", &self.crossed),
            ("thinned dense vertices or jitter, on the safe side, in", &self.thinned),
            ("left out as empty or flat:", &self.empty),
        ];
        kinds
            .iter()
            .filter(|(_, rings)| !rings.is_empty())
            .map(|(what, rings)| format!("{what} {}", listed(rings)))
            .collect()
    }

    fn nothing_to_mow(&self) -> Error {
        let mut message = String::from("the field has no area to mow");
        if !self.empty.is_empty() {
            message += &format!(
                ": {} is empty or flat; an outline needs three corners that are not on one line, and room outside its holes",
                listed(&self.empty)
            );
        }
        Error::new(ErrorKind::InvalidField, message)
    }
}

fn listed(names: &[String]) -> String {
    let named = names[..names.len().min(MOST_NAMED)].join(", ");
    if names.len() > MOST_NAMED { format!("{named} and {} more", names.len() - MOST_NAMED) } else { named }
}

#[cfg(test)]
mod tests;
