//! The picture of a map, with or without a plan, as shapes and words on a page, for SVG, PNG and HTML alike.

use std::f64::consts::TAU;

use geo::{
    BooleanOps, BoundingRect, Coord, CoordsIter, InteriorPoint, Intersects, LineString, MapCoords, MultiPolygon,
    Polygon, Rect, unary_union,
};

use super::lettering;
use super::stretches::{self, Stretches};
use super::style::{
    BLADE_OFF, BLADE_ON, CUT_OFF, DOCK, DRIVE, DRIVEN, KEEP_OUT, LAWN, LEGEND, RULER, START, Style, UNCUT, WAY,
};
use crate::geometry::{Vector, heading, xy};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::printable;
use crate::problem::Regions;
use crate::{Area, AreaKind, Field, Plan, Point, UncutReason, Waypoint};

/// The longer side of the map, in pixels.
const MAP_SIZE: f64 = 1100.0;
const NARROWEST_PAGE: f64 = 860.0;
const MARGIN: f64 = 30.0;
const FOOTER_HEIGHT: f64 = 84.0;
const LEGEND_LINE: f64 = 22.0;
const NAME_SIZE: f64 = 14.0;
/// More letters of a name, and more names, would hide the map.
const LONGEST_NAME: usize = 32;
const MOST_NAMES: usize = 200;

/// Paths in pixels, with y downwards. Filled paths that lie in each other make holes.
pub(super) struct Shape {
    pub style: Style,
    /// What a pointer's tooltip says.
    pub title: String,
    pub paths: Vec<Vec<Coord>>,
}

/// Words whose baseline begins, or has its middle, `at` a point.
pub(super) struct Words {
    pub at: Coord,
    pub size: f64,
    pub text: String,
    pub is_centred: bool,
}

impl Words {
    fn new(at: Coord, size: f64, text: impl Into<String>) -> Self {
        Self { at, size, text: text.into(), is_centred: false }
    }

    fn width(&self) -> f64 {
        lettering::width(&self.text, self.size)
    }

    pub fn start(&self) -> Coord {
        if self.is_centred { self.at - xy(self.width() / 2.0, 0.0) } else { self.at }
    }

    fn bounds(&self) -> Rect {
        Rect::new(self.start() - xy(0.0, self.size), self.start() + xy(self.width(), 0.2 * self.size))
    }
}

pub(super) struct Scene {
    pub size: Coord,
    pub view: View,
    /// The field and the tour, back to front.
    pub map: Vec<Shape>,
    /// The areas' names, on the map.
    pub names: Vec<Words>,
    /// The legend and the scale.
    pub footer: Vec<Shape>,
    pub words: Vec<Words>,
}

/// Where the field lies on the page.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// The field's point that is in the middle of the map.
    middle: Coord,
    /// The size of the page above the footer.
    pub size: Coord,
    /// Pixels a metre.
    pub scale: f64,
}

impl View {
    fn of(field: &Field, regions: &Regions, plan: Option<&Plan>) -> Result<Self> {
        let ground = regions.mow.iter().map(|region| &region.shape).chain([&regions.drive]);
        let ways = field.recorded_ways().flat_map(|(_, points)| points).chain(field.dock.iter().map(|at| &at.position));
        let tour = plan.iter().flat_map(|plan| &plan.waypoints).map(Waypoint::coord);
        let corners = ground.flat_map(|shape| shape.coords_iter()).chain(ways.map(|point| point.coord())).chain(tour);
        let bounds = corners.collect::<LineString>().bounding_rect();
        let bounds = bounds.filter(|bounds| (1e-9..1e12).contains(&(bounds.width() + bounds.height())));
        let bounds =
            bounds.ok_or_else(|| Error::new(ErrorKind::Output, "the plan is too far off its field to draw"))?;
        let scale = MAP_SIZE / bounds.width().max(bounds.height());
        let width = (bounds.width() * scale + 2.0 * MARGIN).max(NARROWEST_PAGE);
        let size = xy(width.ceil(), (bounds.height() * scale + 2.0 * MARGIN).ceil());
        Ok(Self { middle: bounds.center(), size, scale })
    }

    pub fn place(&self, point: Coord) -> Coord {
        self.size / 2.0 + xy(point.x - self.middle.x, self.middle.y - point.y) * self.scale
    }

    fn path(&self, points: &[Point]) -> Vec<Coord> {
        points.iter().map(|point| self.place(point.coord())).collect()
    }

    fn shape(&self, shape: &MultiPolygon) -> MultiPolygon {
        shape.map_coords(|corner| self.place(corner))
    }

    /// The part of the page that the map may cover.
    fn frame(&self) -> Rect {
        Rect::new(xy(0.0, 0.0), self.size - xy(0.0, MARGIN / 2.0))
    }
}

