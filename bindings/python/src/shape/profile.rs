//! Cross-sections.

use ifcmesh::glam::DAffine2;
use ifcmesh::shape::{self, Rounding};
use pyo3::prelude::*;

use super::building::{checked, measured};
use super::curve::Curve;
use crate::errors::ShapeError;
use crate::geometry::{Points, Transform};

/// How far out of the XY plane a point or an axis may lie by rounding alone.
const IN_PLANE: f64 = 1e-9;

/// One flange or leg of a steel section.
///
/// `fillet` is the radius between web and flange, `edge` that at the inner edge of the tip, and `slope` the angle by
/// which the inner face thins towards the tip.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Flange {
    flange: shape::Flange,
    size: [f64; 2],
}

#[pymethods]
impl Flange {
    #[new]
    #[pyo3(signature = (width, thickness, *, fillet = 0.0, edge = 0.0, slope = 0.0))]
    fn new(width: f64, thickness: f64, fillet: f64, edge: f64, slope: f64) -> Flange {
        let rounding = Rounding::default().fillet(fillet).edge(edge).slope(slope);
        Flange { flange: shape::Flange::new(width, thickness).rounded(rounding), size: [width, thickness] }
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.shape.Flange of {} by {} m>", self.size[0], self.size[1])
    }
}

/// A cross-section in the XY plane. `Profile(outline)` is the area inside a curve, which a line closes if need be.
///
/// The parametric ones are centred on their bounding box.
#[pyclass(frozen, module = "ifcmesh.shape")]
pub struct Profile(pub shape::Profile);

#[pymethods]
impl Profile {
    #[new]
    fn new(outline: &Curve) -> PyResult<Profile> {
        checked(|| Ok(shape::Profile::new(outline.curve.clone()))).map(Profile)
    }

    /// The area inside a polygon.
    #[staticmethod]
    fn polygon(corners: Points) -> PyResult<Profile> {
        if corners.0.iter().any(|corner| corner.z.abs() > IN_PLANE) {
            return Err(ShapeError::new_err("the corners of a profile must lie in the XY plane"));
        }
        checked(|| shape::Profile::polygon(&Vec::from_iter(corners.0.iter().map(|it| it.truncate())))).map(Profile)
    }

    /// A curve with no area, which sweeps into a surface.
    #[staticmethod]
    fn open(curve: &Curve) -> Profile {
        Profile(shape::Profile::open(curve.curve.clone()))
    }

