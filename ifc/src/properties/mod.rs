//! Property sets and quantities. Nothing here runs until an object's are asked for.

mod data;
mod predefined;
mod reader;
mod sources;
mod value;

pub use data::{Properties, Property, PropertySet, Value};
pub use reader::PropertyReader;
pub use sources::SetSource;
