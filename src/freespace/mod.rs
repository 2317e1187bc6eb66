//! Where the robot can go, and how it gets from one place to another.

mod corridors;
mod curved;
mod docking;
mod ground;
mod recorded;
mod rooms;
mod shunting;
mod space;
mod visibility;

pub(crate) use corridors::Corridor;
pub(crate) use curved::{Clearway, CurvedSpace, no_room_to_turn};
pub(crate) use docking::Role;
pub(crate) use ground::Ground;
pub(crate) use space::FreeSpace;
