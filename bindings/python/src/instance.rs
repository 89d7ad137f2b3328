//! Shapes, and the instances that place them in the world.

use std::sync::Arc;

use ifcmesh::{Buffers, End};
use pyo3::prelude::*;
use pyo3::types::PySlice;

use crate::arrays::{self, Array};
use crate::geometry::{Channels, channels};
use crate::mesh::Mesh;
use crate::task;
use crate::values::{closed_or_open, counted};

/// A mesh in its own frame, which any number of instances share.
///
/// Its arrays are read-only views, which stay valid when the scene and the model are gone. Two objects for the same
/// shape are equal, so a shape can be the key of a dict.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Shape(pub Arc<ifcmesh::Shape>);

impl Shape {
    fn measure<T: Send + 'static>(&self, py: Python<'_>, work: fn(&ifcmesh::Shape) -> T) -> PyResult<T> {
        let shape = self.0.clone();
        task::over_triangles(py, self.triangle_count() as u64, move || work(&shape))
    }

    /// The shapes of a stream get their buffers on first use, which can take long.
    fn shade(&self, py: Python<'_>) -> PyResult<()> {
        match task::is_brief(self.triangle_count() as u64) {
            true => task::contained(|| _ = self.0.buffers()),
            false => self.measure(py, |shape| _ = shape.buffers()),
        }
    }

    fn buffer<'py, T: numpy::Element>(
        this: &Bound<'py, Shape>,
        rows: fn(&Buffers) -> &[[T; 3]],
    ) -> PyResult<Array<'py>> {
        this.get().shade(this.py())?;
        arrays::view(this, |shape| rows(shape.0.buffers()))
    }
}

#[pymethods]
impl Shape {
    /// A number that tells it from the other shapes of its scene or stream.
    #[getter]
    fn id(&self) -> usize {
        self.0.id()
    }

    /// Its vertices as a GPU wants them, split where the shading breaks: a read-only (n, 3) float32 view.
    #[getter]
    fn positions<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        Shape::buffer(this, Buffers::positions)
    }

    /// The unit normal of each of the positions: a read-only (n, 3) float32 view.
    #[getter]
    fn normals<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        Shape::buffer(this, Buffers::normals)
    }

    /// Its triangles among the positions, anticlockwise as seen from outside: a read-only (m, 3) uint32 view.
    #[getter]
    fn indices<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        Shape::buffer(this, |buffers| buffers.indices().as_chunks().0)
    }

    /// One range for each colour. Together they cover the indices.
    #[getter]
    fn ranges(&self, py: Python<'_>) -> PyResult<Vec<ColourRange>> {
        self.shade(py)?;
        Ok(self.0.buffers().ranges().iter().cloned().map(ColourRange).collect())
    }

    /// Its welded points, in its own frame: a read-only (n, 3) float64 view.
    #[getter]
    fn vertices<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        arrays::view(this, |shape| arrays::rows_of(shape.0.mesh().positions()))
    }

    /// Its triangles among the vertices: a read-only (m, 3) uint32 view.
    #[getter]
    fn faces<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        arrays::view(this, |shape| shape.0.mesh().triangles())
    }

    /// The points of a line, or a single point: a read-only (n, 3) float64 view. A shape with triangles has none.
    #[getter]
    fn polyline<'py>(this: &Bound<'py, Self>) -> PyResult<Array<'py>> {
        arrays::view(this, |shape| arrays::rows_of(shape.0.polyline()))
    }

    /// For a grid axis, its tag, such as "A".
    #[getter]
    fn tag(&self) -> Option<&str> {
        self.0.tag()
    }

    /// How many triangles it has.
    #[getter]
    fn triangle_count(&self) -> usize {
        self.0.mesh().triangles().len()
    }

    /// Whether it is a closed solid. Draw both sides of one that is not.
    #[getter]
    fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    /// The lowest and the highest corner of its box, in its own frame, (2, 3) float64.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        arrays::corners(py, self.0.bounds())
    }

    /// The edges to draw as outlines, as (k, 2) indices of `vertices`.
    fn feature_edges<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::owned(py, self.measure(py, ifcmesh::Shape::feature_edges)?)
    }

    /// A copy of its vertices and faces as a Mesh.
    fn to_mesh(&self, py: Python<'_>) -> PyResult<Mesh> {
        self.measure(py, |shape| shape.mesh().clone().into())
    }

    fn __eq__(&self, other: &Shape) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn __hash__(&self) -> usize {
        self.0.id()
    }

    fn __repr__(&self) -> String {
        let content = match self.0.polyline().len() {
            0 => format!("{}, {}", counted(self.triangle_count(), "triangle"), closed_or_open(self.is_closed())),
            points => counted(points, "point"),
        };
        format!("<ifcmesh.Shape {} of {content}>", self.id())
    }
}

/// The triangles of a shape that have one colour.
#[pyclass(frozen, module = "ifcmesh")]
pub struct ColourRange(ifcmesh::ColourRange);

#[pymethods]
impl ColourRange {
    /// Its rows of `Shape.indices`, as a slice.
    #[getter]
    fn triangles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.get_type::<PySlice>().call1((self.0.indices.start / 3, self.0.indices.end / 3))
    }

    /// sRGB red, green, blue and opacity from 0 to 1. None where the triangles take the colour of their instance.
    #[getter]
    fn colour(&self) -> Option<Channels> {
        self.0.colour.map(channels)
    }

    fn __repr__(&self) -> String {
        let colour = self
            .0
            .colour
            .map_or("the instance's colour".into(), |it| format!("#{:08x}", u32::from_be_bytes(it.bytes())));
        format!("<ifcmesh.ColourRange of {} in {colour}>", counted(self.0.indices.len() / 3, "triangle"))
    }
}

/// A shape at its place in the world.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Instance(pub ifcmesh::Instance);

#[pymethods]
impl Instance {
    /// The shape, which other instances may share.
    #[getter]
    fn shape(&self) -> Shape {
        Shape(self.0.shape().clone())
    }

    /// From the shape's frame to the world, (4, 4) float64, with the translation in the last column.
    ///
    /// It may scale and mirror, but never shears.
    #[getter]
    fn transform<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::matrix(py, self.0.transform())
    }

    /// Whether the transform mirrors, which makes the shape's triangles run clockwise.
    #[getter]
    fn is_mirrored(&self) -> bool {
        self.0.is_mirrored()
    }

    /// The colour for triangles that have none: sRGB red, green, blue and opacity from 0 to 1.
    #[getter]
    fn colour(&self) -> Channels {
        channels(self.0.colour())
    }

    /// For connection geometry, the end of the relationship that it lies on: "relating" or "related".
    #[getter]
    fn end(&self) -> Option<&'static str> {
        self.0.end().map(|end| if end == End::Relating { "relating" } else { "related" })
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Instance of shape {} at {:.3}>", self.0.shape().id(), self.0.transform().translation)
    }
}
