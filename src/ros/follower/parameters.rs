//! The follower's parameters, which are read at start-up.

use std::time::Duration;

use lmp_planner::Mower;
use lmp_planner::config::{Config, Key, Value};
use r2r::Node;

use crate::common::{Fatal, overrides};
use crate::follower::Guards;

/// The largest timeout in seconds, and the largest deviation in metres.
const LARGEST: f64 = 1e6;

pub struct Parameters {
    pub mower: Mower,
    pub guards: Guards,
    pub base_frame: String,
    pub transform_timeout: Duration,
    pub is_simulated: bool,
    pub stamps_velocity: bool,
}

impl Parameters {
    /// The planner's keys are allowed too, so that both nodes can share one file.
    pub fn of(node: &Node) -> Result<Self, Fatal> {
        let (mut config, mut guards) = (Config::default(), Guards::default());
        let (mut transform_timeout, mut stamps_velocity) = (1.0, false);
        for given in overrides::of(node)? {
            let name = given.name.as_str();
            let positive = || match given.value()? {
                Value::Float(number) if number > 0.0 && number <= LARGEST => Ok(number),
                Value::Integer(number) if number > 0 && number as f64 <= LARGEST => Ok(number as f64),
                _ => Err(format!("{name} must be a number above 0 and at most {LARGEST}")),
            };
            match name {
                "odometry_timeout" => guards.odometry_timeout = positive()?,
                "max_deviation" => guards.max_deviation = positive()?,
                "progress_timeout" => guards.progress_timeout = positive()?,
                "transform_timeout" => transform_timeout = positive()?,
                "enable_stamped_cmd_vel" => match given.value()? {
                    Value::Bool(flag) => stamps_velocity = flag,
                    _ => return Err(format!("{name} must be true or false").into()),
                },
                _ if Key::named(name).is_ok() => config.set(name, given.value()?)?,
                _ if Key::is_foreign(name, given.is_shared) => {}
                _ => tracing::warn!("the parameter {name:?} is unknown, and has no effect"),
            }
        }
        Ok(Self {
            mower: config.mower()?,
            guards,
            base_frame: config.text("robot_base_frame"),
            transform_timeout: Duration::from_secs_f64(transform_timeout),
            is_simulated: config.get("use_sim_time")? == Value::Bool(true),
            stamps_velocity,
        })
    }
}
