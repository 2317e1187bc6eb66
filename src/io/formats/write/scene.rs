//! The picture of a plan as shapes and words on a page, for the SVG, PNG and HTML writers alike.

use std::f64::consts::TAU;
use std::fmt;

use geo::{BooleanOps, BoundingRect, Coord, CoordsIter, LineString, MapCoords, MultiPolygon, Rect, unary_union};

use super::{duration, lettering, share_cut, stretches};
use crate::geometry::{Vector, heading, xy};
use crate::model::error::{Error, ErrorKind, Result};
use crate::problem::Regions;
use crate::{Field, Plan, Point, UncutReason, Waypoint};

/// The longer side of the map, in pixels.
const MAP_SIZE: f64 = 1100.0;
const NARROWEST_PAGE: f64 = 860.0;
const MARGIN: f64 = 30.0;
const FOOTER_HEIGHT: f64 = 84.0;

#[derive(Clone, Copy)]
pub(super) struct Colour(pub u32);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// What the legend calls it.
    pub label: &'static str,
    /// Paths are closed if they are filled.
    pub fill: Option<Colour>,
    pub stroke: Colour,
    pub width: f64,
    pub dashed: bool,
}

impl Style {
    const fn line(label: &'static str, stroke: u32, width: f64) -> Self {
        Self { label, fill: None, stroke: Colour(stroke), width, dashed: false }
    }

    const fn area(label: &'static str, fill: u32, stroke: u32, width: f64) -> Self {
        Self { fill: Some(Colour(fill)), ..Self::line(label, stroke, width) }
    }

    pub fn colour(&self) -> Colour {
        self.fill.unwrap_or(self.stroke)
    }
}

pub(super) const PAPER: Colour = Colour(0xfbfaf6);
pub(super) const INK: Colour = Colour(0x33392f);
/// The lengths of a dash and of a gap.
pub(super) const DASHES: [f64; 2] = [5.0, 4.0];
pub(super) const LAWN: Style = Style::area("lawn", 0xcfe8b4, 0x6a9c52, 1.2);
pub(super) const DRIVE: Style = Style::area("drive only", 0xeae2cf, 0xbcae8a, 1.0);
pub(super) const KEEP_OUT: Style = Style::area("keep out", 0xb4afa7, 0x77726b, 1.0);
pub(super) const UNCUT: Style = Style::area("uncut", 0xf5c897, 0xf5c897, 0.0);
const CUT_OFF: Style = Style::area("no way there", 0xe58b85, 0xe58b85, 0.0);
const DRIVEN: Style = Style::line("mown before", 0xa0bf92, 1.2);
pub(super) const BLADE_ON: Style = Style::line("blade on", 0x21693a, 1.5);
pub(super) const BLADE_OFF: Style = Style { dashed: true, ..Style::line("blade off", 0x2563c9, 1.5) };
const START: Style = Style::area("start", 0xc2255c, 0xffffff, 1.5);
const RULER: Style = Style::line("scale", INK.0, 1.5);

/// Paths in pixels, with y downwards. Filled paths that lie in each other make holes.
pub(super) struct Shape {
    pub style: Style,
    /// What a pointer's tooltip says.
    pub title: String,
    pub paths: Vec<Vec<Coord>>,
}

/// Words that begin at `at`, on their baseline.
pub(super) struct Words {
    pub at: Coord,
    pub size: f64,
    pub text: String,
}

pub(super) struct Scene {
    pub size: Coord,
    pub view: View,
    /// The field and the tour, back to front.
    pub map: Vec<Shape>,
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
    fn of(bounds: Rect) -> Self {
        let scale = MAP_SIZE / bounds.width().max(bounds.height());
        let width = (bounds.width() * scale + 2.0 * MARGIN).max(NARROWEST_PAGE);
        Self { middle: bounds.center(), size: xy(width.ceil(), (bounds.height() * scale + 2.0 * MARGIN).ceil()), scale }
    }

    pub fn place(&self, point: Coord) -> Coord {
        self.size / 2.0 + xy(point.x - self.middle.x, self.middle.y - point.y) * self.scale
    }

    fn path(&self, points: &[Point]) -> Vec<Coord> {
        points.iter().map(|point| self.place(point.coord())).collect()
    }

    fn rings(&self, shape: &MultiPolygon) -> Vec<Vec<Coord>> {
        let rings = shape.iter().flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()));
        rings.map(|ring| ring.coords().map(|corner| self.place(*corner)).collect()).collect()
    }
}

impl Scene {
    pub fn of(field: &Field, plan: &Plan) -> Result<Self> {
        let regions = Regions::of(field)?;
        let ground = regions.mow.iter().map(|region| &region.shape).chain([&regions.drive]);
        let corners = ground.flat_map(|shape| shape.coords_iter()).chain(plan.waypoints.iter().map(Waypoint::coord));
        let bounds = corners.collect::<LineString>().bounding_rect();
        let bounds = bounds.filter(|bounds| (1e-9..1e12).contains(&(bounds.width() + bounds.height())));
        let view =
            View::of(bounds.ok_or_else(|| Error::new(ErrorKind::Output, "the plan is too far off its field to draw"))?);

        let size = view.size + xy(0.0, FOOTER_HEIGHT);
        let mut scene = Self { size, view, map: Vec::new(), footer: Vec::new(), words: Vec::new() };
        scene.draw_field(&regions, plan);
        scene.draw_tour(plan);
        scene.write_figures(plan);
        scene.draw_legend();
        scene.draw_scale();
        Ok(scene)
    }

