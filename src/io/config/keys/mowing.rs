//! The keys that say how the lawn is mown, and how long the planner may search.

use super::key::{Group, Key};
use crate::Settings;
use crate::io::config::value::{Kind, Value};

pub(super) fn keys() -> Vec<Key> {
    vec![
        Key::new(Group::Mowing, "tracking_error", Kind::Number, "M").or(|| Value::Float(0.0)).about(
            "The plan stays clear of everything, and cuts everything, for a robot up to this many metres off it.",
        ),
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
            .about("Extra metres kept from the field's outer boundary. Negative where the mower may overhang."),
        Key::new(Group::Mowing, "obstacle_margin", Kind::Number, "M")
            .or(|| Value::Float(Settings::default().obstacle_margin))
            .about("Extra metres kept from keep-outs and holes."),
        Key::new(Group::Mowing, "edge_laps", Kind::Count, "N")
            .about("The number of laps along each edge. Auto: the planner's choice."),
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
        Key::new(Group::Mowing, "station", Kind::Numbers(2, 2), "LENGTH,WIDTH")
            .about("The size of the dock's station in metres, or 0,0 for none. Auto: that of the docked body."),
        Key::new(Group::Mowing, "pattern", Kind::Choice(&["lanes", "rings"]), "PATTERN")
            .or(|| "lanes".into())
            .about("Straight lanes inside the laps, or laps until nothing is left."),
        Key::new(Group::Mowing, "obstacle_laps", Kind::Count, "N")
            .about("The number of laps round each obstacle. Auto: as along the edge."),
        Key::new(Group::Mowing, "lap_direction", Kind::Choice(&["any", "clockwise", "anticlockwise"]), "WAY")
            .or(|| "any".into())
            .about("The way round the outer edge. Laps round obstacles run the other way."),
        Key::new(Group::Mowing, "lap_overlap", Kind::Count, "N")
            .or(|| Value::Integer(0))
            .about("The lanes run over this many of the innermost laps."),
        Key::new(Group::Mowing, "skip_lanes", Kind::Flag, "")
            .or(|| Value::Bool(false))
            .about("Drive only the laps, and leave what they enclose."),
        Key::new(Group::Mowing, "lane_shift", Kind::Number, "SHARE")
            .or(|| Value::Float(0.0))
            .about("Moves the lanes sideways by this share of their spacing, from 0 to 1, against ruts."),
        Key::new(Group::Mowing, "areas", Kind::Text, "NAME,...")
            .or(|| "".into())
            .about("Mow only these areas, by name or by number from 1, in this order. Empty: all."),
        Key::new(Group::Mowing, "open", Kind::Flag, "").or(|| Value::Bool(false)).about("End where the mowing ends."),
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
    ]
}
