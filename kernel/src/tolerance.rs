//! How near is the same, and how far is too far.

/// Points closer than this many metres are one point: exporters round coordinates to about a micrometre.
pub const COINCIDENT: f64 = 1e-6;
/// Directions that differ by fewer radians than this are one direction, written with six or seven digits.
pub const PARALLEL: f64 = 1e-6;
/// No coordinate or size may pass this many metres, so that products of them stay finite and exact enough.
pub const FARTHEST: f64 = 1e10;
