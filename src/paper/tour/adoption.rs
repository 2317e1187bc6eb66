//! Takes the better parts of a rival tour, as partition crossover does (Whitley, Hains and Howe, 2009).

use petgraph::unionfind::UnionFind;

use super::board::Board;
use super::circuit::{Circuit, Link, Port, TIE};
use crate::paper::pieces::Side;

/// Links to take out and links to put in, which leave every pixel with two.
#[derive(Clone, Default)]
struct Exchange {
    old: Vec<Link>,
    new: Vec<Link>,
}

impl Exchange {
    fn with(mut self, other: &Self) -> Self {
        self.old.extend(&other.old);
        self.new.extend(&other.new);
        self
    }
}

impl Circuit {
    /// Takes the best of a rival to `old`, which are links of this tour, and returns the saving in pixels.
    ///
    /// The difference falls into changes that share no pixel. Each is made if it loses nothing and keeps the tour in
    /// one piece: alone, in a pair, or with all that are left. So a rival that is worse on the whole still helps.
    pub fn adopt(&mut self, board: &Board, old: Vec<Link>, rival: Vec<Link>) -> f64 {
        let mut saved = 0.0;
        let mut attempt = |change: &Exchange| self.attempt(board, change).map(|saving| saved += saving);
        let refusal = |change: Exchange| attempt(&change).err().map(|saving| (change, saving));
        let mut refused: Vec<_> = changes(old, rival).into_iter().filter_map(refusal).collect();
        refused.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut left = Exchange::default();
        while let Some((change, saving)) = refused.pop() {
            let pairs_up =
                |other: &(Exchange, f64)| saving + other.1 > TIE && attempt(&change.clone().with(&other.0)).is_ok();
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
    fn attempt(&mut self, board: &Board, change: &Exchange) -> Result<f64, f64> {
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
        if saving > least && self.entries().count() == board.cells.len() {
            return Ok(saving);
        }
        for (end, mate, side) in freed {
            self.set(end, mate, side);
        }
        Err(saving)
    }
}

/// The difference between two sets of links, in parts that share no pixel.
///
/// A part that would change the number of links at a pixel is left out: its rival was made for an earlier tour.
fn changes(mut old: Vec<Link>, mut new: Vec<Link>) -> Vec<Exchange> {
    old.sort_unstable();
    new.retain(|link| old.binary_search(link).map(|index| old.remove(index)).is_err());
    let pixels = sorted_pixels(old.iter().chain(&new));
    let index = |port: Port| pixels.partition_point(|&pixel| pixel < port.pixel);
    let mut parts = UnionFind::new(pixels.len());
    for &[a, b] in old.iter().chain(&new) {
        parts.union(index(a), index(b));
    }
    let mut changes = vec![Exchange::default(); pixels.len()];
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
