//! ROS's parameter services over the table of keys.
//!
//! r2r's own cannot check parameters against each other before it sets them, and panic if a client has gone.

use futures::StreamExt;
use futures::stream::{LocalBoxStream, select_all};
use lmp_planner::config::{Config, Key, Value};
use r2r::rcl_interfaces::msg::{self, ParameterDescriptor, ParameterEvent, ParameterType, SetParametersResult};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters, SetParametersAtomically,
};
use r2r::{Node, Publisher, QosProfile, ServiceRequest};

use crate::common::{Fatal, overrides};
use crate::events::service;
use crate::inputs::Inputs;
use crate::outputs::{now, sent};
use crate::refusal::{Code, Refusal, Result};

pub enum Request {
    List(ServiceRequest<ListParameters::Service>),
    Describe(ServiceRequest<DescribeParameters::Service>),
    Types(ServiceRequest<GetParameterTypes::Service>),
    Get(ServiceRequest<GetParameters::Service>),
    Set(ServiceRequest<SetParameters::Service>),
    SetAtomically(ServiceRequest<SetParametersAtomically::Service>),
}

pub fn requests(node: &mut Node) -> r2r::Result<LocalBoxStream<'static, Request>> {
    let streams = [
        service(node, "~/list_parameters", Request::List)?,
        service(node, "~/describe_parameters", Request::Describe)?,
        service(node, "~/get_parameter_types", Request::Types)?,
        service(node, "~/get_parameters", Request::Get)?,
        service(node, "~/set_parameters", Request::Set)?,
        service(node, "~/set_parameters_atomically", Request::SetAtomically)?,
    ];
    Ok(select_all(streams).boxed_local())
}

/// The parameters from the command line and its files. With a bad one the node must not start: a default in its
/// place could describe a smaller mower than the real one.
pub fn initial(node: &Node) -> std::result::Result<Config, Fatal> {
    let mut config = Config::default();
    for given in overrides::of(node)?.into_iter().filter(|given| !Key::is_foreign(&given.name, given.is_shared)) {
        config.set(&given.name, given.value()?)?;
    }
    config.validate()?;
    Ok(config)
}

pub struct Parameters {
    events: Publisher<ParameterEvent>,
    /// The values that clients were last told of.
    announced: Config,
}

impl Parameters {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let events = node.create_publisher("/parameter_events", QosProfile::parameter_events())?;
        Ok(Self { events, announced: Config::default() })
    }

    /// Publishes what has changed since the last call, and applies `use_sim_time`.
    pub fn announce(&mut self, config: &Config, node: &mut Node) -> r2r::Result<()> {
        let has_changed = |name| config.get(name) != self.announced.get(name);
        if has_changed("use_sim_time") {
            let clock = node.get_time_source();
            match config.get("use_sim_time") {
                Ok(Value::Bool(true)) => clock.enable_sim_time(node)?,
                _ => clock.disable_sim_time(),
            }
        }
        let changed = Key::all().iter().map(|key| key.name).filter(|name| has_changed(name));
        let changed_parameters: Vec<_> =
            changed.map(|name| msg::Parameter { name: name.into(), value: message_of(config, name) }).collect();
        self.announced = config.clone();
        if changed_parameters.is_empty() {
            return Ok(());
        }
        let (stamp, node) = (now(node), node.fully_qualified_name()?);
        self.events.publish(&ParameterEvent { stamp, node, changed_parameters, ..Default::default() })
    }
}

pub fn serve(request: Request, inputs: &mut Inputs) {
    let config = inputs.config();
    let result = match request {
        Request::List(request) => {
            let prefixes = &request.message.prefixes;
            let names = Key::all().iter().map(|key| key.name.to_owned());
            let names = names.filter(|name| prefixes.is_empty() || prefixes.contains(name)).collect();
            request.respond(ListParameters::Response { result: msg::ListParametersResult { names, prefixes: vec![] } })
        }
        Request::Describe(request) => {
            let descriptors = request.message.names.iter().map(|name| describe(config, name)).collect();
            request.respond(DescribeParameters::Response { descriptors })
        }
        Request::Types(request) => {
            let types = request.message.names.iter().map(|name| message_of(config, name).type_).collect();
            request.respond(GetParameterTypes::Response { types })
        }
        Request::Get(request) => {
            let values = request.message.names.iter().map(|name| message_of(config, name)).collect();
            request.respond(GetParameters::Response { values })
        }
        Request::Set(request) => {
            let results = request.message.parameters.chunks(1).map(|one| set(inputs, one)).collect();
            request.respond(SetParameters::Response { results })
        }
        Request::SetAtomically(request) => {
            let result = set(inputs, &request.message.parameters);
            request.respond(SetParametersAtomically::Response { result })
        }
    };
    sent("an answer about parameters", result);
}

fn describe(config: &Config, name: &str) -> ParameterDescriptor {
    let key = Key::named(name).ok();
    ParameterDescriptor {
        name: name.into(),
        type_: message_of(config, name).type_,
        description: key.map(|key| key.description.into()).unwrap_or_default(),
        // It holds either a value or the text "auto".
        dynamic_typing: key.is_some_and(Key::is_optional),
        ..Default::default()
    }
}

fn set(inputs: &mut Inputs, parameters: &[msg::Parameter]) -> SetParametersResult {
    let values: Result<Vec<_>> = parameters.iter().map(|p| Ok((p.name.clone(), value_from(p)?))).collect();
    match values.and_then(|values| inputs.set(&values)) {
        Ok(()) => SetParametersResult { successful: true, reason: String::new() },
        Err(refusal) => SetParametersResult { successful: false, reason: refusal.message.replace('\0', " ") },
    }
}

const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const INTEGER: u8 = ParameterType::PARAMETER_INTEGER as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;
const INTEGER_ARRAY: u8 = ParameterType::PARAMETER_INTEGER_ARRAY as u8;
const DOUBLE_ARRAY: u8 = ParameterType::PARAMETER_DOUBLE_ARRAY as u8;
const NOT_SET: u8 = ParameterType::PARAMETER_NOT_SET as u8;

fn value_from(msg::Parameter { name, value }: &msg::Parameter) -> Result<Value> {
    Ok(match value.type_ {
        NOT_SET => Key::named(name)?.default_value(),
        BOOL => Value::Bool(value.bool_value),
        INTEGER => Value::Integer(value.integer_value),
        DOUBLE => Value::Float(value.double_value),
        STRING => Value::Text(value.string_value.clone()),
        INTEGER_ARRAY => Value::List(value.integer_array_value.iter().map(|&number| number as f64).collect()),
        DOUBLE_ARRAY => Value::List(value.double_array_value.clone()),
        _ => return Err(Refusal::new(Code::InvalidSetting, format!("{name:.64} is a list, but not of numbers"))),
    })
}

fn message_of(config: &Config, name: &str) -> msg::ParameterValue {
    let of_type = |type_| msg::ParameterValue { type_, ..Default::default() };
    match config.get(name) {
        Ok(Value::Bool(bool_value)) => msg::ParameterValue { bool_value, ..of_type(BOOL) },
        Ok(Value::Integer(integer_value)) => msg::ParameterValue { integer_value, ..of_type(INTEGER) },
        Ok(Value::Float(double_value)) => msg::ParameterValue { double_value, ..of_type(DOUBLE) },
        Ok(Value::Text(string_value)) => msg::ParameterValue { string_value, ..of_type(STRING) },
        Ok(Value::List(double_array_value)) => msg::ParameterValue { double_array_value, ..of_type(DOUBLE_ARRAY) },
        _ => of_type(NOT_SET),
    }
}
