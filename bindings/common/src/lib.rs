//! What the command and the bindings share, so that each option and result is defined once.
//!
//! - [`OPTIONS`] lists every option by name, and [`Settings`] turns named values into the library's types.
//! - [`FIELDS`] lists the plain results of an element.
//! - [`json`] gives the nested results, and [`check`] does what `ifcmesh check` does.
//!
//! Each language has a test that holds its interface against the two tables. This crate is no stable interface itself.

pub mod check;
mod fields;
mod intersections;
pub mod json;
mod options;
mod settings;
mod size_classes;
mod source;
pub mod values;

pub use fields::{FIELDS, Field, FieldType};
pub use options::{Group, OPTIONS, OptionSpec, ValueType};
pub use settings::{OptionError, Settings};
pub use size_classes::class_of;
pub use source::Source;
