//! A tour of pixels as links between their ends, and the changes that can be made to it.
//!
//! Pixel p has the ends 2p and 2p + 1, so `end ^ 1` is the other end of the same pixel. Each end lies on a side and is
//! linked to one other end, its mate. The two sides decide the pixel's tile.

use petgraph::unionfind::UnionFind;

use super::board::Board;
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

/// Links to take out and links to put in, which leave every pixel with two.
#[derive(Clone, Default)]
struct Change {
    old: Vec<Link>,
    new: Vec<Link>,
}

impl Change {
    fn with(mut self, other: &Self) -> Self {
        self.old.extend(&other.old);
        self.new.extend(&other.new);
        self
    }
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
            (self.mates[end as usize], self.sides[end as usize]) = (mate, side);
        }
    }

    /// The end by which each pixel is entered, in the tour's order.
    pub fn entries(&self) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(0), |&entry| Some(self.mate(entry ^ 1)).filter(|&next| next != 0))
    }

    /// Takes the best of a rival to `old`, which are links of this tour, and returns the saving in pixels.
    ///
    /// The difference falls into changes that share no pixel. Each is made if it loses nothing and keeps the tour in
    /// one piece: alone, in a pair, or with all that are left. So a rival that is worse on the whole still helps.
    pub fn adopt(&mut self, board: &Board, old: Vec<Link>, rival: Vec<Link>) -> f64 {
        let mut saved = 0.0;
        let mut attempt = |change: &Change| self.attempt(board, change).map(|saving| saved += saving);
        let refusal = |change: Change| attempt(&change).err().map(|saving| (change, saving));
        let mut refused: Vec<_> = changes(old, rival).into_iter().filter_map(refusal).collect();
        refused.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut left = Change::default();
        while let Some((change, saving)) = refused.pop() {
            let pairs_up =
                |other: &(Change, f64)| saving + other.1 > TIE && attempt(&change.clone().with(&other.0)).is_ok();
            match refused.iter().rposition(pairs_up) {
                Some(partner) => drop(refused.remove(partner)),
                None => left = left.with(&change),
            }
        }
        if !left.old.is_empty() {
            attempt(&left).ok();
        }
        saved
    }

    /// Makes the change unless it is a loss or splits the tour. Either way, tells what it saves.
    fn attempt(&mut self, board: &Board, change: &Change) -> Result<f64, f64> {
        // The ends that the old links hold, each with its mate and side.
        let mut freed: Vec<(u32, u32, Side)> = Vec::new();
        for &[a, b] in &change.old {
            let first = 2 * a.pixel;
            let is_free = freed.iter().all(|taken| taken.0 != first);
            let end =
                if is_free && self.port(first) == a && self.port(self.mate(first)) == b { first } else { first + 1 };
            freed.extend([(end, self.mate(end), a.side), (self.mate(end), end, b.side)]);
        }
        freed.sort_unstable();
        let mut pixels: Vec<_> = freed.iter().map(|end| end.0 / 2).collect();
        pixels.dedup();
        let cost = |tour: &Self, links: &[Link]| {
            let tile = |&pixel: &u32| board.tile_cost(pixel, tour.port(2 * pixel).side, tour.port(2 * pixel + 1).side);
            pixels.iter().map(tile).sum::<f64>() + links.iter().map(|&[a, b]| board.link_cost(a, b)).sum::<f64>()
        };
        let before = cost(self, &change.old);
        // Sorted alike, the new links' ports pair off with the freed ends.
        let mut ports: Vec<_> = change.new.iter().flatten().copied().zip(0..).collect();
        ports.sort_unstable();
        let mut ends = vec![(0, 0); ports.len()];
        for (&(port, index), freed) in ports.iter().zip(&freed) {
            ends[index] = (freed.0, port.side);
        }
        ends.chunks(2).for_each(|pair| self.connect(pair[0], pair[1]));
        let saving = before - cost(self, &change.new);
        // Without tiles, a tie would only trade straight lanes for turns.
        let least = if board.has_tiles() { -TIE } else { TIE };
        if saving > least && 2 * self.entries().count() == self.mates.len() {
            return Ok(saving);
        }
        for (end, mate, side) in freed {
            (self.mates[end as usize], self.sides[end as usize]) = (mate, side);
        }
        Err(saving)
    }
}

/// The difference between two sets of links, in parts that share no pixel.
///
/// A part that would change the number of links at a pixel is left out: its rival was made for an earlier tour.
fn changes(mut old: Vec<Link>, mut new: Vec<Link>) -> Vec<Change> {
    old.sort_unstable();
    new.retain(|link| old.binary_search(link).map(|index| old.remove(index)).is_err());
    let pixels = sorted_pixels(old.iter().chain(&new));
    let index = |port: Port| pixels.partition_point(|&pixel| pixel < port.pixel);
    let mut parts = UnionFind::new(pixels.len());
    for &[a, b] in old.iter().chain(&new) {
        parts.union(index(a), index(b));
    }
    let mut changes = vec![Change::default(); pixels.len()];
    old.iter().for_each(|link| changes[parts.find(index(link[0]))].old.push(*link));
    new.iter().for_each(|link| changes[parts.find(index(link[0]))].new.push(*link));
    changes.retain(|change| !change.old.is_empty() && sorted_pixels(&change.old) == sorted_pixels(&change.new));
    changes
}

fn sorted_pixels<'a>(links: impl IntoIterator<Item = &'a Link>) -> Vec<u32> {
    let mut pixels: Vec<_> = links.into_iter().flatten().map(|port| port.pixel).collect();
    pixels.sort_unstable();
    pixels
}
