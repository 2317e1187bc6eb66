//! The one table of keys behind the YAML file, the command's options and the node's parameters.

use super::value::{Kind, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::{Body, Mower, Settings};

const DEFAULT_CUT_WIDTH: f64 = 0.2;
/// How alike, from 0 to 1, an unknown name must be to a key to pass for a misspelling of it.
const MISSPELLING_LIKENESS: f64 = 0.6;

/// What a key is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// The machine.
    Mower,
    /// How the lawn is mown, and where the mower may go.
    Mowing,
    /// The search for a tour.
    Search,
    /// How a map file is read.
    Map,
    /// The ROS node alone. These keys are not options of the command.
    Node,
}

/// One named setting.
#[derive(Debug)]
#[non_exhaustive]
pub struct Key {
    /// Its name in the file and as a parameter. The option has hyphens in place of the underscores.
    pub name: &'static str,
    /// What it is about.
    pub group: Group,
    /// What it holds.
    pub kind: Kind,
    /// What stands for its value in help text, such as `M` or `X,Y`.
    pub placeholder: &'static str,
    /// What it means.
    pub description: &'static str,
    default: Option<fn() -> Value>,
}

impl Key {
    /// Every key, in the order of the manual.
    pub fn all() -> &'static [Key] {
        KEYS
    }

    /// The key with this name, in any letter case. The error for an unknown name suggests the nearest key.
    pub fn named(name: &str) -> Result<&'static Key> {
        let wanted = plain(name);
        KEYS.iter().find(|key| key.name == wanted).ok_or_else(|| {
            let advice = match Self::resembling(name) {
                Some(key) => format!("did you mean `{}`?", key.name),
                None => format!("the keys are {}", KEYS.iter().map(|key| key.name).collect::<Vec<_>>().join(", ")),
            };
            Error::new(ErrorKind::InvalidSetting, format!("unknown key {}: {advice}", crate::formats::quoted(name)))
        })
    }

    /// Its value until one is set: [`Value::auto`] for an optional key.
    pub fn default_value(&self) -> Value {
        self.default.map_or_else(Value::auto, |default| default())
    }

    /// Whether it may be `auto`, which leaves the choice to the planner.
    pub fn is_optional(&self) -> bool {
        self.default.is_none()
    }

    /// The key that `name` is most likely a misspelling of.
    pub(super) fn resembling(name: &str) -> Option<&'static Key> {
        let name: String = plain(name).chars().take(64).collect();
        let likeness = |key: &Key| {
            let is_part = name.len() > 3 && key.name.contains(&name);
            strsim::normalized_damerau_levenshtein(&name, key.name).max(if is_part {
                MISSPELLING_LIKENESS
            } else {
                0.0
            })
        };
        let nearest = KEYS.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        nearest.filter(|key| likeness(key) >= MISSPELLING_LIKENESS)
    }

    const fn new(group: Group, name: &'static str, kind: Kind, placeholder: &'static str) -> Self {
        Self { name, group, kind, placeholder, description: "", default: None }
    }

    const fn or(mut self, default: fn() -> Value) -> Self {
        self.default = Some(default);
        self
    }

    const fn about(mut self, description: &'static str) -> Self {
        self.description = description;
        self
    }
}

fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace('-', "_")
}

fn default_mower() -> Mower {
    Mower::new(DEFAULT_CUT_WIDTH, Body::Free)
}

