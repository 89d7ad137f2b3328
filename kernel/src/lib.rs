//! Shapes as plain data: frames, curves, profiles, surfaces, solids and CSG trees, in f64 metres and radians.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh), which re-exports its stable part as `ifcmesh::shape`.

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

pub mod axes;
mod clock;
mod colour;
mod contain;
mod curve;
mod error;
mod layers;
pub mod math;
mod note;
mod note_kind;
mod profile;
pub mod raw;
mod solid;
mod spline;
mod surface;
mod tolerance;

pub use colour::Colour;
pub use curve::{Curve, Spiral, Stationing};
pub use error::ShapeError;
pub use note::{Note, Status};
pub use note_kind::NoteKind;
pub use profile::{Flange, Profile, Rounding};
pub use solid::{Guide, Polyhedron, Segment, Solid};
pub use spline::Knots;
pub use surface::Surface;
