//! A field with its frame, from each place that one can come from.

use geo::Area as _;
use lmp_planner::config::Config;
use lmp_planner::formats::{Map, MapFormat};
use lmp_planner::{Area, AreaKind, Field, Place, Point, Way};
use r2r::geometry_msgs;
use r2r::geometry_msgs::msg::{Polygon, PolygonStamped};
use r2r::lmp_planner::msg;

use crate::common::tf::Tree;
use crate::frames::Shift;
use crate::refusal::{Code, Refusal, Result};

/// The most metres between neighbouring float32 values that pass without a warning.
const COARSEST_ROUNDING: f32 = 0.005;
/// The most bytes in a frame's name, which every pose of a path repeats.
const LONGEST_FRAME: usize = 255;

/// A valid field.
#[derive(Clone, Debug, PartialEq)]
pub struct Garden {
    pub frame: String,
    pub field: Field,
    /// What reading it found. Its plans repeat these.
    pub warnings: Vec<String>,
    /// Whether it is a part of an occupancy grid, which the start has chosen.
    pub is_from_grid: bool,
}

impl Garden {
    fn new(frame: &str, field: Field, warnings: Vec<String>, config: &Config) -> Result<Self> {
        field.validate()?;
        Ok(Self { frame: frame_or_default(frame, config)?, field, warnings, is_from_grid: false })
    }

    pub fn from_map(frame: &str, map: Map, config: &Config) -> Result<Self> {
        let is_from_grid = map.format == Some(MapFormat::OccupancyGrid);
        Ok(Self { is_from_grid, ..Self::new(frame, map.field, map.warnings, config)? })
    }

    pub fn from_message(message: &msg::Field, config: &Config) -> Result<Self> {
        Self::new(&message.header.frame_id, field_from(message)?, Vec::new(), config)
    }

    pub fn from_boundary(message: &PolygonStamped, config: &Config) -> Result<Self> {
        let largest = message.polygon.points.iter().map(|p| p.x.abs().max(p.y.abs())).fold(0.0, f32::max);
        let rounding = largest.next_up() - largest;
        let warning = (rounding > COARSEST_ROUNDING).then(|| {
            format!("field_boundary is float32, which rounds these coordinates to {rounding} m; use the field topic")
        });
        let field = Field::new([Area::new(AreaKind::Mow, points_of(&message.polygon))]);
        Self::new(&message.header.frame_id, field, warning.into_iter().collect(), config)
    }

    /// Reads the map file that the `field` parameter names.
    pub fn from_file(config: &Config) -> Result<Self> {
        let map = config.load_map(config.text("field"))?;
        if let Some(datum) = map.datum {
            tracing::info!("the map's origin is at latitude {}, longitude {}", datum.latitude, datum.longitude);
        }
        Self::from_map("", map, config)
    }

    /// This garden with the areas and ways of `more` added, and with the dock of `more` if it has one.
    pub fn extended(&self, more: &msg::Field, tf: &Tree) -> Result<Self> {
        let shift = Shift::between(tf, ("the request", &more.header.frame_id), ("the current field's", &self.frame))?;
        let mut more = field_from(more)?;
        more.validate()?;
        shift.move_field(&mut more);
        let mut field = with_areas(&self.field, &more.areas)?;
        field.ways.extend(more.ways.into_iter().filter(|way| !self.field.ways.contains(way)));
        // The recorded way to one dock does not lead to another.
        if more.dock.is_some_and(|dock| Some(dock) != field.dock) || !more.dock_way.is_empty() {
            (field.dock, field.dock_way) = (more.dock.or(field.dock), more.dock_way);
        }
        field.validate()?;
        Ok(Self { field, frame: self.frame.clone(), warnings: self.warnings.clone(), ..*self })
    }

    /// A quick estimate of the lawn's m² that errs on the low side.
    pub fn least_lawn(&self) -> f64 {
        let size = |ring: &Vec<Point>| {
            geo::Polygon::new(ring.iter().map(|p| (p.x, p.y)).collect(), Vec::new()).unsigned_area()
        };
        let sizes = |kind| {
            let areas = self.field.areas.iter().filter(move |area| area.kind == kind);
            areas.map(|area| (size(&area.outline) - area.holes.iter().map(size).sum::<f64>()).max(0.0))
        };
        sizes(AreaKind::Mow).fold(0.0, f64::max) - sizes(AreaKind::KeepOut).sum::<f64>()
    }
}

