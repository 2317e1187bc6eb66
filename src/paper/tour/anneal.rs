//! Simulated annealing of a window, on the true cost of its tiles and links.
//!
//! A move cuts a link, joins one loose end to a nearby pixel, which frees another end, and so on, until it pays to
//! join the last loose end to the first. Every join also moves its two ends to the sides that suit it best.

use std::array::from_fn;

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::board::{Board, BySides};
use super::circuit::{Link, Port, link};
use super::window::PixelWindow;
use crate::geometry::Vector;
use crate::model::budget::Budget;
use crate::paper::pieces::Side;
use crate::paper::tuning::{COLDEST, DESCENT_STAGES, DRAWS, HOTTEST, MOVES, MOVES_PER_CHECK, PATCHES, RANKS, STAGES};

const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct End {
    mate: u16,
    side: Side,
    fixed: bool,
    link_cost: f32,
}

/// The best way to link two stops, given the sides of their other ends.
#[derive(Clone, Copy, Default)]
struct Join {
    /// Of the link and both tiles, less the cheapest that the tiles could be.
    excess: f32,
    link_cost: f32,
    sides: [Side; 2],
}

struct PixelStop {
    pixel: u32,
    centre: [f32; 2],
    /// For an end on the second side, with the other end on the first: the tile's cost over the best for the first.
    slack: BySides<f32>,
    near: [u16; 32],
}

struct Annealer<'a> {
    board: &'a Board<'a>,
    stops: Vec<PixelStop>,
    ends: Vec<End>,
    free_ends: Vec<u16>,
    /// For each pair of stops, its place in `joins` once it has been needed.
    pairs: Vec<u32>,
    joins: Vec<BySides<Join>>,
    /// The ends that the present move has changed, as they were.
    trail: Vec<(u16, End)>,
    /// An end of each stop on the cycle last walked.
    cycle: Vec<u16>,
    /// For each stop, the number of the last walk that met it.
    last_walk: Vec<u32>,
    walks: u32,
}

/// The window's links after annealing. They keep the tour in one piece, but may cost more than before.
///
/// `heat` scales the first temperature: dearer turns need more of it to come loose.
pub(super) fn anneal(board: &Board, window: &PixelWindow, heat: f64, rng: &mut Pcg64Mcg, budget: &Budget) -> Vec<Link> {
    if window.stops.len() < 2 || budget.is_spent() {
        return window.links();
    }
    let mut annealer = Annealer::new(board, window, rng);
    let hottest = HOTTEST * heat;
    let cooling = (0..STAGES).map(|stage| hottest * (COLDEST / hottest).powf(stage as f64 / (STAGES - 1) as f64));
    // The rise in cost that a move is allowed is drawn from these quantiles of the exponential distribution.
    let quantiles: [f32; 256] = from_fn(|rank| -((rank as f32 + 0.5) / 256.0).ln());
    for temperature in cooling.chain([COLDEST / 100.0; DESCENT_STAGES]) {
        for count in 0..MOVES * window.stops.len() {
            if count % MOVES_PER_CHECK == 0 && budget.is_spent() {
                return annealer.links();
            }
            let mut dice = Dice(rng.next_u64());
            annealer.try_move(temperature as f32 * quantiles[dice.take(8)], dice, rng);
        }
    }
    annealer.links()
}

/// Random bits, handed out a few at a time.
struct Dice(u64);

impl Dice {
    fn take(&mut self, bits: u32) -> usize {
        let taken = self.0 & ((1 << bits) - 1);
        self.0 >>= bits;
        taken as usize
    }

    fn pick(&mut self, ends: &[u16]) -> u16 {
        ends[(self.take(16) * ends.len()) >> 16]
    }
}