impl Scene {
    /// `caption` stands under the map.
    pub fn of(field: &Field, plan: Option<&Plan>, caption: String) -> Result<Self> {
        let regions = Regions::of(field)?;
        let view = View::of(field, &regions, plan)?;
        let (map, names, footer) = Default::default();
        let words = vec![Words::new(xy(MARGIN, view.size.y + 22.0), 18.0, caption)];
        let mut scene = Self { size: view.size + xy(0.0, FOOTER_HEIGHT), view, map, names, footer, words };
        scene.draw_ground(&regions, plan);
        scene.draw_ways(field);
        plan.into_iter().for_each(|plan| scene.draw_tour(plan));
        scene.name_areas(field, &regions, plan.is_none());
        scene.draw_legend();
        scene.draw_scale();
        Ok(scene)
    }

    /// The styles that the legend explains.
    pub fn styles(&self) -> impl Iterator<Item = Style> {
        LEGEND.into_iter().filter(|style| self.map.iter().any(|shape| shape.style.label == style.label))
    }

    fn draw(&mut self, style: Style, title: &str, paths: Vec<Vec<Coord>>) {
        if !paths.is_empty() {
            self.map.push(Shape { style, title: title.into(), paths });
        }
    }

    fn draw_ground(&mut self, regions: &Regions, plan: Option<&Plan>) {
        let view = self.view;
        self.draw(DRIVE, DRIVE.label, rings(&view.shape(&regions.drive)));
        for region in &regions.mow {
            self.draw(Style { stroke: LAWN.colour(), ..LAWN }, &region.name, rings(&view.shape(&region.shape)));
        }
        for part in plan.iter().flat_map(|plan| &plan.uncut) {
            let style = if part.reason == UncutReason::NotConnected { CUT_OFF } else { UNCUT };
            let rings = std::iter::once(&part.outline).chain(&part.holes).map(|ring| view.path(ring));
            self.draw(style, &format!("{}: {:.2} m², {}", part.name, part.area, part.reason), rings.collect());
        }
        let lawns = regions.mow.iter().map(|region| &region.shape);
        let edges = match plan {
            // Seams between areas would look like the tour, so only the edge of them all is drawn.
            Some(_) => rings(&view.shape(&unary_union(lawns))),
            None => lawns.flat_map(|lawn| rings(&view.shape(lawn))).collect(),
        };
        self.draw(Style { fill: None, ..LAWN }, "", edges);
        // A keep-out that reaches far outside the field must not run into the footer.
        let visible = view.shape(&regions.keep_out).intersection(&view.frame().to_polygon());
        self.draw(KEEP_OUT, KEEP_OUT.label, rings(&visible));
    }

    fn draw_ways(&mut self, field: &Field) {
        for (name, points) in field.recorded_ways().filter(|(_, points)| points.len() > 1) {
            self.draw(WAY, &name, vec![self.view.path(points)]);
        }
        if let Some(dock) = field.dock {
            let mark = dock_shape(self.view.place(dock.position.coord()), dock.yaw.map(|yaw| -yaw), 13.0);
            self.draw(DOCK, DOCK.label, vec![mark]);
        }
    }

    fn draw_tour(&mut self, plan: &Plan) {
        let view = self.view;
        let paths = |stretches: &Stretches, wanted: bool| {
            stretches.iter().filter(|(blade, _)| *blade == wanted).map(|(_, points)| view.path(points)).collect()
        };
        // Thin enough for the lawn to show between lanes.
        let (width, tour) = ((0.2 * plan.cut_width * view.scale).clamp(0.25, 2.5), stretches::of_plan(plan));
        self.draw(Style { width, ..DRIVEN }, "", paths(&stretches::of_waypoints(&plan.driven_before), true));
        self.draw(Style { width, ..BLADE_ON }, "", paths(&tour, true));
        self.draw(Style { width: width.max(1.2), ..BLADE_OFF }, "", paths(&tour, false));
        if let Some(start) = plan.waypoints.first() {
            self.draw(START, START.label, vec![drop_shape(view.place(start.coord()), -start.yaw, 7.0)]);
        }
    }

