//! What to mesh, and how finely.

use ifcmesh_ifc::Choice;

use crate::{Error, ErrorKind, Frame, Progress, Quality, Result};

/// What is united into one solid, with no face inside it and two triangles at each edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fuse {
    /// Each element's items, with its projections. Its volume and area are then the union's.
    Element,
    /// Every closed item of the selection, or of each file of a [split](crate::Export::split).
    /// See [`Scene::whole`](crate::Scene::whole) and [`Outcome::whole`](crate::Outcome::whole).
    All,
}

/// What to mesh, and how finely.
///
/// By default: every product with a body, but for spaces and subtracting features such as openings.
/// Filters of one sort add up, and filters of different sorts narrow each other: two classes and a storey give
/// the elements of either class that are on that storey.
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
    pub(crate) presentation_layers: Vec<String>,
    pub(crate) name_patterns: Vec<String>,
    pub(crate) connections: bool,
    pub(crate) lines: bool,
    pub(crate) representation: Option<String>,
    pub(crate) types: bool,
    pub(crate) uncut: bool,
    pub(crate) frame: Frame,
    pub(crate) layers: bool,
    pub(crate) fuse: Option<Fuse>,
    pub(crate) fill: bool,
    pub(crate) progress: Option<Progress>,
}

impl Options {
    /// The tolerance, angle and limit on triangles.
    pub fn quality(self, quality: Quality) -> Options {
        Options { quality, ..self }
    }

    /// Selects an IFC class with its subtypes, in any letter case, even one that is hidden by default.
    /// An aggregate element with no body of its own, such as most stairs, is given by its parts.
    pub fn include(mut self, class: impl Into<String>) -> Options {
        self.include.push(class.into());
        self
    }

    /// Hides an IFC class with its subtypes, and the parts of such elements.
    pub fn exclude(mut self, class: impl Into<String>) -> Options {
        self.exclude.push(class.into());
        self
    }

    /// Selects what the storey of this name holds.
    pub fn storey(mut self, name: impl Into<String>) -> Options {
        self.storeys.push(name.into());
        self
    }

    /// Selects an element by GlobalId or STEP id, with its parts, projections and surface features.
    pub fn element(mut self, guid_or_id: impl Into<String>) -> Options {
        self.elements.push(guid_or_id.into());
        self
    }

    /// Selects the elements that are on the presentation layer of this name, in any letter case.
    /// `*` stands for any text and `?` for one character.
    pub fn presentation_layer(mut self, pattern: impl Into<String>) -> Options {
        self.presentation_layers.push(pattern.into());
        self
    }

    /// Selects the elements whose whole name fits a pattern, in any letter case.
    /// `*` stands for any text and `?` for one character.
    pub fn name(mut self, pattern: impl Into<String>) -> Options {
        self.name_patterns.push(pattern.into());
        self
    }

    /// Gives connection geometry in place of bodies: one element for each relationship that has some.
    /// A relationship passes a filter where it or one of its ends does.
    pub fn connections(self, connections: bool) -> Options {
        Options { connections, ..self }
    }

    /// Also gives the products that have curves and no body: alignments, grids, annotations and structural members.
    /// Each curve or point is an instance with a [`Shape::polyline`](crate::Shape::polyline). Structural surfaces come
    /// as triangles.
    pub fn lines(self, lines: bool) -> Options {
        Options { lines, ..self }
    }

    /// Uses the representation with this identifier in place of the body, such as `Axis`, `FootPrint`, `Clearance` or
    /// `Reference`, in any letter case. Its curves come as lines. A product that lacks it is skipped.
    pub fn representation(self, identifier: impl Into<String>) -> Options {
        Options { representation: Some(identifier.into()), ..self }
    }

    /// Gives the shapes of types in place of occurrences, each in its own coordinates, as a product library has them.
    /// A class such as `IfcDoor` then selects the types of doors, and a storey the types that are used on it.
    pub fn types(self, types: bool) -> Options {
        Options { types, ..self }
    }

    /// Does not subtract openings. Booleans within a body still apply.
    pub fn uncut(self, uncut: bool) -> Options {
        Options { uncut, ..self }
    }

    /// The coordinates of the meshes. What was assumed about them is in [`Outcome::warnings`](crate::Outcome::warnings).
    pub fn frame(self, frame: Frame) -> Options {
        Options { frame, ..self }
    }

    /// Slices walls, slabs, roofs, plates and coverings into their material layers.
    /// See [`Element::layers`](crate::Element::layers).
    pub fn layers(self, layers: bool) -> Options {
        Options { layers, ..self }
    }

    /// Unites solids. Faces within 0.05 mm of each other count as flush.
    pub fn fuse(self, scope: Fuse) -> Options {
        Options { fuse: Some(scope), ..self }
    }

    /// Drops the voids that a fused solid encloses, and what floats in them. Alone, it implies [`Fuse::All`].
    pub fn fill(self, fill: bool) -> Options {
        Options { fill, ..self }
    }

    pub(crate) fn fusing(&self) -> Option<Fuse> {
        self.fuse.or(self.fill.then_some(Fuse::All))
    }

    pub(crate) fn choice(&self) -> Choice<'_> {
        Choice { lines: self.lines, representation: self.representation.as_deref(), uncut: self.uncut }
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        let fault = if self.connections && (self.lines || self.types || self.representation.is_some()) {
            "connections come in place of products, so they do not go with lines, types or a representation"
        } else if self.connections && self.fusing().is_some() {
            "connections are no solids, so they cannot be fused or filled"
        } else if self.types && self.frame != Frame::Project {
            "types have no place, so they have no other frame than their own"
        } else if self.representation.as_ref().is_some_and(|name| name.trim().is_empty()) {
            "a representation needs an identifier, such as Axis"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::BadOption, fault))
    }

    /// Reports to, and can be cancelled through, this handle.
    pub fn progress(self, progress: &Progress) -> Options {
        Options { progress: Some(progress.clone()), ..self }
    }
}
