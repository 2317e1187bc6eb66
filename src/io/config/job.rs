//! From a config and a map to all that planning, resuming and checking need.

use std::path::Path;

use super::given::Config;
use super::keys::{Group, Key};
use super::value::Value;
use crate::io::formats::{Datum, Map, MapFormat, MapOptions, Units};
use crate::model::error::{Error, ErrorKind, Result};
use crate::model::text::quoted;
use crate::{MadeFor, Mower, Plan, Settings};

/// No map in a local frame lies this many metres from its datum.
const FARTHEST_LOCAL_POINT: f64 = 31_000.0;

/// A map with its mower and its settings, read and checked as the `lmp` command does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The keys, with the defaults that the map's format gives.
    pub config: Config,
    /// The map, which has warnings of its own.
    pub map: Map,
    /// The mower.
    pub mower: Mower,
    /// The settings.
    pub settings: Settings,
    /// What is doubtful in the keys, and where they differ from an earlier plan's.
    pub warnings: Vec<String>,
}

impl Job {
    /// Reads a map file. To check or resume an `earlier` plan, give it with its datum: the map is read in its frame.
    pub fn load(path: impl AsRef<Path>, config: Config, earlier: Option<(&Plan, Option<Datum>)>) -> Result<Self> {
        let (path, mut reading) = (path.as_ref(), config.map_options()?);
        if let Some(datum) = earlier.and_then(|(_, datum)| datum) {
            share_frame(&mut reading, datum)?;
        }
        let mut map = config.load_map_with(path, &reading)?;
        if earlier.is_some_and(|(plan, _)| is_in_grid_coordinates(plan, &map)) {
            map = config.load_map_with(path, &MapOptions { units: Some(Units::Metres), ..reading })?;
            map.warnings.push("the plan is in the map's own coordinates, so those are taken for metres".into());
        }
        Self::new(map, config, earlier.map(|(plan, _)| plan))
    }

    /// The same for a map that is already in the frame of the `earlier` plan.
    pub fn new(map: Map, mut config: Config, earlier: Option<&Plan>) -> Result<Self> {
        if map.format == Some(MapFormat::Poly) && !config.is_set("cut_width") {
            config.set("cut_width", Value::Float(1.0))?;
        }
        let (mower, settings, mut warnings) = (config.mower()?, config.settings()?, config.warnings());
        if let Some(plan) = earlier {
            warnings.extend(config.differences(plan)?);
        }
        Ok(Self { config, map, mower, settings, warnings })
    }
}

impl Config {
    /// For resuming `plan`: takes from it each key that is not set. The result says what the plan could not tell.
    pub fn inherit(&mut self, plan: &Plan) -> Result<Vec<String>> {
        let mut told = std::mem::replace(self, Self::made_for(plan)?);
        let is_body_told = !told.body_keys().is_empty();
        if is_body_told {
            self.clear_body();
        } else {
            told.clear_body();
        }
        self.given.extend(told.given);
        if plan.made_for.is_some() {
            return Ok(Vec::new());
        }
        let width = self.mower()?.cut_width;
        let body = if is_body_told { "the given body".into() } else { format!("a disc of radius {width} m") };
        Ok(vec![format!(
            "the plan does not say which body and settings it was made for; assumed are a cut width of {width} m, \
             {body}, and the default of each setting that is not given"
        )])
    }

    /// The keys that a plan states. An older one states only its cut width, and a foreign one none.
    fn made_for(plan: &Plan) -> Result<Self> {
        let mut config = Self::default();
        let taken = match &plan.made_for {
            Some(made_for) => config.adopt(made_for),
            None if plan.cut_width > 0.0 => config.set("cut_width", Value::Float(plan.cut_width)),
            None => Ok(()),
        };
        taken.map(|()| config).map_err(|error| Error::new(ErrorKind::InvalidFile, format!("in the plan, {error}")))
    }

    /// A warning that lists the keys of the mower and the mowing with other values than `plan` was made for.
    fn differences(&self, plan: &Plan) -> Result<Option<String>> {
        // Both sides are spelt by the same function, so a radius of `auto` is the number that it stands for.
        let (then, mut now) = (Self::made_for(plan)?, Self::default());
        now.adopt(&MadeFor { mower: self.mower()?, settings: self.settings()? })?;
        let is_stated = |key: &&Key| match plan.made_for {
            Some(_) => matches!(key.group, Group::Mower | Group::Mowing),
            None => then.is_set(key.name),
        };
        let mut differences = Vec::new();
        for key in Key::all().iter().filter(is_stated) {
            let (then, now) = (then.get(key.name)?, now.get(key.name)?);
            if then != now {
                differences.push(format!("{} {} (now {})", key.name, shown(&then), shown(&now)));
            }
        }
        Ok((!differences.is_empty()).then(|| format!("the plan was made for {}", differences.join(", "))))
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::Text(text) if text.is_empty() => "none".into(),
        Value::Text(text) => quoted(text),
        _ => value.to_string(),
    }
}

fn share_frame(reading: &mut MapOptions, datum: Datum) -> Result<()> {
    let refuse = |made: String| {
        Err(Error::new(ErrorKind::InvalidSetting, format!("the plan was made {made}; give that or none")))
    };
    if reading.datum.is_some_and(|given| given.origin() != datum.origin()) {
        return refuse(format!("about the datum {},{}", datum.latitude, datum.longitude));
    }
    if reading.projection.is_some_and(|given| given != datum.projection) {
        return refuse(format!("with the projection {}", datum.projection));
    }
    (reading.datum, reading.projection) = (Some(datum), Some(datum.projection));
    Ok(())
}

/// The first release, and other planners, plan in a national grid's own numbers.
fn is_in_grid_coordinates(plan: &Plan, map: &Map) -> bool {
    let is_far = plan.waypoints.first().is_some_and(|first| first.x.hypot(first.y) > FARTHEST_LOCAL_POINT);
    is_far && map.system.is_some() && map.units == Units::Metres
}
