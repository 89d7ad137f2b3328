//! Unbounded and naturally bounded surfaces, parametrised as ISO 10303-42 does.

mod locator;

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, DVec4};

pub use locator::Locator;

use crate::error::{Result, ensure, in_range, invertible, positive, unit};
use crate::math;
use crate::raw::{COINCIDENT, Span};
use crate::spline::{dehomogenised, surface_grid, surface_point, weighted};
use crate::{Curve, Knots};

/// Opposite edges of a spline surface within this many metres are one seam: each has rounded control points.
const SEAM_GAP: f64 = 10.0 * COINCIDENT;
/// The shares of an edge at which a seam is tested. They are uneven, so that no symmetry passes for one.
const SEAM_SAMPLES: [f64; 4] = [0.0, 0.37, 0.71, 1.0];

/// A surface with parameters (u, v), whose normal is the cross product of its derivatives by them.
///
/// ```
/// use ifcmesh::glam::{DAffine3, DVec2, DVec3};
/// use ifcmesh::shape::Surface;
///
/// // A quarter turn round a cylinder of radius 2, and 5 m up.
/// let point = Surface::cylinder(DAffine3::IDENTITY, 2.0)?.point(DVec2::new(90_f64.to_radians(), 5.0));
/// assert!(point.abs_diff_eq(DVec3::new(0.0, 2.0, 5.0), 1e-9));
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Surface(Arc<Form>);

#[derive(Debug, PartialEq)]
enum Form {
    Plane(DAffine3),
    Cylinder(DAffine3, f64),
    /// A sphere is the torus with no major radius.
    Torus {
        frame: DAffine3,
        major: f64,
        minor: f64,
    },
    Extruded {
        line: Generator,
        vector: DVec3,
    },
    Revolved {
        line: Generator,
        origin: DVec3,
        axis: DVec3,
    },
    /// `points` has a row for each u.
    Spline {
        knots: [Knots; 2],
        points: Vec<DVec4>,
    },
}

/// A swept curve, and its parameter at the ends of its spans.
#[derive(Debug, PartialEq)]
struct Generator {
    curve: Curve,
    breaks: Vec<f64>,
}

impl Generator {
    fn new(curve: Curve, breaks: Option<Vec<f64>>) -> Generator {
        let count = curve.spans.len() + 1;
        let fits = |breaks: &Vec<f64>| breaks.len() == count && breaks.is_sorted_by(|a, b| a < b);
        Generator { breaks: breaks.filter(fits).unwrap_or_else(|| (0..count).map(|k| k as f64).collect()), curve }
    }

    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let index = self.breaks[1..self.breaks.len() - 1].partition_point(|&start| start <= at);
        let width = self.breaks[index + 1] - self.breaks[index];
        let (point, slope) = self.curve.spans[index].evaluate((at - self.breaks[index]) / width);
        (point, slope / width)
    }

    fn axis(&self) -> Axis {
        let straight = matches!(self.curve.spans[..], [Span::Line(..)]);
        Axis { breaks: self.breaks.clone(), periodic: !straight && self.curve.is_closed(), straight }
    }
}

/// How one parameter of a surface runs.
#[derive(Clone, Debug)]
pub struct Axis {
    /// From the lowest value to the highest, with those between where the surface may kink.
    pub breaks: Vec<f64>,
    /// The surface closes on itself.
    pub periodic: bool,
    /// Its lines are straight, and go on past the breaks.
    pub straight: bool,
}

impl Axis {
    fn line() -> Axis {
        Axis { breaks: vec![0.0, 1.0], periodic: false, straight: true }
    }

    fn turn(from: f64, to: f64) -> Axis {
        Axis { breaks: vec![from, to], periodic: to - from == TAU, straight: false }
    }

    /// The lowest and the highest value.
    pub fn range(&self) -> (f64, f64) {
        (self.breaks[0], self.breaks[self.breaks.len() - 1])
    }

    /// The length of the range, where the surface closes on itself.
    pub fn period(&self) -> Option<f64> {
        self.periodic.then(|| self.range().1 - self.range().0)
    }

    /// The value within the range that stands for `at`.
    pub fn wrap(&self, at: f64) -> f64 {
        let (low, high) = self.range();
        match self.period() {
            Some(period) if at < low || at > high => low + (at - low).rem_euclid(period),
            _ if self.straight => at,
            _ => at.clamp(low, high),
        }
    }
}

