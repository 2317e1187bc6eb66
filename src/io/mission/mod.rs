//! ArduPilot missions.
