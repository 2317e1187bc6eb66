//! What must be cut, and where the base may go.

pub(crate) mod corridors;
mod docking;
mod ground;
mod rooms;
mod visibility;

use geo::{Area, BooleanOps, Coord, MultiPolygon};

pub(crate) use crate::problem::{Fit, Shape};
pub(crate) use crate::problem::{Plot, Site};
pub(crate) use docking::Stand;
pub(crate) use ground::Ground;
use rooms::Rooms;

use crate::geometry::{HAIR, Lawn, RADIUS, Vector, hull, offset, offset_fully, sagitta, xy};
use crate::model::budget::Budget;
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::field::{Field, Place};
use crate::model::mower::{Body, Mower};
use crate::model::settings::{Outline, Settings};
use crate::motion::path::{Course, Cutter, forwards};

/// A sound plan cuts all that it reaches from where the body can turn with this share of a cut width to spare.
const SOUND_SPARE: f64 = 0.05;
/// The planner asks a little more of itself, so that its plans hold however a checker draws the arcs.
const PLANNED_SPARE: f64 = 0.04;
/// The body keeps half the overlap from walls, but no more than this share of a cut width: the rest of the spare is
/// the band in which an edge lap smooths the outline.
const MOST_TRACKING_MARGIN: f64 = 0.025;
/// Outside its turning circle's ground the body keeps room for this error of heading, in radians.
const HEADING_MARGIN: f64 = 0.015;
const NARROWEST_BAND: f64 = 0.005;
/// Coarse enough to be quick, and fine enough that the chords lose under 1% of the offset.
const PLANNING_ARC_STEP: f64 = 0.25;

/// Why a workspace is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To plan: with overlap and margins, and all that can be reached.
    Planning,
    /// To judge any plan: with just what a sound plan must cut.
    Judging,
}

/// A field as one mower meets it. Lengths are in cut widths, less the overlap.
pub(crate) struct Workspace {
    pub site: Site,
    /// The cutter that must cover `cells`.
    pub cutter: Cutter,
    /// The cutter's radius with the overlap.
    pub true_radius: f64,
    pub turn_cost: f64,
    pub allow_reverse: bool,
    /// The true body, unless the mower is free.
    pub shape: Option<Shape>,
    /// The body with its margins, for moves off the ground.
    pub fit: Option<Fit>,
    /// Where the base may go and turn, as far as it can get there.
    pub ground: Ground,
    pub rooms: Rooms,
    /// What must be cut.
    pub lawn: MultiPolygon,
    /// The same in convex cells, as the verification takes it.
    pub cells: Lawn,
    /// How far inside the ground a lap may run and still cut the lawn's edge.
    pub band: f64,
}

/// A connected part of the ground that lies on grass. Each has a tour of its own.
pub(crate) struct Patch {
    /// Where the base may go here. Empty for a free mower.
    pub base: MultiPolygon,
    /// What is cut from there.
    pub lawn: MultiPolygon,
}

impl Workspace {
    /// `home` chooses among parts of the field that no way joins. Without it the largest is taken.
    pub fn new(
        field: &Field,
        mower: &Mower,
        settings: &Settings,
        home: Option<Place>,
        purpose: Purpose,
        budget: &Budget,
    ) -> Result<Self> {
        mower.validate()?;
        settings.validate(mower)?;
        let overlap = if purpose == Purpose::Planning { settings.overlap_for(mower) } else { 0.0 };
        let unit = mower.cut_width - overlap;
        let site = Site::new(field, &mower.body, settings, unit)?;
        let width = mower.cut_width / unit;
        let mut space = Self {
            cutter: Cutter { offset: mower.cutter_offset.coord() / unit, radius: RADIUS, arc_step: PLANNING_ARC_STEP },
            true_radius: width / 2.0,
            turn_cost: settings.turn_cost_for(mower) / unit,
            allow_reverse: settings.allow_reverse,
            shape: shape_of(mower, settings.outline, unit),
            fit: None,
            ground: Ground::anywhere(),
            rooms: Rooms::default(),
            lawn: site.grass.clone(),
            cells: Lawn::of_gaps(&[]),
            band: 0.0,
            site,
        };
        if let Some(shape) = space.shape.clone() {
            let home = home.map(|place| space.site.frame.local(place.position.coord()));
            space.confine(&shape, home, purpose, budget)?;
        }
        space.cells = Lawn::new(&space.lawn);
        Ok(space)
    }

