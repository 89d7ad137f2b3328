//! Solids, and booleans over them.

use std::collections::HashMap;
use std::f64::consts::TAU;

use ifcmesh::shape::{self, Polyhedron};
use pyo3::prelude::*;

use super::building::{Depth, checked, measured};
use super::curve::Curve;
use super::profile::Profile;
use super::stationing::Stationing;
use super::surface::Surface;
use super::sweep::{Guide, Segment, or_least_twist, unwrapped};
use crate::errors::{OrRaise, ShapeError};
use crate::geometry::{Points, Rgba, Transform, Vector};
use crate::mesh::Mesh;

/// Anything that meshes into triangles: a solid, a bounded surface, or booleans over them.
///
/// `a | b`, `a & b` and `a - b` are the union, the intersection and the difference. Nothing is computed until a
/// Mesher meshes it.
#[pyclass(frozen, module = "ifcmesh.shape")]
#[derive(Clone)]
pub struct Solid {
    pub solid: shape::Solid,
    depth: Depth,
    /// Further booleans on a boolean lengthen its list, and nest no deeper.
    is_boolean: bool,
}

impl From<shape::Solid> for Solid {
    fn from(solid: shape::Solid) -> Solid {
        Solid { solid, depth: Depth::default(), is_boolean: false }
    }
}

type Operation = fn(shape::Solid, shape::Solid) -> shape::Solid;

impl Solid {
    fn combined(&self, operation: Operation, others: &[Bound<'_, Solid>]) -> PyResult<Solid> {
        let mut result = self.clone();
        for other in others.iter().map(Bound::get) {
            let own = if result.is_boolean { result.depth } else { result.depth.deeper()? };
            let depth = own.max(other.depth.deeper()?);
            result = Solid { solid: operation(result.solid, other.solid.clone()), depth, is_boolean: true };
        }
        Ok(result)
    }
}

#[pymethods]
impl Solid {
    /// A box from the origin to `size`.
    #[staticmethod]
    fn block(size: Vector) -> PyResult<Solid> {
        checked(|| shape::Solid::block(size.0)).map(Solid::from)
    }

    /// A cylinder that stands on the XY plane, about the Z axis.
    #[staticmethod]
    fn cylinder(radius: f64, height: f64) -> PyResult<Solid> {
        checked(|| shape::Solid::cylinder(radius, height)).map(Solid::from)
    }

    /// A cone that stands on the XY plane, about the Z axis.
    #[staticmethod]
    fn cone(radius: f64, height: f64) -> PyResult<Solid> {
        checked(|| shape::Solid::cone(radius, height)).map(Solid::from)
    }

    /// A sphere about the origin.
    #[staticmethod]
    fn sphere(radius: f64) -> PyResult<Solid> {
        checked(|| shape::Solid::sphere(radius)).map(Solid::from)
    }

    /// A pyramid that stands on the XY plane, about the Z axis.
    #[staticmethod]
    fn pyramid(size: Vector) -> PyResult<Solid> {
        checked(|| shape::Solid::pyramid(size.0)).map(Solid::from)
    }

    /// A profile moved by a vector, which may be oblique or point down.
    #[staticmethod]
    fn extrusion(profile: &Profile, vector: Vector) -> PyResult<Solid> {
        checked(|| shape::Solid::extrusion(profile.0.clone(), vector.0)).map(Solid::from)
    }

    /// A profile turned right-handed about the axis through `origin`, by `angle` or else by a whole turn.
    #[staticmethod]
    #[pyo3(signature = (profile, origin, axis, angle = None))]
    fn revolution(profile: &Profile, origin: Vector, axis: Vector, angle: Option<f64>) -> PyResult<Solid> {
        checked(|| shape::Solid::revolution(profile.0.clone(), origin.0, axis.0, angle.unwrap_or(TAU))).map(Solid::from)
    }

