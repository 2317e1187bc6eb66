//! What each command does.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use lmp_planner::Error;
use lmp_planner::config::Job;
use lmp_planner::formats::{OutputFormat, PlanFile, Survey};

use crate::arguments::{self, Command, Input, Options};
use crate::output::{self, print};
use crate::{planning, resuming, summary};

pub fn run(command: Command, options: &Options, began: Instant) -> Result<ExitCode, Error> {
    match command {
        Command::Plan { input, results } => {
            let config = options.config(&input)?;
            let inputs = input.files(&config);
            output::refuse_bad_results(&results.outputs, &inputs)?;
            planning::plan(planning::load(&input, config, None)?, None, &results, &inputs, began)?;
        }
        Command::Resume { input, interruption, results } => {
            resuming::resume(&input, options, &interruption, &results, began)?;
        }
        Command::Check { input, plan } => return check(&input, options, &plan),
        Command::Info { input, outputs } => info(&input, options, &outputs)?,
        Command::World { input, output } => world(&input, options, output)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::definition(), "lmp", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn info(input: &Input, options: &Options, outputs: &[PathBuf]) -> Result<(), Error> {
    let config = options.config(input)?;
    output::refuse_bad_results(outputs, &input.files(&config))?;
    let map = config.load_map(&input.field)?;
    let survey = Survey::new(&map).inspect_err(|_| output::warn(&map.warnings))?;
    output::warn(survey.warnings());
    let render = |path: &PathBuf| Ok((path.clone(), survey.render(OutputFormat::of(path)?)?));
    output::write_all(&outputs.iter().map(render).collect::<Result<Vec<_>, Error>>()?)?;
    print(&summary::table(survey.figures()))
}

fn world(input: &Input, options: &Options, path: Option<PathBuf>) -> Result<(), Error> {
    let config = options.config(input)?;
    path.iter().try_for_each(|path| output::refuse_bad_place(path, &input.files(&config)))?;
    let Job { map, mower, settings, .. } = planning::load(input, config, None)?;
    let world = lmp_planner::sim::world(&map.field, &mower, &settings)?;
    match path {
        Some(path) => output::write_all(&[(path, world.into())]),
        None => print(&world),
    }
}

fn check(input: &Input, options: &Options, path: &Path) -> Result<ExitCode, Error> {
    let file = PlanFile::load(path)?;
    let Job { map, mower, settings, .. } = planning::load(input, options.config(input)?, Some(&file))?;
    let report = lmp_planner::check(&map.field, &mower, &settings, &file.plan)?;
    let verdict = if report.faults.is_empty() { "sound" } else { "not sound" };
    let faults: String = report.faults.iter().map(|fault| format!("  {}\n", fault.message)).collect();
    print(&format!("The plan is {verdict}: {:.3} m, {:.1} rad of turning\n{faults}", report.length, report.turning))?;
    Ok(if report.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
