//! Letters drawn as strokes, so that a PNG needs no font on the machine.

use geo::Coord;

use super::scene::Words;
use crate::geometry::xy;

/// The size of a letter's grid step, as a share of the text's size.
const STEP: f64 = 0.11;
const BASELINE: f64 = 2.0;
const GAP: f64 = 1.7;
/// How wide a step is for its height.
const NARROWING: f64 = 0.85;

/// Strokes parted by spaces, each a list of points `xy` on a grid with y upwards. Small letters reach from 2 to 6.
fn glyph(letter: char) -> &'static str {
    match letter {
        '0' => "120307183847433212",
        '1' => "072822 0242",
        '2' => "07183847460242",
        '3' => "07183847463525 354443321203",
        '4' => "3238040444",
        '5' => "480805354443321203",
        '6' => "381807031232434435 0535",
        '7' => "084812",
        '8' => "15060718384746351504031232434435",
        '9' => "123243473818070615 1545",
        'a' => "4642 4536160503123243",
        'b' => "0802 0516364543321203",
        'c' => "4536160503123243",
        'd' => "4842 4536160503123243",
        'e' => "0444453616050312 1232",
        'f' => "38281712 0636",
        'h' => "0802 0516364542",
        'i' => "0602 0808",
        'k' => "0802 360432",
        'l' => "080312",
        'm' => "0602 0516263532 3546566562",
        'n' => "0602 0516364542",
        'o' => "120305163645433212",
        'p' => "0600 0516364543321203",
        'r' => "0602 051636",
        's' => "4616051434433202",
        't' => "18132232 0636",
        'u' => "0603123243 4642",
        'v' => "062246",
        'w' => "0612355266",
        'y' => "0622 461000",
        '.' => "0202",
        '·' => "0505",
        '%' => "0258 0818170708 4353524243",
        '²' => "0919280626",
        _ => "",
    }
}

fn points(stroke: &str) -> impl Iterator<Item = Coord> {
    stroke.as_bytes().chunks_exact(2).map(|pair| xy(f64::from(pair[0] - b'0'), f64::from(pair[1] - b'0')))
}

/// The steps from this letter to the next.
fn advance(letter: char) -> f64 {
    GAP + glyph(letter).split(' ').flat_map(points).map(|point| point.x).reduce(f64::max).unwrap_or(1.2)
}

pub(super) fn width(words: &Words) -> f64 {
    words.text.chars().map(advance).sum::<f64>() * NARROWING * STEP * words.size
}

/// The pen's paths on the page.
pub(super) fn strokes(words: &Words) -> Vec<Vec<Coord>> {
    let (mut paths, mut left) = (Vec::new(), 0.0);
    for letter in words.text.chars() {
        let place =
            |point: Coord| words.at + xy((left + point.x) * NARROWING, BASELINE - point.y) * (STEP * words.size);
        paths.extend(glyph(letter).split_whitespace().map(|stroke| points(stroke).map(place).collect()));
        left += advance(letter);
    }
    paths
}
