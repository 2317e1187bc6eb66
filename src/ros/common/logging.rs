//! Hands `tracing` events to ROS's log, so that `--log-level`, the log files and `/rosout` all work.

use std::ffi::{CString, c_char, c_int};
use std::fmt::{self, Write};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use r2r::rcl_interfaces::msg::Log;
use r2r::{Clock, LogSeverity, Node, Publisher, QosProfile};
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::Fatal;

unsafe extern "C" {
    /// From rcutils, which r2r links but does not expose.
    fn rcutils_logging_logger_is_enabled_for(name: *const c_char, severity: c_int) -> bool;
}

pub fn forward_to_ros(node: &mut Node) -> Result<(), Fatal> {
    let qos = QosProfile::default().keep_last(1000).transient_local().lifespan(Duration::from_secs(10));
    let log = RosLog { name: CString::new(node.logger())?, rosout: Mutex::new(node.create_publisher("/rosout", qos)?) };
    Ok(tracing::subscriber::set_global_default(tracing_subscriber::registry().with(log))?)
}

struct RosLog {
    name: CString,
    /// r2r does not feed this topic itself.
    rosout: Mutex<Publisher<Log>>,
}

impl<S: Subscriber> Layer<S> for RosLog {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let source = event.metadata();
        let (severity, level) = match *source.level() {
            Level::ERROR => (LogSeverity::Error, 40),
            Level::WARN => (LogSeverity::Warn, 30),
            Level::INFO => (LogSeverity::Info, 20),
            _ => (LogSeverity::Debug, 10),
        };
        let Ok(rosout) = self.rosout.lock() else { return };
        // SAFETY: the name is a C string that outlives the call, and the lock keeps other threads out of rcutils' log.
        if !unsafe { rcutils_logging_logger_is_enabled_for(self.name.as_ptr(), level.into()) } {
            return;
        }
        let mut text = Text::default();
        event.record(&mut text);
        let (name, msg) = (self.name.to_string_lossy().into_owned(), text.0.replace('\0', " "));
        let (file, line) = (source.file().unwrap_or_default(), source.line().unwrap_or_default());
        r2r::log(&msg, &name, file, line, severity);
        let stamp = Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
        // There is nowhere to report that logging failed.
        let _ = rosout.publish(&Log { stamp, level, name, msg, file: file.into(), line, ..Log::default() });
    }
}

/// An event's message, followed by its other fields.
#[derive(Default)]
struct Text(String);

impl Visit for Text {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let _ = match field.name() {
            "message" => write!(self.0, "{value:?}"),
            name => write!(self.0, " {name}={value:?}"),
        };
    }
}
