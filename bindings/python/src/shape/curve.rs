//! Curves in space.

use ifcmesh::glam::DVec2;
use ifcmesh::shape::{self, Spiral};
use pyo3::prelude::*;

use super::building::{Depth, Knots, checked, measured};
use crate::arrays::{Array, point};
use crate::errors::ShapeError;
use crate::geometry::{Numbers, Points, Transform, Vector};
use crate::task;

/// A bounded curve in space. Profiles use curves in the XY plane.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Curve {
    pub curve: shape::Curve,
    pub depth: Depth,
}

impl From<shape::Curve> for Curve {
    fn from(curve: shape::Curve) -> Curve {
        Curve { curve, depth: Depth::default() }
    }
}

#[pymethods]
impl Curve {
    /// Straight lines through two or more points.
    #[staticmethod]
    fn polyline(points: Points) -> PyResult<Curve> {
        checked(|| shape::Curve::polyline(&points.0)).map(Curve::from)
    }

    /// A whole circle about the Z axis of `frame`, starting on its X axis.
    #[staticmethod]
    #[pyo3(signature = (radius, *, frame = None))]
    fn circle(radius: f64, frame: Option<Transform>) -> PyResult<Curve> {
        checked(|| shape::Curve::circle(frame.unwrap_or_default().0, radius)).map(Curve::from)
    }

    /// An arc of a circle, or with two radii of an ellipse, between two angles about the Z axis of `frame`.
    ///
    /// It runs clockwise where `end` is the smaller.
    #[staticmethod]
    #[pyo3(signature = (radius, start, end, *, frame = None))]
    fn arc(radius: Numbers, start: f64, end: f64, frame: Option<Transform>) -> PyResult<Curve> {
        let radii = match radius.0[..] {
            [radius] => DVec2::splat(radius),
            [along_x, along_y] => DVec2::new(along_x, along_y),
            _ => return Err(ShapeError::new_err("an arc has one radius or two")),
        };
        checked(|| shape::Curve::arc(frame.unwrap_or_default().0, radii, start, end)).map(Curve::from)
    }

    /// The circular arc through three points, or two lines where the points lie on one.
    #[staticmethod]
    fn arc_through(start: Vector, middle: Vector, end: Vector) -> PyResult<Curve> {
        checked(|| shape::Curve::arc_through(start.0, middle.0, end.0)).map(Curve::from)
    }

    /// A B-spline, rational where it has `weights`.
    #[staticmethod]
    #[pyo3(signature = (knots, points, weights = None))]
    fn spline(knots: &Knots, points: Points, weights: Option<Numbers>) -> PyResult<Curve> {
        let weights = weights.map(|it| it.0);
        checked(|| shape::Curve::spline(knots.0.clone(), &points.0, weights.as_deref())).map(Curve::from)
    }

    /// A transition curve that leaves the origin along X, between two lengths from there.
    ///
    /// Its curvature at length s is `c[0] + c[1] s + c[2] s² + …` for `c = curvature`, so a clothoid has only `c[1]`.
    /// `cosine` or `sine`, as (amplitude, frequency), adds a wave to it.
    #[staticmethod]
    #[pyo3(signature = (curvature, start, end, *, cosine = None, sine = None))]
    fn spiral(
        curvature: Numbers,
        start: f64,
        end: f64,
        cosine: Option<[f64; 2]>,
        sine: Option<[f64; 2]>,
    ) -> PyResult<Curve> {
        let plain = Spiral::polynomial(curvature.0);
        let spiral = match (cosine, sine) {
            (None, None) => plain,
            (Some([amplitude, frequency]), None) => plain.with_cosine(amplitude, frequency),
            (None, Some([amplitude, frequency])) => plain.with_sine(amplitude, frequency),
            _ => return Err(ShapeError::new_err("a spiral has a cosine or a sine, not both")),
        };
        checked(|| shape::Curve::spiral(spiral, start, end)).map(Curve::from)
    }

    /// The points `c[0] + c[1] t + c[2] t² + …` for `c = coefficients`, and t from `start` to `end`.
    #[staticmethod]
    fn polynomial(coefficients: Points, start: f64, end: f64) -> PyResult<Curve> {
        checked(|| shape::Curve::polynomial(&coefficients.0, start, end)).map(Curve::from)
    }

    /// This curve and then another. A gap between them is bridged by a line, which `length` does not count.
    fn then(&self, other: &Curve) -> Curve {
        Curve { curve: self.curve.clone().then(other.curve.clone()), depth: self.depth.max(other.depth) }
    }

    /// The same points in the other direction.
    fn reversed(&self) -> Curve {
        Curve { curve: self.curve.clone().reversed(), depth: self.depth }
    }

    /// This curve moved, turned, scaled or mirrored by a (4, 4) matrix.
    fn transformed(&self, matrix: Transform) -> Curve {
        Curve { curve: self.curve.clone().transformed(matrix.0), depth: self.depth }
    }

    /// The curve at `distance` to the left, as seen from the side that `up` points to, which is Z by default.
    #[pyo3(signature = (distance, up = None))]
    fn offset(&self, py: Python<'_>, distance: f64, up: Option<Vector>) -> PyResult<Curve> {
        let (curve, depth) = (self.curve.clone(), self.depth.deeper()?);
        let up = up.map_or(ifcmesh::glam::DVec3::Z, |it| it.0);
        Ok(Curve { curve: measured(py, move || curve.offset(distance, up))?, depth })
    }

    /// Rounds the corners between lines. A radius shrinks where its lines are too short for it.
    fn filleted(&self, radius: f64) -> PyResult<Curve> {
        Ok(Curve { curve: checked(|| self.curve.filleted(radius))?, depth: self.depth })
    }

    /// The first point.
    #[getter]
    fn start<'py>(&self, py: Python<'py>) -> Array<'py> {
        point(py, self.curve.start())
    }

    /// The last point.
    #[getter]
    fn end<'py>(&self, py: Python<'py>) -> Array<'py> {
        point(py, self.curve.end())
    }

    /// Its length; in plan for a curve with a gradient.
    #[getter]
    fn length(&self, py: Python<'_>) -> PyResult<f64> {
        let curve = self.curve.clone();
        task::run(py, move || curve.length())
    }

    /// Whether it ends within a micrometre of its start.
    #[getter]
    fn is_closed(&self) -> bool {
        self.curve.is_closed()
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.shape.Curve from {:.3} to {:.3}>", self.curve.start(), self.curve.end())
    }
}
