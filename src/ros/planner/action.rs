//! The `compute_coverage` action: ROS 2's action protocol on three services and two topics.
//!
//! r2r 0.9.7 has an action server, but it keeps every result for ever, leaves cancelled goals in the state CANCELING,
//! and drops goals when more than ten arrive together.

use std::time::{Duration, Instant};

use lmp_planner::Progress;
use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::Time;
use r2r::lmp_planner::action::ComputeCoverage::{self, FeedbackMessage, GetResult, SendGoal};
use r2r::lmp_planner::srv::PlanCoverage;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest};

use crate::answer::Answer;
use crate::common::latched;
use crate::outputs::sent;
use crate::refusal::Code;

const NAME: &str = "compute_coverage";
/// How long a result waits for its client, who may have gone.
const UNFETCHED_LIFE: Duration = Duration::from_secs(60);
/// How long a result stays once it has been sent. Results are large.
const FETCHED_LIFE: Duration = Duration::from_secs(1);
const FEEDBACK_DEPTH: usize = 100;

/// The name of one of the action's parts. rcl remaps only the parts, so a rule for the whole action is applied here.
pub fn name_of(part: &str) -> String {
    let remapped = std::env::args().find_map(|rule| Some(rule.strip_prefix(NAME)?.strip_prefix(":=")?.to_owned()));
    format!("{}/_action/{part}", remapped.as_deref().unwrap_or(NAME))
}

struct Goal {
    info: GoalInfo,
    state: State,
}

enum State {
    Open { waiting: Vec<ServiceRequest<GetResult::Service>> },
    Ended { result: Box<GetResult::Response>, expires: Instant },
}

pub struct Action {
    goals: Vec<Goal>,
    feedback: Publisher<FeedbackMessage>,
    status: Publisher<GoalStatusArray>,
}

impl Action {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            goals: Vec::new(),
            feedback: node.create_publisher(&name_of("feedback"), QosProfile::default().keep_last(FEEDBACK_DEPTH))?,
            status: node.create_publisher(&name_of("status"), latched())?,
        })
    }

    /// Accepts every goal whose id is new, since a rejection cannot say why. A bad one is then aborted with a reason.
    pub fn accept(
        &mut self,
        mut request: ServiceRequest<SendGoal::Service>,
        stamp: Time,
    ) -> Option<(UUID, PlanCoverage::Request)> {
        let SendGoal::Request { goal_id, goal } = std::mem::take(&mut request.message);
        let accepted = self.goal(&goal_id).is_none();
        sent("a goal's receipt", request.respond(SendGoal::Response { accepted, stamp: stamp.clone() }));
        if !accepted {
            return None;
        }
        let info = GoalInfo { goal_id: goal_id.clone(), stamp };
        self.goals.push(Goal { info, state: State::Open { waiting: Vec::new() } });
        self.publish_status();
        self.report(&goal_id, None);
        let ComputeCoverage::Goal { field, use_current_field, settings, resume, publish } = goal;
        Some((goal_id, PlanCoverage::Request { field, use_current_field, settings, resume, publish }))
    }

    /// Sends feedback. With no progress, the goal is in the queue.
    pub fn report(&self, goal_id: &UUID, progress: Option<&Progress>) {
        let feedback = ComputeCoverage::Feedback {
            stage: progress.map_or("queued".into(), |progress| progress.stage.to_string()),
            cost: progress.and_then(|progress| progress.cost).unwrap_or(f64::INFINITY),
            lower_bound: progress.and_then(|progress| progress.lower_bound).unwrap_or(0.0),
        };
        sent("feedback", self.feedback.publish(&FeedbackMessage { goal_id: goal_id.clone(), feedback }));
    }

    /// Grants a request to cancel, and returns the goals that the caller must now end.
    pub fn cancel(&mut self, request: ServiceRequest<CancelGoal::Service>) -> Vec<UUID> {
        let GoalInfo { goal_id, stamp } = &request.message.goal_info;
        let order = |time: &Time| (time.sec, time.nanosec);
        let (has_id, has_stamp) = (goal_id.uuid.iter().any(|&byte| byte != 0), order(stamp) != (0, 0));
        let is_meant = |info: &GoalInfo| {
            info.goal_id == *goal_id || if has_stamp { order(&info.stamp) <= order(stamp) } else { !has_id }
        };
        let open = self.goals.iter().filter(|goal| matches!(goal.state, State::Open { .. }));
        let goals_canceling: Vec<_> = open.map(|goal| goal.info.clone()).filter(is_meant).collect();
        let return_code = match self.goal(goal_id) {
            _ if !goals_canceling.is_empty() || !has_id => CancelGoal::Response::ERROR_NONE as i8,
            Some(_) => CancelGoal::Response::ERROR_GOAL_TERMINATED as i8,
            None => CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8,
        };
        let ids = goals_canceling.iter().map(|info| info.goal_id.clone()).collect();
        sent("the answer to a cancel", request.respond(CancelGoal::Response { return_code, goals_canceling }));
        ids
    }

    pub fn end(&mut self, goal_id: &UUID, Answer { plan, path }: Answer) {
        let status = match plan.error_code {
            0 => GoalStatus::STATUS_SUCCEEDED as i8,
            code if code == Code::Cancelled as u16 => GoalStatus::STATUS_CANCELED as i8,
            _ => GoalStatus::STATUS_ABORTED as i8,
        };
        let result = Box::new(GetResult::Response { status, result: ComputeCoverage::Result { plan, path } });
        let Some(goal) = self.goal(goal_id) else { return };
        let before =
            std::mem::replace(&mut goal.state, State::Ended { result, expires: Instant::now() + UNFETCHED_LIFE });
        self.publish_status();
        if let State::Open { waiting } = before {
            waiting.into_iter().for_each(|request| self.send_result(request));
        }
    }

    /// Answers now, or when the goal ends.
    pub fn send_result(&mut self, request: ServiceRequest<GetResult::Service>) {
        let response = match self.goal(&request.message.goal_id).map(|goal| &mut goal.state) {
            Some(State::Open { waiting }) => return waiting.push(request),
            Some(State::Ended { result, expires }) => {
                *expires = Instant::now() + FETCHED_LIFE;
                (**result).clone()
            }
            None => GetResult::Response { status: GoalStatus::STATUS_UNKNOWN as i8, ..Default::default() },
        };
        sent("a result", request.respond(response));
    }

    pub fn forget_expired(&mut self) {
        self.goals.retain(|goal| !matches!(goal.state, State::Ended { expires, .. } if expires < Instant::now()));
    }

    fn goal(&mut self, goal_id: &UUID) -> Option<&mut Goal> {
        self.goals.iter_mut().find(|goal| goal.info.goal_id == *goal_id)
    }

    fn publish_status(&self) {
        let status_of = |goal: &Goal| GoalStatus {
            goal_info: goal.info.clone(),
            status: match &goal.state {
                State::Open { .. } => GoalStatus::STATUS_EXECUTING as i8,
                State::Ended { result, .. } => result.status,
            },
        };
        let status_list = self.goals.iter().map(status_of).collect();
        sent("the goals' status", self.status.publish(&GoalStatusArray { status_list }));
    }
}