/// `field` with those of `areas` that it does not have yet.
pub fn with_areas(field: &Field, areas: &[Area]) -> Result<Field> {
    let mut more = field.clone();
    more.areas.extend(areas.iter().filter(|area| !field.areas.contains(area)).cloned());
    more.validate()?;
    Ok(more)
}

/// The frame of an input that names `frame`.
pub fn frame_or_default(frame: &str, config: &Config) -> Result<String> {
    let frame = if frame.is_empty() { config.text("frame_id") } else { frame.into() };
    if frame.len() > LONGEST_FRAME {
        let message = format!("the frame's name has {} bytes, and the limit is {LONGEST_FRAME}", frame.len());
        return Err(Refusal::new(Code::TooLarge, message));
    }
    Ok(frame)
}

pub fn points_of(polygon: &Polygon) -> Vec<Point> {
    polygon.points.iter().map(|p| Point::new(p.x.into(), p.y.into())).collect()
}

pub fn place_from(message: &msg::Place) -> Place {
    Place::new(message.x, message.y, message.yaw.first().copied())
}

fn field_from(message: &msg::Field) -> Result<Field> {
    let areas = message.areas.iter().enumerate().map(|(index, area)| {
        area_from(area).map_err(|why| Refusal::new(Code::InvalidField, format!("area {}: {why}", index + 1)))
    });
    let mut field = Field::new(areas.collect::<Result<Vec<_>>>()?);
    field.dock = message.dock.first().map(place_from);
    field.dock_way = line_from(&message.dock_way);
    field.ways = message.ways.iter().map(|way| Way::new(&way.name, line_from(&way.points))).collect();
    Ok(field)
}

fn area_from(message: &msg::Area) -> std::result::Result<Area, String> {
    let kind = match message.kind {
        kind if kind == msg::Area::MOW as u8 => AreaKind::Mow,
        kind if kind == msg::Area::KEEP_OUT as u8 => AreaKind::KeepOut,
        kind if kind == msg::Area::DRIVE as u8 => AreaKind::Drive,
        kind => return Err(format!("kind is {kind}, but it must be MOW, KEEP_OUT or DRIVE")),
    };
    let mut area = Area::new(kind, line_from(&message.outline.points)).named(&message.name);
    area.holes = message.holes.iter().map(|hole| line_from(&hole.points)).collect();
    for setting in &message.settings {
        set_own(&mut area, &setting.key, setting.value.trim())?;
    }
    Ok(area)
}

/// Gives an area one of its own settings. Those that are also keys are read as the keys are.
fn set_own(area: &mut Area, key: &str, value: &str) -> std::result::Result<(), String> {
    let is_given = !value.is_empty() && !value.eq_ignore_ascii_case("auto");
    let as_key = || {
        let mut config = Config::default();
        config.set(key, value.into()).and_then(|()| config.settings()).map_err(|error| error.to_string())
    };
    let must_be = |wanted: &str| format!("{key} is '{value:.64}', but it must be {wanted}, or auto");
    match key {
        "lane_angle" => area.lane_angle = as_key()?.lane_angle,
        "edge_laps" => area.edge_laps = as_key()?.edge_laps,
        "pattern" => area.pattern = is_given.then(as_key).transpose()?.map(|own| own.pattern),
        "margin" => area.margin = is_given.then(|| value.parse()).transpose().map_err(|_| must_be("a number"))?,
        "mowing_order" => {
            let order = is_given.then(|| value.parse()).transpose();
            area.mowing_order = order.map_err(|_| must_be("a whole number of at least 0"))?;
        }
        _ => {
            let keys = "lane_angle, edge_laps, pattern, margin and mowing_order";
            return Err(format!("an area's own settings are {keys}, not '{key:.64}'"));
        }
    }
    Ok(())
}

fn line_from(points: &[geometry_msgs::msg::Point]) -> Vec<Point> {
    points.iter().map(|p| Point::new(p.x, p.y)).collect()
}
