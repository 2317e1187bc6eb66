//! `tf2_msgs/TFMessage`, with its type support loaded when the node starts.
//!
//! r2r knows only the types that were installed when it was built. This way the package builds without tf2_msgs, and
//! still speaks the true type to any middleware wherever tf is in use.

use std::sync::LazyLock;

use libloading::Library;
use r2r::WrappedTypesupport;
use r2r::geometry_msgs::msg::TransformStamped;
use r2r_rcl::rosidl_message_type_support_t;
use serde::{Deserialize, Serialize};

use crate::common::overrides::items;

/// The C struct of a message whose only field is `geometry_msgs/TransformStamped[] transforms`.
#[repr(C)]
pub struct Native {
    data: *mut <TransformStamped as WrappedTypesupport>::CStruct,
    size: usize,
    capacity: usize,
}

struct Functions {
    type_support: unsafe extern "C" fn() -> *const rosidl_message_type_support_t,
    create: unsafe extern "C" fn() -> *mut Native,
    destroy: unsafe extern "C" fn(*mut Native),
    _libraries: [Library; 2],
}

static FUNCTIONS: LazyLock<Option<Functions>> =
    LazyLock::new(|| load().inspect_err(|error| tracing::debug!("tf is not used: {error}")).ok());

fn load() -> Result<Functions, libloading::Error> {
    let handle = b"rosidl_typesupport_c__get_message_type_support_handle__tf2_msgs__msg__TFMessage";
    // SAFETY: rosidl generates these libraries, with these signatures, for every package of messages.
    unsafe {
        let support = Library::new(libloading::library_filename("tf2_msgs__rosidl_typesupport_c"))?;
        let structs = Library::new(libloading::library_filename("tf2_msgs__rosidl_generator_c"))?;
        Ok(Functions {
            type_support: *support.get(handle)?,
            create: *structs.get(b"tf2_msgs__msg__TFMessage__create")?,
            destroy: *structs.get(b"tf2_msgs__msg__TFMessage__destroy")?,
            _libraries: [support, structs],
        })
    }
}

pub fn is_installed() -> bool {
    FUNCTIONS.is_some()
}

fn functions() -> &'static Functions {
    FUNCTIONS.as_ref().expect("nothing subscribes to tf unless tf2_msgs is installed")
}

/// It can only be received.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TfMessage(pub Vec<TransformStamped>);

impl WrappedTypesupport for TfMessage {
    type CStruct = Native;

    fn get_ts() -> &'static rosidl_message_type_support_t {
        // SAFETY: it points to a static of a library that is never unloaded.
        unsafe { &*(functions().type_support)() }
    }

    fn create_msg() -> *mut Native {
        // SAFETY: it has no preconditions.
        unsafe { (functions().create)() }
    }

    fn destroy_msg(message: *mut Native) {
        // SAFETY: r2r gives back, once, what `create_msg` made.
        unsafe { (functions().destroy)(message) }
    }

    fn from_native(message: &Native) -> Self {
        // SAFETY: a sequence holds `size` items.
        Self(unsafe { items(message.data, message.size) }.iter().map(TransformStamped::from_native).collect())
    }

    fn copy_to_native(&self, _: &mut Native) {
        unreachable!("no node publishes tf");
    }
}
