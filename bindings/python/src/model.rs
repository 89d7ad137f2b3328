//! Opened files: one, or several that go into one scene.

use std::path::PathBuf;

use ifcmesh::Limits;
use ifcmesh_common::Source::{One, Several};
use ifcmesh_common::{Group, json};
use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyByteArray, PyBytes, PyMapping, PyMemoryView, PyString};

use crate::element::Element;
use crate::errors::{self, OrRaise};
use crate::options::{Keywords, settings};
use crate::outcome::Outcome;
use crate::progress::Watcher;
use crate::related::Object;
use crate::scene::Scene;
use crate::source::Source;
use crate::stream::Stream;
use crate::task;
use crate::values::{counted, quoted, to_python};

/// What a model is read from.
enum Input {
    Path(PathBuf),
    Content(PyBackedBytes),
}

impl Input {
    fn of(source: &Bound<'_, PyAny>) -> PyResult<Input> {
        if source.cast::<PyString>().is_ok_and(|text| text.to_string_lossy().trim_start().starts_with("ISO-10303-21;"))
        {
            Err(PyValueError::new_err("a str is taken as a path; to open this text, pass text.encode()"))
        } else if is_content(source) {
            Ok(Input::Content(source.py().get_type::<PyBytes>().call1((source,))?.extract()?))
        } else if is_path(source)? {
            Ok(Input::Path(source.extract()?))
        } else if source.hasattr("read")? {
            let content = source.call_method0("read")?;
            match is_content(&content) {
                true => Input::of(&content),
                false => Err(PyTypeError::new_err("the file must be opened in binary mode, with \"rb\"")),
            }
        } else {
            let class = source.get_type().fully_qualified_name()?;
            Err(PyTypeError::new_err(format!("a model is opened from a path, bytes or a binary file, not {class}")))
        }
    }

    fn path(&self) -> Option<PathBuf> {
        match self {
            Input::Path(path) => Some(path.clone()),
            Input::Content(_) => None,
        }
    }

    fn open(self, py: Python<'_>, limits: Limits) -> PyResult<Result<Model, ifcmesh::Error>> {
        let path = self.path();
        let opened = task::run(py, move || match self {
            Input::Path(path) => ifcmesh::Model::open_within(path, limits),
            Input::Content(bytes) => ifcmesh::Model::from_bytes_within(&*bytes, limits),
        });
        Ok(opened?.map(|model| Model { model, path }))
    }
}

fn is_content(source: &Bound<'_, PyAny>) -> bool {
    source.is_instance_of::<PyBytes>()
        || source.is_instance_of::<PyByteArray>()
        || source.is_instance_of::<PyMemoryView>()
}

fn is_path(source: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(source.is_instance_of::<PyString>() || source.hasattr("__fspath__")?)
}

/// Opens an IFC file, plain, zipped or gzipped, from a path, its bytes, or a binary file.
///
/// The limits `depth`, `expansion` and `unzipped_size` bound what the file may ask for; see `ifcmesh.OPTIONS`.
#[pyfunction]
#[pyo3(signature = (source, **limits))]
pub fn open(source: &Bound<'_, PyAny>, limits: Option<&Keywords<'_>>) -> PyResult<Model> {
    let limits = settings(&[Group::Limits], limits)?.limits();
    Input::of(source)?.open(source.py(), limits)?.or_raise()
}

/// Like `open` for a path, but drops properties and quantities as it reads, which takes less time and memory.
///
/// `Element.properties` may then lack any of them, as a note in `property_details` says, and `frame="map"` is refused.
#[pyfunction]
pub fn open_shapes(py: Python<'_>, path: PathBuf) -> PyResult<Model> {
    task::run(py, || ifcmesh::Model::open_shapes(&path).map(|model| Model { model, path: Some(path) }))?.or_raise()
}

/// An indexed IFC file, from `ifcmesh.open`. It can be meshed many times, and from several threads at once.
#[pyclass(frozen, module = "ifcmesh")]
#[derive(Clone)]
pub struct Model {
    model: ifcmesh::Model,
    path: Option<PathBuf>,
}