    /// Works out the ground and the lawn for a body that must stay inside the field.
    fn confine(&mut self, shape: &Shape, home: Option<Coord>, purpose: Purpose, budget: &Budget) -> Result<()> {
        let (radius, width) = (shape.turning_radius(), 2.0 * self.true_radius);
        let margin = match purpose {
            Purpose::Planning => (self.true_radius - RADIUS).min(MOST_TRACKING_MARGIN * width),
            Purpose::Judging => SOUND_SPARE * width,
        };
        let all = offset_fully(&self.site.space, -(radius + margin + 2.0 * HAIR));
        if purpose == Purpose::Planning {
            self.band =
                (PLANNED_SPARE * width - margin - 1.01 * sagitta(radius + margin) - 3.0 * HAIR).max(NARROWEST_BAND);
        }
        let Some(first) = rooms::first_room(&all, self.band, home, &self.site) else {
            return Err(self.too_large(radius));
        };

        let is_hull = matches!(shape, Shape::Hull(_));
        let fit =
            Fit::new(&self.site.space, shape.grown(if is_hull { margin.max(HEADING_MARGIN * radius) } else { HAIR }));
        let ways = if is_hull && purpose == Purpose::Planning {
            corridors::find(&all, &fit, self.allow_reverse, budget)
        } else {
            Vec::new()
        };
        self.rooms = Rooms::new(all, first, ways, self.allow_reverse);
        self.ground = Ground::new(&self.rooms.reached);
        self.fit = Some(fit);

        if !self.cutter.is_centred() {
            // The overlap around a narrower cutter's cut would miss the corners of what an offset cutter reaches.
            self.cutter.radius = self.true_radius;
        }
        self.lawn = self.reach_from(&self.rooms.reached);
        if self.site.has_paths {
            // A cutter that overhangs the outlines may overhang a path too, as far as a lap on the grass reaches.
            let overhang = if purpose == Purpose::Planning { RADIUS - radius - 2.0 * self.band } else { 0.0 };
            let grass = offset(&self.site.grass, overhang.max(0.0));
            if self.rooms.reached.intersection(&grass).unsigned_area() == 0.0 {
                let message = "no way wide enough for the mower leads from the start to a lawn; \
                               join them with a drive-only area that overlaps both";
                return Err(Error::new(ErrorKind::NoRoom, message));
            }
            self.lawn = self.lawn.intersection(&grass);
        }
        Ok(())
    }

    /// The workspace for a run that is under way, whose track has cut with the whole cutter.
    ///
    /// A narrowed cutter that cuts the lawn leaves its overlap to cut the strip beyond. A track that covers the lawn
    /// only with the whole cutter does not, so here that strip is checked too, and with the whole cutter.
    pub fn for_resuming(mut self) -> Self {
        let strip = self.true_radius - self.cutter.radius - 2.0 * HAIR;
        if strip > 0.0 && self.shape.is_some() {
            self.cells = Lawn::new(&offset(&self.lawn, strip));
            self.cutter.radius = self.true_radius;
        }
        self
    }

    /// What the cutter reaches at any heading from the part of `base` that has room to spare.
    fn reach_from(&self, base: &MultiPolygon) -> MultiPolygon {
        offset(&offset(base, -self.band), self.cutter.radius - self.cutter.offset.length())
    }

    fn too_large(&self, radius: f64) -> Error {
        let unit = self.site.frame.unit();
        let message = format!(
            "the mower fits nowhere on the lawn ({:.3} m²): it needs a clear circle {:.3} m across to turn in; \
             check that robot_radius or footprint, cut_width and the margins are in metres",
            self.site.grass.unsigned_area() * unit * unit,
            2.0 * (radius + SOUND_SPARE) * unit,
        );
        Error::new(ErrorKind::NoRoom, message)
    }

    /// The lawns that are toured one after another.
    pub fn patches(&self) -> Vec<Patch> {
        let reached = &self.rooms.reached;
        if self.ground.is_anywhere() || (reached.0.len() == 1 && !self.site.has_paths) {
            return vec![Patch { base: reached.clone(), lawn: self.lawn.clone() }];
        }
        let on_grass = if self.site.has_paths { reached.intersection(&self.site.grass) } else { reached.clone() };
        let patch = |base: MultiPolygon| Patch { lawn: self.reach_from(&base).intersection(&self.lawn), base };
        on_grass
            .into_iter()
            .map(MultiPolygon::from)
            .filter(|base| !offset(base, -self.band).0.is_empty())
            .map(patch)
            .collect()
    }

    /// Whether the point `p` of the ground can get to `patch` without a corridor.
    pub fn is_in(&self, patch: &Patch, p: Coord) -> bool {
        patch.base.0.first().is_none_or(|part| self.rooms.are_one(p, part.exterior()[0]))
    }

    /// The way from `a` to `b`, both on the ground, through corridors if they are in different rooms.
    pub fn travel(&self, a: Coord, b: Coord) -> Option<Course> {
        if self.ground.is_anywhere() { Some(forwards(&[a, b])) } else { self.rooms.travel(a, b, &self.ground) }
    }

    /// The side of the robot that faces the edge on a lap: the cutter's, or the right.
    pub fn edge_side(&self) -> Coord {
        xy(0.0, if self.cutter.offset.y > 0.0 { 1.0 } else { -1.0 })
    }
}

fn shape_of(mower: &Mower, outline: Outline, unit: f64) -> Option<Shape> {
    match (&mower.body, outline) {
        (Body::Free, _) => None,
        (_, Outline::Driven) => Some(Shape::Disc(0.0)),
        (Body::Disc(radius), _) => Some(Shape::Disc(radius / unit)),
        (Body::Footprint(points), _) => Some(Shape::Hull(hull(points.iter().map(|point| point.coord() / unit)))),
    }
}
