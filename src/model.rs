//! An opened IFC file.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ifcmesh_ifc::{Document, Keep, ReadError, Source, Step};
use ifcmesh_kernel::raw::Instant;

#[cfg(feature = "files")]
use crate::Export;
use crate::info::{Summary, Violation};
use crate::origin::Origin;
use crate::pipeline;
use crate::run::{Opened, Run, about_model};
use crate::{Element, Error, Object, Options, Outcome, Result, Scene, Timing};

const UNZIP_RATIO: u64 = 100;
const UNZIP_LIMITS: RangeInclusive<u64> = 64 << 20..=2 << 30;

/// Bounds on what a file may ask for, set well above real files. For triangles, see
/// [`Quality::max_triangles`](crate::Quality::max_triangles).
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    reader: ifcmesh_ifc::Limits,
    unzipped: Option<u64>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { reader: ifcmesh_ifc::Limits { depth: 128, expansion: 500_000 }, unzipped: None }
    }
}

impl Limits {
    /// How deep curves, profiles, booleans and maps may nest; 128 by default. A chain of booleans through
    /// their first operands counts as one level. Each level takes a few kilobytes of a worker's stack, and about
    /// twelve in an unoptimised build.
    pub fn depth(mut self, levels: usize) -> Limits {
        self.reader.depth = levels;
        self
    }

    /// How many items, operands and curves one element may expand to, counting shared ones each time;
    /// 500,000 by default. All elements together may have twice as many instances, and one more for each
    /// 16 bytes of the file.
    pub fn expansion(mut self, parts: usize) -> Limits {
        self.reader.expansion = parts;
        self
    }

    /// How large a zipped file may be once unpacked. By default 100 times its packed size, but at least 64 MiB and
    /// at most 2 GiB.
    pub fn unzipped_size(self, bytes: u64) -> Limits {
        Limits { unzipped: Some(bytes), ..self }
    }

    /// IFC packs about tenfold and a bomb a thousandfold, so the ratio refuses one early, whatever size it declares.
    fn unzipped_from(&self, packed: u64) -> u64 {
        self.unzipped.unwrap_or(packed.saturating_mul(UNZIP_RATIO).clamp(*UNZIP_LIMITS.start(), *UNZIP_LIMITS.end()))
    }
}

/// An indexed IFC file. Its shapes are decoded only when they are meshed, which can be done many times.
/// A clone shares the content.
///
/// ```
/// use ifcmesh::{Export, Model, Options};
///
/// let model = Model::open("samples/house.ifc")?;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("house.glb");
/// let outcome = model.save(path, &Options::default(), &Export::default())?;
/// assert!(model.schema() == "IFC4" && outcome.is_complete());
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) opened: Opened,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("path", &self.opened.path).field("schema", &self.schema()).finish_non_exhaustive()
    }
}

impl Model {
    /// Opens a STEP file, plain, zipped or gzipped.
    pub fn open(path: impl AsRef<Path>) -> Result<Model> {
        Model::open_within(path, Limits::default())
    }

    /// Like [`Model::open`], with other limits.
    pub fn open_within(path: impl AsRef<Path>, limits: Limits) -> Result<Model> {
        Model::open_keeping(path.as_ref(), limits, Keep::All)
    }

    /// Like [`Model::open`], but drops properties and quantities as it reads. They are most of a real file, so this
    /// takes less time and memory. Asking for properties then gives a note, and [`Frame::Map`](crate::Frame::Map) is
    /// refused, since IFC2X3 keeps its georeferencing in properties.
    ///
    /// ```
    /// let scene = ifcmesh::Model::open_shapes("samples/house.ifc")?.mesh(&Default::default())?;
    /// let properties = scene.elements()[0].properties();
    /// assert!(properties.sets.is_empty() && !properties.notes.is_empty());
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn open_shapes(path: impl AsRef<Path>) -> Result<Model> {
        Model::open_keeping(path.as_ref(), Limits::default(), Keep::NoProperties)
    }

    fn open_keeping(path: &Path, limits: Limits, keep: Keep) -> Result<Model> {
        let packed = path.metadata().ok().filter(|file| file.is_file()).map_or(u64::MAX, |file| file.len());
        Model::new(|| Step::open(path, limits.unzipped_from(packed), keep), Some(path.into()), limits)
    }

