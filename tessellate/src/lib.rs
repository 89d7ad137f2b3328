//! Shapes to closed triangle meshes: flattening, triangulation, sweeps, shells and booleans.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh), which re-exports [`Bounds`], [`Mesh`], [`Mesher`]
//! and [`Quality`]. The rest serves that crate's pipeline, and may change with it.
//!
//! Each folder imports only from those below it:
//!
//! | Folder | Job |
//! |---|---|
//! | `csg` | Walks a solid's tree, and chooses a method for each boolean |
//! | `fuse` | The union of many solids in one pass, as a sound manifold |
//! | `boolean` | The methods: functions from meshes to a mesh, or to a reason for declining |
//! | `sweep`, `curved` | Swept solids; shells of curved faces |
//! | `shell` | Shells of flat faces, and mending |
//! | `outline` | Curves and profiles to points |
//! | `planar` | Booleans and triangulation in one plane |
//! | `mesh` | The triangle mesh, its edges and its pieces |

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod boolean;
mod context;
mod counts;
mod csg;
mod curved;
mod epsilon;
mod fuse;
mod insides;
mod mesh;
mod mesher;
mod outline;
mod planar;
mod quality;
mod shell;
mod sweep;
#[cfg(test)]
mod testing;

pub use counts::CutCounts;
pub use csg::{Cutters, Item, MeshedItem};
pub use fuse::{Fused, fuse};
pub use insides::{MeshSurfaces, QualityRules};
pub use mesh::rounding::{Precision, keep_apart};
pub use mesh::{Appearance, Bounds, Mesh, Shading};
pub use mesher::{ItemMesher, Mesher};
pub use quality::Quality;
