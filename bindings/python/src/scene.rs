//! All the elements of a run, and the writers.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use ifcmesh::Format;
use ifcmesh_common::{Group, json};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyIterator, PyMapping, PyTuple};
use rustc_hash::FxHashSet;

use crate::arrays::{self, Array};
use crate::element::Element;
use crate::errors::{self, OptionError, OrRaise};
use crate::instance::Shape;
use crate::mesh::Mesh;
use crate::options::{self, Keywords, settings};
use crate::outcome::{Outcome, summary};
use crate::progress::Watcher;
use crate::task;
use crate::values::to_python;

/// The pixels of the picture in a notebook.
const NOTEBOOK_SIZE: (u32, u32) = (800, 600);

/// Meshed elements in memory, in the order of their STEP ids. It can be indexed and iterated like `elements`.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Scene {
    scene: Arc<ifcmesh::Scene>,
    elements: PyOnceLock<Py<PyTuple>>,
    shapes: PyOnceLock<Py<PyTuple>>,
}

impl Scene {
    pub fn new(scene: ifcmesh::Scene) -> Scene {
        Scene { scene: Arc::new(scene), elements: PyOnceLock::new(), shapes: PyOnceLock::new() }
    }

    /// The bytes, and the writer's warnings.
    fn write(&self, py: Python<'_>, format: Format, export: ifcmesh::Export) -> PyResult<(Vec<u8>, Vec<String>)> {
        let scene = self.scene.clone();
        let written = task::run(py, move || {
            let mut out = Cursor::new(Vec::new());
            scene.write(&mut out, format, &export).map(|warnings| (out.into_inner(), warnings))
        });
        written?.or_raise()
    }

    fn measure<T: Send + 'static>(&self, py: Python<'_>, work: fn(&ifcmesh::Scene) -> T) -> PyResult<T> {
        let scene = self.scene.clone();
        task::over_triangles(py, scene.outcome().triangle_count(), move || work(&scene))
    }
}

#[pymethods]
impl Scene {
    /// A scene of meshes that were built in code, from a mapping of names to meshes, or from such pairs.
    #[staticmethod]
    fn from_meshes(meshes: &Bound<'_, PyAny>) -> PyResult<Scene> {
        let pairs = meshes.cast::<PyMapping>().map_or_else(|_| meshes.try_iter(), |it| it.items()?.try_iter())?;
        let mut named = Vec::new();
        for pair in pairs {
            let (name, mesh): (String, Bound<'_, Mesh>) = pair?.extract()?;
            named.push((name, mesh.get().0.clone()));
        }
        let copies = named.into_iter().map(|(name, mesh)| (name, Arc::unwrap_or_clone(mesh)));
        task::run(meshes.py(), || ifcmesh::Scene::from_meshes(copies)).map(Scene::new)
    }

    /// Every selected element that has a body, failed ones included.
    #[getter]
    fn elements(&self, py: Python<'_>) -> PyResult<&Py<PyTuple>> {
        let all = || PyTuple::new(py, self.scene.elements().iter().cloned().map(Element::new)).map(Bound::unbind);
        self.elements.get_or_try_init(py, all)
    }

    /// Each shape of the elements once, in the order of its first use.
    #[getter]
    fn shapes(&self, py: Python<'_>) -> PyResult<&Py<PyTuple>> {
        self.shapes.get_or_try_init(py, || {
            let mut seen = FxHashSet::with_capacity_and_hasher(self.scene.outcome().shape_count(), Default::default());
            let all = self.scene.instances().map(|(_, instance)| instance.shape());
            let distinct: Vec<_> = all.filter(|shape| seen.insert(Arc::as_ptr(shape))).collect();
            PyTuple::new(py, distinct.into_iter().cloned().map(Shape)).map(Bound::unbind)
        })
    }

    /// With `fuse="all"`, the union of the elements, which is what the writers write. Otherwise None.
    #[getter]
    fn whole(&self) -> Option<Element> {
        self.scene.whole().cloned().map(Element::new)
    }

    /// Counts, warnings, damage and skipped products.
    #[getter]
    fn outcome(&self) -> Outcome {
        Outcome(self.scene.outcome().clone())
    }

    /// The lowest and the highest corner of the box around everything, (2, 3) float64. None where it is empty.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        arrays::corners(py, self.measure(py, ifcmesh::Scene::bounds)?)
    }

    /// `Element.row()` for each element: a list of dicts that `pandas.DataFrame` takes.
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let rows: Vec<_> = self.measure(py, |scene| scene.elements().iter().map(json::row).collect())?;
        rows.into_iter().map(|row| py.check_signals().and_then(|()| to_python(py, &row))).collect()
    }

    /// Writes the STL, OBJ, GLB, 3MF or PNG file that the extension asks for, and returns the Outcome.
    ///
    /// The options, such as `unit="mm"` or `split="storey"`, are those for writing in `ifcmesh.OPTIONS`. Files appear
    /// only once all are complete, and missing folders are made.
    #[pyo3(signature = (path, **options))]
    fn save(&self, py: Python<'_>, path: PathBuf, options: Option<&Keywords<'_>>) -> PyResult<Outcome> {
        let export = options::export(&settings(&[Group::Export, Group::Files], options)?);
        let scene = self.scene.clone();
        let outcome = task::watched(py, Watcher::default(), move |progress| scene.save_with(path, &export, progress));
        outcome?.or_raise().map(Outcome)
    }

    /// The content of one file in the format "stl", "obj", "glb", "3mf" or "png". An OBJ has no colours this way.
    ///
    /// It takes the options of `save`, but for `split`, `report` and `metadata`. What the format cannot hold is told
    /// by a UserWarning.
    #[pyo3(signature = (format, **options))]
    fn to_bytes<'py>(
        &self,
        format: &Bound<'py, PyAny>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, mut settings) = (format.py(), settings(&[Group::Export], options)?);
        options::set(&mut settings, &[Group::Export], "format", format)?;
        let format = settings.format().ok_or_else(|| OptionError::new_err("a format is needed, such as \"glb\""))?;
        let (bytes, warnings) = self.write(py, format, options::export(&settings))?;
        warnings.iter().try_for_each(|warning| errors::warn(py, warning))?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// A `trimesh.Scene` with a coloured mesh for each element, or with `whole`. It needs the package trimesh.
    fn to_trimesh<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("ifcmesh._trimesh")?.call_method1("from_scene", (this,))
    }

    /// The picture that a notebook shows.
    fn _repr_png_<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        let is_fused_to_nothing = self.scene.outcome().whole().is_some() && self.scene.whole().is_none();
        if self.scene.instances().next().is_none() || is_fused_to_nothing {
            return Ok(None);
        }
        let export = ifcmesh::Export::default().size(NOTEBOOK_SIZE.0, NOTEBOOK_SIZE.1);
        Ok(Some(PyBytes::new(py, &self.write(py, Format::Png, export)?.0)))
    }

    fn __len__(&self) -> usize {
        self.scene.elements().len()
    }

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.elements(index.py())?.bind(index.py()).as_any().get_item(index)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.elements(py)?.bind(py).try_iter()
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Scene of {}>", summary(self.scene.outcome()))
    }
}
