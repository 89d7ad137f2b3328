//! What an element refers to: containers, other objects and materials.

use ifcmesh_common::json;
use pyo3::prelude::*;

use crate::task::{self, contained};
use crate::values::{identity, quoted, to_python};

/// A site, building, storey, space or other part of the spatial structure.
#[pyclass(frozen, get_all, module = "ifcmesh")]
pub struct Container {
    /// Its STEP id.
    id: u64,
    /// Its GlobalId.
    guid: Option<String>,
    /// Its class, such as IfcBuildingStorey.
    ifc_class: String,
    /// Its name.
    name: Option<String>,
    /// What holds it in turn.
    parent: Option<Py<Container>>,
}

impl Container {
    pub fn copy(py: Python<'_>, container: &ifcmesh::Container) -> PyResult<Py<Container>> {
        let copy = Container {
            id: container.id(),
            guid: container.guid().map(String::from),
            ifc_class: container.class().into(),
            name: container.name().map(String::from),
            parent: container.parent().map(|parent| Container::copy(py, parent)).transpose()?,
        };
        Py::new(py, copy)
    }
}

#[pymethods]
impl Container {
    fn __eq__(&self, other: &Container) -> bool {
        (self.id, &self.guid) == (other.id, &other.guid)
    }

    fn __hash__(&self) -> u64 {
        self.id
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Container {}>", identity(self.id, &self.ifc_class, self.name.as_deref()))
    }
}

/// An aggregate, host, type, storey or the like that an element refers to. It need not have a mesh.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Object(pub ifcmesh::Object);

#[pymethods]
impl Object {
    /// Its STEP id.
    #[getter]
    fn id(&self) -> u64 {
        self.0.id()
    }

    /// Its GlobalId.
    #[getter]
    fn guid(&self) -> Option<&str> {
        self.0.guid()
    }

    /// Its class, such as IfcRoof or IfcWallType.
    #[getter]
    fn ifc_class(&self) -> &str {
        self.0.class()
    }

    /// Its name.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    /// As `Element.is_a`.
    fn is_a(&self, ifc_class: &str) -> bool {
        self.0.is_a(ifc_class)
    }

    /// As `Element.aggregate`.
    #[getter]
    fn aggregate(&self) -> PyResult<Option<Object>> {
        contained(|| self.0.aggregate().map(Object))
    }

    /// As `Element.parent`.
    #[getter]
    fn parent(&self) -> PyResult<Option<Object>> {
        contained(|| self.0.parent().map(Object))
    }

    /// As `Element.host`.
    #[getter]
    fn host(&self) -> PyResult<Option<Object>> {
        contained(|| self.0.host().map(Object))
    }

    /// As `Element.presentation_layers`.
    #[getter]
    fn presentation_layers(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let object = self.0.clone();
        task::run(py, move || object.presentation_layers())
    }

    /// As `Element.type_object`.
    #[getter]
    fn type_object(&self) -> PyResult<Option<Object>> {
        contained(|| self.0.type_object().map(Object))
    }

    /// As `Element.materials`.
    #[getter]
    fn materials(&self) -> PyResult<Vec<Material>> {
        contained(|| self.0.materials().into_iter().map(Material).collect())
    }

    /// As `Element.properties`.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &contained(|| json::property_values(&self.0.properties()))?)
    }

    /// As `Element.property_details`.
    #[getter]
    fn property_details<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &contained(|| json::properties(&self.0.properties()))?)
    }

    fn __eq__(&self, other: &Object) -> bool {
        (self.id(), self.guid()) == (other.id(), other.guid())
    }

    fn __hash__(&self) -> u64 {
        self.id()
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Object {}>", identity(self.id(), self.ifc_class(), self.name()))
    }
}

/// A material of an element: its only one, or that of one layer, profile or constituent.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Material(pub ifcmesh::Material);

#[pymethods]
impl Material {
    /// The STEP id of the IfcMaterial.
    #[getter]
    fn id(&self) -> u64 {
        self.0.id()
    }

    /// The material's name, such as "Concrete C30/37".
    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.name()
    }

    /// The material's category, such as "concrete".
    #[getter]
    fn category(&self) -> Option<&str> {
        self.0.category()
    }

    /// The name of the layer, profile or constituent that is made of it, such as "Glazing".
    #[getter]
    fn part_name(&self) -> Option<&str> {
        self.0.part_name()
    }

    /// For a layer, its thickness in metres.
    #[getter]
    fn thickness(&self) -> Option<f64> {
        self.0.thickness()
    }

    fn __repr__(&self) -> String {
        let thickness = self.thickness().map_or_else(String::new, |metres| format!(", {metres:.3} m thick"));
        format!("<ifcmesh.Material #{}{}{thickness}>", self.id(), quoted(self.name()))
    }
}
