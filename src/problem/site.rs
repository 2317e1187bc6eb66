//! A field's areas combined, in the planner's frame.

use geo::{Area, BooleanOps, BoundingRect, Coord, Distance, Euclidean, MultiPolygon, Point, Polygon};

use super::margins::{Margins, joined};
use super::repair::Regions;
use crate::geometry::{CRACK, HAIR, Vector, offset_fully, polygon};
use crate::model::error::Result;
use crate::motion::Frame;
use crate::{AreaKind, Error, ErrorKind, Field, Mower, Pattern, Settings};

/// The most lawn, in squares of one cut width.
const MOST_PIXELS: f64 = 5e7;
/// The longest diagonal in cut widths. Beyond it the booleans' lattice comes too near [`HAIR`].
const LONGEST_DIAGONAL: f64 = 3e4;

/// The laps that the owner wants on one area. A count that is not given is the planner's choice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LapWish {
    pub edge: Option<u32>,
    pub obstacles: Option<u32>,
    /// Whether laps fill all of it.
    pub is_rings: bool,
    /// Whether what the laps enclose is left.
    pub skips_lanes: bool,
}

impl LapWish {
    fn new(area: &crate::Area, settings: &Settings) -> Self {
        let is_rings = area.pattern.unwrap_or(settings.pattern) == Pattern::Rings && !settings.skip_lanes;
        let edge = area.edge_laps.or(settings.edge_laps).filter(|_| !is_rings);
        let obstacles = settings.obstacle_laps.or(edge).filter(|_| !is_rings);
        Self { edge, obstacles, is_rings, skips_lanes: settings.skip_lanes }
    }

    /// The wish that meets those of all `plots`, which are mown as one.
    pub fn of_all(plots: &[&Plot]) -> Self {
        let most = |count: fn(&Self) -> Option<u32>| {
            let most = plots.iter().filter_map(|plot| count(&plot.laps)).max();
            most.map(|most| most.max(plots.iter().any(|plot| count(&plot.laps).is_none()).into()))
        };
        Self { edge: most(|wish| wish.edge), obstacles: most(|wish| wish.obstacles), ..plots[0].laps }
    }

    pub fn leaves_out_anything(&self) -> bool {
        self.skips_lanes || [self.edge, self.obstacles].contains(&Some(0))
    }
}

/// One mow area, less its keep-outs.
pub(crate) struct Plot {
    pub name: String,
    pub shape: MultiPolygon,
    pub lane_angle: Option<f64>,
    pub laps: LapWish,
    /// Plots of a lower rank are mown first.
    pub rank: u32,
}

pub(crate) struct Site {
    pub frame: Frame,
    pub plots: Vec<Plot>,
    /// All of the plots.
    pub grass: MultiPolygon,
    /// The drive-only areas, as far as a cutter there touches no grass. The blade is off on them.
    pub drive_only: MultiPolygon,
    /// The grass and the drive-only areas, with what negative margins add.
    pub bare: MultiPolygon,
    /// The same, less the margins and the tracking error.
    pub space: MultiPolygon,
    /// Keep-outs and holes, less what negative margins take.
    pub keep_out: MultiPolygon,
    /// The same with the margins and the tracking error.
    pub padded_keep_out: MultiPolygon,
    pub warnings: Vec<String>,
    /// Whether any margin or tracking error is set.
    pub has_margins: bool,
    has_paths: bool,
    /// Each obstacle as it was drawn, with what messages call it.
    obstacles: Vec<(String, Polygon)>,
}