impl<'a> Annealer<'a> {
    fn new(board: &'a Board<'a>, window: &PixelWindow, rng: &mut Pcg64Mcg) -> Self {
        let count = window.stops.len();
        let mut ends = vec![End::default(); 2 * count];
        for (index, stop) in window.stops.iter().enumerate() {
            let (next, fixed) = ((index + 1) % count, stop.fixed);
            let entry = window.stops[next].entry;
            let link_cost = if fixed { 0.0 } else { board.link_cost(stop.exit, entry) as f32 };
            ends[2 * index + 1] = End { mate: 2 * next as u16, side: stop.exit.side, fixed, link_cost };
            ends[2 * next] = End { mate: 2 * index as u16 + 1, side: entry.side, fixed, link_cost };
        }
        let centres: Vec<_> = window.stops.iter().map(|stop| board.cell(stop.entry.pixel).centre()).collect();
        let stop = |index: usize| {
            let pixel = window.stops[index].entry.pixel;
            let tiles: BySides<f32> = from_fn(|a| from_fn(|b| board.tile_cost(pixel, a as Side, b as Side) as f32));
            let least = tiles.map(|row| row.into_iter().fold(f32::MAX, f32::min));
            // Random low bits break the many ties.
            let salt = rng.next_u32() | 1;
            let key = |other: usize| {
                let way = centres[other] - centres[index];
                (way.dot(way) as u64) << 32 | u64::from(salt.wrapping_mul(other as u32 + 1) >> 16) << 16 | other as u64
            };
            let mut others: Vec<_> = (0..count).filter(|&other| other != index).map(key).collect();
            let kept = others.len().min(RANKS[31] + 1);
            others.select_nth_unstable(kept - 1);
            others[..kept].sort_unstable();
            PixelStop {
                pixel,
                centre: [centres[index].x as f32, centres[index].y as f32],
                slack: from_fn(|a| tiles[a].map(|cost| cost - least[a])),
                near: RANKS.map(|rank| others[rank % kept] as u16),
            }
        };
        Self {
            board,
            stops: (0..count).map(stop).collect(),
            free_ends: (0..2 * count as u16).filter(|&end| !ends[end as usize].fixed).collect(),
            ends,
            pairs: vec![UNKNOWN; count * count],
            joins: Vec::new(),
            trail: Vec::new(),
            cycle: Vec::new(),
            last_walk: vec![0; count],
            walks: 0,
        }
    }

    fn links(&self) -> Vec<Link> {
        let port = |end: u16| Port { pixel: self.stop(end).pixel, side: self.end(end).side };
        let once = self.free_ends.iter().filter(|&&end| end < self.end(end).mate);
        once.map(|&end| link(port(end), port(self.end(end).mate))).collect()
    }

    fn end(&self, end: u16) -> End {
        self.ends[end as usize]
    }

    fn stop(&self, end: u16) -> &PixelStop {
        &self.stops[end as usize / 2]
    }

    fn side(&self, end: u16) -> usize {
        self.end(end).side as usize & 3
    }

    /// What the tile could save if this end were free to take any side.
    fn slack(&self, end: u16) -> f32 {
        self.stop(end).slack[self.side(end ^ 1)][self.side(end)]
    }

    /// The best join of two ends of different stops.
    #[inline(always)]
    fn join(&mut self, a: u16, b: u16) -> Join {
        let pair = a as usize / 2 * self.stops.len() + b as usize / 2;
        if self.pairs[pair] == UNKNOWN {
            self.work_out_joins(a as usize / 2, b as usize / 2);
        }
        self.joins[self.pairs[pair] as usize][self.side(a ^ 1)][self.side(b ^ 1)]
    }

    #[cold]
    fn work_out_joins(&mut self, a: usize, b: usize) {
        let (from, to) = (&self.stops[a], &self.stops[b]);
        let port = |stop: &PixelStop, side: usize| Port { pixel: stop.pixel, side: side as Side };
        let detour = self.board.detour(from.pixel, to.pixel);
        let links: BySides<f32> =
            from_fn(|a| from_fn(|b| (self.board.open_link_cost(port(from, a), port(to, b)) + detour) as f32));
        let cheapest =
            |costs: [f32; 4]| (1..4).fold(0, |best, side| if costs[side] < costs[best] { side } else { best });
        let joins: BySides<Join> = from_fn(|other_a| {
            let half = |a: usize, b: usize| from.slack[other_a][a] + links[a][b];
            let best_a: [usize; 4] = from_fn(|b| cheapest(from_fn(|a| half(a, b))));
            from_fn(|other_b| {
                let excesses = from_fn(|b| half(best_a[b], b) + to.slack[other_b][b]);
                let b = cheapest(excesses);
                Join { excess: excesses[b], link_cost: links[best_a[b]][b], sides: [best_a[b] as Side, b as Side] }
            })
        });
        let mirrored = |join: Join| Join { sides: [join.sides[1], join.sides[0]], ..join };
        let count = self.stops.len();
        self.pairs[a * count + b] = self.joins.len() as u32;
        self.pairs[b * count + a] = self.joins.len() as u32 + 1;
        self.joins.extend([joins, from_fn(|b| from_fn(|a| mirrored(joins[a][b])))]);
    }