    /// Segments as one solid, with no faces inside it where they touch.
    #[staticmethod]
    fn segments(segments: Vec<Bound<'_, Segment>>) -> PyResult<Solid> {
        checked(|| shape::Solid::segments(unwrapped(&segments))).map(Solid::from)
    }

    /// A profile swept square to a path, mitred at its corners. By default it twists as little as it can.
    #[staticmethod]
    #[pyo3(signature = (profile, path, guide = None))]
    fn sweep(py: Python<'_>, profile: &Profile, path: &Curve, guide: Option<&Guide>) -> PyResult<Solid> {
        let (profile, path, guide) = (profile.0.clone(), path.curve.clone(), or_least_twist(guide));
        measured(py, || shape::Solid::sweep(profile, path, guide)).map(Solid::from)
    }

    /// A bar or, with an `inner_radius`, a pipe along a path.
    #[staticmethod]
    #[pyo3(signature = (path, radius, inner_radius = 0.0))]
    fn tube(py: Python<'_>, path: &Curve, radius: f64, inner_radius: f64) -> PyResult<Solid> {
        let path = path.curve.clone();
        measured(py, move || shape::Solid::tube(path, radius, inner_radius)).map(Solid::from)
    }

    /// Profiles blended along a path. Each section is (distance, profile, frame).
    ///
    /// The frame moves the profile from where the guide puts it, and may be None.
    #[staticmethod]
    #[pyo3(signature = (path, sections, guide = None))]
    fn sectioned(
        py: Python<'_>,
        path: &Stationing,
        sections: Vec<(f64, Bound<'_, Profile>, Option<Transform>)>,
        guide: Option<&Guide>,
    ) -> PyResult<Solid> {
        let sections =
            sections.into_iter().map(|(at, it, frame)| (at, it.get().0.clone(), frame.unwrap_or_default().0));
        let (path, guide, sections) = (path.stationing.clone(), or_least_twist(guide), sections.collect());
        measured(py, move || shape::Solid::sectioned(&path, guide, sections)).map(Solid::from)
    }

    /// Profiles that stand in frames of their own along a spine, as (profile, frame) in order, blended along it.
    #[staticmethod]
    fn spine(py: Python<'_>, spine: &Curve, sections: Vec<(Bound<'_, Profile>, Transform)>) -> PyResult<Solid> {
        let sections = sections.into_iter().map(|(profile, frame)| (profile.get().0.clone(), frame.0)).collect();
        let spine = spine.curve.clone();
        measured(py, || shape::Solid::spine(spine, sections)).map(Solid::from)
    }

    /// Flat faces, each a list of indices of points. It is welded and turned outward, and may be open.
    ///
    /// `holes` maps the index of a face to the loops of its holes.
    #[staticmethod]
    #[pyo3(signature = (points, faces, holes = None))]
    fn polyhedron(
        points: Points,
        faces: Vec<Vec<u32>>,
        holes: Option<HashMap<usize, Vec<Vec<u32>>>>,
    ) -> PyResult<Solid> {
        let (mut polyhedron, holes) = (Polyhedron::new(points.0), holes.unwrap_or_default());
        if let Some(index) = holes.keys().copied().filter(|&index| index >= faces.len()).min() {
            return Err(ShapeError::new_err(format!("there is no face {index} to have holes")));
        }
        for (index, outline) in faces.iter().enumerate() {
            let loops: Vec<&[u32]> = holes.get(&index).into_iter().flatten().map(Vec::as_slice).collect();
            polyhedron = polyhedron.face_with_holes(outline, &loops);
        }
        checked(|| shape::Solid::polyhedron(polyhedron)).map(Solid::from)
    }

    /// The triangles of a Mesh and their colours, as a solid that can cut or be cut.
    #[staticmethod]
    fn from_mesh(py: Python<'_>, mesh: &Mesh) -> PyResult<Solid> {
        mesh.measure(py, ifcmesh::Mesh::to_solid)?.or_raise().map(Solid::from)
    }