static KEYS: &[Key] = &[
    Key::new(Group::Mower, "cut_width", Kind::Number, "M")
        .or(|| Value::Float(default_mower().cut_width))
        .about("The cutter's diameter in metres."),
    Key::new(Group::Mower, "robot_radius", Kind::Number, "M")
        .about("The body as a disc about the base, in metres. Auto: the cut width."),
    Key::new(Group::Mower, "footprint", Kind::Points, "[[X,Y],...]")
        .about("The body as a polygon in the robot's frame, as in Nav2. It wins over the radius."),
    Key::new(Group::Mower, "free", Kind::Flag, "")
        .or(|| Value::Bool(false))
        .about("No body: the tour may leave the field and cross obstacles, and all of the field is cut."),
    Key::new(Group::Mower, "cutter_offset", Kind::Numbers(2, 2), "X,Y")
        .or(|| Value::List(vec![0.0, 0.0]))
        .about("The cutter's centre in the robot's frame: metres forward and to the left."),
    Key::new(Group::Mower, "speed", Kind::Number, "M_PER_S")
        .or(|| Value::Float(default_mower().speed))
        .about("Top speed in m/s."),
    Key::new(Group::Mower, "turn_rate", Kind::Number, "RAD_PER_S")
        .or(|| Value::Float(default_mower().turn_rate))
        .about("Top rate of turning on the spot in rad/s."),
    Key::new(Group::Mower, "acceleration", Kind::Number, "M_PER_S2")
        .or(|| Value::Float(default_mower().acceleration))
        .about("Acceleration and braking in m/s²."),
    Key::new(Group::Mowing, "overlap", Kind::Number, "M").about(
        "Plan as if the cutter were this many metres narrower, to absorb tracking error. \
         Auto: a small share of the cut width, or 0 when free.",
    ),
    Key::new(Group::Mowing, "start", Kind::Numbers(2, 3), "X,Y[,YAW]")
        .about("Where the tour begins and ends, in metres and radians. Auto: the dock, else the planner's choice."),
    Key::new(Group::Mowing, "outline", Kind::Choice(&["edge", "driven"]), "KIND").or(|| "edge".into()).about(
        "What outlines mark. edge: where the grass ends, so the whole body stays inside. \
         driven: where the base went while recording, so the base stays inside.",
    ),
    Key::new(Group::Mowing, "boundary_margin", Kind::Number, "M")
        .or(|| Value::Float(Settings::default().boundary_margin))
        .about("Extra metres kept from the field's outer boundary."),
    Key::new(Group::Mowing, "obstacle_margin", Kind::Number, "M")
        .or(|| Value::Float(Settings::default().obstacle_margin))
        .about("Extra metres kept from keep-outs and holes."),
    Key::new(Group::Mowing, "edge_laps", Kind::Count, "N")
        .about("The number of laps along each edge, at least 1. Auto: the planner's choice."),
    Key::new(Group::Mowing, "lap_order", Kind::Choice(&["any", "first", "last"]), "ORDER")
        .or(|| "any".into())
        .about("When the edge laps are driven: wherever the tour is shortest, before the lanes, or after them."),
    Key::new(Group::Mowing, "lane_angle", Kind::Number, "RAD")
        .about("The lanes' direction in radians, anticlockwise from the x axis. Auto: the best for each lawn."),
    Key::new(Group::Mowing, "lane_angle_offset", Kind::Number, "RAD")
        .or(|| Value::Float(0.0))
        .about("Radians added to the lanes' direction, to vary the pattern from week to week."),
    Key::new(Group::Mowing, "parallel_lanes", Kind::Flag, "")
        .or(|| Value::Bool(false))
        .about("Keep all of a lawn's lanes parallel, for stripes."),
    Key::new(Group::Mowing, "allow_reverse", Kind::Flag, "")
        .or(|| Value::Bool(false))
        .about("Let the mower back out of dead ends that are too narrow to turn in."),
    Key::new(Group::Search, "method", Kind::Choice(&["small", "cov", "turn", "best"]), "METHOD")
        .or(|| "best".into())
        .about("One of the paper's three methods on its axis-parallel grid, or the best that the planner can do."),
    Key::new(Group::Search, "turn_cost", Kind::Number, "M_PER_RAD")
        .about("The planner minimises length + this x turning. Auto: speed / turn rate, or 0 when free."),
    Key::new(Group::Search, "time_limit", Kind::Number, "S").about(
        "Seconds of wall time, after which the best plan so far is returned. \
         Auto: stop on a count of work, so that one input gives one plan.",
    ),
    Key::new(Group::Search, "seed", Kind::Count, "N").or(|| Value::Integer(0)).about("Seeds the search."),
    Key::new(Group::Map, "units", Kind::Choice(&["metres", "degrees"]), "UNITS").about(
        "What a map's coordinates are: metres, or degrees of longitude and latitude. \
         Auto: decided by the format and the field's size.",
    ),
    Key::new(Group::Map, "datum", Kind::Numbers(2, 2), "LAT,LON")
        .about("The latitude and longitude of the local frame's origin. Auto: near the middle of a map in degrees."),
    Key::new(Group::Node, "field", Kind::Text, "FILE").or(|| "".into()).about("A map file to plan for."),
    Key::new(Group::Node, "frame_id", Kind::Text, "FRAME")
        .or(|| "map".into())
        .about("The frame of a map file, and of inputs that name none."),
    Key::new(Group::Node, "pose_spacing", Kind::Number, "M")
        .or(|| Value::Float(0.1))
        .about("The most metres between two poses of a published path."),
    Key::new(Group::Node, "robot_base_frame", Kind::Text, "FRAME")
        .or(|| "base_link".into())
        .about("The robot's frame. A stamped footprint in any other is refused."),
    Key::new(Group::Node, "queue_size", Kind::Count, "N")
        .or(|| Value::Integer(32))
        .about("The most requests that may be open at once. Further ones are answered with BUSY."),
    Key::new(Group::Node, "plan_directory", Kind::Text, "FOLDER")
        .or(|| "".into())
        .about("A folder where published plans are saved, so that they can be resumed after a restart."),
    Key::new(Group::Node, "use_sim_time", Kind::Flag, "")
        .or(|| Value::Bool(false))
        .about("Stamp messages with the time on /clock."),
];