    /// Links two ends. Returns the link's cost plus the change in their tiles' costs.
    #[inline(always)]
    fn connect(&mut self, a: u16, b: u16, join: Join) -> f32 {
        let rise = join.excess - self.slack(a) - self.slack(b);
        for (end, mate, side) in [(a, b, join.sides[0]), (b, a, join.sides[1])] {
            self.trail.push((end, self.end(end)));
            self.ends[end as usize] = End { mate, side, fixed: false, link_cost: join.link_cost };
        }
        rise
    }

    fn take_back(&mut self, kept: usize) {
        while self.trail.len() > kept
            && let Some((end, was)) = self.trail.pop()
        {
            self.ends[end as usize] = was;
        }
    }

    /// Links the last two loose ends, if that costs less than `allowance`. Tells how much of it is left.
    #[inline(always)]
    fn close(&mut self, a: u16, b: u16, allowance: f32) -> Option<f32> {
        let room = allowance + self.slack(a) + self.slack(b);
        let ([ax, ay], [bx, by]) = (self.stop(a).centre, self.stop(b).centre);
        if a / 2 == b / 2 || (ax - bx).abs().max((ay - by).abs()) - 1.0 >= room {
            return None;
        }
        let join = self.join(a, b);
        (join.excess < room).then(|| allowance - self.connect(a, b, join))
    }

    /// An end of a stop near that of `end`.
    fn draw_near(&self, end: u16, dice: &mut Dice) -> u16 {
        2 * self.stop(end).near[dice.take(5)] + dice.take(1) as u16
    }

    /// Walks the cycle through `start`, and tells whether it is the whole tour.
    fn walk(&mut self, start: u16) -> bool {
        self.walks += 1;
        self.cycle.clear();
        let mut end = start;
        loop {
            self.last_walk[end as usize / 2] = self.walks;
            self.cycle.push(end);
            end = self.end(end ^ 1).mate;
            if end == start {
                return self.cycle.len() == self.stops.len();
            }
        }
    }

    /// Tries to mend a split tour by exchanging a link of the cycle last walked with a link of the rest.
    fn patch(&mut self, allowance: f32, rng: &mut Pcg64Mcg) -> bool {
        let kept = self.trail.len();
        for _ in 0..PATCHES {
            let mut dice = Dice(rng.next_u64());
            let inner = dice.pick(&self.cycle) ^ dice.take(1) as u16;
            let outer = self.draw_near(inner, &mut dice);
            let (was_inner, was_outer) = (self.end(inner), self.end(outer));
            if self.last_walk[outer as usize / 2] == self.walks || was_inner.fixed || was_outer.fixed {
                continue;
            }
            let join = self.join(inner, outer);
            let left = allowance + was_inner.link_cost + was_outer.link_cost - self.connect(inner, outer, join);
            if self.close(was_inner.mate, was_outer.mate, left).is_some() {
                return self.walk(inner);
            }
            self.take_back(kept);
        }
        false
    }

    /// Tries one random move, and keeps it if the cost rises by less than `allowance` and the tour stays whole.
    fn try_move(&mut self, allowance: f32, mut dice: Dice, rng: &mut Pcg64Mcg) {
        let first = dice.pick(&self.free_ends);
        let mut loose = self.end(first).mate;
        let mut left = allowance + self.end(first).link_cost;
        self.trail.clear();
        for _ in 0..DRAWS {
            let target = self.draw_near(loose, &mut dice);
            let End { mate: freed, fixed, link_cost, .. } = self.end(target);
            if target == first && self.trail.is_empty() {
                // The same link again, but perhaps on better sides.
                self.close(loose, first, left);
                return;
            }
            if fixed || target == first {
                continue;
            }
            let join = self.join(loose, target);
            left += link_cost;
            if join.excess >= left + self.slack(loose) + self.slack(target) + self.slack(first) + self.slack(freed) {
                break;
            }
            left -= self.connect(loose, target, join);
            loose = freed;
            let kept = self.trail.len();
            if let Some(left) = self.close(loose, first, left) {
                if self.walk(first) || self.patch(left, rng) {
                    return;
                }
                self.take_back(kept);
            }
        }
        self.take_back(0);
    }
}
