//! What the constructors of shapes share.

use ifcmesh::shape;
use pyo3::prelude::*;

use crate::errors::{OrRaise, ShapeError};
use crate::geometry::Numbers;
use crate::task;

/// Runs a constructor that takes no time.
pub fn checked<T>(build: impl FnOnce() -> Result<T, shape::ShapeError>) -> PyResult<T> {
    task::contained(build)?.or_raise()
}

/// Runs a constructor that measures a curve, which can take long.
pub fn measured<T: Send + 'static>(
    py: Python<'_>,
    build: impl FnOnce() -> Result<T, shape::ShapeError> + Send + 'static,
) -> PyResult<T> {
    task::run(py, build)?.or_raise()
}

/// How many shapes lie within one another. Meshing and freeing recurse, so a loop in Python could overflow the stack.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Depth(u16);

impl Depth {
    const DEEPEST: u16 = 256;

    pub fn deeper(self) -> PyResult<Depth> {
        match self.0 < Depth::DEEPEST {
            true => Ok(Depth(self.0 + 1)),
            false => Err(ShapeError::new_err(format!("shapes may nest only {} deep", Depth::DEEPEST))),
        }
    }
}

/// The degree and knot vector of a B-spline in one direction.
///
/// `values` lists each knot as often as its multiplicity: `degree + 1` more than there are control points.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Knots(pub shape::Knots);

#[pymethods]
impl Knots {
    #[new]
    fn new(degree: usize, values: Numbers) -> PyResult<Knots> {
        checked(|| shape::Knots::new(degree, values.0)).map(Knots)
    }

    /// The knots of Bézier pieces that share their end points, with one unit of parameter for each piece.
    #[staticmethod]
    fn bezier(degree: u16, control_points: u32) -> PyResult<Knots> {
        checked(|| shape::Knots::bezier(degree.into(), control_points as usize)).map(Knots)
    }

    /// The distinct knots within the range: between two of them the spline is one polynomial.
    #[getter]
    fn breaks(&self) -> Vec<f64> {
        self.0.breaks()
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.shape.Knots with breaks {:?}>", self.breaks())
    }
}
