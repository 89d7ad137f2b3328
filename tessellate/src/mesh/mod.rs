//! The triangle mesh, and what can be told or done from its points and edges alone.

mod bounds;
pub(crate) mod edges;
pub(crate) mod junctions;
pub(crate) mod pieces;
mod triangles;
pub(crate) mod weld;

pub use bounds::Bounds;
pub use triangles::{Appearance, Mesh};
