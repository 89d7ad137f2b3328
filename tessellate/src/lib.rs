//! Shapes to closed triangle meshes: flattening, triangulation, sweeps, shells and booleans.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh), which re-exports its stable part.

mod boolean;
mod bounds;
mod concentric;
mod curved;
mod edges;
mod flatten;
mod mesh;
mod mesher;
mod pairing;
mod planar;
mod quality;
mod section;
mod shell;
mod sweep;
mod weld;

#[doc(hidden)]
pub use boolean::{CutCounts, Cutters};
pub use bounds::Bounds;
#[doc(hidden)]
pub use mesh::Look;
pub use mesh::Mesh;
pub use mesher::Mesher;
pub use quality::Quality;

type Result<T> = std::result::Result<T, ifcmesh_kernel::ShapeError>;
