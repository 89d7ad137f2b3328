//! Meshes solids that were built in code.

use std::sync::{Mutex, MutexGuard, PoisonError};

use ifcmesh::shape::{self, ShapeError};
use ifcmesh::{Quality, Status};
use ifcmesh_common::Group;
use pyo3::prelude::*;

use super::curve::Curve;
use super::solid::Solid;
use crate::arrays::{self, Array};
use crate::errors::{self, OrRaise};
use crate::mesh::Mesh;
use crate::notes::Note;
use crate::options::{Keywords, settings};
use crate::task;

/// Meshes solids at one quality: `tolerance`, `angle` and `max_triangles`, as in `ifcmesh.OPTIONS`.
///
/// It collects notes on what it mended or left out. For what it left out, it also gives a UserWarning.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Mesher {
    quality: Quality,
    notes: Mutex<Vec<ifcmesh::Note>>,
}

impl Mesher {
    fn notes(&self) -> MutexGuard<'_, Vec<ifcmesh::Note>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each call has a mesher of its own, so that threads can share this object, and Ctrl-C can leave one behind.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut shape::Mesher) -> Result<T, ShapeError> + Send + 'static,
    ) -> PyResult<T> {
        let mut mesher = shape::Mesher::new(self.quality);
        let (result, notes) = task::run(py, move || (work(&mut mesher), mesher.take_notes()))?;
        self.notes().extend_from_slice(&notes);
        let result = result.or_raise()?;
        for note in notes.iter().filter(|note| note.status() >= Status::Degraded) {
            errors::warn(py, note.message())?;
        }
        Ok(result)
    }
}

#[pymethods]
impl Mesher {
    #[new]
    #[pyo3(signature = (**quality))]
    fn new(quality: Option<&Keywords<'_>>) -> PyResult<Mesher> {
        Ok(Mesher { quality: settings(&[Group::Quality], quality)?.quality(), notes: Mutex::default() })
    }

    /// The Mesh of a solid. It is empty where booleans leave nothing.
    fn mesh(&self, py: Python<'_>, solid: &Solid) -> PyResult<Mesh> {
        let solid = solid.solid.clone();
        self.run(py, move |mesher| mesher.mesh(&solid)).map(Mesh::from)
    }

    /// The union of any number of solids, as a slicer wants it: each edge has two triangles, and no face is inside.
    fn union(&self, solids: &Bound<'_, PyAny>) -> PyResult<Mesh> {
        let each = solids.try_iter()?.map(|solid| Ok(solid?.cast::<Solid>()?.get().solid.clone()));
        let all = each.collect::<PyResult<Vec<_>>>()?;
        self.run(solids.py(), move |mesher| mesher.union(&all)).map(Mesh::from)
    }

    /// The points of a curve from its start to its end, (n, 3) float64.
    fn polyline<'py>(&self, py: Python<'py>, curve: &Curve) -> PyResult<Array<'py>> {
        let curve = curve.curve.clone();
        let points = self.run(py, move |mesher| mesher.polyline(&curve))?;
        arrays::owned(py, arrays::rows_of(&points).to_vec())
    }

    /// The notes since the last call.
    fn take_notes(&self) -> Vec<Note> {
        self.notes().drain(..).map(Note).collect()
    }

    fn __repr__(&self) -> String {
        let (metres, degrees) = (self.quality.get_tolerance(), self.quality.get_angle().to_degrees());
        format!("<ifcmesh.shape.Mesher to {metres} m and {degrees:.1}°>")
    }
}
