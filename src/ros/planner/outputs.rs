//! The topics that the node publishes.

use lmp_planner::Field;
use r2r::builtin_interfaces::msg::Time;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::lmp_planner::msg::Plan;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;
use r2r::{Clock, Node, Publisher, QosProfile};

use crate::answer::Answer;
use crate::common::latched;
use crate::markers;
use crate::refusal::Code;

pub struct Outputs {
    plan: Publisher<Plan>,
    path: Publisher<Path>,
    markers: Publisher<MarkerArray>,
    diagnostics: Publisher<DiagnosticArray>,
    /// Of the plan that is latched now.
    status: DiagnosticStatus,
}

impl Outputs {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let name = format!("{}: coverage plan", node.fully_qualified_name()?.trim_start_matches('/'));
        Ok(Self {
            plan: node.create_publisher("coverage_plan", latched())?,
            path: node.create_publisher("coverage_path", latched())?,
            markers: node.create_publisher("coverage_markers", latched())?,
            diagnostics: node.create_publisher("/diagnostics", QosProfile::default())?,
            status: DiagnosticStatus { name, message: "waiting for a field".into(), ..Default::default() },
        })
    }

    /// Replaces the latched plan. An answer with no tour withdraws it.
    pub fn latch(&mut self, Answer { plan, path }: &Answer, field: Option<&Field>) {
        sent("coverage_plan", self.plan.publish(plan));
        sent("coverage_path", self.path.publish(path));
        sent("coverage_markers", self.markers.publish(&markers::draw(field, plan)));

        let is_routine = [Code::Planning, Code::Cancelled, Code::NoField].map(|code| code as u16);
        let (level, message) = match plan.warnings.first() {
            _ if is_routine.contains(&plan.error_code) => (DiagnosticStatus::OK as u8, plan.error_msg.as_str()),
            _ if plan.waypoints.is_empty() => (DiagnosticStatus::ERROR as u8, plan.error_msg.as_str()),
            Some(warning) => (DiagnosticStatus::WARN as u8, warning.as_str()),
            None => (DiagnosticStatus::OK as u8, "the plan is ready"),
        };
        let uncut = plan.uncut.iter().fold(0.0, |sum, part| sum + part.area);
        let values = vec![
            value("error_code", plan.error_code),
            value("plan_id", &plan.id),
            value("length", format!("{:.2}", plan.length)),
            value("duration", format!("{:.0}", plan.duration)),
            value("uncut_area", format!("{uncut:.2}")),
        ];
        self.status = DiagnosticStatus { level, message: message.into(), values, ..self.status.clone() };
    }

    pub fn diagnose(&self, header: Header, open_requests: usize) {
        let mut status = self.status.clone();
        status.values.push(value("open_requests", open_requests));
        sent("diagnostics", self.diagnostics.publish(&DiagnosticArray { header, status: vec![status] }));
    }
}

fn value(key: &str, value: impl ToString) -> KeyValue {
    KeyValue { key: key.into(), value: value.to_string() }
}

/// A message that cannot be sent, mostly because its client has gone, is no reason to stop.
pub fn sent(what: &str, result: r2r::Result<()>) {
    if let Err(error) = result {
        tracing::warn!("could not send {what}: {error}");
    }
}

/// The node's time, which follows `/clock` under `use_sim_time`.
pub fn now(node: &Node) -> Time {
    let now = node.get_ros_clock().lock().ok().and_then(|mut clock| clock.get_now().ok());
    Clock::to_builtin_time(&now.unwrap_or_default())
}
