//! The mower that the keys describe.

use super::{Config, value};
use crate::model::error::Result;
use crate::{Bends, Body, Follower, Mower, Point};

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
        let follower = match self.text("follower").as_str() {
            "openmower" => Follower::OpenMower,
            "mowglinext" => Follower::MowgliNext,
            "sunray" => Follower::Sunray,
            "nav2" => Follower::Nav2,
            _ => Follower::Own,
        };
        let usual = Mower::new(cut_width, body).with_follower(follower);
        let mut mower = Mower {
            cutter_offset: self.place("cutter_offset").map(|place| place.position).unwrap_or_default(),
            speed: self.number("speed").unwrap_or(usual.speed),
            turn_rate: self.number("turn_rate").unwrap_or(usual.turn_rate),
            acceleration: number("acceleration"),
            min_turn_radius: number("min_turn_radius"),
            ..usual
        };
        mower.validate()?;
        mower.bends = self.bends(mower.bends());
        mower.validate()?;
        Ok(mower)
    }

    /// The follower's `usual` bends with what the keys change, if they change anything.
    fn bends(&self, usual: Bends) -> Option<Bends> {
        let given = Bends {
            angle: self.number("bend_angle").unwrap_or(usual.angle),
            span: self.number("bend_span").unwrap_or(usual.span),
            speed: self.number("bend_speed").unwrap_or(usual.speed),
            distance: self.number("bend_distance").unwrap_or(usual.distance),
            delay: self.number("bend_delay").unwrap_or(usual.delay),
            shortest_leg: self.number("shortest_leg").unwrap_or(usual.shortest_leg),
        };
        (given != usual).then_some(given)
    }
}
