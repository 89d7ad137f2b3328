//! What to mesh, and how finely.

use crate::{Progress, Quality};

/// What to mesh, and how finely.
///
/// By default: every product with a body, but for spaces and subtracting features such as openings.
/// An element must pass each sort of filter that is given, by any one of its values.
///
/// ```
/// use ifcmesh::{Model, Options, Quality};
///
/// let walls = Options::default().include("IfcWall").quality(Quality::default().tolerance(0.005));
/// let scene = Model::open("samples/house.ifc")?.mesh(&walls)?;
/// assert!(scene.elements().iter().all(|element| element.class() == "IfcWall"));
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) quality: Quality,
    pub(crate) include: Vec<String>,
    pub(crate) exclude: Vec<String>,
    pub(crate) storeys: Vec<String>,
    pub(crate) elements: Vec<String>,
    pub(crate) connections: bool,
    pub(crate) progress: Option<Progress>,
}

impl Options {
    /// The tolerance, angle and limit on triangles.
    pub fn quality(self, quality: Quality) -> Options {
        Options { quality, ..self }
    }

    /// Selects an IFC class with its subtypes, in any letter case, even one that is hidden by default.
    pub fn include(mut self, class: impl Into<String>) -> Options {
        self.include.push(class.into());
        self
    }

    /// Hides an IFC class with its subtypes.
    pub fn exclude(mut self, class: impl Into<String>) -> Options {
        self.exclude.push(class.into());
        self
    }

    /// Selects what the storey of this name holds.
    pub fn storey(mut self, name: impl Into<String>) -> Options {
        self.storeys.push(name.into());
        self
    }

    /// Selects an element, with its parts if it is an aggregate, by GlobalId or STEP id.
    pub fn element(mut self, guid_or_id: impl Into<String>) -> Options {
        self.elements.push(guid_or_id.into());
        self
    }

    /// Gives connection geometry in place of bodies: one element for each relationship that has some.
    /// A relationship passes a filter where it or one of its ends does.
    pub fn connections(self, connections: bool) -> Options {
        Options { connections, ..self }
    }

    /// Reports to, and can be cancelled through, this handle.
    pub fn progress(self, progress: &Progress) -> Options {
        Options { progress: Some(progress.clone()), ..self }
    }
}
