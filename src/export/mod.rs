//! Writers for STL, OBJ, GLB, 3MF, PNG and the report. Each takes elements a batch at a time, in a fixed order.

#[cfg(feature = "files")]
mod destination;
mod dispatch;
#[cfg(feature = "files")]
mod files;
mod format;
mod glb;
mod json;
mod metadata;
#[cfg(feature = "files")]
mod names;
mod normals;
mod obj;
mod options;
#[cfg(feature = "files")]
mod pending;
#[cfg(feature = "png")]
mod png;
#[cfg(feature = "files")]
mod report;
mod settings;
mod spill;
#[cfg(feature = "files")]
mod staging;
mod stl;
mod text;
#[cfg(feature = "archives")]
mod three_mf;
mod view;
#[cfg(all(feature = "files", windows))]
mod windows;
mod writer;

pub(crate) use dispatch::write_to;
#[cfg(feature = "files")]
pub(crate) use files::Files;
pub use format::Format;
#[cfg(feature = "files")]
pub use names::OutputNames;
pub use options::{Export, Names, Remedy, Split, Up};
pub(crate) use settings::Settings;
pub use view::View;