impl Surface {
    /// The XY plane of a frame.
    pub fn plane(frame: DAffine3) -> Result<Surface> {
        Ok(Surface(Arc::new(Form::Plane(invertible(frame)?))))
    }

    /// A cylinder about the Z axis of a rigid frame: u is the angle, v the height.
    pub fn cylinder(frame: DAffine3, radius: f64) -> Result<Surface> {
        Ok(Surface(Arc::new(Form::Cylinder(invertible(frame)?, positive("a radius", radius)?))))
    }

    /// A sphere about the origin of a rigid frame: u is the longitude, v the latitude.
    pub fn sphere(frame: DAffine3, radius: f64) -> Result<Surface> {
        Ok(Surface(Arc::new(Form::Torus {
            frame: invertible(frame)?,
            major: 0.0,
            minor: positive("a radius", radius)?,
        })))
    }

    /// A torus about the Z axis of a rigid frame: u is the angle about the axis, v the angle about the tube.
    pub fn torus(frame: DAffine3, major: f64, minor: f64) -> Result<Surface> {
        let (major, minor) = (positive("a radius", major)?, positive("a radius", minor)?);
        Ok(Surface(Arc::new(Form::Torus { frame: invertible(frame)?, major, minor })))
    }

    /// A curve moved along a vector: u counts the curve's pieces, v the vector's lengths.
    pub fn extrusion(curve: Curve, vector: DVec3) -> Result<Surface> {
        Surface::extrusion_with_breaks(curve, None, vector)
    }

    /// A curve turned about an axis: u is the angle, v counts the curve's pieces.
    pub fn revolution(curve: Curve, origin: DVec3, axis: DVec3) -> Result<Surface> {
        Surface::revolution_with_breaks(curve, None, origin, axis)
    }

    /// A B-spline surface, rational where it has `weights`. `points` holds one row after another, a row for each u.
    pub fn spline(u: Knots, v: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Surface> {
        ensure(
            u.control_points() * v.control_points() == points.len(),
            "a spline's knots do not fit its control points",
        )?;
        Ok(Surface(Arc::new(Form::Spline { knots: [u, v], points: weighted(points, weights)? })))
    }

    /// The point at (u, v).
    pub fn point(&self, uv: DVec2) -> DVec3 {
        self.evaluate(uv)[0]
    }
}

/// The parameters of a [`Surface`], and its derivatives by them.
pub trait SurfaceParameters {
    /// `breaks` are the values of u at the ends of the curve's spans.
    fn extrusion_with_breaks(curve: Curve, breaks: Option<Vec<f64>>, vector: DVec3) -> Result<Surface>;

    /// `breaks` are the values of v at the ends of the curve's spans.
    fn revolution_with_breaks(curve: Curve, breaks: Option<Vec<f64>>, origin: DVec3, axis: DVec3) -> Result<Surface>;

    /// The vector along which a surface of extrusion runs.
    fn ruling(&self) -> Option<DVec3>;

    /// The frame of a plane.
    fn plane_frame(&self) -> Option<DAffine3>;

    /// The point, and its derivatives by u and by v.
    fn evaluate(&self, uv: DVec2) -> [DVec3; 3];

    /// The same at each of some values of u, for one value of v after another.
    fn evaluate_grid(&self, lines: &[Vec<f64>; 2], each: impl FnMut([DVec3; 3]));

    /// For a spline, the values of u and of v at which each row and column of control points pulls hardest.
    fn control_parameters(&self) -> Option<[Vec<f64>; 2]>;

    /// For a spline, its degrees in u and v.
    fn degrees(&self) -> Option<[usize; 2]>;

    /// How u and v run.
    fn axes(&self) -> [Axis; 2];
}

impl SurfaceParameters for Surface {
    fn extrusion_with_breaks(curve: Curve, breaks: Option<Vec<f64>>, vector: DVec3) -> Result<Surface> {
        unit(in_range(vector)?)?;
        Ok(Surface(Arc::new(Form::Extruded { line: Generator::new(curve, breaks), vector })))
    }

    fn revolution_with_breaks(curve: Curve, breaks: Option<Vec<f64>>, origin: DVec3, axis: DVec3) -> Result<Surface> {
        let (origin, axis) = (in_range(origin)?, unit(axis)?);
        Ok(Surface(Arc::new(Form::Revolved { line: Generator::new(curve, breaks), origin, axis })))
    }

