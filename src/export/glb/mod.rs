//! Binary glTF 2.0, plain or compact.

mod compact;
mod container;
mod data;
mod lone_triangles;
mod materials;
mod meshes;
mod plain;
mod schema;
mod transform;
mod tree;

pub(super) use compact::Compact;
pub(super) use plain::Glb;