    /// Writes the areas' names, lawns first, and if `has_numbers` the number of each area that has none.
    fn name_areas(&mut self, field: &Field, regions: &Regions, has_numbers: bool) {
        let named = field.areas.iter().enumerate().filter(|(_, area)| has_numbers || !area.name.is_empty());
        let mut named: Vec<(usize, &Area)> = named.collect();
        named.sort_by_key(|(_, area)| area.kind != AreaKind::Mow);
        let mut taken: Vec<Rect> = Vec::new();
        for (index, area) in named.into_iter().take(MOST_NAMES) {
            let Some(inside) = point_inside(area, &regions.keep_out).map(|point| self.view.place(point)) else {
                continue;
            };
            if !self.view.frame().intersects(&inside) {
                continue;
            }
            let text = if area.name.is_empty() { (index + 1).to_string() } else { shortened(&area.name) };
            let half = lettering::width(&text, NAME_SIZE) / 2.0 + 4.0;
            let x = inside.x.min(self.view.size.x - half).max(half);
            // A name that would cover another moves down or up by a line or two, or else is left out.
            let places = [0.0, 1.0, -1.0, 2.0, -2.0].map(|lines| xy(x, inside.y + (0.35 + 1.3 * lines) * NAME_SIZE));
            let mut candidates =
                places.into_iter().map(|at| Words { is_centred: true, ..Words::new(at, NAME_SIZE, &text) });
            if let Some(words) = candidates.find(|words| !taken.iter().any(|other| other.intersects(&words.bounds()))) {
                taken.push(words.bounds());
                self.names.push(words);
            }
        }
    }

    fn draw_legend(&mut self) {
        let mut at = xy(MARGIN, self.view.size.y + 52.0);
        for style in self.styles().collect::<Vec<_>>() {
            let width = 36.0 + lettering::width(style.label, 12.0);
            if at.x + width > self.size.x {
                at = xy(MARGIN, at.y + LEGEND_LINE);
                self.size.y += LEGEND_LINE;
            }
            let sample = match style.fill {
                _ if style.label == START.label => drop_shape(at + xy(5.0, 0.0), 0.0, 6.0),
                _ if style.label == DOCK.label => dock_shape(at + xy(6.0, 0.0), Some(0.0), 7.0),
                Some(_) => [(0.0, -6.0), (16.0, -6.0), (16.0, 6.0), (0.0, 6.0)].map(|(x, y)| at + xy(x, y)).into(),
                None => vec![at, at + xy(16.0, 0.0)],
            };
            self.footer.push(Shape { style, title: String::new(), paths: vec![sample] });
            self.words.push(Words::new(at + xy(22.0, 4.0), 12.0, style.label));
            at.x += width;
        }
    }

    fn draw_scale(&mut self) {
        let most = 140.0 / self.view.scale;
        let power = most.log10().floor();
        let digit = [5.0, 2.0].into_iter().find(|digit| digit * 10f64.powf(power) <= most).unwrap_or(1.0);
        let metres = digit * 10f64.powf(power);
        let right = xy(self.size.x - MARGIN, self.view.size.y + 22.0);
        let (left, tick) = (right - xy(metres * self.view.scale, 0.0), xy(0.0, -6.0));
        let paths = vec![vec![left + tick, left, right, right + tick]];
        self.footer.push(Shape { style: RULER, title: String::new(), paths });
        let decimals = (-power).max(0.0) as usize;
        self.words.push(Words::new(left + xy(6.0, -6.0), 12.0, format!("{metres:.decimals$} m")));
    }
}

fn rings(shape: &MultiPolygon) -> Vec<Vec<Coord>> {
    let rings = shape.iter().flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()));
    rings.map(|ring| ring.0.clone()).collect()
}

/// A point of the area. For a lawn it is in a wide part between the `keep_outs`.
fn point_inside(area: &Area, keep_outs: &MultiPolygon) -> Option<Coord> {
    let shape = Regions::shape_of(area);
    let bounds = shape.bounding_rect()?;
    let is_near =
        |part: &&Polygon| area.kind == AreaKind::Mow && part.bounding_rect().is_some_and(|own| own.intersects(&bounds));
    let near: MultiPolygon = keep_outs.iter().filter(is_near).cloned().collect();
    shape.difference(&near).interior_point().or_else(|| shape.interior_point()).map(Coord::from)
}

fn shortened(name: &str) -> String {
    let short: String = name.chars().take(LONGEST_NAME).map(printable).collect();
    if name.chars().nth(LONGEST_NAME).is_some() { short + "…" } else { short }
}

/// A disc with a point towards `angle`.
fn drop_shape(centre: Coord, angle: f64, radius: f64) -> Vec<Coord> {
    let round = (4..=20).map(|step| heading(f64::from(step) * TAU / 24.0));
    round.chain([xy(2.0, 0.0)]).map(|corner| centre + corner.turned(heading(angle)) * radius).collect()
}

/// A square, with a gable towards `angle` if there is one.
fn dock_shape(centre: Coord, angle: Option<f64>, half_side: f64) -> Vec<Coord> {
    let gable = if angle.is_some() { 1.9 } else { 1.0 };
    let corners = [xy(-1.0, -1.0), xy(1.0, -1.0), xy(gable, 0.0), xy(1.0, 1.0), xy(-1.0, 1.0)];
    corners.map(|corner| centre + corner.turned(heading(angle.unwrap_or(0.0))) * half_side).into()
}
