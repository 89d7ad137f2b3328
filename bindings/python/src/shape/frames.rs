//! Matrices that place shapes.

use ifcmesh::glam::DAffine3;
use ifcmesh::shape::axes;
use pyo3::prelude::*;

use crate::arrays::{Array, matrix};
use crate::errors::ShapeError;
use crate::geometry::Vector;

/// The (4, 4) matrix of a right-handed frame with Z along `axis` and X towards `reference`, as IFC builds it.
///
/// A direction that is missing, zero or parallel to the other takes its default.
#[pyfunction]
#[pyo3(signature = (origin, axis = None, reference = None))]
pub fn frame(py: Python<'_>, origin: Vector, axis: Option<Vector>, reference: Option<Vector>) -> PyResult<Array<'_>> {
    matrix(py, axes::frame(origin.0, axis.map(|it| it.0), reference.map(|it| it.0)))
}

/// The (4, 4) matrix that moves by a vector.
#[pyfunction]
pub fn translation(py: Python<'_>, vector: Vector) -> PyResult<Array<'_>> {
    matrix(py, DAffine3::from_translation(vector.0))
}

/// The (4, 4) matrix that turns right-handed about an axis through the origin, by an angle in radians.
#[pyfunction]
pub fn rotation(py: Python<'_>, axis: Vector, angle: f64) -> PyResult<Array<'_>> {
    let axis = axis.0.try_normalize().ok_or_else(|| ShapeError::new_err("an axis needs a direction"))?;
    matrix(py, DAffine3::from_axis_angle(axis, angle))
}
