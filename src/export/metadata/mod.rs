//! The tree, types, materials, property sets and quantities as JSON, in the form of xeokit's metamodel.

mod scene;
mod schema;
mod writer;

#[cfg(feature = "files")]
pub(super) use writer::Metadata;
