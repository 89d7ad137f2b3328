//! The IFC reader of ifcmesh: STEP text in, elements of kernel shapes out.
//!
//! This crate is a layer of [`ifcmesh`](https://docs.rs/ifcmesh) and has no stable interface of its own.

mod error;
mod schema;
mod step;
#[cfg(test)]
mod testing;
mod units;

pub use error::{Fault, ReadError};
pub use schema::{Kind, Schema};
pub use step::{Source, Step};
