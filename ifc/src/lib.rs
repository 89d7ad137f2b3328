//! The IFC reader of ifcmesh: STEP text in, elements of kernel shapes out.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh) and has no stable interface of its own.

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

mod alignments;
mod document;
mod error;
mod links;
mod material;
mod properties;
mod read;
mod relations;
mod rules;
mod schema;
mod step;
mod summary;
#[cfg(test)]
mod testing;
mod tree;
mod units;

pub use document::{Document, Identity, Limits};
pub use error::{Fault, ReadError};
pub use material::MaterialUse;
pub use properties::{Properties, Property, PropertyReader, PropertySet, SetSource, Value};
pub use read::{
    Choice, ConnectionShape, Layering, Line, MaterialLayer, Part, Plan, Reader, Trial, WORLD_NOT_APPLIED, World,
};
pub use rules::{Violation, broken_rules};
pub use schema::{Kind, Schema};
pub use step::{Keep, Source, Step};
pub use summary::{CoordinateOperation, Georeferencing, SiteLocation, Storey, Summary, TypeCount, Unit, summarise};
