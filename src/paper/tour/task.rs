//! What a tour of the grid is asked for, and what comes back.

use geo::{Coord, MultiPolygon};

use crate::freespace::Ground;
use crate::model::settings::Method;

/// Is told the cost of each better tour.
pub(super) type Improved<'a> = dyn Fn(f64) + Sync + 'a;

/// What a tour must cut, and how it is found. Lengths are in cut widths.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub lawn: &'a MultiPolygon,
    /// Where the base may go. The tour may leave it, but a link that does is priced at its detour.
    pub ground: &'a Ground,
    pub method: Method,
    pub turn_cost: f64,
    /// The direction of the grid's rows, if it is not for the method to choose.
    pub angle: Option<f64>,
}

/// A tour that cuts all of a task's lawn, to within 1e-7, or 1e-5 for [`Method::Best`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GridTour {
    /// The last point equals the first.
    pub points: Vec<Coord>,
    /// No tour of the paper's tiles on the same grid is shorter.
    pub grid_lower_bound: Option<f64>,
}
