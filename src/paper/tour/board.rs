//! A lawn's pixels, and what it costs to cut each one and to get from one to another.

use std::collections::HashMap;
use std::f64::consts::SQRT_2;
use std::sync::{Mutex, PoisonError};

use geo::Coord;

use super::circuit::{Circuit, Port};
use super::task::Task;
use crate::freespace::Ground;
use crate::geometry::{Vector, path_length, turn_between, xy};
use crate::paper::grid::{Cell, Edges, Grid, Raster};
use crate::paper::pieces::{Catalogue, Side, Tile, gate, outward, side_pairs};

/// What a tour of the pixels is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tiling {
    /// Straight lines between the pixels' centres.
    Centres,
    /// Steps from centre to centre across the pixels' sides.
    Steps,
    /// The paper's pieces, linked by non-covering tiles.
    Pieces,
    /// Tiles that cut each pixel's share of the lawn, linked by straight lines.
    Shares,
}

/// A cost for each pair of sides.
pub(super) type BySides<T> = [[T; 4]; 4];

/// The pixels of one grid. They are known by their index in `cells`.
pub(super) struct Board<'a> {
    pub cells: Vec<Cell>,
    pub tiling: Tiling,
    /// In pixels for a radian.
    pub turn_cost: f64,
    grid: Grid,
    catalogue: Catalogue,
    /// For each pixel that does not take the pieces, the ranks of its tiles in the catalogue.
    ranks: HashMap<u32, BySides<u8>>,
    ground: &'a Ground,
    /// For each pixel whose centre may be off the ground, a point of its lawn.
    anchors: HashMap<u32, Coord>,
    detours: Mutex<HashMap<(u32, u32), f64>>,
}

impl<'a> Board<'a> {
    pub fn new(task: &Task<'a>, lawn: &Edges, grid: Grid, tiling: Tiling) -> Self {
        let raster = Raster::new(lawn, &grid);
        let (cells, catalogue) = (raster.pixels(), Catalogue::new(task.turn_cost));
        let (mut ranks, mut anchors) = (HashMap::new(), HashMap::new());
        for (cell, share) in raster.shares() {
            let pixel = cells.partition_point(|&other| other < cell) as u32;
            if tiling == Tiling::Shares {
                let mut cheapest = BySides::default();
                for (from, to) in side_pairs() {
                    cheapest[from as usize][to as usize] = catalogue.cheapest(from, to, &share) as u8;
                }
                ranks.insert(pixel, cheapest);
            }
            anchors.extend(share.first().map(|&corner| (pixel, cell.centre() + corner)));
        }
        let (turn_cost, ground) = (task.turn_cost, task.ground);
        Self { cells, tiling, turn_cost, grid, catalogue, ranks, ground, anchors, detours: Mutex::default() }
    }

    /// Whether it matters by which sides a tour passes a pixel.
    pub fn has_tiles(&self) -> bool {
        matches!(self.tiling, Tiling::Pieces | Tiling::Shares)
    }

    /// Whether links are chains of non-covering tiles, as in the paper. Where turning costs, they are straight.
    pub fn has_tiled_links(&self) -> bool {
        self.tiling == Tiling::Pieces && self.turn_cost == 0.0
    }

    /// In cut widths.
    pub fn pixel_size(&self) -> f64 {
        self.grid.size
    }

    pub fn cell(&self, pixel: u32) -> Cell {
        self.cells[pixel as usize]
    }

    fn tile(&self, pixel: u32, a: Side, b: Side) -> &Tile {
        let (from, to) = (a.min(b), a.max(b));
        let rank = self.ranks.get(&pixel).map(|ranks| ranks[from as usize][to as usize].into());
        self.catalogue.tile(from, to, rank.unwrap_or_else(|| self.catalogue.piece(from, to)))
    }

    /// The cost of cutting `pixel` on the way between two of its sides.
    pub fn tile_cost(&self, pixel: u32, a: Side, b: Side) -> f64 {
        if self.has_tiles() { self.tile(pixel, a, b).cost } else { 0.0 }
    }

    /// Where a link ends, in grid coordinates.
    fn position(&self, port: Port) -> Coord {
        let centre = self.cell(port.pixel).centre();
        if self.has_tiles() { centre + gate(port.side) } else { centre }
    }

    /// The cost of a link, which is the same both ways.
    pub fn link_cost(&self, a: Port, b: Port) -> f64 {
        self.open_link_cost(a, b) + self.detour(a.pixel, b.pixel)
    }

    /// The cost of a link if nothing stands in its way.
    pub fn open_link_cost(&self, a: Port, b: Port) -> f64 {
        let (from, to) = (self.position(a), self.position(b));
        if from == to && a.pixel != b.pixel {
            return 0.0;
        }
        let way = to - from;
        let length = match self.tiling {
            Tiling::Steps => way.x.abs() + way.y.abs(),
            _ if self.has_tiled_links() => tiled_length(from, to),
            _ => way.length(),
        };
        if self.turn_cost == 0.0 || !self.has_tiles() {
            return length;
        }
        let (leaving, entering) = (outward(a.side), -outward(b.side));
        let way = if length > 0.0 { way } else { leaving };
        length + self.turn_cost * (turn_between(leaving, way) + turn_between(way, entering))
    }

