//! The methods of the booleans. Each is a function from meshes to a mesh, or to its reason for declining.
//!
//! From the cheapest: prisms along one direction (`prism`), plane splits (`clip`), face by face (`facewise`) and the
//! general engine (`general`). All take faces within the snap distance of each other as flush. `csg` chooses.

pub(crate) mod clip;
mod convex;
pub(crate) mod facets;
pub(crate) mod facewise;
pub(crate) mod general;
mod operand;
pub(crate) mod prism;
mod slices;
#[cfg(test)]
mod tests;

pub(crate) use operand::{Declined, Operand, check_result};
