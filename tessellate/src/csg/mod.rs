//! From a tree of solids to its mesh. The leaves go to `sweep`, `shell` and `curved`, and the cuts to `boolean`.

mod cutters;
mod half_space;
mod items;
mod layer_fit;
mod layers;
mod method;
mod shared_arcs;
mod tree;

pub use cutters::Cutters;
pub use items::{Item, MeshedItem};
pub(crate) use items::{finish_open_shells, mesh_item};
pub(crate) use layers::slice;
pub(crate) use tree::{mesh_and_cut, prepare_cutters};
