//! What the schemas declare: their versions, and their entities with supertypes and attributes.

mod attribute;
pub(crate) mod early;
mod kind;
mod version;

pub(crate) use attribute::{attribute, between, position};
pub use kind::Kind;
pub use version::Schema;
