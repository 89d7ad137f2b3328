//! Meshed elements.

use std::sync::Arc;

use ifcmesh::End;
use ifcmesh_common::json;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::arrays::{self, Array};
use crate::geometry::Rgba;
use crate::instance::Instance;
use crate::mesh::{self, Mesh};
use crate::notes::Note;
use crate::parts::{Item, Layer};
use crate::related::{Container, Material, Object};
use crate::task::{self, contained};
use crate::values::{counted, identity, to_python};

/// A product, a type or a connection, with its meshes and how they turned out.
///
/// It reads its properties and relations on demand, so it keeps its model's text in memory. Its arrays do not.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Element {
    element: Arc<ifcmesh::Element>,
    in_world: PyOnceLock<Py<Mesh>>,
}

impl Element {
    pub fn new(element: ifcmesh::Element) -> Element {
        Element { element: Arc::new(element), in_world: PyOnceLock::new() }
    }

    fn measure<T: Send + 'static>(&self, py: Python<'_>, work: fn(&ifcmesh::Element) -> T) -> PyResult<T> {
        let element = self.element.clone();
        task::over_triangles(py, element.triangle_count(), move || work(&element))
    }
}

#[pymethods]
impl Element {
    /// Its STEP id.
    #[getter]
    fn id(&self) -> u64 {
        self.element.id()
    }

    /// Its GlobalId.
    #[getter]
    fn guid(&self) -> Option<&str> {
        self.element.guid()
    }

    /// Its class, such as IfcWall.
    #[getter]
    fn ifc_class(&self) -> &str {
        self.element.class()
    }

