//! The settings that the keys describe.

use super::Config;
use crate::model::error::Result;
use crate::{LapDirection, LapOrder, Method, Outline, Pattern, Settings};

impl Config {
    /// The planner's settings, checked against [`Config::mower`].
    pub fn settings(&self) -> Result<Settings> {
        let settings = Settings {
            method: match self.text("method").as_str() {
                "small" => Method::Small,
                "cov" => Method::Cov,
                "turn" => Method::Turn,
                _ => Method::Best,
            },
            overlap: self.number("overlap"),
            turn_cost: self.number("turn_cost"),
            time_limit: self.number("time_limit"),
            seed: self.count("seed").unwrap_or_default(),
            start: self.place("start"),
            outline: if self.text("outline") == "driven" { Outline::Driven } else { Outline::Edge },
            boundary_margin: self.number("boundary_margin").unwrap_or_default(),
            obstacle_margin: self.number("obstacle_margin").unwrap_or_default(),
            edge_laps: self.laps("edge_laps"),
            lap_order: match self.text("lap_order").as_str() {
                "first" => LapOrder::First,
                "last" => LapOrder::Last,
                _ => LapOrder::Any,
            },
            lane_angle: self.number("lane_angle"),
            lane_angle_offset: self.number("lane_angle_offset").unwrap_or_default(),
            parallel_lanes: self.flag("parallel_lanes"),
            allow_reverse: self.flag("allow_reverse"),
            tracking_error: self.number("tracking_error").unwrap_or_default(),
            station: <[f64; 2]>::try_from(self.numbers("station")).ok().map(Into::into),
            pattern: if self.text("pattern") == "rings" { Pattern::Rings } else { Pattern::Lanes },
            obstacle_laps: self.laps("obstacle_laps"),
            lap_direction: match self.text("lap_direction").as_str() {
                "clockwise" => LapDirection::Clockwise,
                "anticlockwise" => LapDirection::Anticlockwise,
                _ => LapDirection::Any,
            },
            lap_overlap: self.laps("lap_overlap").unwrap_or_default(),
            skip_lanes: self.flag("skip_lanes"),
            lane_shift: self.number("lane_shift").unwrap_or_default(),
            areas: self
                .text("areas")
                .split(',')
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(Into::into)
                .collect(),
            open: self.flag("open"),
        };
        settings.validate(&self.mower()?)?;
        Ok(settings)
    }

    fn laps(&self, name: &str) -> Option<u32> {
        self.count(name).map(|laps| laps.try_into().unwrap_or(u32::MAX))
    }
}
