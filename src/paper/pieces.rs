//! The puzzle pieces: the shortest paths between the midpoints of a pixel's sides that cut the pixel.
//!
//! Coordinates here are relative to the pixel's centre.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use geo::Coord;

use crate::geometry::{RADIUS, Vector, clip, distance_to, heading, path_length, path_turning, xy};
use crate::paper::tuning::BEND_STEPS;

/// A side of a pixel: 0 to 3 for east, north, west and south. Its midpoint is a *gate*.
pub(crate) type Side = u8;
pub(crate) const EAST: Side = 0;
pub(crate) const NORTH: Side = 1;
pub(crate) const WEST: Side = 2;
pub(crate) const SOUTH: Side = 3;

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
    clip(corners, onward, onward.dot(point))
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

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use geo::MultiPolygon;
    use rand::RngExt;

    use super::*;
    use crate::geometry::{Lawn, Sweep, gaps, hull, polygon};
    use crate::model::budget::Budget;

    const PIXEL: [Coord; 4] = [xy(-0.5, -0.5), xy(0.5, -0.5), xy(0.5, 0.5), xy(-0.5, 0.5)];

    fn covers(tile: &Tile, corners: &[Coord]) -> bool {
        gaps(&Lawn::new(&MultiPolygon(vec![polygon(corners.iter().copied())])), &Sweep::along(&tile.path, 1e-8))
            .is_empty()
    }

    #[test]
    fn pieces_have_the_lengths_in_the_paper() {
        for (to, length) in [(NORTH, 1.0), (EAST, 1.325_654_3), (SOUTH, 1.611_183)] {
            assert!((Tile::piece(SOUTH, to, 0.0).cost - length).abs() < 1e-6);
        }
        let turning = Tile::piece(SOUTH, EAST, 1.0).cost - Tile::piece(SOUTH, EAST, 0.0).cost;
        assert_eq!(turning.to_degrees().round(), 141.0);
    }

    #[test]
    fn every_piece_cuts_its_pixel_and_a_plain_corner_does_not() {
        assert!(side_pairs().all(|(from, to)| covers(&Tile::piece(from, to, 0.0), &PIXEL)));
        assert!(!covers(&Tile::new(SOUTH, &[xy(0.0, 0.0)], EAST, 0.0), &PIXEL));
    }

    #[test]
    fn the_cheapest_tile_cuts_its_share() {
        let (catalogue, mut rng) = (Catalogue::new(0.0), Budget::untimed(0).rng(0));
        let mut cheaper = 0;
        for _ in 0..200 {
            let share = hull((0..4).map(|_| xy(rng.random_range(-0.5..0.5), rng.random_range(-0.5..0.5))));
            for (from, to) in side_pairs() {
                let rank = catalogue.cheapest(from, to, &share);
                assert!(covers(catalogue.tile(from, to, rank), &share), "{from} to {to} over {share:?}");
                cheaper += usize::from(rank < catalogue.piece(from, to));
            }
        }
        assert!(cheaper > 1000, "only {cheaper} tiles were cheaper than their piece");
    }

    /// Set `LMP_REDRAW` to write the picture anew.
    #[test]
    fn the_manual_shows_these_pieces() {
        let corner = [xy(0.0, -0.5), xy(0.5, -0.5), xy(0.5, 0.3), xy(-0.2, 0.0)];
        let catalogue = Catalogue::new(0.0);
        let cheaper = catalogue.tile(SOUTH, EAST, catalogue.cheapest(SOUTH, EAST, &corner)).clone();
        let panels = [
            ("straight", Tile::piece(SOUTH, NORTH, 0.0), PIXEL),
            ("turn", Tile::piece(SOUTH, EAST, 0.0), PIXEL),
            ("U-turn", Tile::piece(SOUTH, SOUTH, 0.0), PIXEL),
            ("turn for a share", cheaper, corner),
        ];
        let mut svg = String::from(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 250" font-family="sans-serif" font-size="15" text-anchor="middle" fill="none" stroke-linecap="round" stroke-linejoin="round">
<rect width="800" height="250" fill="#fff"/>
"##,
        );
        for (middle, (name, tile, lawn)) in [100.0, 290.0, 490.0, 680.0].into_iter().zip(panels) {
            let point = |p: &Coord| format!("{:.1},{:.1}", middle + 100.0 * p.x, 110.0 - 100.0 * p.y);
            let points = |line: &[Coord]| line.iter().map(point).collect::<Vec<_>>().join(" ");
            let (path, lawn, pixel, cost) = (points(&tile.path), points(&lawn), points(&PIXEL), tile.cost);
            writeln!(
                svg,
                r##"<polyline points="{path}" stroke="#dde8f5" stroke-width="100"/>
<polygon points="{lawn}" fill="#8cc474" fill-opacity="0.7"/><polygon points="{pixel}" stroke="#555"/>
<polyline points="{path}" stroke="#14407a" stroke-width="3"/>
<text x="{middle}" y="236" fill="#222">{name}: {cost:.4}</text>"##
            )
            .unwrap();
        }
        svg.push_str("</svg>\n");
        let file = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/pieces.svg");
        if std::env::var_os("LMP_REDRAW").is_some() {
            std::fs::write(file, &svg).unwrap();
        }
        assert_eq!(std::fs::read_to_string(file).unwrap(), svg);
    }
}
