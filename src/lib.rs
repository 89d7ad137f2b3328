//! Turns the solids in IFC building models into closed triangle meshes.
//!
//! Open a [`Model`], mesh it into a [`Scene`], and hand each [`Instance`] to a renderer:
//!
//! ```
//! let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&ifcmesh::Options::default())?;
//! for (element, instance) in scene.instances() {
//!     let buffers = instance.shape().buffers(); // f32 positions and normals, u32 indices
//!     println!("{}: {} indices at {}", element.class(), buffers.indices().len(), instance.transform());
//! }
//! # Ok::<(), ifcmesh::Error>(())
//! ```
//!
//! - [`Model::stream`] gives elements as they finish, and [`Model::save`] streams them to a file.
//! - [`Element::status`] says whether a mesh is exact, and [`Element::notes`] what was mended or left out.
//! - [`Models`] puts several files into one scene, and [`Options::frame`] puts them on their map.
//! - [`shape`] builds and cuts solids with no file.
//!
//! Lengths are metres and angles radians, with Z up. Work runs on the current rayon pool: call from inside
//! `ThreadPool::install` to choose another. The library never prints, exits or keeps global state.
//!
//! Three Cargo features are on by default, and an embedder can leave out any of them:
//!
//! | Feature | Gives |
//! |---|---|
//! | `png` | Writing [`Format::Png`] |
//! | `archives` | Reading zipped and gzipped models, and writing [`Format::ThreeMf`] |
//! | `files` | [`Model::save`], [`Scene::save`] and [`OutputNames`]. Without it, [`Scene::write`] uses no temporary file. |

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]
// What only an absent feature calls is left to the linker. A build with all features finds code that is truly dead.
#![cfg_attr(not(all(feature = "png", feature = "archives", feature = "files")), allow(dead_code))]

mod buffers;
mod element;
mod error;
mod export;
mod frame;
mod input;
mod instance;
mod item;
mod layer;
mod model;
mod models;
mod options;
mod origin;
mod outcome;
mod palette;
mod pipeline;
mod placing;
mod progress;
mod related;
mod run;
mod scene;
mod shader;
mod whole;

pub use buffers::{Buffers, ColourRange};
pub use element::{Container, Element};
pub use error::{Error, ErrorKind};
#[cfg(feature = "files")]
pub use export::OutputNames;
pub use export::{Export, Format, Names, Remedy, Split, Up, View};
pub use frame::Frame;
pub use glam;
pub use ifcmesh_kernel::{Colour, Note, NoteKind, Status};
pub use ifcmesh_tessellate::{Bounds, Mesh, Quality};
pub use input::Input;
pub use instance::{End, Instance, Shape};
pub use item::Item;
pub use layer::Layer;
pub use model::{Limits, Model};
pub use models::Models;
pub use options::{Fuse, Options};
pub use outcome::{Cause, Outcome, Skipped, Timing, Whole};
pub use progress::Progress;
pub use related::{Material, Object};
pub use scene::Scene;

/// What a file says about itself, and which of its schema's rules it breaks.
pub mod info {
    pub use ifcmesh_ifc::{
        CoordinateOperation, Georeferencing, SiteLocation, Storey, Summary, TypeCount, Unit, Violation,
    };
}

/// Property sets and quantities, as [`Element::properties`] and [`Object::properties`] give them.
pub mod properties {
    pub use ifcmesh_ifc::{Properties, Property, PropertySet, Value};
}

/// Solids built in code, and the mesher for them.
///
/// ```
/// use ifcmesh::glam::{DAffine3, DVec3};
/// use ifcmesh::shape::{Mesher, Solid};
///
/// let wall = Solid::block(DVec3::new(4.0, 0.3, 3.0))?;
/// let door = Solid::block(DVec3::new(1.0, 0.3, 2.0))?.transformed(DAffine3::from_translation(DVec3::X))?;
/// let mesh = Mesher::default().mesh(&wall.difference(door))?;
/// assert!(mesh.is_closed() && (mesh.volume() - 3.0).abs() < 1e-12);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
pub mod shape {
    pub use ifcmesh_kernel::{
        Curve, Flange, Guide, Knots, Polyhedron, Profile, Rounding, Segment, ShapeError, Solid, Spiral, Stationing,
        Surface, axes,
    };
    pub use ifcmesh_tessellate::Mesher;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/elements.md")]
#[doc = include_str!("../docs/scenes.md")]
#[doc = include_str!("../docs/metadata.md")]
#[doc = include_str!("../docs/solids.md")]
struct Manual;

type Result<T> = std::result::Result<T, Error>;