    /// The flat, open surface of a profile's area.
    #[staticmethod]
    fn sheet(profile: &Profile) -> Solid {
        shape::Solid::sheet(profile.0.clone()).into()
    }

    /// The part of a surface between two pairs (u, v).
    #[staticmethod]
    fn patch(surface: &Surface, start: [f64; 2], end: [f64; 2]) -> PyResult<Solid> {
        checked(|| shape::Solid::patch(surface.surface.clone(), start.into(), end.into())).map(Solid::from)
    }

    /// Everything behind the plane through `point`, to cut or intersect with. `normal` points away from the material.
    #[staticmethod]
    fn half_space(point: Vector, normal: Vector) -> PyResult<Solid> {
        checked(|| shape::Solid::half_space(point.0, normal.0)).map(Solid::from)
    }

    /// The part of a half-space that lies over or under `boundary`, along the Z of `frame`.
    #[staticmethod]
    #[pyo3(signature = (point, normal, boundary, *, frame = None))]
    fn bounded_half_space(
        point: Vector,
        normal: Vector,
        boundary: &Profile,
        frame: Option<Transform>,
    ) -> PyResult<Solid> {
        let (boundary, frame) = (boundary.0.clone(), frame.unwrap_or_default().0);
        checked(|| shape::Solid::bounded_half_space(point.0, normal.0, boundary, frame)).map(Solid::from)
    }

    /// This solid with cavities that lie wholly inside it. It is cheaper than `difference`.
    #[pyo3(signature = (*cavities))]
    fn with_cavities(&self, cavities: Vec<Bound<'_, Solid>>) -> PyResult<Solid> {
        let depth = cavities.iter().map(|cavity| cavity.get().depth).fold(self.depth, Depth::max).deeper()?;
        let cavities = cavities.iter().map(|cavity| cavity.get().solid.clone()).collect();
        Ok(Solid { solid: self.solid.clone().with_cavities(cavities), depth, is_boolean: false })
    }

    /// What lies in any of the solids. For many, `Mesher.union` is faster.
    #[pyo3(signature = (*others))]
    fn union(&self, others: Vec<Bound<'_, Solid>>) -> PyResult<Solid> {
        self.combined(shape::Solid::union, &others)
    }

    /// What lies in all of the solids.
    #[pyo3(signature = (*others))]
    fn intersection(&self, others: Vec<Bound<'_, Solid>>) -> PyResult<Solid> {
        self.combined(shape::Solid::intersection, &others)
    }

    /// What lies in this solid and in none of the cutters. The new faces take this solid's colour.
    #[pyo3(signature = (*cutters))]
    fn difference(&self, cutters: Vec<Bound<'_, Solid>>) -> PyResult<Solid> {
        self.combined(shape::Solid::difference, &cutters)
    }

    /// This solid moved, turned, scaled or mirrored by a (4, 4) matrix.
    fn transformed(&self, matrix: Transform) -> PyResult<Solid> {
        let depth = self.depth.deeper()?;
        Ok(Solid { solid: checked(|| self.solid.clone().transformed(matrix.0))?, depth, is_boolean: false })
    }

    /// Gives the faces that have no colour this one: sRGB red, green, blue and perhaps opacity, from 0 to 1.
    fn coloured(&self, colour: Rgba) -> Solid {
        Solid { solid: self.solid.clone().coloured(colour.0), ..*self }
    }

    fn __or__(&self, other: Bound<'_, Solid>) -> PyResult<Solid> {
        self.union(vec![other])
    }

    fn __and__(&self, other: Bound<'_, Solid>) -> PyResult<Solid> {
        self.intersection(vec![other])
    }

    fn __sub__(&self, other: Bound<'_, Solid>) -> PyResult<Solid> {
        self.difference(vec![other])
    }

    fn __repr__(&self) -> &'static str {
        if self.is_boolean { "<ifcmesh.shape.Solid, a boolean>" } else { "<ifcmesh.shape.Solid>" }
    }
}
