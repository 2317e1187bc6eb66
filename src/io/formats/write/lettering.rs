//! Text in DejaVu Sans, which is compiled in, so that a PNG needs no font on the machine.

use std::sync::LazyLock;

use geo::Coord;
use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// Verdana has nearly the same widths.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

static FACE: LazyLock<Option<Face<'static>>> = LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

/// Each letter's glyph with its advance, in the font's units. A letter that the font lacks is an empty box.
fn glyphs<'a>(face: &'a Face, text: &'a str) -> impl Iterator<Item = (GlyphId, f32)> + 'a {
    let glyphs = text.chars().map(|letter| face.glyph_index(letter).unwrap_or_default());
    glyphs.map(|glyph| (glyph, face.glyph_hor_advance(glyph).unwrap_or_default().into()))
}

/// The width of `text` at this size.
pub(super) fn width(text: &str, size: f64) -> f64 {
    let Some(face) = &*FACE else { return 0.0 };
    f64::from(glyphs(face, text).map(|(_, advance)| advance).sum::<f32>()) * size / f64::from(face.units_per_em())
}

/// The letters' outlines on the page, for a baseline that begins `at` a point.
pub(super) fn outlines(text: &str, size: f64, at: Coord) -> Option<Path> {
    let face = FACE.as_ref()?;
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0 };
    for (glyph, advance) in glyphs(face, text) {
        face.outline_glyph(glyph, &mut pen);
        pen.left += advance;
    }
    let scale = size as f32 / f32::from(face.units_per_em());
    pen.path.finish()?.transform(Transform::from_row(scale, 0.0, 0.0, -scale, at.x as f32, at.y as f32))
}

struct Pen {
    path: PathBuilder,
    /// Where the letter in hand begins.
    left: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.left + x1, y1, self.left + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.left + x1, y1, self.left + x2, y2, self.left + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