    fn draw(&mut self, style: Style, title: &str, paths: Vec<Vec<Coord>>) {
        if !paths.is_empty() {
            self.map.push(Shape { style, title: title.into(), paths });
        }
    }

    fn draw_field(&mut self, regions: &Regions, plan: &Plan) {
        let view = self.view;
        self.draw(DRIVE, DRIVE.label, view.rings(&regions.drive));
        for region in &regions.mow {
            self.draw(Style { stroke: LAWN.colour(), ..LAWN }, &region.name, view.rings(&region.shape));
        }
        for part in &plan.uncut {
            let style = if part.reason == UncutReason::NotConnected { CUT_OFF } else { UNCUT };
            let rings = std::iter::once(&part.outline).chain(&part.holes).map(|ring| view.path(ring));
            self.draw(style, &format!("{}: {:.2} m², {}", part.name, part.area, part.reason), rings.collect());
        }
        // Seams between areas would look like the tour, so only the edge of them all is drawn.
        let lawn = unary_union(regions.mow.iter().map(|region| &region.shape));
        self.draw(Style { fill: None, ..LAWN }, "", view.rings(&lawn));
        // A keep-out that reaches far outside the field must not run into the footer.
        let map = Rect::new(xy(0.0, 0.0), view.size - xy(0.0, MARGIN / 2.0)).to_polygon();
        let keep_out = regions.keep_out.map_coords(|corner| view.place(corner));
        let visible = keep_out.intersection(&map);
        let rings =
            visible.into_iter().map(|part| part.into_inner()).flat_map(|(outer, inner)| [vec![outer], inner].concat());
        self.draw(KEEP_OUT, KEEP_OUT.label, rings.map(|ring| ring.0).collect());
    }

    fn draw_tour(&mut self, plan: &Plan) {
        let view = self.view;
        let paths = |waypoints: &[Waypoint], wanted: bool| {
            let chosen = stretches(waypoints).into_iter().filter(|(blade, _)| *blade == wanted);
            chosen.map(|(_, points)| view.path(&points)).collect()
        };
        // Thin enough for the lawn to show between lanes.
        let width = (0.2 * plan.cut_width * view.scale).clamp(0.25, 2.5);
        self.draw(Style { width, ..DRIVEN }, "", paths(&plan.driven_before, true));
        self.draw(Style { width, ..BLADE_ON }, "", paths(&plan.waypoints, true));
        self.draw(Style { width: width.max(1.2), ..BLADE_OFF }, "", paths(&plan.waypoints, false));
        if let Some(start) = plan.waypoints.first() {
            self.draw(START, START.label, vec![drop_shape(view.place(start.coord()), -start.yaw, 7.0)]);
        }
    }

    fn write_figures(&mut self, plan: &Plan) {
        let (length, time, area) = (plan.length, duration(plan.duration), plan.mow_area);
        let text = format!("{length:.1} m in {time}  ·  {} of {area:.1} m² cut", share_cut(plan));
        self.words.push(Words { at: xy(MARGIN, self.view.size.y + 22.0), size: 19.0, text });
    }

    fn draw_legend(&mut self) {
        let mut at = xy(MARGIN, self.view.size.y + 52.0);
        for style in [LAWN, DRIVE, KEEP_OUT, UNCUT, CUT_OFF, DRIVEN, BLADE_ON, BLADE_OFF, START] {
            if !self.map.iter().any(|shape| shape.style.label == style.label) {
                continue;
            }
            let sample = match style.fill {
                _ if style.label == START.label => drop_shape(at + xy(5.0, 0.0), 0.0, 6.0),
                Some(_) => [(0.0, -6.0), (16.0, -6.0), (16.0, 6.0), (0.0, 6.0)].map(|(x, y)| at + xy(x, y)).into(),
                None => vec![at, at + xy(16.0, 0.0)],
            };
            self.footer.push(Shape { style, title: String::new(), paths: vec![sample] });
            let words = Words { at: at + xy(22.0, 4.0), size: 12.0, text: style.label.into() };
            at.x += 32.0 + lettering::width(&words);
            self.words.push(words);
        }
    }

    fn draw_scale(&mut self) {
        let most = 140.0 / self.view.scale;
        let power = most.log10().floor();
        let digit = [5.0, 2.0].into_iter().find(|digit| digit * 10f64.powf(power) <= most).unwrap_or(1.0);
        let metres = digit * 10f64.powf(power);
        let right = xy(self.size.x - MARGIN, self.view.size.y + 22.0);
        let (left, tick) = (right - xy(metres * self.view.scale, 0.0), xy(0.0, -6.0));
        self.footer.push(Shape {
            style: RULER,
            title: String::new(),
            paths: vec![vec![left + tick, left, right, right + tick]],
        });
        let decimals = (-power).max(0.0) as usize;
        self.words.push(Words { at: left + xy(6.0, -6.0), size: 12.0, text: format!("{metres:.decimals$} m") });
    }
}

/// A disc with a point towards `angle`.
fn drop_shape(centre: Coord, angle: f64, radius: f64) -> Vec<Coord> {
    let round = (4..=20).map(|step| heading(f64::from(step) * TAU / 24.0));
    round.chain([xy(2.0, 0.0)]).map(|corner| centre + corner.turned(heading(angle)) * radius).collect()
}
