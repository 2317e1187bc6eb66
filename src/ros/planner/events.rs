//! All that the node reacts to, as one stream.

use std::time::Duration;

use futures::channel::mpsc::UnboundedReceiver;
use futures::stream::{self, LocalBoxStream, select_all};
use futures::{Stream, StreamExt};
use r2r::action_msgs::srv::CancelGoal;
use r2r::geometry_msgs::msg::PolygonStamped;
use r2r::lmp_planner::action::ComputeCoverage::{GetResult, SendGoal};
use r2r::lmp_planner::msg::Field;
use r2r::lmp_planner::srv::PlanCoverage;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::nav_msgs::srv::GetPlan;
use r2r::{Node, QosProfile, ServiceRequest, WrappedServiceTypeSupport};

use crate::common::{subscribe_to_any, tf};
use crate::worker::News;
use crate::{action, parameters};

/// How many requests the middleware holds for a service. With ROS's default of 10, a burst loses some unanswered.
const SERVICE_DEPTH: usize = 2000;
const TICK: Duration = Duration::from_secs(1);

pub enum Event {
    Field(Field),
    Boundary(PolygonStamped),
    Footprint(PolygonStamped),
    Grid(OccupancyGrid),
    GridBoundary(PolygonStamped),
    Mask(OccupancyGrid),
    Transforms(tf::Update),
    Parameters(parameters::Request),
    PlanCoverage(Box<ServiceRequest<PlanCoverage::Service>>),
    GetPlan(Box<ServiceRequest<GetPlan::Service>>),
    SendGoal(Box<ServiceRequest<SendGoal::Service>>),
    CancelGoal(ServiceRequest<CancelGoal::Service>),
    GetResult(ServiceRequest<GetResult::Service>),
    /// From the worker whose plans are published.
    Live(News),
    /// From the worker that answers requests.
    Queue(News),
    /// Once a second of wall time.
    Tick,
}

pub fn subscribe(
    node: &mut Node,
    live: UnboundedReceiver<News>,
    queue: UnboundedReceiver<News>,
) -> r2r::Result<impl Stream<Item = Event> + Unpin + use<>> {
    let unstamped = |polygon| Event::Footprint(PolygonStamped { polygon, ..Default::default() });
    let ticks = stream::repeat(()).then(|()| tokio::time::sleep(TICK));
    Ok(select_all([
        subscribe_to_any(node, "field")?.map(Event::Field).boxed_local(),
        subscribe_to_any(node, "field_boundary")?.map(Event::Boundary).boxed_local(),
        subscribe_to_any(node, "footprint")?.map(unstamped).boxed_local(),
        subscribe_to_any(node, "footprint_stamped")?.map(Event::Footprint).boxed_local(),
        subscribe_to_any(node, "field_grid")?.map(Event::Grid).boxed_local(),
        subscribe_to_any(node, "grid_boundary")?.map(Event::GridBoundary).boxed_local(),
        subscribe_to_any(node, "keepout_mask")?.map(Event::Mask).boxed_local(),
        tf::subscribe(node)?.map(Event::Transforms).boxed_local(),
        parameters::requests(node)?.map(Event::Parameters).boxed_local(),
        service(node, "plan_coverage", |request| Event::PlanCoverage(request.into()))?,
        service(node, "get_plan", |request| Event::GetPlan(request.into()))?,
        service(node, &action::name_of("send_goal"), |request| Event::SendGoal(request.into()))?,
        service(node, &action::name_of("cancel_goal"), Event::CancelGoal)?,
        service(node, &action::name_of("get_result"), Event::GetResult)?,
        live.map(Event::Live).boxed_local(),
        queue.map(Event::Queue).boxed_local(),
        ticks.map(|()| Event::Tick).boxed_local(),
    ]))
}

/// Offers a service, whose requests arrive wrapped by `wrap`.
pub fn service<S: WrappedServiceTypeSupport + 'static, E: 'static>(
    node: &mut Node,
    name: &str,
    wrap: fn(ServiceRequest<S>) -> E,
) -> r2r::Result<LocalBoxStream<'static, E>> {
    Ok(node.create_service(name, QosProfile::services_default().keep_last(SERVICE_DEPTH))?.map(wrap).boxed_local())
}
