//! From keys to the options of a mission.

use super::Config;
use crate::mission::{BladeOutput, MissionOptions};
use crate::{Error, ErrorKind};

impl Config {
    /// How a plan becomes an ArduPilot mission.
    pub fn mission_options(&self) -> Result<MissionOptions, Error> {
        let size = |name| self.count(name).map(|count| count.try_into().unwrap_or(usize::MAX));
        let options = MissionOptions {
            blade: self.blade_output()?,
            blade_delay: self.number("blade_delay").unwrap_or_default(),
            most_items: size("mission_items"),
            fence_margin: self.number("fence_margin").unwrap_or_default(),
            fence_points: size("fence_points").unwrap_or_default(),
        };
        options.validate().map(|()| options)
    }

    /// The pulses have no default: what stops one motor runs another backwards.
    fn blade_output(&self) -> Result<Option<BladeOutput>, Error> {
        let refuse = |message| Err(Error::new(ErrorKind::InvalidSetting, message));
        let output = |name| self.count(name).map(|count| count.try_into().unwrap_or(u32::MAX));
        match (output("blade_relay"), output("blade_servo"), &self.numbers("blade_pwm")[..]) {
            (Some(_), Some(_), _) => refuse("blade_relay and blade_servo are both given; set one to auto"),
            (None, Some(channel), &[on, off]) => {
                Ok(Some(BladeOutput::Servo { channel, on: on.round() as u32, off: off.round() as u32 }))
            }
            (None, Some(_), _) => {
                refuse("blade_servo needs blade_pwm: the pulses that run and stop it, such as 2000,1000")
            }
            (relay, None, _) => Ok(relay.map(BladeOutput::Relay)),
        }
    }
}
