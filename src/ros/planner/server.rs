//! Decides what is planned, what is answered and what is published.

use std::mem::take;

use futures::channel::mpsc::UnboundedSender;
use lmp_planner::Plan;
use r2r::lmp_planner::srv::PlanCoverage;
use r2r::nav_msgs::srv::GetPlan;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, ServiceRequest};
use tracing::{debug, error, info, warn};

use crate::action::Action;
use crate::answer::{self, Answer};
use crate::archive::Archive;
use crate::common::Fatal;
use crate::events::Event;
use crate::garden::Garden;
use crate::inputs::Inputs;
use crate::outputs::{Outputs, now, sent};
use crate::parameters::{self, Parameters};
use crate::refusal::{Code, Refusal, Result};
use crate::task::Task;
use crate::worker::{News, Worker};

/// Who waits for a plan.
enum Client {
    /// The subscribers alone.
    Topics,
    Service(Box<ServiceRequest<PlanCoverage::Service>>),
    GetPlan(Box<ServiceRequest<GetPlan::Service>>),
    Goal(UUID),
}

pub struct Server<'a> {
    node: &'a mut Node,
    inputs: Inputs,
    /// What the inputs last asked for. While that stays the same, nothing is planned again.
    wanted: Result<Task>,
    /// Makes the plan to publish. It has at most one job: a new one cancels the old.
    live: Worker<Client>,
    /// Answers requests in the order of their arrival.
    queue: Worker<Client>,
    archive: Archive,
    outputs: Outputs,
    action: Action,
    parameters: Parameters,
}

impl<'a> Server<'a> {
    pub fn new(
        node: &'a mut Node,
        live: UnboundedSender<News>,
        queue: UnboundedSender<News>,
    ) -> std::result::Result<Self, Fatal> {
        let mut server = Self {
            inputs: Inputs::new(parameters::initial(node)?),
            wanted: Err(Refusal::no_field()),
            live: Worker::new(live),
            queue: Worker::new(queue),
            archive: Archive::default(),
            outputs: Outputs::new(node)?,
            action: Action::new(node)?,
            parameters: Parameters::new(node)?,
            node,
        };
        server.follow_inputs();
        Ok(server)
    }

