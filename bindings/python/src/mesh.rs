//! Welded triangle meshes in f64.

use std::sync::Arc;

use pyo3::prelude::*;

use crate::arrays::{self, Array};
use crate::errors::OrRaise;
use crate::geometry::{Points, Transform, Triangles};
use crate::task;
use crate::values::{closed_or_open, counted};

/// A welded triangle mesh in float64, which never changes. `Mesh(vertices, faces)` copies one from elsewhere.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Mesh(pub Arc<ifcmesh::Mesh>);

impl From<ifcmesh::Mesh> for Mesh {
    fn from(mesh: ifcmesh::Mesh) -> Mesh {
        Mesh(Arc::new(mesh))
    }
}

impl Mesh {
    pub fn measure<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&ifcmesh::Mesh) -> T + Send + 'static,
    ) -> PyResult<T> {
        let mesh = self.0.clone();
        task::over_triangles(py, mesh.triangles().len() as u64, move || work(&mesh))
    }
}

/// Each triangle's colour, from 0 to 1, or `default` where it has none.
pub fn face_colours(mesh: &ifcmesh::Mesh, default: [f32; 4]) -> impl Iterator<Item = [f32; 4]> {
    (0..mesh.triangles().len()).map(move |triangle| mesh.colour(triangle).map_or(default, fractions))
}

pub fn fractions(colour: ifcmesh::Colour) -> [f32; 4] {
    colour.bytes().map(|byte| f32::from(byte) / 255.0)
}

#[pymethods]
impl Mesh {
    #[new]
    fn new(vertices: Points, faces: Triangles) -> PyResult<Mesh> {
        ifcmesh::Mesh::new(vertices.0, faces.0).or_raise().map(Mesh::from)
    }

    /// Its points in metres, as a read-only (n, 3) float64 view.
    #[getter]
    pub fn vertices<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        arrays::view(this, |mesh| arrays::rows_of(mesh.0.positions()))
    }

    /// Its triangles, anticlockwise as seen from outside, as a read-only (m, 3) uint32 view.
    #[getter]
    pub fn faces<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        arrays::view(this, |mesh| mesh.0.triangles())
    }

    /// Each triangle's sRGB colour and opacity from 0 to 1, (m, 4) float32. It is all 0 where a triangle has none.
    #[getter]
    fn face_colours<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::owned(py, self.measure(py, |mesh| face_colours(mesh, [0.0; 4]).collect())?)
    }

    /// How many triangles it has.
    #[getter]
    fn triangle_count(&self) -> usize {
        self.0.triangles().len()
    }

    /// Whether every edge is walked as often one way as the other.
    #[getter]
    fn is_closed(&self, py: Python<'_>) -> PyResult<bool> {
        self.measure(py, ifcmesh::Mesh::is_closed)
    }

    /// Its volume in cubic metres, or None where it is not closed.
    #[getter]
    fn volume(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        self.measure(py, |mesh| mesh.is_closed().then(|| mesh.volume()))
    }

    /// Its area in square metres.
    #[getter]
    fn area(&self, py: Python<'_>) -> PyResult<f64> {
        self.measure(py, ifcmesh::Mesh::area)
    }

    /// The lowest and the highest corner of its box, (2, 3) float64. None where it is empty.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        arrays::corners(py, self.measure(py, ifcmesh::Mesh::bounds)?)
    }

    /// The edges to draw as outlines, as (k, 2) indices of vertices: where it bends by over 20°, changes colour or ends.
    fn feature_edges<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::owned(py, self.measure(py, ifcmesh::Mesh::feature_edges)?)
    }

    /// A point where it runs through itself by more than 0.1 mm, or None.
    fn self_intersection<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        let mesh = self.0.clone();
        let found = task::run(py, move || mesh.self_intersection(0..mesh.triangles().len()))?;
        Ok(found.map(|point| arrays::point(py, point)))
    }

    /// A copy that is moved, turned, scaled or mirrored by a (4, 4) matrix. It keeps facing outward.
    fn transformed(&self, py: Python<'_>, matrix: Transform) -> PyResult<Mesh> {
        self.measure(py, move |mesh| {
            let mut copy = mesh.clone();
            copy.transform(matrix.0);
            copy.into()
        })
    }

    /// A `trimesh.Trimesh` with copies of its vertices, faces and colours. It needs the package trimesh.
    fn to_trimesh<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("ifcmesh._trimesh")?.call_method1("from_mesh", (this,))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (triangles, closed) = (counted(self.triangle_count(), "triangle"), closed_or_open(self.is_closed(py)?));
        Ok(format!("<ifcmesh.Mesh of {triangles}, {closed}>"))
    }
}