impl Model {
    fn source(&self) -> Source {
        Source(One(self.model.clone()))
    }
}

#[pymethods]
impl Model {
    /// The schema that the file is read as, such as IFC2X3.
    #[getter]
    fn schema(&self) -> &str {
        self.model.schema()
    }

    /// The path that it was opened from, or None.
    #[getter]
    fn path(&self) -> Option<&std::ffi::OsStr> {
        self.path.as_ref().map(|path| path.as_os_str())
    }

    /// Meshes the selected elements into a Scene. A file with no body gives an empty one.
    ///
    /// The options, such as `tolerance=0.005` or `include=["IfcWall"]`, are those for meshing in `ifcmesh.OPTIONS`.
    /// `progress` is a tqdm bar, or a function of `(done, total)` that may raise to cancel.
    #[pyo3(signature = (*, progress = None, **options))]
    fn mesh(
        &self,
        py: Python<'_>,
        progress: Option<Bound<'_, PyAny>>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Scene> {
        self.source().mesh(py, Watcher::new(progress)?, options)
    }

    /// An iterator over the elements that `mesh` would give, which holds only some of them in memory at once.
    ///
    /// Meshing starts with the first element that is asked for, and stops when the iterator is closed or dropped.
    #[pyo3(signature = (*, progress = None, **options))]
    fn stream(&self, progress: Option<Bound<'_, PyAny>>, options: Option<&Keywords<'_>>) -> PyResult<Stream> {
        self.source().stream(Watcher::new(progress)?, options)
    }

    /// Meshes into the STL, OBJ, GLB, 3MF or PNG file that the extension asks for, and returns the Outcome.
    ///
    /// It takes the options of `mesh` and of `Scene.save`, and needs less memory than the two. Files appear only once
    /// all are complete, and missing folders are made.
    #[pyo3(signature = (path, *, progress = None, **options))]
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        progress: Option<Bound<'_, PyAny>>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Outcome> {
        self.source().save(py, path, Watcher::new(progress)?, options)
    }

    /// Meshes one element, by GlobalId or STEP id, in the project's frame. None where it has no body of its own.
    ///
    /// It takes `tolerance`, `angle` and `max_triangles`. For other options, or with its parts, use `mesh(element=…)`.
    #[pyo3(signature = (guid_or_id, **quality))]
    fn mesh_element(&self, guid_or_id: &Bound<'_, PyAny>, quality: Option<&Keywords<'_>>) -> PyResult<Option<Element>> {
        let key = guid_or_id.extract::<String>().or_else(|_| guid_or_id.extract::<i64>().map(|id| id.to_string()));
        let key = key.map_err(|_| PyTypeError::new_err("an element is named by its GlobalId or its STEP id"))?;
        let (model, quality) = (self.model.clone(), settings(&[Group::Quality], quality)?.quality());
        let element = task::run(guid_or_id.py(), move || model.mesh_element(key, quality))?.or_raise()?;
        Ok(element.map(Element::new))
    }

    /// The product, type, storey or other Object with this STEP id, or None. It need not have a mesh.
    fn object(&self, id: u64) -> PyResult<Option<Object>> {
        task::contained(|| self.model.object(id).map(Object))
    }

    /// The exporter, units, georeferencing, storeys and counts by type, as `ifcmesh info --json` gives them.
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let model = self.model.clone();
        to_python(py, &task::run(py, move || json::info(&model.summary()))?)
    }

    /// Broken schema rules, and elements that are not closed solids, as `ifcmesh check --json` gives them.
    ///
    /// With `deep`, also the meshes that run through themselves.
    #[pyo3(signature = (*, deep = false, progress = None))]
    fn check<'py>(
        &self,
        py: Python<'py>,
        deep: bool,
        progress: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let model = self.model.clone();
        let findings = task::watched(py, Watcher::new(progress)?, move |progress| {
            ifcmesh_common::check::check(&model, deep, progress).map(|findings| findings.to_json())
        });
        to_python(py, &findings?.or_raise()?)
    }

    fn __repr__(&self) -> String {
        let path = self.path.as_ref().map(|path| path.to_string_lossy());
        format!("<ifcmesh.Model{}, {}>", quoted(path.as_deref()), self.schema())
    }
}

