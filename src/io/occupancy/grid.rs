//! A grid's cells, and where they lie.

use geo::Coord;
use nalgebra::{Isometry2, Point2, Similarity2, Vector2};

use crate::{Error, ErrorKind, Place, Point};

/// The highest occupancy, in percent, of a free cell. It is map_server's usual `free_thresh`.
pub(super) const MOST_FREE: i8 = 19;
/// Metres. Outside this range the number is in another unit, or is not a size.
const RESOLUTIONS: std::ops::RangeInclusive<f64> = 0.001..=10.0;
/// Room for every projected coordinate system, in metres.
const FARTHEST_ORIGIN: f64 = 1e8;

/// Square cells, each either free or not.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub(super) width: usize,
    pub(super) height: usize,
    /// From a count of cells to metres.
    pub(super) placement: Similarity2<f64>,
    /// Row by row, from the origin.
    pub(super) free: Vec<bool>,
    /// What reading it assumed.
    pub(super) warnings: Vec<String>,
}

impl Grid {
    /// The most cells that a grid may have.
    pub const MOST_CELLS: usize = 40_000_000;

    /// The grid of a `nav_msgs/OccupancyGrid`. `cells` run row by row from `origin`, which is the first one's outer
    /// corner. A cell from 0 to 19 percent is free.
    pub fn new(width: usize, height: usize, resolution: f64, origin: Place, cells: &[i8]) -> Result<Self, Error> {
        let (placement, count) = (placement(resolution, origin)?, count_cells(width, height)?);
        if cells.len() != count {
            let message = format!("the grid is {width} x {height} cells, but its data has {}", cells.len());
            return Err(Error::new(ErrorKind::InvalidField, message));
        }
        let free = cells.iter().map(|cell| (0..=MOST_FREE).contains(cell)).collect();
        Ok(Self { width, height, placement, free, warnings: Vec::new() })
    }

    pub(super) fn resolution(&self) -> f64 {
        self.placement.scaling()
    }

    pub(super) fn to_metres(&self, at: Coord) -> Coord {
        let point = self.placement * Point2::new(at.x, at.y);
        Coord { x: point.x, y: point.y }
    }

    pub(super) fn to_cells(&self, at: Point) -> Coord {
        let point = self.placement.inverse_transform_point(&Point2::new(at.x, at.y));
        Coord { x: point.x, y: point.y }
    }

    /// Where in a list of cells this one is, unless it is off the grid.
    pub(super) fn index(&self, x: i64, y: i64) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
        (x < self.width && y < self.height).then(|| y * self.width + x)
    }
}

pub(super) fn placement(resolution: f64, Place { position, yaw }: Place) -> Result<Similarity2<f64>, Error> {
    let (Point { x, y }, yaw) = (position, yaw.unwrap_or(0.0));
    let flaw = if !RESOLUTIONS.contains(&resolution) {
        let (least, most) = RESOLUTIONS.into_inner();
        format!("the grid's resolution is {resolution}, but it must be from {least} to {most} metres a cell")
    } else if !(x.abs() <= FARTHEST_ORIGIN && y.abs() <= FARTHEST_ORIGIN && yaw.is_finite()) {
        format!("the grid's origin is ({x:?}, {y:?}, {yaw:?}), but it must be within {FARTHEST_ORIGIN:e} metres of 0")
    } else {
        return Ok(Similarity2::from_isometry(Isometry2::new(Vector2::new(x, y), yaw), resolution));
    };
    Err(Error::new(ErrorKind::InvalidField, flaw))
}

/// Refuses a size before anything is allocated for it.
pub(super) fn count_cells(width: usize, height: usize) -> Result<usize, Error> {
    let size = format!("the grid is {width} x {height} cells");
    match width.saturating_mul(height) {
        0 => Err(Error::new(ErrorKind::InvalidField, format!("{size}, so it is empty"))),
        count if count <= Grid::MOST_CELLS => Ok(count),
        _ => {
            let message = format!("{size}, and the limit is {}; crop it or make it coarser", Grid::MOST_CELLS);
            Err(Error::new(ErrorKind::TooLarge, message))
        }
    }
}
