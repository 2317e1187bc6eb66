//! What a plan was made for, as the values of keys.

use serde_json::Value as Json;

use super::{Config, Value};
use crate::model::error::{Error, ErrorKind, Result};
use crate::{Body, MadeFor};

impl Config {
    /// Takes the mower and the settings that a plan was made for in place of its own. The time limit stays.
    pub fn adopt(&mut self, MadeFor { mower, settings }: &MadeFor) -> Result<()> {
        self.clear_body();
        match &mower.body {
            Body::Free => self.set("free", Value::Bool(true))?,
            Body::Disc(radius) => self.set("robot_radius", Value::Float(*radius))?,
            Body::Footprint(points) => {
                self.set("footprint", Value::List(points.iter().flat_map(|point| [point.x, point.y]).collect()))?;
            }
        }
        // Every other member has a key of its own name, so a new one cannot be forgotten here.
        for members in [serde_json::to_value(mower), serde_json::to_value(settings)] {
            let members = members.map_err(|error| Error::new(ErrorKind::InvalidFile, error.to_string()))?;
            for (name, member) in members.as_object().into_iter().flatten() {
                if !["body", "time_limit"].contains(&name.as_str()) {
                    self.set(name, Value::Text(words(member).join(",")))?;
                }
            }
        }
        Ok(())
    }
}

/// The plain values within `member`. A point gives x and y, and a place its point and then its yaw.
fn words(member: &Json) -> Vec<String> {
    match member {
        Json::Null => Vec::new(),
        Json::String(text) => vec![text.clone()],
        Json::Array(items) => items.iter().flat_map(words).collect(),
        Json::Object(members) => members.values().flat_map(words).collect(),
        plain => vec![plain.to_string()],
    }
}
