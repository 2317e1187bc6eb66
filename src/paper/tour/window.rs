//! A part of a tour that is free to change, with the rest contracted to fixed connections.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::board::Board;
use super::circuit::{Circuit, Link, Port, link};
use crate::geometry::{Vector, xy};

/// One pixel of a window, as the tour passes it.
#[derive(Clone, Copy, Debug)]
pub(super) struct PixelStop {
    pub entry: Port,
    pub exit: Port,
    /// Whether the way on to the next stop is a fixed connection, and not a link that may change.
    pub fixed: bool,
}

/// The pixels that have a link which may change, in the tour's order.
pub(super) struct PixelWindow {
    pub stops: Vec<PixelStop>,
}

impl PixelWindow {
    pub fn new(board: &Board, tour: &Circuit, region: &Region) -> Self {
        let is_free = |end: u32| {
            let (a, b) = (end / 2, tour.mate(end) / 2);
            (region.inside[a as usize] || region.inside[b as usize])
                && board.cell(a).steps_to(board.cell(b)) <= region.longest_link
        };
        let stop =
            |entry: u32| PixelStop { entry: tour.port(entry), exit: tour.port(entry ^ 1), fixed: !is_free(entry ^ 1) };
        Self { stops: tour.entries().filter(|&entry| is_free(entry) || is_free(entry ^ 1)).map(stop).collect() }
    }

    /// The links that may change.
    pub fn links(&self) -> Vec<Link> {
        let pairs = self.stops.iter().zip(self.stops.iter().cycle().skip(1));
        pairs.filter(|(stop, _)| !stop.fixed).map(|(stop, next)| link(stop.exit, next.entry)).collect()
    }
}

/// The pixels where the tour does anything but run straight on from one neighbour to the other.
pub(super) fn bends(board: &Board, tour: &Circuit) -> Vec<u32> {
    let is_bend = |&pixel: &u32| {
        let here = board.cell(pixel);
        let [a, b] = [2 * pixel, 2 * pixel + 1].map(|end| board.cell(tour.mate(end) / 2));
        a.steps_to(here) != 1 || (a.row + b.row, a.col + b.col) != (2 * here.row, 2 * here.col)
    };
    (0..board.cells.len() as u32).filter(is_bend).collect()
}

/// The pixels whose links may change.
pub(super) struct Region {
    pub inside: Vec<bool>,
    /// Links of more steps than this stay as they are.
    pub longest_link: u32,
}

impl Region {
    #[cfg(feature = "highs")]
    pub fn everything(board: &Board) -> Self {
        Self { inside: vec![true; board.cells.len()], longest_link: u32::MAX }
    }

    /// The `count` of `candidates` that are nearest to `centre`, in an ellipse of a random shape.
    pub fn around(
        board: &Board,
        centre: u32,
        candidates: impl Iterator<Item = u32>,
        count: usize,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let middle = board.cell(centre).centre() + xy(rng.random_range(-0.2..0.2), rng.random_range(-0.2..0.2));
        let stretch = rng.random_range(-0.8..0.8_f64).exp();
        // The bits of positive numbers sort as the numbers do.
        let remoteness = |pixel: u32| {
            let way = board.cell(pixel).centre() - middle;
            (xy(way.x * stretch, way.y).length() as f32).to_bits()
        };
        let mut nearest: Vec<_> = candidates.map(|pixel| (remoteness(pixel), pixel)).collect();
        if count < nearest.len() {
            nearest.select_nth_unstable(count);
        }
        let mut inside = vec![false; board.cells.len()];
        nearest.iter().take(count).for_each(|&(_, pixel)| inside[pixel as usize] = true);
        Self { inside, longest_link: u32::MAX }
    }
}
