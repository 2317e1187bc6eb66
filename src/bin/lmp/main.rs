//! `lmp`, the command line. It converts arguments and files, calls the library, and converts back.

mod arguments;
mod commands;
mod output;
mod planning;
mod progress;
mod resuming;
mod summary;

use std::process::ExitCode;
use std::time::Instant;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let began = Instant::now();
    let (command, options, verbosity) = arguments::parse();
    progress::log(verbosity);
    commands::run(command, &options, began).unwrap_or_else(|error| {
        output::tell(&format!("error: {error}"));
        if error.is_bad_input() { ExitCode::from(BAD_INPUT) } else { ExitCode::FAILURE }
    })
}
