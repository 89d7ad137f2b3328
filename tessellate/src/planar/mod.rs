//! Geometry in one plane: arrangements of edges, and triangulation.

mod arrangement;
mod hull;
mod polygon;
mod strips;
mod triangulate;

pub(crate) use arrangement::{Arrangement, Edge, Winding};
pub(crate) use hull::Core;
pub(crate) use polygon::{Projection, area_vector, encloses, is_convex, signed_area};
pub(crate) use strips::Strips;
pub(crate) use triangulate::Triangulator;
