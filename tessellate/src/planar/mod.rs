//! Geometry in one plane: arrangements of edges, and triangulation.

mod arrangement;
mod polygon;
mod strips;
mod triangulate;

pub(crate) use arrangement::{Arrangement, Edge, Winding};
pub(crate) use polygon::{Projection, area_vector, is_convex, signed_area};
pub(crate) use strips::Strips;
pub(crate) use triangulate::Triangulator;
