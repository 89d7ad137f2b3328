//! The items and the material layers of an element. They are measured when they are listed.

use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PySlice;

use crate::arrays::{self, Array};
use crate::instance::Instance;
use crate::task;
use crate::values::{closed_or_open, counted, quoted};

/// One solid or surface of an element's body, after its cuts.
#[pyclass(frozen, module = "ifcmesh")]
#[derive(Clone)]
pub struct Item {
    /// Its STEP id.
    #[pyo3(get)]
    id: u64,
    /// The STEP ids of further items that count as part of it, since they close it or were fused with it.
    #[pyo3(get)]
    joined_ids: Vec<u64>,
    /// Whether it is a closed solid.
    #[pyo3(get)]
    is_closed: bool,
    /// Its volume in cubic metres, or None where it is not closed.
    #[pyo3(get)]
    volume: Option<f64>,
    /// Its area in square metres.
    #[pyo3(get)]
    area: f64,
    instance: ifcmesh::Instance,
    triangles: Range<usize>,
}

impl From<ifcmesh::Item<'_>> for Item {
    fn from(item: ifcmesh::Item<'_>) -> Item {
        Item {
            id: item.id(),
            joined_ids: item.joined_ids().into(),
            is_closed: item.is_closed(),
            volume: item.volume(),
            area: item.area(),
            instance: item.instance().clone(),
            triangles: item.triangles(),
        }
    }
}

#[pymethods]
impl Item {
    /// The instance whose shape holds it.
    #[getter]
    fn instance(&self) -> Instance {
        Instance(self.instance.clone())
    }

    /// Its rows of that shape's `faces`, as a slice.
    #[getter]
    fn triangles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.get_type::<PySlice>().call1((self.triangles.start, self.triangles.end))
    }

    /// A point in the world where it runs through itself by more than 0.1 mm, or None.
    fn self_intersection<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        let (shape, triangles) = (Arc::clone(self.instance.shape()), self.triangles.clone());
        let found = task::run(py, move || shape.mesh().self_intersection(triangles))?;
        Ok(found.map(|point| arrays::point(py, self.instance.transform().transform_point3(point))))
    }

    fn __repr__(&self) -> String {
        let triangles = counted(self.triangles.len(), "triangle");
        format!("<ifcmesh.Item #{} of {triangles}, {}>", self.id, closed_or_open(self.is_closed))
    }
}

/// One material layer of an element, as a solid. Mesh with `layers=True` to get them.
#[pyclass(frozen, get_all, module = "ifcmesh")]
pub struct Layer {
    /// The name of its material. An air gap may have none.
    material: Option<String>,
    /// The thickness that the file states, in metres.
    thickness: f64,
    /// Whether it is a closed solid.
    is_closed: bool,
    /// Its volume in cubic metres, or None where it is not closed.
    volume: Option<f64>,
    /// The area of all its faces, in square metres.
    area: f64,
    /// What each of the element's items has in this layer.
    items: Vec<Item>,
}

impl From<ifcmesh::Layer<'_>> for Layer {
    fn from(layer: ifcmesh::Layer<'_>) -> Layer {
        Layer {
            material: layer.material().map(String::from),
            thickness: layer.thickness(),
            is_closed: layer.is_closed(),
            volume: layer.volume(),
            area: layer.area(),
            items: layer.items().map(Item::from).collect(),
        }
    }
}

#[pymethods]
impl Layer {
    fn __repr__(&self) -> String {
        format!("<ifcmesh.Layer{}, {:.3} m thick>", quoted(self.material.as_deref()), self.thickness)
    }
}