    pub fn node(&mut self) -> &mut Node {
        self.node
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Field(field) => self.hear_field(Garden::from_message(&field, self.inputs.config())),
            Event::Boundary(boundary) => self.hear_field(Garden::from_boundary(&boundary, self.inputs.config())),
            Event::Footprint(footprint) => self.change_inputs(|inputs| inputs.hear_footprint(footprint)),
            Event::Grid(grid) => self.change_inputs(|inputs| inputs.hear_grid(&grid)),
            Event::GridBoundary(boundary) => self.change_inputs(|inputs| inputs.hear_grid_boundary(&boundary)),
            Event::Mask(mask) => self.change_inputs(|inputs| inputs.hear_mask(&mask)),
            Event::Transforms(update) => {
                if self.inputs.hear_transforms(update) {
                    self.change_inputs(Inputs::transform_again);
                }
            }
            Event::Parameters(request) => self.change_inputs(|inputs| parameters::serve(request, inputs)),
            Event::PlanCoverage(mut request) => self.request(&take(&mut request.message), Client::Service(request)),
            Event::GetPlan(request) => {
                let task = self.inputs.task_from(&request.message.start);
                self.enqueue(Client::GetPlan(request), task);
            }
            Event::SendGoal(request) => {
                if let Some((goal, request)) = self.action.accept(*request, now(self.node)) {
                    self.request(&request, Client::Goal(goal));
                }
            }
            Event::CancelGoal(request) => {
                let goals = self.action.cancel(request);
                self.cancel(
                    "the goal was cancelled",
                    |client| matches!(client, Client::Goal(id) if goals.contains(id)),
                );
            }
            Event::GetResult(request) => self.action.send_result(request),
            Event::Live(News::Progress(progress)) => self.report(self.live.client(), &progress),
            Event::Queue(News::Progress(progress)) => self.report(self.queue.client(), &progress),
            Event::Live(News::Done(outcome)) => {
                if let Some(client) = self.live.finish() {
                    self.publish(client, *outcome);
                }
            }
            Event::Queue(News::Done(outcome)) => match (self.queue.finish(), *outcome) {
                (Some(client), Ok((_, answer))) => self.answer(client, answer),
                (Some(client), Err(refusal)) => self.refuse(client, &refusal),
                (None, _) => {}
            },
            Event::Tick => {
                self.outputs.diagnose(self.header(""), self.queue.open_jobs());
                self.action.forget_expired();
            }
        }
    }

    /// Answers all who wait, and withdraws the plan: nobody would withdraw it when the field next changes.
    pub fn shut_down(&mut self) {
        let why = "the planner is shutting down";
        self.cancel(why, |_| true);
        self.withdraw(&Refusal::new(Code::Cancelled, why));
    }

    fn hear_field(&mut self, garden: Result<Garden>) {
        self.change_inputs(|inputs| inputs.hear_field(garden));
    }

    fn change_inputs(&mut self, change: impl FnOnce(&mut Inputs)) {
        change(&mut self.inputs);
        self.follow_inputs();
    }

    fn follow_inputs(&mut self) {
        sent("the parameters' changes", self.parameters.announce(self.inputs.config(), self.node));
        self.inputs.place_mask();
        let wanted = self.inputs.task();
        if wanted != self.wanted {
            self.wanted = wanted.clone();
            self.replace_plan(Client::Topics, wanted);
        }
    }

    fn request(&mut self, request: &PlanCoverage::Request, client: Client) {
        match self.inputs.task_for(request, &self.archive) {
            Ok(task) if request.publish => {
                self.inputs.adopt(task.garden.clone(), request.use_current_field);
                self.inputs.place_mask();
                self.wanted = self.inputs.task();
                self.replace_plan(client, Ok(task));
            }
            task => self.enqueue(client, task),
        }
    }

    fn enqueue(&mut self, client: Client, task: Result<Task>) {
        let room = self.inputs.config().count("queue_size").unwrap_or_default();
        match task {
            Err(refusal) => self.refuse(client, &refusal),
            Ok(_) if self.queue.open_jobs() as u64 >= room => {
                let message = format!("busy: {room} requests are open, which is the queue_size; ask again later");
                self.refuse(client, &Refusal::new(Code::Busy, message));
            }
            Ok(task) => {
                let header = self.header(&task.garden.frame);
                self.queue.push(client, task, header);
            }
        }
    }

    /// The old plan is withdrawn at once: it may cross a keep-out that has just been added.
    fn replace_plan(&mut self, client: Client, task: Result<Task>) {
        for replaced in self.live.cancel(|_| true) {
            self.refuse(replaced, &Refusal::new(Code::Cancelled, "a newer input replaced this request"));
        }
        match task {
            Ok(task) => {
                info!("planning {} area(s) in frame '{}'", task.garden.field.areas.len(), task.garden.frame);
                self.withdraw(&Refusal::new(Code::Planning, "planning"));
                let header = self.header(&task.garden.frame);
                self.live.push(client, task, header);
            }
            Err(refusal) => self.publish(client, Err(refusal)),
        }
    }

    fn cancel(&mut self, why: &str, chosen: impl Fn(&Client) -> bool) {
        let refusal = Refusal::new(Code::Cancelled, why);
        let live = self.live.cancel(&chosen);
        if !live.is_empty() {
            self.withdraw(&refusal);
        }
        for client in live.into_iter().chain(self.queue.cancel(&chosen)) {
            self.refuse(client, &refusal);
        }
    }

    fn publish(&mut self, client: Client, outcome: Result<(Plan, Answer)>) {
        match outcome {
            Ok((plan, answer)) => {
                plan.warnings.iter().for_each(|warning| warn!("{warning}"));
                let (length, minutes, legs) = (plan.length, plan.duration / 60.0, answer.plan.legs.len());
                info!("plan {}: {length:.1} m, about {minutes:.0} min, {legs} legs", plan.id);
                self.archive.keep(plan, answer.plan.header.frame_id.clone(), self.inputs.config());
                self.latch(&answer);
                self.answer(client, answer);
            }
            Err(refusal) => {
                error!("no plan: {refusal}");
                self.withdraw(&refusal);
                self.refuse(client, &refusal);
            }
        }
    }

    fn withdraw(&mut self, why: &Refusal) {
        let frame = self.inputs.garden().map_or_else(|| self.inputs.config().text("frame_id"), |g| g.frame.clone());
        self.latch(&answer::refused(why, self.header(&frame)));
    }

    fn latch(&mut self, answer: &Answer) {
        self.outputs.latch(answer, self.inputs.garden().map(|garden| &garden.field));
    }

    fn refuse(&mut self, client: Client, refusal: &Refusal) {
        if !matches!(client, Client::Topics) {
            warn!("a request gets no plan: {refusal}");
            self.answer(client, answer::refused(refusal, self.header("")));
        }
    }

    fn answer(&mut self, client: Client, answer: Answer) {
        match client {
            Client::Topics => {}
            Client::Service(request) => sent("the answer to plan_coverage", request.respond(answer)),
            Client::GetPlan(request) => {
                sent("the answer to get_plan", request.respond(GetPlan::Response { plan: answer.path }));
            }
            Client::Goal(goal) => self.action.end(&goal, answer),
        }
    }

    fn report(&self, client: Option<&Client>, progress: &lmp_planner::Progress) {
        debug!("{}: cost {:?}, lower bound {:?}", progress.stage, progress.cost, progress.lower_bound);
        if let Some(Client::Goal(goal)) = client {
            self.action.report(goal, Some(progress));
        }
    }

    fn header(&self, frame: &str) -> Header {
        Header { stamp: now(self.node), frame_id: frame.into() }
    }
}
