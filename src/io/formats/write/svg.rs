//! A scene as SVG.

use std::fmt::Write;

use super::lettering::FAMILY;
use super::scene::{Scene, Shape, Words};
use super::style::{DASHES, HALO, INK, PAPER};
use crate::model::text::printable;

pub(super) fn write(scene: &Scene) -> String {
    let (width, height) = scene.size.x_y();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"{PAPER}\"/>\n{}{}{}{}</svg>\n",
        group(&scene.map),
        texts(&scene.names),
        group(&scene.footer),
        texts(&scene.words),
    )
}

/// Text that stays text in XML and HTML.
pub(super) fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text.chars().map(printable).collect::<String>()).into_owned()
}

pub(super) fn texts(words: &[Words]) -> String {
    let text = |Words { at, size, text, is_centred }: &Words| {
        let (anchor, halo) = (if *is_centred { "middle" } else { "start" }, HALO * size);
        let look = format!("font-size=\"{size}\" stroke-width=\"{halo:.1}\" text-anchor=\"{anchor}\"");
        format!("<text x=\"{:.1}\" y=\"{:.1}\" {look}>{}</text>\n", at.x, at.y, escaped(text))
    };
    let look = format!("fill=\"{INK}\" stroke=\"{PAPER}\" stroke-linejoin=\"round\" paint-order=\"stroke\"");
    format!("<g font-family=\"{FAMILY}\" {look}>\n{}</g>\n", words.iter().map(text).collect::<String>())
}

pub(super) fn group(shapes: &[Shape]) -> String {
    let paths: String = shapes.iter().map(path).collect();
    format!("<g fill-rule=\"evenodd\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n{paths}</g>\n")
}

fn path(Shape { style, title, paths }: &Shape) -> String {
    let mut data = String::new();
    for points in paths.iter().filter(|points| !points.is_empty()) {
        for (index, point) in points.iter().enumerate() {
            // Writing to a string cannot fail.
            let _ = write!(data, "{}{:.2} {:.2}", if index == 0 { 'M' } else { 'L' }, point.x, point.y);
        }
        data += if style.fill.is_some() { "Z" } else { "" };
    }
    let fill = style.fill.map_or("none".into(), |colour| colour.to_string());
    let dashes =
        if style.dashed { format!(" stroke-dasharray=\"{} {}\"", DASHES[0], DASHES[1]) } else { String::new() };
    let title = if title.is_empty() { String::new() } else { format!("<title>{}</title>", escaped(title)) };
    let (class, stroke, width) = (style.label.replace(' ', "-"), style.stroke, style.width);
    format!(
        "<path class=\"{class}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width:.2}\"{dashes} d=\"{data}\">{title}</path>\n"
    )
}
