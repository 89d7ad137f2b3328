//! The insides of the shapes, for the reader that builds them and the mesher that takes them apart.
//!
//! `ifcmesh` does not export this module, and it may change in any release. Its methods are in traits, so that they
//! stay off the exported types. Nothing here checks its input unless it says so.
//!
//! ```
//! use ifcmesh_kernel::Profile;
//! use ifcmesh_kernel::raw::{CurveSpans, ProfileRegions};
//!
//! let rectangle = Profile::rectangle(2.0, 1.0)?;
//! assert_eq!(rectangle.regions()[0].outline.spans().len(), 4);
//! # Ok::<(), ifcmesh_kernel::ShapeError>(())
//! ```

pub use crate::clock::Instant;
pub use crate::contain::contained;
#[cfg(target_family = "wasm")]
pub use crate::contain::replay;
pub use crate::curve::{Cant, CurveOnSurface, CurveSpans, Span, StationingPositions};
pub use crate::error::{out_of_range, too_many_triangles};
pub use crate::layers::{LayerReference, LayerStack};
pub use crate::note::note;
pub use crate::profile::{ProfileRegions, Region, crane_rail};
pub use crate::solid::{
    Brep, BrepEdge, BrepFace, FacetedShell, HalfSpace, Loft, Motion, Node, Operator, SolidTree, Steering, Stop,
    SweptSegment, check_indexed_points,
};
pub use crate::surface::{Axis, Locator, SurfaceParameters};
pub use crate::tolerance::{COINCIDENT, FARTHEST, PARALLEL};