    #[inline]
    fn ruling(&self) -> Option<DVec3> {
        if let Form::Extruded { vector, .. } = *self.0 { Some(vector) } else { None }
    }

    #[inline]
    fn plane_frame(&self) -> Option<DAffine3> {
        if let Form::Plane(frame) = *self.0 { Some(frame) } else { None }
    }

    fn evaluate(&self, uv: DVec2) -> [DVec3; 3] {
        let placed = |frame: &DAffine3, [point, by_u, by_v]: [DVec3; 3]| {
            [frame.transform_point3(point), frame.transform_vector3(by_u), frame.transform_vector3(by_v)]
        };
        let radial = || (math::direction(uv.x).extend(0.0), math::direction(uv.x).perp().extend(0.0));
        match &*self.0 {
            Form::Plane(frame) => placed(frame, [uv.extend(0.0), DVec3::X, DVec3::Y]),
            Form::Cylinder(frame, radius) => {
                let (out, around) = radial();
                placed(frame, [(out * *radius).with_z(uv.y), around * *radius, DVec3::Z])
            }
            Form::Torus { frame, major, minor } => {
                let ((out, around), tube) = (radial(), math::direction(uv.y) * *minor);
                placed(
                    frame,
                    [
                        (out * (major + tube.x)).with_z(tube.y),
                        around * (major + tube.x),
                        (out * -tube.y).with_z(tube.x),
                    ],
                )
            }
            Form::Extruded { line, vector } => {
                let (point, slope) = line.evaluate(uv.x);
                [point + *vector * uv.y, slope, *vector]
            }
            Form::Revolved { line, origin, axis } => {
                let ((point, slope), turn) = (line.evaluate(uv.y), math::rotation(*axis, uv.x).matrix3);
                let arm = turn * (point - *origin);
                [*origin + arm, axis.cross(arm), turn * slope]
            }
            Form::Spline { knots, points } => dehomogenised(surface_point(knots, points, uv)),
        }
    }

    fn evaluate_grid(&self, lines @ [us, vs]: &[Vec<f64>; 2], mut each: impl FnMut([DVec3; 3])) {
        match &*self.0 {
            Form::Spline { knots, points } => surface_grid(knots, points, lines, |forms| each(dehomogenised(forms))),
            _ => vs.iter().for_each(|&v| us.iter().for_each(|&u| each(self.evaluate(DVec2::new(u, v))))),
        }
    }

    #[inline]
    fn control_parameters(&self) -> Option<[Vec<f64>; 2]> {
        if let Form::Spline { knots, .. } = &*self.0 { Some(knots.each_ref().map(Knots::greville)) } else { None }
    }

    fn degrees(&self) -> Option<[usize; 2]> {
        if let Form::Spline { knots, .. } = &*self.0 { Some(knots.each_ref().map(Knots::degree)) } else { None }
    }

    fn axes(&self) -> [Axis; 2] {
        match &*self.0 {
            Form::Plane(_) => [Axis::line(), Axis::line()],
            Form::Cylinder(..) => [Axis::turn(-PI, PI), Axis::line()],
            Form::Torus { major, .. } if *major == 0.0 => [Axis::turn(-PI, PI), Axis::turn(-FRAC_PI_2, FRAC_PI_2)],
            Form::Torus { .. } => [Axis::turn(-PI, PI), Axis::turn(-PI, PI)],
            Form::Extruded { line, .. } => [line.axis(), Axis::line()],
            Form::Revolved { line, .. } => [Axis::turn(-PI, PI), line.axis()],
            Form::Spline { knots, .. } => {
                let mut axes = [0, 1].map(|k| Axis { breaks: knots[k].breaks(), periodic: false, straight: false });
                for k in 0..2 {
                    let ((low, high), (from, to)) = (axes[k].range(), axes[1 - k].range());
                    axes[k].periodic = SEAM_SAMPLES.iter().all(|t| {
                        let uv = |at: f64| {
                            if k == 0 {
                                DVec2::new(at, from + (to - from) * t)
                            } else {
                                DVec2::new(from + (to - from) * t, at)
                            }
                        };
                        self.point(uv(low)).distance(self.point(uv(high))) <= SEAM_GAP
                    });
                }
                axes
            }
        }
    }
}
