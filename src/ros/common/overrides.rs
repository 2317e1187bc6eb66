//! The parameters that the command line and its files give to this node.
//!
//! r2r takes only the sections `/**`, the bare name and the full name. A nested section, or one with another wildcard,
//! would be lost in silence. So rcl parses the arguments once more, and the sections are matched as rclcpp does.

use std::ffi::{CStr, CString, c_char};
use std::{ptr, slice};

use lmp_planner::config::Value;
use r2r::Node;
use r2r_rcl as rcl;

use super::Fatal;

pub struct Override {
    pub name: String,
    /// Whether its section is also for other nodes that the arguments name.
    pub is_shared: bool,
    /// None for a list that is not of numbers.
    value: Option<Value>,
}

impl Override {
    pub fn value(&self) -> Result<Value, String> {
        self.value.clone().ok_or_else(|| format!("{} is a list, but not of numbers", self.name))
    }
}

struct Section {
    nodes: String,
    parameters: Vec<(String, Option<Value>)>,
}

/// One for each name. A later section wins over an earlier one.
pub fn of(node: &Node) -> Result<Vec<Override>, Fatal> {
    let (name, full_name) = (node.name()?, node.fully_qualified_name()?);
    let is_ours = |section: &Section| section.nodes == name || matches(&parts(&section.nodes), &parts(&full_name));
    let (ours, others): (Vec<_>, Vec<_>) = sections()?.into_iter().partition(is_ours);
    let is_named = |section: &Section| parts(&section.nodes).last() == Some(&name.as_str());
    for section in others.iter().filter(|section| is_named(section) && !ours.iter().any(is_named)) {
        tracing::warn!("the parameters under '{}' are not used: this node is '{full_name}'", section.nodes);
    }
    let mut overrides = Vec::<Override>::new();
    for section in ours {
        let is_shared = !others.is_empty() && !is_named(&section);
        for (name, value) in section.parameters {
            overrides.retain(|earlier| earlier.name != name);
            overrides.push(Override { name, is_shared, value });
        }
    }
    Ok(overrides)
}

fn parts(name: &str) -> Vec<&str> {
    name.split('/').filter(|part| !part.is_empty()).collect()
}

/// `*` stands for one part of a name, and `**` for any number.
fn matches(pattern: &[&str], name: &[&str]) -> bool {
    // Whether the pattern so far matches the name's first 0, 1, ... parts.
    let mut matched: Vec<bool> = (0..=name.len()).map(|count| count == 0).collect();
    for &wanted in pattern {
        let is_matched = |count: usize| match wanted {
            "**" => matched[..=count].contains(&true),
            _ => count > 0 && matched[count - 1] && (wanted == "*" || wanted == name[count - 1]),
        };
        matched = (0..=name.len()).map(is_matched).collect();
    }
    matched[name.len()]
}

fn sections() -> Result<Vec<Section>, Fatal> {
    let words = std::env::args().map(CString::new).collect::<Result<Vec<_>, _>>()?;
    let pointers: Vec<_> = words.iter().map(|word| word.as_ptr()).collect();
    let (count, ok) = (pointers.len().try_into()?, rcl::RCL_RET_OK as i32);
    // SAFETY: the words outlive the calls, and what rcl allocates is copied before it is freed.
    unsafe {
        let (mut arguments, mut table) = (rcl::rcl_get_zero_initialized_arguments(), ptr::null_mut());
        if rcl::rcl_parse_arguments(count, pointers.as_ptr(), rcl::rcutils_get_default_allocator(), &mut arguments)
            != ok
        {
            return Err("ROS cannot parse the arguments".into());
        }
        let status = rcl::rcl_arguments_get_param_overrides(&arguments, &mut table);
        rcl::rcl_arguments_fini(&mut arguments);
        if status != ok {
            return Err("ROS cannot read the parameters".into());
        }
        let sections = table.as_ref().map(|table| copy_sections(table)).unwrap_or_default();
        rcl::rcl_yaml_node_struct_fini(table);
        Ok(sections)
    }
}

/// # Safety
///
/// `table` must be as rcl made it.
unsafe fn copy_sections(table: &rcl::rcl_params_t) -> Vec<Section> {
    let mut sections = Vec::new();
    // SAFETY: each of rcl's arrays has the length that stands beside it.
    unsafe {
        for (&nodes, own) in items(table.node_names, table.num_nodes).iter().zip(items(table.params, table.num_nodes)) {
            let names = items(own.parameter_names, own.num_params).iter().map(|&name| text(name));
            let values = items(own.parameter_values, own.num_params).iter().map(|variant| copy_value(variant));
            sections.push(Section { nodes: text(nodes), parameters: names.zip(values).collect() });
        }
    }
    sections
}

/// # Safety
///
/// `variant` must be as rcl made it.
unsafe fn copy_value(variant: &rcl::rcl_variant_t) -> Option<Value> {
    // SAFETY: every pointer in a variant is null or valid.
    unsafe {
        Some(if let Some(&flag) = variant.bool_value.as_ref() {
            Value::Bool(flag)
        } else if let Some(&number) = variant.integer_value.as_ref() {
            Value::Integer(number)
        } else if let Some(&number) = variant.double_value.as_ref() {
            Value::Float(number)
        } else if !variant.string_value.is_null() {
            Value::Text(text(variant.string_value))
        } else if let Some(list) = variant.integer_array_value.as_ref() {
            Value::List(items(list.values, list.size).iter().map(|&number| number as f64).collect())
        } else if let Some(list) = variant.double_array_value.as_ref() {
            Value::List(items(list.values, list.size).to_vec())
        } else if let Some(list) = variant.string_array_value.as_ref() {
            // As a key such as `areas` is written on the command line.
            Value::Text(items(list.data, list.size).iter().map(|&item| text(item)).collect::<Vec<_>>().join(","))
        } else if variant.bool_array_value.is_null() && variant.byte_array_value.is_null() {
            Value::auto()
        } else {
            return None;
        })
    }
}

/// # Safety
///
/// `first` must be null, or point to `count` items that outlive the slice.
pub(super) unsafe fn items<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if first.is_null() { &[] } else { unsafe { slice::from_raw_parts(first, count) } }
}

/// # Safety
///
/// `pointer` must be a C string.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}
