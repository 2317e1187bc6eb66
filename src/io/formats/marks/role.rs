//! What a feature of a map is for.

use crate::AreaKind;

/// What a file says that a feature is. Its geometry and the file's other features then decide what becomes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The format, a setting or a word that can mean nothing else gives its kind.
    Stated(AreaKind),
    /// Its name or its tags are those of a thing, such as a pond or a driveway.
    Guessed(AreaKind),
    /// Its name is a lawn's. That says nothing about the other polygons.
    Lawn,
    /// A hedge or a wall: a line that is not crossed, or a polygon that is not entered.
    Wall,
    /// A line that is not crossed. A polygon of this name is more likely the garden itself.
    Fence,
    /// A plot or a park. It is mown only where no lawn is marked.
    Surroundings,
    Dock(DockForm),
    /// A recorded line between lawns.
    Way,
    /// A recorded line if it is an open one, and otherwise an area to drive over.
    Passage,
    /// Left out, with this warning.
    Skipped(&'static str),
    /// A part of a plan, in a file that holds both the plan and its map.
    Result,
    Unknown,
}

/// How a feature gives the dock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DockForm {
    /// The base's position: a point, or the end of a line that runs along its heading.
    Base,
    /// OpenMowerNext's line from the charging contacts towards the robot.
    Contacts,
    /// The recorded way that ends in the dock.
    Way,
    /// Only its name says so.
    Named,
}

impl Role {
    pub fn is_obstacle(self) -> bool {
        matches!(self, Self::Stated(AreaKind::KeepOut) | Self::Guessed(AreaKind::KeepOut) | Self::Wall | Self::Fence)
    }
}
