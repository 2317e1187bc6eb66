//! The commands and their options. Every key of the config is an option too.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use lmp_planner::config::{Config, Group, Key, Kind, Value};
use lmp_planner::{Error, ErrorKind};

const EXAMPLES: &str = "\
Examples:
  lmp info garden.kml -o garden.png
  lmp plan garden.geojson --cut-width 0.2 --robot-radius 0.25 -o plan.json -o plan.html
  lmp check garden.geojson plan.json --cut-width 0.2 --robot-radius 0.25
  lmp resume garden.geojson --plan plan.json --reached 120 -o rest.json

Units are metres, radians and seconds; an angle may also be written as 90deg.
Exit status: 0 for success, 2 for bad input, 1 for anything else.";

/// Plans short tours that cut the whole lawn and never leave it.
#[derive(Parser)]
#[command(name = "lmp", version, after_help = EXAMPLES, propagate_version = true, args_override_self = true)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log the planner's steps on stderr. Twice: every detail
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// List what was read from a map, and draw it
    Info {
        #[command(flatten)]
        input: Input,
        /// Write the map as .svg, .png, .html or .geojson. May be repeated
        #[arg(short, long = "output", value_name = "FILE")]
        outputs: Vec<PathBuf>,
    },
    /// Plan a tour of a field
    Plan {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        results: Results,
    },
    /// Judge a plan file; exit with 1 and say where it fails
    Check {
        #[command(flatten)]
        input: Input,
        /// The plan, as .json
        plan: PathBuf,
    },
    /// Plan what an interrupted run has left, ending at the dock
    Resume {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        interruption: Interruption,
        #[command(flatten)]
        results: Results,
    },
    /// Write a field and the mower as a Gazebo world, with solid walls and obstacles
    World {
        #[command(flatten)]
        input: Input,
        /// The SDF file to write [default: stdout]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print the script that completes this command in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The map: GeoJSON, KML, KMZ, GPX, GML, WKT, a shapefile, a mower's own file, a fence or an occupancy grid
    #[arg(id = "map", value_name = "FIELD")]
    pub field: PathBuf,
    /// Settings in YAML, as the node takes them. Options override it
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

impl Input {
    /// All that is read for it, and so must not be written.
    pub fn files(&self, config: &Config) -> Vec<PathBuf> {
        config.files_behind(&self.field).into_iter().chain([self.field.clone()]).chain(self.config.clone()).collect()
    }
}

#[derive(Args)]
pub struct Results {
    /// Write the plan as .json, .geojson, .csv, .svg, .png, .html, or an ArduPilot .waypoints or .plan. May be repeated
    #[arg(short, long = "output", value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,
    /// Log each stage and each better plan on stderr, with the seconds since the start
    #[arg(long)]
    pub log_progress: bool,
}

#[derive(Args)]
#[command(group(ArgGroup::new("driven").required(true).args(["plan", "track"])))]
pub struct Interruption {
    /// The plan that was being driven
    #[arg(long, value_name = "FILE", requires = "reached")]
    pub plan: Option<PathBuf>,
    /// The last waypoint of that plan that was reached, counted from 0
    #[arg(long, value_name = "INDEX", conflicts_with = "track")]
    pub reached: Option<usize>,
    /// What was driven: a plan file, or CSV with the columns x, y and, if known, yaw and blade
    #[arg(long, value_name = "FILE")]
    pub track: Option<PathBuf>,
    /// Where the robot is now [default: where it stopped]
    #[arg(long, value_name = "X,Y[,YAW]", allow_hyphen_values = true)]
    pub pose: Option<String>,
    /// A new obstacle: "[[x,y],...]" in metres, or a map file whose areas all are. May be repeated
    #[arg(long = "keep-out", value_name = "POLYGON|FILE")]
    pub keep_outs: Vec<String>,
}

/// The keys that were given as options, with their text.
pub struct Options(Vec<(&'static str, String)>);

impl Options {
    fn of(matches: &ArgMatches) -> Self {
        let given = |key: &Key| Some((key.name, matches.try_get_one::<String>(key.name).ok()??.clone()));
        Self(option_keys().filter_map(given).collect())
    }

    /// The config file, if there is one, with these options over it.
    pub fn config(&self, input: &Input) -> Result<Config, Error> {
        let mut config = input.config.as_ref().map_or_else(|| Ok(Config::default()), Config::load)?;
        self.apply(&mut config).map(|()| config)
    }

    /// Overrides `config`. A body given here replaces the file's, whichever key that used.
    pub fn apply(&self, config: &mut Config) -> Result<(), Error> {
        let mut own = Config::default();
        self.set_in(&mut own)?;
        let bodies = own.body_keys();
        if let [first, second, ..] = bodies[..] {
            let message = format!("--{} and --{} contradict each other; give one", long(first), long(second));
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
        if !bodies.is_empty() {
            config.clear_body();
        }
        self.set_in(config)
    }

    fn set_in(&self, config: &mut Config) -> Result<(), Error> {
        self.0.iter().try_for_each(|(key, text)| config.set(key, Value::Text(text.clone())))
    }
}

/// Reads the arguments, with the number of `-v` last. Prints the help or an error and exits, if that is what they call for.
pub fn parse() -> (Command, Options, u8) {
    let matches = definition().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    (arguments.command, Options::of(matches.subcommand().map_or(&matches, |(_, matches)| matches)), arguments.verbose)
}

pub fn definition() -> clap::Command {
    Arguments::command().mut_subcommands(|command| {
        let takes_config = command.get_arguments().any(|argument| argument.get_id() == "config");
        // `info` takes every option, so that a line for `plan` needs only its first word changed.
        let is_hidden = |key: &Key| command.get_name() == "info" && key.group != Group::Map;
        let options: Vec<Arg> = option_keys().map(|key| option(key).hide(is_hidden(key))).collect();
        if takes_config { command.args(options) } else { command }
    })
}

fn option_keys() -> impl Iterator<Item = &'static Key> {
    Key::all().iter().filter(|key| key.group != Group::Node)
}

/// A key's name as an option. clap wants it for the life of the program.
fn long(name: &str) -> &'static str {
    name.replace('_', "-").leak()
}

fn option(key: &Key) -> Arg {
    let heading = match key.group {
        Group::Mower => "Mower",
        Group::Mowing => "Mowing",
        Group::Search => "Search",
        _ => "Map",
    };
    let has_default = !key.is_optional() && key.kind != Kind::Flag && key.default_value() != "".into();
    let default = if has_default { format!(" [default: {}]", key.default_value()) } else { String::new() };
    let option =
        Arg::new(key.name).long(long(key.name)).help(format!("{}{default}", key.description)).help_heading(heading);
    match key.kind {
        Kind::Flag => option.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true"),
        Kind::Choice(words) => {
            let spellings = words
                .iter()
                .chain(key.is_optional().then_some(&"auto"))
                .map(|word| PossibleValue::new(word).aliases((*word == "metres").then_some("meters")));
            option.value_name(key.placeholder).value_parser(PossibleValuesParser::new(spellings)).ignore_case(true)
        }
        _ => option.value_name(key.placeholder).allow_hyphen_values(true),
    }
}