    /// Its name.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.element.name()
    }

    /// The name of its model among `Models`. None for a lone model.
    #[getter]
    fn file(&self) -> Option<&str> {
        self.element.file()
    }

    /// The name of the storey that holds it. `container` leads to the storey itself.
    #[getter]
    fn storey(&self) -> Option<&str> {
        self.element.storey()?.name()
    }

    /// "exact", "repaired", "degraded" or "failed": the worst status among its notes.
    #[getter]
    fn status(&self) -> String {
        self.element.status().to_string()
    }

    /// What was assumed, mended or left out, the gravest first.
    #[getter]
    fn notes(&self) -> Vec<Note> {
        self.element.notes().iter().cloned().map(Note).collect()
    }

    /// Whether all its shapes are closed solids. A failed element is not closed.
    #[getter]
    fn is_closed(&self) -> bool {
        self.element.is_closed()
    }

    /// Its volume in cubic metres, or None where it is not closed. Where its items overlap, each counts.
    #[getter]
    fn volume(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        self.measure(py, ifcmesh::Element::volume)
    }

    /// Its area in square metres.
    #[getter]
    fn area(&self, py: Python<'_>) -> PyResult<f64> {
        self.measure(py, ifcmesh::Element::area)
    }

    /// The length of its lines in metres.
    #[getter]
    fn length(&self) -> f64 {
        self.element.length()
    }

    /// Its triangles, counting each instance.
    #[getter]
    fn triangle_count(&self) -> u64 {
        self.element.triangle_count()
    }

    /// The lowest and the highest corner of its box in the world, (2, 3) float64. None where it has no shape.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        arrays::corners(py, self.measure(py, ifcmesh::Element::bounds)?)
    }

    /// All its instances as one Mesh in the world. It is made on first use, and kept.
    #[getter]
    fn mesh<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, Mesh>> {
        // Made outside the cell, whose lock a fork or a second thread could otherwise meet.
        let mesh = match self.in_world.get(py) {
            Some(mesh) => mesh,
            None => {
                let made = Py::new(py, Mesh::from(self.measure(py, ifcmesh::Element::mesh)?))?;
                self.in_world.get_or_init(py, || made)
            }
        };
        Ok(mesh.bind(py).clone())
    }

    /// Its points in the world, in metres: a read-only (n, 3) float64 view of `mesh`.
    #[getter]
    fn vertices<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Mesh::vertices(&self.mesh(py)?)
    }

    /// Its triangles, anticlockwise as seen from outside: a read-only (m, 3) uint32 view of `mesh`.
    #[getter]
    fn faces<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Mesh::faces(&self.mesh(py)?)
    }

    /// The sRGB colour and opacity of each of its faces, from 0 to 1, (m, 4) float32.
    #[getter]
    fn face_colours<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        let colours = self.measure(py, |element| {
            let instances = element.instances().iter();
            instances.flat_map(|it| mesh::face_colours(it.shape().mesh(), mesh::fractions(it.colour()))).collect()
        });
        arrays::owned(py, colours?)
    }

    /// Its shapes at their places. There are none where it failed, or was cut away entirely.
    #[getter]
    fn instances(&self) -> Vec<Instance> {
        self.element.instances().iter().cloned().map(Instance).collect()
    }

    /// The items of its body, each with its STEP id, closedness and volume.
    #[getter]
    fn items(&self, py: Python<'_>) -> PyResult<Vec<Item>> {
        self.measure(py, |element| element.items().map(Item::from).collect())
    }

    /// With `layers=True`, its material layers in the order of their set.
    #[getter]
    fn layers(&self, py: Python<'_>) -> PyResult<Vec<Layer>> {
        self.measure(py, |element| element.layers().map(Layer::from).collect())
    }

    /// For a connection, the STEP id of the relating product, or of the space of a space boundary.
    #[getter]
    fn relating(&self) -> Option<u64> {
        self.element.connects(End::Relating)
    }

    /// For a connection, the STEP id of the related product.
    #[getter]
    fn related(&self) -> Option<u64> {
        self.element.connects(End::Related)
    }

    /// The nearest part of the spatial structure that holds it, or else holds its aggregate or host.
    #[getter]
    fn container(&self, py: Python<'_>) -> PyResult<Option<Py<Container>>> {
        self.element.container().map(|container| Container::copy(py, container)).transpose()
    }

    /// The element that it is a part of, such as the stair of a flight.
    #[getter]
    fn aggregate(&self) -> PyResult<Option<Object>> {
        contained(|| self.element.aggregate().map(Object))
    }

    /// What it hangs from in the model's tree. Parent after parent leads up to the project.
    #[getter]
    fn parent(&self) -> PyResult<Option<Object>> {
        contained(|| self.element.parent().map(Object))
    }

    /// For a door or window, the element whose opening it fills. For an opening or a feature, the element that has it.
    #[getter]
    fn host(&self) -> PyResult<Option<Object>> {
        contained(|| self.element.host().map(Object))
    }

    /// Its type, such as an IfcWallType.
    #[getter]
    fn type_object(&self) -> PyResult<Option<Object>> {
        contained(|| self.element.type_object().map(Object))
    }

    /// Its materials, or else those of its type, in the order of their layers or constituents.
    #[getter]
    fn materials(&self) -> PyResult<Vec<Material>> {
        contained(|| self.element.materials().into_iter().map(Material).collect())
    }

    /// The names of the presentation layers (CAD layers) that hold its body, sorted.
    #[getter]
    fn presentation_layers(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let element = self.element.clone();
        task::run(py, move || element.presentation_layers())
    }

    /// Its properties and quantities, with those of its type, as `{set: {name: value}}` in the file's units.
    ///
    /// They are read from the file at each access.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &contained(|| json::property_values(&self.element.properties()))?)
    }

    /// The `sets` behind `properties`, with each property's id, type and unit, and `notes` on those that are broken.
    #[getter]
    fn property_details<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &contained(|| json::properties(&self.element.properties()))?)
    }

    /// Whether it is of this class or a subtype, in any schema. Letter case and the prefix Ifc do not matter.
    fn is_a(&self, ifc_class: &str) -> bool {
        self.element.is_a(ifc_class)
    }

    /// The name of the style or material that gives it this colour, or None.
    fn colour_name(&self, py: Python<'_>, colour: Rgba) -> PyResult<Option<String>> {
        let element = self.element.clone();
        task::run(py, move || element.colour_name(colour.0))
    }

    /// Its plain results as a dict, from `id` to `triangle_count`: one row of a table.
    fn row<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.measure(py, json::row)?)
    }

    /// A `trimesh.Trimesh` in the world, with its colours, and its `row()` as metadata. It needs the package trimesh.
    fn to_trimesh<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("ifcmesh._trimesh")?.call_method1("from_element", (this,))
    }

    fn __repr__(&self) -> String {
        let (who, triangles) = (identity(self.id(), self.ifc_class(), self.name()), self.triangle_count());
        format!("<ifcmesh.Element {who}, {}, {}>", self.status(), counted(triangles, "triangle"))
    }
}
