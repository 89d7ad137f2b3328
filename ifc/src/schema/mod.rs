//! What the schemas declare: their versions, and their entities with supertypes.

mod kind;
mod version;

pub use kind::Kind;
pub use version::Schema;
