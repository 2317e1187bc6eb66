//! A scene as PNG.

use geo::Coord;
use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::lettering;
use super::scene::{Scene, Words};
use super::style::{Colour, DASHES, HALO, INK, PAPER, Style};
use crate::model::error::{Error, ErrorKind, Result};

/// Pixels of the file for one of the scene.
const SHARPNESS: f32 = 1.5;
/// Filling a stroke takes more than linear time in its length, so long paths are stroked in pieces.
const LONGEST_STROKE: usize = 32;

pub(super) fn write(scene: &Scene) -> Result<Vec<u8>> {
    let failed = |why: String| Error::new(ErrorKind::Output, format!("cannot draw the picture: {why}"));
    let pixels = |length: f64| (length as f32 * SHARPNESS) as u32;
    let mut page =
        Pixmap::new(pixels(scene.size.x), pixels(scene.size.y)).ok_or_else(|| failed("it has no size".into()))?;
    page.fill(colour(PAPER));
    for shape in scene.map.iter().chain(&scene.footer) {
        draw(&mut page, &shape.paths, &shape.style);
    }
    for words in scene.names.iter().chain(&scene.words) {
        letter(&mut page, words);
    }
    page.encode_png().map_err(|error| failed(error.to_string()))
}

fn letter(page: &mut Pixmap, words: &Words) {
    let Some(path) = lettering::outlines(&words.text, words.size, words.start()) else { return };
    let scale = Transform::from_scale(SHARPNESS, SHARPNESS);
    let halo = Stroke { width: (HALO * words.size) as f32, line_join: LineJoin::Round, ..Stroke::default() };
    page.stroke_path(&path, &paint(PAPER), &halo, scale, None);
    page.fill_path(&path, &paint(INK), FillRule::Winding, scale, None);
}

fn draw(page: &mut Pixmap, paths: &[Vec<Coord>], style: &Style) {
    let scale = Transform::from_scale(SHARPNESS, SHARPNESS);
    if let Some((fill, path)) = style.fill.and_then(|fill| Some((fill, path(paths.iter().map(Vec::as_slice))?))) {
        page.fill_path(&path, &paint(fill), FillRule::EvenOdd, scale, None);
    }
    if style.width <= 0.0 {
        return;
    }
    let stroke = Stroke {
        width: style.width as f32,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        dash: StrokeDash::new(DASHES.map(|length| length as f32).into(), 0.0).filter(|_| style.dashed),
        ..Stroke::default()
    };
    for points in paths {
        let points: Vec<Coord> =
            points.iter().chain(points.first().filter(|_| style.fill.is_some())).copied().collect();
        let pieces = (0..points.len())
            .step_by(LONGEST_STROKE)
            .map(|from| &points[from..points.len().min(from + LONGEST_STROKE + 1)]);
        for piece in pieces.filter_map(|piece| path([piece])) {
            page.stroke_path(&piece, &paint(style.stroke), &stroke, scale, None);
        }
    }
}

fn path<'a>(lines: impl IntoIterator<Item = &'a [Coord]>) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for (first, rest) in lines.into_iter().filter_map(<[Coord]>::split_first) {
        builder.move_to(first.x as f32, first.y as f32);
        rest.iter().for_each(|point| builder.line_to(point.x as f32, point.y as f32));
    }
    builder.finish()
}

fn paint(with: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(colour(with));
    paint
}

fn colour(Colour(rgb): Colour) -> Color {
    let [_, red, green, blue] = rgb.to_be_bytes();
    Color::from_rgba8(red, green, blue, u8::MAX)
}
