//! A field with its frame, from each place that one can come from.

use geo::Area as _;
use lmp_planner::config::Config;
use lmp_planner::formats::Map;
use lmp_planner::{Area, AreaKind, Field, Place, Point};
use r2r::geometry_msgs::msg::{Polygon, PolygonStamped};
use r2r::lmp_planner::msg;

use crate::refusal::{Code, Refusal, Result, require_frame};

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
}

impl Garden {
    fn new(frame: &str, field: Field, warnings: Vec<String>, config: &Config) -> Result<Self> {
        field.validate()?;
        let frame = if frame.is_empty() { config.text("frame_id") } else { frame.into() };
        if frame.len() > LONGEST_FRAME {
            let message = format!("the frame's name has {} bytes, and the limit is {LONGEST_FRAME}", frame.len());
            return Err(Refusal::new(Code::TooLarge, message));
        }
        Ok(Self { frame, field, warnings })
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
        let map = Map::load(config.text("field"), &config.map_options()?)?;
        if let Some(datum) = map.datum {
            tracing::info!("the map's origin is at latitude {}, longitude {}", datum.latitude, datum.longitude);
        }
        Self::new("", map.field, map.warnings, config)
    }

    /// This garden with the areas of `more` added, and with the dock of `more` if it has one.
    pub fn extended(&self, more: &msg::Field) -> Result<Self> {
        require_frame("the request", &more.header.frame_id, "the current field's", &self.frame)?;
        let (mut garden, more) = (self.clone(), field_from(more)?);
        garden.field.areas.extend(more.areas);
        garden.field.dock = more.dock.or(self.field.dock);
        garden.field.validate()?;
        Ok(garden)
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
    Ok(field)
}

fn area_from(message: &msg::Area) -> std::result::Result<Area, String> {
    let kind = match message.kind {
        kind if kind == msg::Area::MOW as u8 => AreaKind::Mow,
        kind if kind == msg::Area::KEEP_OUT as u8 => AreaKind::KeepOut,
        kind if kind == msg::Area::DRIVE as u8 => AreaKind::Drive,
        kind => return Err(format!("kind is {kind}, but it must be MOW, KEEP_OUT or DRIVE")),
    };
    let ring = |ring: &msg::Ring| ring.points.iter().map(|p| Point::new(p.x, p.y)).collect::<Vec<_>>();
    let mut area = Area::new(kind, ring(&message.outline)).named(&message.name);
    area.holes = message.holes.iter().map(ring).collect();

    let mut own = Config::default();
    for setting in &message.settings {
        if !["lane_angle", "edge_laps"].contains(&setting.key.as_str()) {
            return Err(format!("an area's own settings are lane_angle and edge_laps, not '{:.64}'", setting.key));
        }
        own.set(&setting.key, setting.value.as_str().into()).map_err(|error| error.to_string())?;
    }
    let own = own.settings().map_err(|error| error.to_string())?;
    (area.lane_angle, area.edge_laps) = (own.lane_angle, own.edge_laps);
    Ok(area)
}
