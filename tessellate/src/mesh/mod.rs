//! The triangle mesh, and what can be told or done from its points and edges alone.

mod appearance;
mod bounds;
pub(crate) mod box_tree;
mod crossings;
pub(crate) mod edges;
mod features;
pub(crate) mod half_edges;
pub(crate) mod junctions;
pub(crate) mod order;
pub(crate) mod parts;
pub(crate) mod pieces;
pub(crate) mod rounding;
mod slivers;
mod triangles;
pub(crate) mod weld;

pub(crate) use appearance::StatedNormals;
pub use appearance::{Appearance, Shading};
pub use bounds::Bounds;
pub use triangles::Mesh;
