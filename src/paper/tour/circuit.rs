//! A tour of pixels as links between their ends.
//!
//! Pixel p has the ends 2p and 2p + 1, so `end ^ 1` is the other end of the same pixel. Each end lies on a side and is
//! linked to one other end, its mate. The two sides decide the pixel's tile.

use crate::paper::pieces::Side;

/// Costs that differ by less than this are equal.
pub(super) const TIE: f64 = 1e-7;

/// One side of one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Port {
    pub pixel: u32,
    pub side: Side,
}

/// The way from one pixel to the next, with the lesser port first.
pub(super) type Link = [Port; 2];

pub(super) fn link(a: Port, b: Port) -> Link {
    [a.min(b), a.max(b)]
}

/// One closed tour through every pixel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Circuit {
    mates: Vec<u32>,
    sides: Vec<Side>,
}

impl Circuit {
    /// The tour through every pixel in this order, each with the sides by which it is entered and left.
    pub fn through(visits: &[(u32, Side, Side)]) -> Self {
        let mut tour = Self { mates: vec![0; 2 * visits.len()], sides: vec![0; 2 * visits.len()] };
        for (&(pixel, _, exit), &(next, entry, _)) in visits.iter().zip(visits.iter().cycle().skip(1)) {
            tour.connect((2 * pixel + 1, exit), (2 * next, entry));
        }
        tour
    }

    pub fn mate(&self, end: u32) -> u32 {
        self.mates[end as usize]
    }

    pub fn port(&self, end: u32) -> Port {
        Port { pixel: end / 2, side: self.sides[end as usize] }
    }

    /// Links two ends and puts each on a side.
    pub fn connect(&mut self, a: (u32, Side), b: (u32, Side)) {
        for ((end, side), mate) in [(a, b.0), (b, a.0)] {
            self.set(end, mate, side);
        }
    }

    /// Gives one end its mate and side, and leaves the mate as it is.
    pub fn set(&mut self, end: u32, mate: u32, side: Side) {
        (self.mates[end as usize], self.sides[end as usize]) = (mate, side);
    }

    /// The end by which each pixel is entered, in the tour's order.
    pub fn entries(&self) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(0), |&entry| Some(self.mate(entry ^ 1)).filter(|&next| next != 0))
    }
}
