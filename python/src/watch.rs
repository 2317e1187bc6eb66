//! Runs the planner on threads of its own, so that Python's threads run on and its signals are heard.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use lmp_planner::{Error, ErrorKind, Observer};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::errors::exception;

/// Short enough that Ctrl-C seems instant, and long enough that taking the GIL costs other threads nothing.
const POLL: Duration = Duration::from_millis(50);
/// What a program's main thread has, where the command plans.
const STACK_BYTES: usize = 8 << 20;

#[derive(Default)]
struct Stop(AtomicBool);

impl Observer for Stop {
    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The result of `work`, unless a signal's handler raises or the callable `cancelled` raises or returns true.
pub fn watched<T: Send>(
    py: Python<'_>,
    cancelled: Option<Py<PyAny>>,
    work: impl FnOnce(&dyn Observer) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let stop = Stop::default();
    // A process that `multiprocessing` forks has none of a lasting pool's threads, and would wait for them for ever.
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| failure(format!("the planner's threads cannot be started: {error}")))?;
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let stop = &stop;
            // Nobody listens once the wait below has been broken off.
            scope.spawn(move |_| drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(stop))))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(Ok(result)) => return result.map_err(exception),
                    Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => return Err(failure("the planner crashed")),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if let Err(reason) = Python::attach(|py| proceed(py, cancelled.as_ref())) {
                    stop.0.store(true, Ordering::Relaxed);
                    return Err(reason);
                }
            }
        })
    })
}

/// The result of `work` that takes too little time to be worth cancelling.
pub fn apart<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    watched(py, None, |_| work())
}

fn failure(message: impl Into<String>) -> PyErr {
    exception(Error::new(ErrorKind::Internal, message))
}

fn proceed(py: Python<'_>, cancelled: Option<&Py<PyAny>>) -> PyResult<()> {
    py.check_signals()?;
    match cancelled {
        Some(cancelled) if cancelled.call0(py)?.is_truthy(py)? => {
            Err(exception(Error::new(ErrorKind::Cancelled, "planning was cancelled")))
        }
        _ => Ok(()),
    }
}
