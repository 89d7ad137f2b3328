//! `ifcmesh.shape`: curves, profiles, surfaces and solids that are built in code, and the mesher for them.

mod building;
mod curve;
mod frames;
mod mesher;
mod profile;
mod solid;
mod stationing;
mod surface;
mod sweep;

pub use building::Knots;
pub use curve::Curve;
pub use frames::{frame, rotation, translation};
pub use mesher::Mesher;
pub use profile::{Flange, Profile};
pub use solid::Solid;
pub use stationing::Stationing;
pub use surface::Surface;
pub use sweep::{Guide, Segment};