    /// Reads a file's content.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Model> {
        Model::from_bytes_within(bytes, Limits::default())
    }

    /// Like [`Model::from_bytes`], with other limits.
    pub fn from_bytes_within(bytes: impl Into<Vec<u8>>, limits: Limits) -> Result<Model> {
        let bytes = bytes.into();
        let unzipped = limits.unzipped_from(bytes.len() as u64);
        Model::new(|| Step::index(Source::from_bytes(bytes, unzipped)?), None, limits)
    }

    fn new(
        load: impl FnOnce() -> std::result::Result<Step, ReadError>,
        path: Option<PathBuf>,
        limits: Limits,
    ) -> Result<Model> {
        let start = Instant::now();
        let step = load().map_err(|error| about_model(Error::reading(error), path.as_deref()))?;
        let (loading, start) = (Timing::since("load", start), Instant::now());
        let document = Document::new(step, limits.reader);
        let timings = vec![loading, Timing::since("index", start)];
        Ok(Model { opened: Opened { document: Arc::new(document), path, timings } })
    }

    /// The schema that the file is read as, such as `IFC2X3`.
    pub fn schema(&self) -> &str {
        self.opened.document.schema().label()
    }

    /// The exporter, units, georeferencing, storeys and counts by type.
    pub fn summary(&self) -> Summary {
        ifcmesh_ifc::summarise(self.opened.document.step())
    }

    /// The schema's WHERE rules on geometry and measures that the file breaks. Meshing does not need them kept.
    pub fn broken_rules(&self) -> Vec<Violation> {
        ifcmesh_ifc::broken_rules(self.opened.document.step())
    }

    /// The product, type or other object with this STEP id, to read its properties and relations with no meshing.
    ///
    /// ```
    /// let model = ifcmesh::Model::open("samples/house.ifc")?;
    /// let scene = model.mesh(&ifcmesh::Options::default().include("IfcDoor"))?;
    /// let door = model.object(scene.elements()[0].id()).unwrap();
    /// assert!(door.is_a("IfcDoor") && model.object(999_999).is_none());
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn object(&self, id: u64) -> Option<Object> {
        Origin(self.opened.document.clone()).object(Some(id))
    }

    /// Meshes the selected elements into memory, with their buffers ready. A file with no body gives an empty scene.
    pub fn mesh(&self, options: &Options) -> Result<Scene> {
        self.run(options)?.mesh()
    }

    /// Meshes one element, by GlobalId or STEP id, in the project's frame. `None` where it has no body of its own.
    ///
    /// ```
    /// use ifcmesh::{Model, Options, Quality};
    ///
    /// let model = Model::open("samples/house.ifc")?;
    /// let scene = model.mesh(&Options::default().include("IfcColumn"))?;
    /// let coarse = &scene.elements()[0];
    /// let fine = model.mesh_element(coarse.id(), Quality::default().tolerance(1e-5))?.unwrap();
    /// assert!(fine.triangle_count() > coarse.triangle_count());
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn mesh_element(&self, guid_or_id: impl ToString, quality: crate::Quality) -> Result<Option<Element>> {
        let element = pipeline::run_one(&self.opened.document, &guid_or_id.to_string(), quality);
        element.map_err(|error| about_model(error, self.opened.path.as_deref()))
    }

    /// Gives each element to `receive` as it finishes, in the order of their STEP ids, while the next are meshed.
    /// Only a window of elements is in memory at once. To break ends the run with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut volume = 0.0;
    /// ifcmesh::Model::open("samples/house.ifc")?.stream(&Default::default(), |element| {
    ///     volume += element.volume().unwrap_or(0.0);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert!(volume > 50.0);
    /// # Ok::<(), ifcmesh::Error>(())
    /// ```
    pub fn stream(&self, options: &Options, receive: impl FnMut(Element) -> ControlFlow<()> + Send) -> Result<Outcome> {
        self.run(options)?.stream(receive)
    }

    /// Streams the selected elements to the file that the extension of `path` asks for.
    ///
    /// Files appear only once all are complete, so a failure leaves earlier ones as they were. Missing folders are
    /// made. A pipe or device is written through once the output is complete, and `/dev/stdout` is standard output on
    /// any system; [`Export::format`] says which format they get.
    #[cfg(feature = "files")]
    pub fn save(&self, path: impl AsRef<Path>, options: &Options, export: &Export) -> Result<Outcome> {
        self.run(options)?.save(path.as_ref(), export)
    }

    fn run<'a>(&'a self, options: &'a Options) -> Result<Run<'a>> {
        Run::new([(None, &self.opened)], &[], options)
    }
}
