//! What the owner says of the board.

use crate::model::error::require;
use crate::{Error, ErrorKind};

/// Room for a part's opening and closing, and for one leg with all its commands.
const FEWEST_ITEMS: usize = 10;
/// The pulses, in microseconds, that ArduPilot's outputs give.
const PULSES: std::ops::RangeInclusive<u32> = 500..=2500;

/// The output of the board that runs the blade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BladeOutput {
    /// A relay, counted from 0 as missions do: 0 is the one of `RELAY1_PIN`.
    Relay(u32),
    /// A servo output.
    Servo {
        /// Counted from 1: 9 is the one of `SERVO9_FUNCTION`.
        channel: u32,
        /// The pulse that runs the blade, in microseconds.
        on: u32,
        /// The pulse that stops it.
        off: u32,
    },
}

/// How a plan becomes a mission.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MissionOptions {
    /// Default: the mission leaves the blade alone.
    pub blade: Option<BladeOutput>,
    /// The seconds that the mower stands while the blade comes up to speed.
    pub blade_delay: f64,
    /// The most items in one file, with the home position. Default: all in one.
    pub most_items: Option<usize>,
    /// The fence is moved out wherever the tour comes nearer to it than this many metres.
    pub fence_margin: f64,
    /// The fence is simplified towards this number of points.
    pub fence_points: usize,
}

impl Default for MissionOptions {
    fn default() -> Self {
        Self { blade: None, blade_delay: 0.0, most_items: None, fence_margin: 0.1, fence_points: 70 }
    }
}

impl MissionOptions {
    /// Refuses values that are out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let need = |name, value, holds, wanted: &str| require(ErrorKind::InvalidSetting, name, value, holds, wanted);
        match self.blade {
            Some(BladeOutput::Relay(relay)) => need("blade_relay", relay.into(), relay < 32, "from 0 to 31")?,
            Some(BladeOutput::Servo { channel, on, off }) => {
                need("blade_servo", channel.into(), (1..=32).contains(&channel), "from 1 to 32")?;
                for pulse in [on, off] {
                    need(
                        "a part of blade_pwm",
                        pulse.into(),
                        PULSES.contains(&pulse),
                        "from 500 to 2500 microseconds",
                    )?;
                }
                need("the second part of blade_pwm", off.into(), on != off, "different from the first")?;
            }
            None => {}
        }
        need("blade_delay", self.blade_delay, (0.0..=60.0).contains(&self.blade_delay), "from 0 to 60 seconds")?;
        if let Some(items) = self.most_items {
            need("mission_items", items as f64, items >= FEWEST_ITEMS, &format!("at least {FEWEST_ITEMS}"))?;
        }
        need(
            "fence_margin",
            self.fence_margin,
            (0.02..=100.0).contains(&self.fence_margin),
            "from 0.02 to 100 metres",
        )?;
        need("fence_points", self.fence_points as f64, self.fence_points >= 3, "at least 3")
    }
}