    /// How much longer the way between two pixels is on the ground than in a straight line.
    pub fn detour(&self, a: u32, b: u32) -> f64 {
        if self.ground.is_anywhere() || self.cell(a).steps_to(self.cell(b)) <= 1 {
            return 0.0;
        }
        let pair = (a.min(b), a.max(b));
        let known = || self.detours.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&detour) = known().get(&pair) {
            return detour;
        }
        let anchor = |pixel| self.grid.place(self.anchors.get(&pixel).copied().unwrap_or(self.cell(pixel).centre()));
        let (from, to) = (anchor(pair.0), anchor(pair.1));
        let route = if self.ground.is_clear(from, to) { None } else { self.ground.route(from, to) };
        let detour = route.map_or(0.0, |route| (path_length(&route) - from.distance(to)).max(0.0) / self.grid.size);
        known().insert(pair, detour);
        detour
    }

    /// The cost of a whole tour, in cut widths.
    pub fn cost(&self, tour: &Circuit) -> f64 {
        let visit = |entry: u32| {
            let (here, exit) = (tour.port(entry), tour.port(entry ^ 1));
            self.tile_cost(here.pixel, here.side, exit.side) + self.link_cost(here, tour.port(tour.mate(entry)))
        };
        tour.entries().map(visit).sum::<f64>() * self.grid.size
    }

    /// The tour as a closed line in the plane, with no point that it passes straight through.
    pub fn draw(&self, tour: &Circuit) -> Vec<Coord> {
        let mut line = Vec::new();
        for entry in tour.entries() {
            let (here, exit, next) = (tour.port(entry), tour.port(entry ^ 1), tour.port(tour.mate(entry ^ 1)));
            if self.has_tiles() {
                let path = &self.tile(here.pixel, here.side, exit.side).path;
                for step in 0..path.len() {
                    let point = path[if here.side <= exit.side { step } else { path.len() - 1 - step }];
                    extend(&mut line, self.cell(here.pixel).centre() + point);
                }
            }
            let (from, to) = (self.position(exit), self.position(next));
            extend(&mut line, from);
            if self.has_tiled_links() {
                tiled_bends(from, to).into_iter().for_each(|bend| extend(&mut line, bend));
            }
            extend(&mut line, to);
        }
        if let [.., before, last] = line[..]
            && line.len() > 3
            && passes_straight(before, last, line[1])
        {
            line.pop();
            line[0] = before;
        }
        if let [only] = line[..] {
            line.push(only);
        }
        line.into_iter().map(|point| self.grid.place(point)).collect()
    }
}

fn passes_straight(before: Coord, point: Coord, after: Coord) -> bool {
    let (arriving, leaving) = ((point - before).unit(), (after - point).unit());
    arriving.dot(leaving) > 0.0 && arriving.cross(leaving).abs() < 1e-9
}

fn extend(line: &mut Vec<Coord>, point: Coord) {
    match line[..] {
        [.., last] if last.distance(point) < 1e-9 => {}
        [.., before, ref mut last] if passes_straight(before, *last, point) => *last = point,
        _ => line.push(point),
    }
}

/// Whether the straight tile from the gate at `from` runs the way that `way` mostly does.
fn faces(from: Coord, way: Coord) -> bool {
    (from.x == from.x.floor()) == (way.x.abs() >= way.y.abs())
}

/// The length of the shortest chain of non-covering tiles between two gates.
fn tiled_length(from: Coord, to: Coord) -> f64 {
    let way = to - from;
    let (long, short) = (way.x.abs().max(way.y.abs()), way.x.abs().min(way.y.abs()));
    // Gates side by side have no straight tile between them: the chain steps aside and back.
    let sidestep = short == 0.0 && long > 0.0 && !faces(from, way);
    long + (SQRT_2 - 1.0) * if sidestep { 1.0 } else { short }
}

/// Where that chain begins and ends its straight tiles. The rest of it is diagonal.
fn tiled_bends(from: Coord, to: Coord) -> [Coord; 2] {
    let way = to - from;
    let straight = (way.x.abs() - way.y.abs()).abs();
    let along = if way.x.abs() >= way.y.abs() { xy(way.x.signum(), 0.0) } else { xy(0.0, way.y.signum()) };
    if straight == 0.0 || faces(from, way) {
        return [from, from + along * straight];
    }
    let first = from + xy(way.x.signum(), way.y.signum()) * 0.5;
    let sidestep = way.x == 0.0 || way.y == 0.0;
    [first, first + along * (straight - f64::from(sidestep))]
}
