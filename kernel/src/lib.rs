//! Shapes as plain data: frames, curves, profiles, surfaces, solids and CSG trees, in f64 metres and radians.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh), which re-exports its stable part as `ifcmesh::shape`.

pub mod axes;
mod colour;
mod curve;
mod error;
mod note;
mod note_kind;
mod profile;
mod solid;
mod spline;
mod surface;

pub use colour::Colour;
pub use curve::{Curve, Spiral, Stationing};
pub use error::ShapeError;
pub use note::{Note, Status};
pub use note_kind::NoteKind;
pub use profile::{Flange, Profile, Rounding};
pub use solid::{Guide, Polyhedron, Segment, Solid};
pub use spline::Knots;
pub use surface::Surface;

/// The insides of the shapes, for the other layers of ifcmesh. No part of the stable interface.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod raw {
    pub use crate::curve::{Cant, Span};
    pub use crate::note::note;
    pub use crate::profile::{Region, crane_rail};
    pub use crate::solid::{
        Brep, BrepEdge, BrepFace, HalfSpace, Loft, Motion, Node, Operator, Steering, Stop, check_indexed_points,
    };
    pub use crate::surface::{Axis, Locator};

    /// Points closer than this many metres are one point: exporters round coordinates to about a micrometre.
    pub const COINCIDENT: f64 = 1e-6;
    /// Directions that differ by fewer radians than this are one direction, written with six or seven digits.
    pub const PARALLEL: f64 = 1e-6;
    /// No coordinate or size may pass this many metres, so that products of them stay finite and exact enough.
    pub const FARTHEST: f64 = 1e10;
}
