//! Distances along curves.

use std::sync::Arc;

use ifcmesh::shape;
use pyo3::prelude::*;

use super::building::{Depth, measured};
use super::curve::Curve;
use crate::arrays::{Array, matrix};
use crate::task;

/// A curve that is measured, for many look-ups by distance. On a curve with a gradient, distances count in plan.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Stationing {
    pub stationing: Arc<shape::Stationing>,
    depth: Depth,
}

#[pymethods]
impl Stationing {
    #[new]
    fn new(py: Python<'_>, curve: &Curve) -> PyResult<Stationing> {
        let (depth, curve) = (curve.depth, curve.curve.clone());
        Ok(Stationing { stationing: Arc::new(task::run(py, || shape::Stationing::new(curve))?), depth })
    }

    /// The curve itself.
    #[getter]
    fn curve(&self) -> Curve {
        Curve { curve: self.stationing.curve().clone(), depth: self.depth }
    }

    /// The whole length.
    #[getter]
    fn length(&self) -> f64 {
        self.stationing.length()
    }

    /// The (4, 4) frame at a distance: X along the curve, Y to its left and Z up. Past its ends it goes on straight.
    fn frame_at<'py>(&self, py: Python<'py>, distance: f64) -> PyResult<Array<'py>> {
        matrix(py, task::contained(|| self.stationing.frame_at(distance))?)
    }

    /// The part between two distances.
    fn slice(&self, start: f64, end: f64) -> PyResult<Curve> {
        Ok(Curve { curve: task::contained(|| self.stationing.slice(start, end))?, depth: self.depth })
    }

    /// This plan lifted by a vertical profile, whose X is the distance along the plan and whose Y is the height.
    fn graded(&self, py: Python<'_>, profile: &Curve) -> PyResult<Curve> {
        let depth = self.depth.max(profile.depth).deeper()?;
        let (plan, profile) = (self.stationing.clone(), profile.curve.clone());
        Ok(Curve { curve: measured(py, move || plan.graded(&profile))?, depth })
    }

    /// The curve beside this one. Each row is a distance, in rising order, and the offsets to the left and up there.
    ///
    /// Offsets change linearly between the rows, and stay as they are beyond them.
    fn offset_by_distances(&self, py: Python<'_>, offsets: Vec<[f64; 3]>) -> PyResult<Curve> {
        let offsets: Vec<_> = offsets.into_iter().map(|[distance, left, up]| (distance, [left, up].into())).collect();
        let (base, depth) = (self.stationing.clone(), self.depth.deeper()?);
        Ok(Curve { curve: measured(py, move || base.offset_by_distances(&offsets))?, depth })
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.shape.Stationing of {:.3} m>", self.length())
    }
}
