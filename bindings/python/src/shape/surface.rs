//! Surfaces with parameters.

use ifcmesh::shape;
use pyo3::prelude::*;

use super::building::{Depth, Knots, checked};
use super::curve::Curve;
use crate::arrays::{Array, point};
use crate::geometry::{Numbers, Points, Transform, Vector};
use crate::task;

/// A surface with parameters (u, v), whose normal is the cross product of its derivatives by them.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Surface {
    pub surface: shape::Surface,
    depth: Depth,
}

impl From<shape::Surface> for Surface {
    fn from(surface: shape::Surface) -> Surface {
        Surface { surface, depth: Depth::default() }
    }
}

#[pymethods]
impl Surface {
    /// The XY plane of a frame.
    #[staticmethod]
    #[pyo3(signature = (*, frame = None))]
    fn plane(frame: Option<Transform>) -> PyResult<Surface> {
        checked(|| shape::Surface::plane(frame.unwrap_or_default().0)).map(Surface::from)
    }

    /// A cylinder about the Z axis of a rigid frame: u is the angle, v the height.
    #[staticmethod]
    #[pyo3(signature = (radius, *, frame = None))]
    fn cylinder(radius: f64, frame: Option<Transform>) -> PyResult<Surface> {
        checked(|| shape::Surface::cylinder(frame.unwrap_or_default().0, radius)).map(Surface::from)
    }

    /// A sphere about the origin of a rigid frame: u is the longitude, v the latitude.
    #[staticmethod]
    #[pyo3(signature = (radius, *, frame = None))]
    fn sphere(radius: f64, frame: Option<Transform>) -> PyResult<Surface> {
        checked(|| shape::Surface::sphere(frame.unwrap_or_default().0, radius)).map(Surface::from)
    }

    /// A torus about the Z axis of a rigid frame: u is the angle about the axis, v the angle about the tube.
    #[staticmethod]
    #[pyo3(signature = (major, minor, *, frame = None))]
    fn torus(major: f64, minor: f64, frame: Option<Transform>) -> PyResult<Surface> {
        checked(|| shape::Surface::torus(frame.unwrap_or_default().0, major, minor)).map(Surface::from)
    }

    /// A curve moved along a vector: u counts the curve's pieces, v the vector's lengths.
    #[staticmethod]
    fn extrusion(curve: &Curve, vector: Vector) -> PyResult<Surface> {
        let surface = checked(|| shape::Surface::extrusion(curve.curve.clone(), vector.0))?;
        Ok(Surface { surface, depth: curve.depth.deeper()? })
    }

    /// A curve turned about an axis: u is the angle, v counts the curve's pieces.
    #[staticmethod]
    fn revolution(curve: &Curve, origin: Vector, axis: Vector) -> PyResult<Surface> {
        let surface = checked(|| shape::Surface::revolution(curve.curve.clone(), origin.0, axis.0))?;
        Ok(Surface { surface, depth: curve.depth.deeper()? })
    }

    /// A B-spline surface, rational where it has `weights`. `points` holds one row after another, a row for each u.
    #[staticmethod]
    #[pyo3(signature = (u, v, points, weights = None))]
    fn spline(u: &Knots, v: &Knots, points: Points, weights: Option<Numbers>) -> PyResult<Surface> {
        let weights = weights.map(|it| it.0);
        checked(|| shape::Surface::spline(u.0.clone(), v.0.clone(), &points.0, weights.as_deref())).map(Surface::from)
    }

    /// The point at (u, v).
    fn point<'py>(&self, py: Python<'py>, u: f64, v: f64) -> PyResult<Array<'py>> {
        Ok(point(py, task::contained(|| self.surface.point([u, v].into()))?))
    }

    /// The curve on this surface whose u and v are the X and Y of `parameters`.
    fn curve(&self, py: Python<'_>, parameters: &Curve) -> PyResult<Curve> {
        let depth = self.depth.max(parameters.depth).deeper()?;
        let (surface, parameters) = (self.surface.clone(), parameters.curve.clone());
        Ok(Curve { curve: task::run(py, move || parameters.on_surface(&surface))?, depth })
    }

    fn __repr__(&self) -> &'static str {
        "<ifcmesh.shape.Surface>"
    }
}