    /// A rectangle.
    #[staticmethod]
    fn rectangle(width: f64, height: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::rectangle(width, height)).map(Profile)
    }

    /// A rectangle with rounded corners.
    #[staticmethod]
    fn rounded_rectangle(width: f64, height: f64, radius: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::rounded_rectangle(width, height, radius)).map(Profile)
    }

    /// A rectangular tube, with the radii of its outer and inner corners.
    #[staticmethod]
    #[pyo3(signature = (width, height, wall, outer_radius = 0.0, inner_radius = 0.0))]
    fn hollow_rectangle(width: f64, height: f64, wall: f64, outer_radius: f64, inner_radius: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::hollow_rectangle(width, height, wall, outer_radius, inner_radius)).map(Profile)
    }

    /// A disk.
    #[staticmethod]
    fn circle(radius: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::circle(radius)).map(Profile)
    }

    /// A round tube.
    #[staticmethod]
    fn hollow_circle(radius: f64, wall: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::hollow_circle(radius, wall)).map(Profile)
    }

    /// An ellipse with these half axes.
    #[staticmethod]
    fn ellipse(along_x: f64, along_y: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::ellipse(along_x, along_y)).map(Profile)
    }

    /// A trapezium whose top starts `top_offset` to the right of the start of its bottom.
    #[staticmethod]
    fn trapezium(bottom: f64, top: f64, height: f64, top_offset: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::trapezium(bottom, top, height, top_offset)).map(Profile)
    }

    /// A strip of one thickness along a curve.
    #[staticmethod]
    fn centre_line(py: Python<'_>, curve: &Curve, thickness: f64) -> PyResult<Profile> {
        let curve = curve.curve.clone();
        measured(py, move || shape::Profile::centre_line(&curve, thickness)).map(Profile)
    }

    /// An I section, whose top flange is like its bottom one by default.
    #[staticmethod]
    #[pyo3(signature = (depth, web, bottom, top = None))]
    fn i_shape(depth: f64, web: f64, bottom: &Flange, top: Option<&Flange>) -> PyResult<Profile> {
        checked(|| shape::Profile::i_shape(depth, web, bottom.flange, top.unwrap_or(bottom).flange)).map(Profile)
    }

    /// An angle with its heel at the bottom left.
    #[staticmethod]
    fn l_shape(depth: f64, leg: &Flange) -> PyResult<Profile> {
        checked(|| shape::Profile::l_shape(depth, leg.flange)).map(Profile)
    }

    /// A T section with its flange on top, and the radius and slope of its web's tip.
    #[staticmethod]
    #[pyo3(signature = (depth, web, flange, *, web_edge = 0.0, web_slope = 0.0))]
    fn t_shape(depth: f64, web: f64, flange: &Flange, web_edge: f64, web_slope: f64) -> PyResult<Profile> {
        let tip = Rounding::default().edge(web_edge).slope(web_slope);
        checked(|| shape::Profile::t_shape(depth, web, flange.flange, tip)).map(Profile)
    }

    /// A channel that opens to the right.
    #[staticmethod]
    fn u_shape(depth: f64, web: f64, flange: &Flange) -> PyResult<Profile> {
        checked(|| shape::Profile::u_shape(depth, web, flange.flange)).map(Profile)
    }

    /// A Z section whose top flange points left. A flange's width includes the web.
    #[staticmethod]
    fn z_shape(depth: f64, web: f64, flange: &Flange) -> PyResult<Profile> {
        checked(|| shape::Profile::z_shape(depth, web, flange.flange)).map(Profile)
    }

    /// A lipped channel that opens to the right, bent with `inner_radius`.
    #[staticmethod]
    #[pyo3(signature = (depth, width, wall, girth, inner_radius = 0.0))]
    fn c_shape(depth: f64, width: f64, wall: f64, girth: f64, inner_radius: f64) -> PyResult<Profile> {
        checked(|| shape::Profile::c_shape(depth, width, wall, girth, inner_radius)).map(Profile)
    }

    /// Takes the area inside a curve out of the last outline. The hole may touch or cross it.
    fn with_hole(&self, hole: &Curve) -> PyResult<Profile> {
        checked(|| Ok(self.0.clone().with_hole(hole.curve.clone()))).map(Profile)
    }

    /// This profile and another as one. Areas that touch or overlap are united.
    fn union(&self, other: &Profile) -> Profile {
        Profile(self.0.clone().and(other.0.clone()))
    }

    /// Only the boundary of this profile, which sweeps into a surface.
    fn boundary(&self) -> Profile {
        Profile(self.0.clone().boundary())
    }

    /// This profile moved, turned, scaled or mirrored by a (4, 4) matrix that keeps it in the XY plane.
    fn transformed(&self, matrix: Transform) -> PyResult<Profile> {
        let [x, y, origin] = [matrix.0.x_axis, matrix.0.y_axis, matrix.0.translation];
        if [x, y, origin].iter().any(|column| column.z.abs() > IN_PLANE) {
            return Err(ShapeError::new_err("a profile must stay in the XY plane; transform the solid instead"));
        }
        let in_plane = DAffine2::from_cols(x.truncate(), y.truncate(), origin.truncate());
        checked(|| self.0.clone().transformed(in_plane)).map(Profile)
    }

    fn __repr__(&self) -> &'static str {
        "<ifcmesh.shape.Profile>"
    }
}
