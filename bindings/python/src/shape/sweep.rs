//! The parts of swept solids.

use ifcmesh::shape;
use pyo3::prelude::*;

use super::building::checked;
use super::curve::Curve;
use super::profile::Profile;
use super::surface::Surface;
use crate::geometry::{Transform, Vector};
use crate::task;

/// A profile that is extruded or revolved, and perhaps changes on its way. `Solid.segments` joins them.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Segment(pub shape::Segment);

/// The library's segments inside Python's.
pub fn unwrapped(segments: &[Bound<'_, Segment>]) -> Vec<shape::Segment> {
    segments.iter().map(|segment| segment.get().0.clone()).collect()
}

#[pymethods]
impl Segment {
    /// A profile moved by a vector, which may be oblique or point down.
    #[staticmethod]
    fn extruded(profile: &Profile, vector: Vector) -> PyResult<Segment> {
        checked(|| shape::Segment::extruded(profile.0.clone(), vector.0)).map(Segment)
    }

    /// A profile turned right-handed about the axis through `origin`, from `start` to `start + angle`.
    #[staticmethod]
    #[pyo3(signature = (profile, origin, axis, angle, *, start = 0.0))]
    fn revolved(profile: &Profile, origin: Vector, axis: Vector, angle: f64, start: f64) -> PyResult<Segment> {
        checked(|| shape::Segment::revolved(profile.0.clone(), origin.0, axis.0, start, angle)).map(Segment)
    }

    /// Scales the profile about the segment's origin, linearly from 1 at the start to `factor` at the end.
    fn tapered(&self, factor: f64) -> PyResult<Segment> {
        checked(|| self.0.clone().tapered(factor)).map(Segment)
    }

    /// Blends the profile linearly into another, which needs as many outlines and holes.
    fn morphed(&self, end_profile: &Profile) -> Segment {
        Segment(self.0.clone().morphed(end_profile.0.clone()))
    }

    /// Stands the segment in a (4, 4) frame.
    fn placed(&self, frame: Transform) -> PyResult<Segment> {
        checked(|| self.0.clone().placed(frame.0)).map(Segment)
    }

    /// The line or arc that the origin of the profile follows. None where it lies on the axis.
    #[getter]
    fn path(&self) -> PyResult<Option<Curve>> {
        task::contained(|| self.0.path().map(Curve::from))
    }

    /// The path of a whole solid: from the first segment's origin, as far as all their depths or angles together.
    #[staticmethod]
    fn joint_path(segments: Vec<Bound<'_, Segment>>) -> PyResult<Option<Curve>> {
        task::contained(|| shape::Segment::joint_path(&unwrapped(&segments)).map(Curve::from))
    }

    fn __repr__(&self) -> &'static str {
        "<ifcmesh.shape.Segment>"
    }
}

/// What keeps a profile from spinning about the path that it is swept along.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Guide(shape::Guide);

pub fn or_least_twist(guide: Option<&Guide>) -> shape::Guide {
    guide.map_or_else(shape::Guide::least_twist, |guide| guide.0.clone())
}

#[pymethods]
impl Guide {
    /// The profile turns as little as the path allows.
    #[staticmethod]
    fn least_twist() -> Guide {
        Guide(shape::Guide::least_twist())
    }

    /// The profile's X stays as near as it can to one direction.
    #[staticmethod]
    fn fixed(reference: Vector) -> PyResult<Guide> {
        checked(|| shape::Guide::fixed(reference.0)).map(Guide)
    }

    /// Like `fixed`, and the profile also rolls with the cant of an alignment.
    #[staticmethod]
    fn canted(reference: Vector) -> PyResult<Guide> {
        checked(|| shape::Guide::canted(reference.0)).map(Guide)
    }

    /// The profile's X follows the normal of a surface that the path lies on.
    #[staticmethod]
    fn surface_normal(surface: &Surface) -> Guide {
        Guide(shape::Guide::surface_normal(surface.surface.clone()))
    }

    /// The profile's X points to the left of the path and its Y up. Where `upright`, it stays vertical on a slope.
    #[staticmethod]
    #[pyo3(signature = (*, upright = false))]
    fn track(upright: bool) -> Guide {
        Guide(shape::Guide::track(upright))
    }

    fn __repr__(&self) -> &'static str {
        "<ifcmesh.shape.Guide>"
    }
}
