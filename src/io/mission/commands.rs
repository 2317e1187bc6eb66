//! The numbers that MAVLink's `MAV_CMD` gives the commands used here.

pub(super) const WAYPOINT: u16 = 16;
pub(super) const DELAY: u16 = 93;
pub(super) const SET_RELAY: u16 = 181;
pub(super) const SET_SERVO: u16 = 183;
pub(super) const SET_REVERSE: u16 = 194;
pub(super) const FENCE_RETURN_POINT: u16 = 5000;
pub(super) const INCLUSION_VERTEX: u16 = 5001;
pub(super) const EXCLUSION_VERTEX: u16 = 5002;
pub(super) const INCLUSION_CIRCLE: u16 = 5003;
pub(super) const EXCLUSION_CIRCLE: u16 = 5004;
