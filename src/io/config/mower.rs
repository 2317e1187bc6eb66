//! The mower that the keys describe.

use super::{Config, value};
use crate::model::error::Result;
use crate::{Body, Follower, Mower, Point};

impl Config {
    /// The mower. Its body is none if `free`, else the `footprint`, else a disc of `robot_radius` or the cut width.
    pub fn mower(&self) -> Result<Mower> {
        let number = |name| self.number(name).unwrap_or_default();
        let cut_width = number("cut_width");
        let body = match value::points(&self.text("footprint")) {
            _ if self.flag("free") => Body::Free,
            Some(points) => Body::Footprint(points.into_iter().map(|[x, y]| Point::new(x, y)).collect()),
            None => Body::Disc(self.number("robot_radius").unwrap_or(cut_width)),
        };
        let mower = Mower {
            cut_width,
            body,
            cutter_offset: self.place("cutter_offset").map(|place| place.position).unwrap_or_default(),
            speed: number("speed"),
            turn_rate: number("turn_rate"),
            acceleration: number("acceleration"),
            min_turn_radius: number("min_turn_radius"),
            follower: match self.text("follower").as_str() {
                "openmower" => Follower::OpenMower,
                "mowglinext" => Follower::MowgliNext,
                "sunray" => Follower::Sunray,
                "nav2" => Follower::Nav2,
                _ => Follower::Own,
            },
        };
        mower.validate()?;
        Ok(mower)
    }
}
