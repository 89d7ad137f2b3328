//! From a tree of solids to its mesh. The leaves go to `sweep`, `shell` and `curved`, and the cuts to `boolean`.

mod half_space;
mod method;
mod shared_arcs;
mod tree;

pub use tree::Cutters;
pub(crate) use tree::{mesh_less, prepare_cutters};
