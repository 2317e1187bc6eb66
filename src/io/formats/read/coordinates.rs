//! The lists of coordinates and the polygons that KML and GML share.

use super::xml::Element;
use crate::io::files::{invalid, number, within};
use crate::io::formats::draft::Draft;
use crate::model::error::Result;
use crate::model::text::quoted;
use crate::{Field, Point};

/// Reading these as straight edges through their control points would move the outline.
const CURVES: [&str; 8] =
    ["arc", "arcstring", "circle", "arcbycenterpoint", "circlebycenterpoint", "arcbybulge", "cubicspline", "bspline"];
/// In a list with nothing but commas, neighbouring vertices differ by less than this. It tells pairs from triples.
const LARGEST_STEP: f64 = 1.0;

/// The outer ring of a polygon, then its inner rings. A flat list has `dimensions` numbers a vertex unless it says.
pub(super) fn rings(polygon: &Element, dimensions: usize, draft: &mut Draft) -> Result<Vec<Vec<Point>>> {
    let outer = polygon.find(&["outerboundaryis", "exterior"]);
    let inner = polygon.find(&["innerboundaryis", "interior"]);
    if outer.len() != 1 {
        return Err(invalid(format!("line {}: a polygon needs one outer boundary, not {}", polygon.line, outer.len())));
    }
    let mut rings = Vec::new();
    for boundary in outer.into_iter().chain(inner) {
        let found = boundary.find(&["linearring"]);
        for element in if found.is_empty() { vec![boundary] } else { found } {
            rings.push(ring(element, dimensions, draft)?);
        }
    }
    Ok(rings)
}

pub(super) fn ring(element: &Element, dimensions: usize, draft: &mut Draft) -> Result<Vec<Point>> {
    if let Some(curve) = element.find(&CURVES).first() {
        let (line, name) = (curve.line, quoted(&curve.name));
        return Err(invalid(format!(
            "line {line}: curved edges ({name}) are not read; export the map with straight ones"
        )));
    }
    let points = vertices(element, dimensions, draft)?;
    if points.is_empty() {
        return Err(invalid(format!("line {}: a ring has no coordinates", element.line)));
    }
    draft.closed_ring(points)
}

/// The vertices below an element.
pub(super) fn vertices(element: &Element, dimensions: usize, draft: &mut Draft) -> Result<Vec<Point>> {
    let (mut points, dimensions) = (Vec::new(), dimensions_of(element, dimensions));
    for list in element.find(&["coordinates", "poslist", "pos", "coord"]) {
        let mut add = |tuple: &[f64]| {
            // Google Earth gives every vertex a height of 0.
            let count = if tuple.len() == 3 && tuple[2] == 0.0 { 2 } else { tuple.len() };
            draft.vertex(&tuple[..count]).map(|point| points.push(point))
        };
        let read = match list.name.as_str() {
            "coordinates" => tuples(&with_usual_separators(list), &mut add),
            "poslist" => flat_list(&list.text, dimensions_of(list, dimensions), &mut add),
            _ => one_vertex(list).and_then(|tuple| add(&tuple)),
        };
        read.map_err(within(format_args!("line {}, vertex {}", list.line, points.len() + 1)))?;
    }
    Ok(points)
}

pub(super) fn dimensions_of(element: &Element, inherited: usize) -> usize {
    element.attribute("srsdimension").map_or(inherited, |stated| if stated.trim() == "3" { 3 } else { 2 })
}

/// GML 2 lets a list choose what parts its decimals, its coordinates and its tuples.
fn with_usual_separators(list: &Element) -> String {
    let own = [("decimal", '.'), ("cs", ','), ("ts", ' ')];
    let own = own.map(|(key, usual)| (list.attribute(key).and_then(|value| value.chars().next()), usual));
    if own.iter().all(|(stated, _)| stated.is_none()) {
        return list.text.clone();
    }
    list.text
        .trim()
        .chars()
        .map(|c| own.iter().find(|(stated, _)| *stated == Some(c)).map_or(c, |(_, usual)| *usual))
        .collect()
}

/// `x y [z]`, or the elements `X` and `Y`.
fn one_vertex(list: &Element) -> Result<Vec<f64>> {
    let words = list.text.split_whitespace().chain(list.children.iter().map(|child| child.text.trim()));
    words.take(5).map(number).collect()
}

/// Reads `x,y[,z] x,y[,z] ...`, with any space around the commas.
fn tuples(text: &str, add: &mut impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
    let (mut rest, mut run) = (text.trim().trim_end_matches(','), Vec::new());
    while !rest.is_empty() {
        let (word, after) = rest.split_at(rest.find(|c: char| c == ',' || c.is_whitespace()).unwrap_or(rest.len()));
        run.push(number(word)?);
        Field::refuse_past_limits(0, run.len() / 3)?;
        rest = after.trim_start();
        if let Some(more) = rest.strip_prefix(',') {
            rest = more.trim_start();
        } else {
            run.chunks(tuple_size(&run)?).try_for_each(&mut *add)?;
            run.clear();
        }
    }
    Ok(())
}

/// How many numbers of a run make a vertex. Some programs put a comma between vertices too.
fn tuple_size(run: &[f64]) -> Result<usize> {
    let is_near = |a: &[f64], b: &[f64]| (a[0] - b[0]).abs() < LARGEST_STEP && (a[1] - b[1]).abs() < LARGEST_STEP;
    let fits = |size: &usize| {
        let tuples = run.chunks(*size);
        run.len().is_multiple_of(*size)
            && tuples.len() > 2
            && tuples.clone().zip(tuples.skip(1)).all(|(a, b)| is_near(a, b))
    };
    let size = if run.len() <= 3 { Some(run.len()) } else { [3, 2].into_iter().find(fits) };
    size.ok_or_else(|| invalid("a vertex must be `x,y` or `x,y,z`, with decimal points, and a space before the next"))
}

/// Reads `x y x y ...`.
fn flat_list(text: &str, dimensions: usize, add: &mut impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
    let mut words = text.split_whitespace().peekable();
    while words.peek().is_some() {
        add(&words.by_ref().take(dimensions).map(number).collect::<Result<Vec<_>>>()?)?;
    }
    Ok(())
}