/// Several models for one scene or output, such as the architecture and the structure of a project.
///
/// `sources` lists what `ifcmesh.open` takes, or opened models; a mapping also names them. `Element.file` has the
/// name, which is the path by default. With `skip_unreadable`, a file that cannot be read is listed in
/// `Outcome.damage`, and raises no error.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Models {
    models: ifcmesh::Models,
    members: Vec<Model>,
}

impl Models {
    fn source(&self) -> Source {
        Source(Several(self.models.clone()))
    }
}

/// Each source, with the name that a mapping gives it.
fn named_sources<'py>(sources: &Bound<'py, PyAny>) -> PyResult<Vec<(Option<String>, Bound<'py, PyAny>)>> {
    if is_path(sources)? || is_content(sources) {
        return Err(PyTypeError::new_err("Models takes a list or a mapping of models; for one, use ifcmesh.open"));
    }
    match sources.cast::<PyMapping>() {
        Ok(mapping) => Ok(mapping.items()?.extract()?),
        Err(_) => sources.try_iter()?.map(|source| Ok((None, source?))).collect(),
    }
}

#[pymethods]
impl Models {
    #[new]
    #[pyo3(signature = (sources, *, skip_unreadable = false, **limits))]
    fn new(sources: &Bound<'_, PyAny>, skip_unreadable: bool, limits: Option<&Keywords<'_>>) -> PyResult<Models> {
        let (py, limits) = (sources.py(), settings(&[Group::Limits], limits)?.limits());
        let (mut models, mut members) = (ifcmesh::Models::default(), Vec::new());
        for (index, (name, source)) in named_sources(sources)?.into_iter().enumerate() {
            let (path, opened) = match source.cast::<Model>() {
                Ok(model) => (model.get().path.clone(), Ok(model.get().clone())),
                Err(_) => Input::of(&source).and_then(|input| Ok((input.path(), input.open(py, limits)?)))?,
            };
            let name = name.or(path.map(|path| path.to_string_lossy().into()));
            let name = name.unwrap_or_else(|| format!("model {}", index + 1));
            match opened {
                Ok(model) => {
                    models.add(name, &model.model);
                    members.push(model);
                }
                Err(error) if skip_unreadable => models.add_unread(name, &error),
                Err(error) => return Err(errors::exception(py, &error)),
            }
        }
        Ok(Models { models, members })
    }

    /// The names of the models that were read, in their order. A name that was taken has a number.
    #[getter]
    fn names(&self) -> Vec<&str> {
        self.models.names().collect()
    }

    /// As `Model.mesh`. A filter must match in one of the models, not in each.
    #[pyo3(signature = (*, progress = None, **options))]
    fn mesh(
        &self,
        py: Python<'_>,
        progress: Option<Bound<'_, PyAny>>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Scene> {
        self.source().mesh(py, Watcher::new(progress)?, options)
    }

    /// As `Model.stream`.
    #[pyo3(signature = (*, progress = None, **options))]
    fn stream(&self, progress: Option<Bound<'_, PyAny>>, options: Option<&Keywords<'_>>) -> PyResult<Stream> {
        self.source().stream(Watcher::new(progress)?, options)
    }

    /// As `Model.save`.
    #[pyo3(signature = (path, *, progress = None, **options))]
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        progress: Option<Bound<'_, PyAny>>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Outcome> {
        self.source().save(py, path, Watcher::new(progress)?, options)
    }

    fn __getitem__(&self, name: &str) -> PyResult<Model> {
        let found = self.models.names().zip(&self.members).find(|entry| entry.0 == name);
        found.map(|entry| entry.1.clone()).ok_or_else(|| PyKeyError::new_err(name.to_owned()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyIterator>> {
        self.names().into_pyobject(py)?.try_iter()
    }

    fn __len__(&self) -> usize {
        self.members.len()
    }

    fn __repr__(&self) -> String {
        let names: String = self.models.names().map(|name| quoted(Some(name))).collect();
        format!("<ifcmesh.Models of {}:{names}>", counted(self.members.len(), "file"))
    }
}
