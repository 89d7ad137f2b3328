//! All the elements of a run, in memory.

use std::io::{Seek, Write};
#[cfg(feature = "files")]
use std::path::Path;

#[cfg(feature = "files")]
use crate::Progress;
#[cfg(feature = "files")]
use crate::export::Files;
use crate::export::{Settings, write_to};
use crate::{Bounds, Element, Export, Format, Instance, Mesh, Names, Outcome, Result};

/// Meshed elements, in the order of their STEP ids.
///
/// ```
/// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
/// let mut glb = std::io::Cursor::new(Vec::new());
/// scene.write(&mut glb, ifcmesh::Format::Glb, &Default::default())?;
/// assert!(!scene.elements().is_empty() && glb.get_ref().starts_with(b"glTF"));
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) elements: Vec<Element>,
    pub(crate) outcome: Outcome,
    pub(crate) tolerance: f64,
    /// What objects are named by, unless the export says.
    pub(crate) names: Names,
}

impl Scene {
    /// A scene of named meshes, to export shapes that were built in code. Outputs use these names by default.
    pub fn from_meshes<N: Into<String>>(meshes: impl IntoIterator<Item = (N, Mesh)>) -> Scene {
        let elements: Vec<Element> = meshes
            .into_iter()
            .enumerate()
            .map(|(index, (name, mesh))| Element::from_mesh(index, name.into(), mesh))
            .collect();
        let mut outcome = Outcome::default();
        outcome.shapes = elements.len();
        elements.iter().for_each(|element| outcome.add(element));
        Scene { elements, outcome, tolerance: crate::Quality::default().get_tolerance(), names: Names::Name }
    }

    /// Every selected element that has a body, failed ones included.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// Every instance, with its element.
    pub fn instances(&self) -> impl Iterator<Item = (&Element, &Instance)> {
        self.elements.iter().flat_map(|element| element.instances().iter().map(move |instance| (element, instance)))
    }

    /// The box around everything.
    pub fn bounds(&self) -> Bounds {
        self.elements.iter().map(Element::bounds).fold(Bounds::default(), Bounds::union)
    }

    /// Counts, warnings and times.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// Writes the file that the extension of `path` asks for, as [`Model::save`](crate::Model::save) does.
    #[cfg(feature = "files")]
    pub fn save(&self, path: impl AsRef<Path>, export: &Export) -> Result<Outcome> {
        let mut files = Files::new(path.as_ref(), None, self.settle(export)?, Progress::default())?;
        files.add(&self.elements)?;
        files.finish(self.outcome.clone())
    }

    /// Writes one stream, and returns the writer's warnings. An OBJ written this way has no colours, and
    /// [`Export::split`], [`Export::report`] and [`Export::format`] do not apply.
    pub fn write(&self, out: impl Write + Seek + Send, format: Format, export: &Export) -> Result<Vec<String>> {
        write_to(out, format, &self.settle(export)?, &self.elements)
    }

    fn settle(&self, export: &Export) -> Result<Settings> {
        export.or_names(self.names).settle(self.tolerance, || Ok(self.bounds()))
    }
}
