//! Shows how a search is going: a spinner on a terminal, or a log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lmp_planner::{Observer, Progress};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::time::Uptime;
use tracing_subscriber::prelude::*;

use crate::arguments::Results;
use crate::output::tell;

/// Shows the library's events on stderr: its steps for one `-v`, and every detail for more.
pub fn log(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let log = tracing_subscriber::fmt().with_max_level(level).with_timer(Uptime::default());
    let log = log.with_writer(io::stderr).with_ansi(io::stderr().is_terminal()).log_internal_errors(false);
    log.finish().with(Targets::new().with_target("lmp", level)).init();
}

pub enum Reporter {
    Silent,
    /// It draws nothing unless stderr is a terminal.
    Spinner(ProgressBar),
    /// One line an event, with the time since this instant.
    Log(Instant),
}

impl Reporter {
    pub fn new(results: &Results, began: Instant) -> Self {
        if results.log_progress {
            return Self::Log(began);
        }
        let spinner = ProgressBar::new_spinner();
        if results.quiet || tracing::enabled!(Level::DEBUG) || spinner.is_hidden() {
            return Self::Silent;
        }
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>3}  {msg}") {
            spinner.set_style(style);
        }
        spinner.enable_steady_tick(Duration::from_millis(100));
        Self::Spinner(spinner)
    }
}

impl Observer for Reporter {
    fn progress(&self, progress: &Progress) {
        let Progress { stage, cost, lower_bound, .. } = *progress;
        match self {
            Self::Silent => {}
            Self::Spinner(spinner) => {
                let best = cost.map(|cost| format!(", best cost {cost:.1} m")).unwrap_or_default();
                spinner.set_message(format!("{stage}{best}"));
            }
            Self::Log(began) => {
                let figure = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.6}"));
                let seconds = began.elapsed().as_secs_f64();
                tell(&format!("progress\t{seconds:.4}\t{stage}\t{}\t{}", figure(cost), figure(lower_bound)));
            }
        }
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        if let Self::Spinner(spinner) = self {
            spinner.finish_and_clear();
        }
    }
}
