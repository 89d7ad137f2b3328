//! All the elements of a run, in memory.

use std::io::{Seek, Write};
#[cfg(feature = "files")]
use std::path::Path;
use std::path::PathBuf;

#[cfg(feature = "files")]
use crate::Progress;
#[cfg(feature = "files")]
use crate::export::Files;
use crate::export::{Settings, write_to};
use crate::whole::fuse_all;
use crate::{
    Bounds, Element, Error, ErrorKind, Export, Format, Instance, Mesh, Names, Options, Outcome, Result, Split,
};

/// Meshed elements, in the order of their STEP ids, and model by model where there are several.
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
    /// Under [`Fuse::All`](crate::Fuse::All): what is written in place of the elements.
    pub(crate) fused: Option<Fused>,
    /// The files that it came from, which no output may replace.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    pub(crate) inputs: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fused {
    options: Options,
    split: Option<Split>,
    /// The unions, and after them the elements that are only lines.
    drawn: Vec<Element>,
    unions: usize,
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
        Scene {
            elements,
            outcome,
            tolerance: crate::Quality::default().get_tolerance(),
            names: Names::Name,
            fused: None,
            inputs: Vec::new(),
        }
    }

    /// Every selected element that has a body, failed ones included.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// Every instance, with its element.
    pub fn instances(&self) -> impl Iterator<Item = (&Element, &Instance)> {
        self.elements.iter().flat_map(|element| element.instances().iter().map(move |instance| (element, instance)))
    }

    /// Under [`Fuse::All`](crate::Fuse::All), the union of the elements, as an element with one instance.
    /// It is what [`Scene::save`] and [`Scene::write`] write. `None` where nothing was fused, or nothing is closed.
    ///
    /// ```
    /// use ifcmesh::{Fuse, Model, Options};
    ///
    /// let scene = Model::open("samples/house.ifc")?.mesh(&Options::default().fuse(Fuse::All))?;
    /// let (house, figures) = (scene.whole().unwrap(), scene.outcome().whole().unwrap());
    /// assert!(house.is_closed() && figures.volume > 50.0 && figures.not_united.is_empty());
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn whole(&self) -> Option<&Element> {
        self.fused.as_ref().filter(|fused| fused.unions > 0)?.drawn.first()
    }

    /// Unites the elements, for an output with this split.
    pub(crate) fn fuse_all(&mut self, split: Option<Split>, options: &Options) -> Result<()> {
        let mut drawn = fuse_all(&mut self.elements, split, options, &mut self.outcome)?;
        let unions = drawn.len();
        let is_lines = |element: &&Element| !element.instances().is_empty() && element.triangle_count() == 0;
        drawn.extend(self.elements.iter().filter(is_lines).cloned());
        self.fused = Some(Fused { options: options.clone(), split, drawn, unions });
        Ok(())
    }

    /// What goes into a mesh file.
    fn drawn(&self) -> Result<&[Element]> {
        match &self.fused {
            Some(fused) if fused.unions == 0 && self.instances().next().is_some() => {
                Err(Error::new(ErrorKind::NothingToWrite, "there is no closed solid to fuse"))
            }
            Some(fused) => Ok(&fused.drawn),
            None => Ok(&self.elements),
        }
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
        self.save_watched(path.as_ref(), export, None)
    }

    /// Like [`Scene::save`], and can be cancelled or [abandoned](Progress::abandon) through `progress`.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open("samples/house.ifc")?.mesh(&Default::default())?;
    /// let progress = ifcmesh::Progress::default();
    /// progress.cancel();
    /// let error = scene.save_with("house.glb", &Default::default(), &progress).unwrap_err();
    /// assert_eq!(error.kind(), ifcmesh::ErrorKind::Cancelled);
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    #[cfg(feature = "files")]
    pub fn save_with(&self, path: impl AsRef<Path>, export: &Export, progress: &Progress) -> Result<Outcome> {
        self.save_watched(path.as_ref(), export, Some(progress))
    }

    /// With no `progress`, a new union still answers to that of the options which made the scene.
    #[cfg(feature = "files")]
    fn save_watched(&self, path: &Path, export: &Export, progress: Option<&Progress>) -> Result<Outcome> {
        let inputs: Vec<&Path> = self.inputs.iter().map(PathBuf::as_path).collect();
        let files = Files::new(path, &inputs, self.settle(export)?, progress.cloned().unwrap_or_default())?;
        match self.fused.as_ref().filter(|fused| fused.split != export.get_split()) {
            Some(fused) => {
                let mut scene = self.clone();
                let options = progress.into_iter().fold(fused.options.clone(), Options::progress);
                scene.fuse_all(export.get_split(), &options)?;
                scene.save_to(files)
            }
            None => self.save_to(files),
        }
    }

    #[cfg(feature = "files")]
    pub(crate) fn save_to(&self, mut files: Files) -> Result<Outcome> {
        files.list(&self.elements)?;
        files.draw(self.drawn()?)?;
        files.finish(self.outcome.clone())
    }

    /// Writes one stream, and returns the writer's warnings. An OBJ written this way has no colours, and
    /// [`Export::split`], [`Export::report`] and [`Export::format`] do not apply.
    pub fn write(&self, out: impl Write + Seek + Send, format: Format, export: &Export) -> Result<Vec<String>> {
        write_to(out, format, &self.settle(export)?, self.drawn()?)
    }

    pub(crate) fn settle(&self, export: &Export) -> Result<Settings> {
        export.or_names(self.names).settle(self.tolerance, || Ok(self.bounds())).map(|it| it.in_frame_of(&self.outcome))
    }
}