impl Site {
    /// `unit` is the cut width to work with, in metres.
    pub fn new(field: &Field, mower: &Mower, settings: &Settings, unit: f64) -> Result<Self> {
        let regions = Regions::for_body(field, &mower.body)?;
        // The judge has a unit of its own, but must close the very cracks that the planner does.
        let crack = CRACK * ((mower.cut_width - settings.overlap_for(mower)) / unit);
        let frame = frame_for(&regions, unit)?;
        let mut keep_out = frame.local_region(&regions.keep_out);
        // A lone area has lost its holes already, and keeps its exact coordinates if no boolean touches it.
        let is_lone = field.areas.iter().all(|area| area.kind == AreaKind::Mow) && regions.mow.len() == 1;
        let open = |shape: &MultiPolygon| if is_lone { shape.clone() } else { shape.difference(&keep_out) };

        let mut areas: Vec<_> = regions.mow.iter().map(|area| frame.local_region(&area.shape)).collect();
        let plots = regions.mow.iter().zip(&areas).map(|(region, shape)| {
            let area = &field.areas[region.index];
            Plot {
                name: region.name.clone(),
                shape: open(shape),
                lane_angle: area.lane_angle,
                laps: LapWish::new(area, settings),
                rank: area.mowing_order.unwrap_or(u32::MAX),
            }
        });
        let plots: Vec<_> = plots.collect();
        let grass = open(&joined(&areas, crack));
        if grass.unsigned_area() == 0.0 {
            return Err(Error::new(ErrorKind::InvalidField, "keep-outs cover all of the mow areas"));
        }
        let (has_paths, paths) = (!regions.drive.0.is_empty(), frame.local_region(&regions.drive));
        let (mut bare, mut drive_only) = (grass.clone(), MultiPolygon::empty());
        if has_paths {
            drive_only = paths.difference(&offset_fully(&grass, mower.cut_width / unit / 2.0 + 12.0 * HAIR));
            areas.push(paths);
            bare = open(&joined(&areas, crack));
        }

        let (mut space, mut padded_keep_out) = (bare.clone(), keep_out.clone());
        let margins = Margins::new(field, settings, &frame, &areas, &keep_out, crack)?;
        if let Some(margins) = &margins {
            let outline = margins.bare_outline();
            (keep_out, padded_keep_out) = (margins.bare_obstacles(), margins.obstacles());
            bare = outline.difference(&keep_out);
            space = margins.outline(&outline).difference(&padded_keep_out);
        }
        let (obstacles, warnings) = (named_obstacles(field, &frame), regions.warnings);
        Ok(Self {
            frame,
            plots,
            grass,
            drive_only,
            bare,
            space,
            keep_out,
            padded_keep_out,
            warnings,
            has_margins: margins.is_some(),
            has_paths,
            obstacles,
        })
    }

    /// Whether some of the space is not to be cut.
    pub fn has_paths(&self) -> bool {
        self.has_paths
    }

    /// What messages call the obstacle that is nearest to `at`, and its distance.
    pub fn nearest_obstacle(&self, at: Coord) -> Option<(&str, f64)> {
        let distances =
            self.obstacles.iter().map(|(name, shape)| (name.as_str(), Euclidean.distance(shape, &Point(at))));
        distances.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

fn named_obstacles(field: &Field, frame: &Frame) -> Vec<(String, Polygon)> {
    let mut obstacles = Vec::new();
    for (index, area) in field.areas.iter().enumerate() {
        let rings = area.rings().enumerate().filter(|(_, points)| points.len() > 2);
        for (ring, points) in rings.filter(|(ring, _)| (area.kind == AreaKind::KeepOut) == (*ring == 0)) {
            obstacles.push((area.ring_label(index, ring), polygon(points.iter().map(|p| frame.local(p.coord())))));
        }
    }
    obstacles
}

fn frame_for(regions: &Regions, unit: f64) -> Result<Frame> {
    let too_large = |what: String| {
        let advice = "check that the field and cut_width are both in metres, or plan the field in parts";
        Err(Error::new(ErrorKind::TooLarge, format!("{what}; {advice}")))
    };
    let parts = regions.mow.iter().flat_map(|area| &area.shape).chain(&regions.drive);
    let Some(bounds) = parts.cloned().collect::<MultiPolygon>().bounding_rect() else {
        return Err(Error::new(ErrorKind::InvalidField, "the field has no area to mow"));
    };
    let pixels = regions.mow.iter().map(|area| area.shape.unsigned_area()).sum::<f64>() / (unit * unit);
    if pixels > MOST_PIXELS {
        return too_large(format!("the lawn has {pixels:.0} pixels of one cut width, and the limit is {MOST_PIXELS}"));
    }
    let diagonal = bounds.min().distance(bounds.max()) / unit;
    if diagonal > LONGEST_DIAGONAL {
        return too_large(format!("the field is {diagonal:.0} cut widths across, and the limit is {LONGEST_DIAGONAL}"));
    }
    Ok(Frame::new(bounds.min(), unit))
}
