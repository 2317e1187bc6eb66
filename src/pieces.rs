//! The puzzle pieces: the shortest paths between the midpoints of a pixel's sides that cut the pixel.
//!
//! Coordinates here are relative to the pixel's centre.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use geo::Coord;

use crate::geometry::{RADIUS, Vector, distance_to, heading, path_length, path_turning, sides, xy};

/// A side of a pixel: 0 to 3 for east, north, west and south. Its midpoint is a *gate*.
pub(crate) type Side = u8;
pub(crate) const EAST: Side = 0;
pub(crate) const NORTH: Side = 1;
pub(crate) const WEST: Side = 2;
pub(crate) const SOUTH: Side = 3;

/// Cheaper tiles bend at the points of a lattice with this many steps across the pixel.
const BEND_STEPS: i32 = 10;

/// The unit vector that points out of a pixel through `side`.
pub(crate) fn outward(side: Side) -> Coord {
    [xy(1.0, 0.0), xy(0.0, 1.0), xy(-1.0, 0.0), xy(0.0, -1.0)][side as usize]
}

pub(crate) fn gate(side: Side) -> Coord {
    outward(side) * 0.5
}

/// The ten ways through a pixel, each once.
pub(crate) fn side_pairs() -> impl Iterator<Item = (Side, Side)> {
    (0..4).flat_map(|from| (from..4).map(move |to| (from, to)))
}

/// A path from one gate to another, or back to the same.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub path: Vec<Coord>,
    /// Length + turn cost x turning, for a mower that passes both gates squarely.
    pub cost: f64,
}

impl Tile {
    fn new(from: Side, bends: &[Coord], to: Side, turn_cost: f64) -> Self {
        let squared = [&[outward(from), gate(from)], bends, &[gate(to), outward(to)]].concat();
        let path = squared[1..squared.len() - 1].to_vec();
        Self { cost: path_length(&path) + turn_cost * path_turning(&squared), path }
    }

    /// The tile that only crosses the pixel.
    pub fn direct(from: Side, to: Side, turn_cost: f64) -> Self {
        Self::new(from, &[], to, turn_cost)
    }

    /// The tile that cuts the whole pixel: the straight piece, the turn or the U-turn.
    pub fn piece(from: Side, to: Side, turn_cost: f64) -> Self {
        let ahead = -outward(from);
        if from == to {
            let bend = *U_TURN_BEND;
            let bends = [1.0, -1.0].map(|hand| ahead * bend.y + ahead.perp() * (hand * bend.x));
            Self::new(from, &bends, to, turn_cost)
        } else if outward(to) == ahead {
            Self::direct(from, to, turn_cost)
        } else {
            // The gates cut three corners. By symmetry the fourth is reached most cheaply along its diagonal.
            let corner = -(gate(from) + gate(to));
            Self::new(from, &[corner - corner.unit() * RADIUS], to, turn_cost)
        }
    }

    /// Whether the tile cuts all of a convex polygon. It may deny what is true, never the reverse.
    ///
    /// The polygon is split at each bend's bisector. What one leg cuts is convex, so each part's corners decide.
    fn cuts(&self, corners: &[Coord]) -> bool {
        let near = |p: &Coord, leg: &[Coord]| distance_to(*p, leg[0], leg[1]) <= RADIUS + 1e-12;
        if !corners.iter().all(|p| self.path.windows(2).any(|leg| near(p, leg))) {
            return false;
        }
        let mut rest = corners.to_vec();
        for bend in self.path.windows(3) {
            let onward = (bend[1] - bend[0]).unit() + (bend[2] - bend[1]).unit();
            if !behind(&rest, bend[1], onward).iter().all(|p| near(p, bend)) {
                return false;
            }
            rest = behind(&rest, bend[1], -onward);
        }
        rest.iter().all(|p| near(p, &self.path[self.path.len() - 2..]))
    }
}

/// The bend of the U-turn from the south gate that reaches the north-east corner.
///
/// It lies on the circle of the cutter's radius about that corner. The other bend is its mirror image, so half of the
/// piece's length is the distance from the gate plus x. Bisection finds where that stops falling along the circle.
static U_TURN_BEND: LazyLock<Coord> = LazyLock::new(|| {
    let bend = |angle: f64| xy(0.5, 0.5) - heading(angle) * RADIUS;
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        let gradient = (bend(middle) - gate(SOUTH)).unit() + xy(1.0, 0.0);
        if gradient.dot(heading(middle).perp()) > 0.0 { low = middle } else { high = middle }
    }
    bend(low)
});

/// The part of a convex polygon that is not beyond the line through `point` with the normal `onward`.
fn behind(corners: &[Coord], point: Coord, onward: Coord) -> Vec<Coord> {
    let mut kept = Vec::with_capacity(corners.len() + 1);
    for (a, b) in sides(corners) {
        let (past_a, past_b) = ((a - point).dot(onward), (b - point).dot(onward));
        if past_a <= 0.0 {
            kept.push(a);
        }
        if past_a * past_b < 0.0 {
            kept.push(a.lerp(b, past_a / (past_a - past_b)));
        }
    }
    kept
}

/// For each pair of sides, the tiles that cost less than the piece, cheapest first, and then the piece.
pub(crate) struct Catalogue {
    tiles: [[Vec<Tile>; 4]; 4],
}

impl Catalogue {
    pub fn new(turn_cost: f64) -> Self {
        let steps = || (0..=BEND_STEPS).map(|step| f64::from(step) / f64::from(BEND_STEPS) - 0.5);
        let between = |from: Side, to: Side| {
            let (ahead, piece) = (-outward(from), Tile::piece(from, to, turn_cost));
            let mut bends = vec![vec![]];
            bends.extend(steps().flat_map(|x| steps().map(move |y| vec![xy(x, y)])));
            for half_width in [0.02, 0.05, 0.1, 0.15].into_iter().filter(|_| from == to) {
                let aside = ahead.perp() * half_width;
                bends.extend(steps().map(|depth| vec![ahead * depth + aside, ahead * depth - aside]));
            }
            let mut tiles: Vec<_> = bends.iter().map(|bends| Tile::new(from, bends, to, turn_cost)).collect();
            tiles.retain(|tile| tile.cost < piece.cost - 1e-9);
            // Among equals the tile with the fewest bends stays first.
            tiles.sort_by_key(|tile| (tile.cost * 1e6).round() as u64);
            tiles.push(piece);
            tiles
        };
        Self { tiles: [0, 1, 2, 3].map(|from| [0, 1, 2, 3].map(|to| between(from, to))) }
    }

    /// The rank of the piece.
    pub fn piece(&self, from: Side, to: Side) -> usize {
        self.tiles[from as usize][to as usize].len() - 1
    }

    /// The rank of the cheapest tile that cuts a convex part of the pixel.
    pub fn cheapest(&self, from: Side, to: Side, part: &[Coord]) -> usize {
        let piece = self.piece(from, to);
        (0..piece).find(|&rank| self.tile(from, to, rank).cuts(part)).unwrap_or(piece)
    }

    pub fn tile(&self, from: Side, to: Side, rank: usize) -> &Tile {
        &self.tiles[from as usize][to as usize][rank]
    }
}
