//! The curves that are neither lines nor conics.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::span::solve_rising;
use super::{Span, Spiral};
use crate::raw::SurfaceParameters;
use crate::spline::{curve_point, quotient_slope};
use crate::{Knots, Surface};

/// A function from a parameter to a point. Those built on other spans run from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Law {
    /// One polynomial piece of a B-spline.
    Spline {
        spline: Arc<(Knots, Vec<DVec4>)>,
        interval: usize,
    },
    /// By length; `anchor` is a length whose point is known, to integrate from.
    Spiral {
        spiral: Spiral,
        anchor: (f64, DVec2),
    },
    Polynomial(Vec<DVec3>),
    Placed(DAffine3, Span),
    /// Moved by `offset` (left, up), which is blended from the start to the end. `up` is the reference for "left".
    /// The offset rolls with the cant of the base.
    Offset {
        base: Span,
        up: DVec3,
        offset: [DVec2; 2],
    },
    OnSurface(Surface, Span),
    /// `plan` lifted by the Y of `height` where that has X between `stations`.
    Graded {
        plan: Span,
        length: f64,
        height: Span,
        stations: [f64; 2],
    },
    /// `base` lifted and rolled by the stretch `part` of a change of cant.
    Canted {
        base: Span,
        cant: Cant,
        part: [f64; 2],
    },
}

/// A change of cant along one stretch of track.
#[derive(Clone, Debug, PartialEq)]
pub struct Cant {
    /// The distance along the track at which it starts.
    pub start: f64,
    /// The length of the stretch.
    pub length: f64,
    /// Height above the base curve, at the start and at the end.
    pub lift: [f64; 2],
    /// The angle by which the left side is raised, at the start and at the end.
    pub roll: [f64; 2],
    /// The change follows this spiral's curvature, from this length on it; without one it is linear.
    pub easing: Option<(Spiral, f64)>,
}

impl Cant {
    /// How much of the change is done at a fraction of the stretch.
    fn progress(&self, t: f64) -> f64 {
        let eased = self.easing.as_ref().map(|(spiral, from)| {
            let change = |t: f64| spiral.curvature(from + self.length * t) - spiral.curvature(*from);
            change(t) / change(1.0)
        });
        eased.filter(|progress| progress.is_finite()).unwrap_or(t)
    }
}

/// Relative difference between the squared scales of two axes that still counts as none.
const SAME_SCALE: f64 = 1e-9;

/// Step for derivatives by differences: near the cube root of the rounding error.
const DIFFERENCE_STEP: f64 = 1e-5;

fn differentiate(at: f64, point: impl Fn(f64) -> DVec3) -> (DVec3, DVec3) {
    let (before, after) = ((at - DIFFERENCE_STEP).max(0.0), (at + DIFFERENCE_STEP).min(1.0));
    (point(at), (point(after) - point(before)) / (after - before))
}

/// The point and derivative of [`Law::Offset`]. Only the offset is differenced, which keeps far curves precise.
fn offset_point(base: &Span, up: DVec3, offset: [DVec2; 2], at: f64) -> (DVec3, DVec3) {
    let sideways = |t: f64, slope: DVec3| {
        let left = up.cross(slope).normalize_or_zero();
        let rolled = DVec2::from_angle(base.roll(t)).rotate(offset[0].lerp(offset[1], t));
        left * rolled.x + slope.cross(left).normalize_or_zero() * rolled.y
    };
    let (point, slope) = base.evaluate(at);
    let (shift, drift) = differentiate(at, |t| sideways(t, if t == at { slope } else { base.evaluate(t).1 }));
    (point + shift, slope + drift)
}

fn between([start, end]: [f64; 2], t: f64) -> f64 {
    start + (end - start) * t
}

impl Law {
    /// The point and its derivative.
    pub(super) fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        match self {
            Law::Spline { spline, interval } => {
                let [point, slope] = curve_point(&spline.0, &spline.1, *interval, at);
                (point.truncate() / point.w, quotient_slope(point, slope))
            }
            Law::Spiral { spiral, anchor } => {
                ((anchor.1 + spiral.chord(anchor.0, at)).extend(0.0), DVec2::from_angle(spiral.heading(at)).extend(0.0))
            }
            Law::Polynomial(coefficients) => coefficients
                .iter()
                .rev()
                .fold((DVec3::ZERO, DVec3::ZERO), |(point, slope), c| (point * at + *c, slope * at + point)),
            Law::Placed(frame, span) => {
                let (point, slope) = span.evaluate(at);
                (frame.transform_point3(point), frame.transform_vector3(slope))
            }
            Law::Offset { base, up, offset } => offset_point(base, *up, *offset, at),
            Law::OnSurface(surface, span) => {
                let (uv, slope) = span.evaluate(at);
                let [point, by_u, by_v] = surface.evaluate(uv.truncate());
                (point, by_u * slope.x + by_v * slope.y)
            }
            Law::Graded { plan, length, height, stations } => {
                let (point, slope) = plan.evaluate(plan.at_length(at * length));
                let (z, gradient) = height_at(height, between(*stations, at));
                (point.with_z(z), slope.truncate().normalize_or_zero().extend(gradient) * *length)
            }
            Law::Canted { base, cant, part } => {
                let (point, slope) = base.evaluate(at);
                let (lift, rise) =
                    differentiate(at, |t| DVec3::Z * between(cant.lift, cant.progress(between(*part, t))));
                (point + lift, slope + rise)
            }
        }
    }

    /// The stationing covered by one unit of the parameter, where that is constant.
    pub(super) fn even_speed(&self) -> Option<f64> {
        match self {
            Law::Spiral { .. } => Some(1.0),
            Law::Graded { length, .. } => Some(*length),
            Law::Canted { base, .. } => base.even_length(),
            Law::Placed(frame, span) => {
                let (x, y) = (frame.matrix3.x_axis.length_squared(), frame.matrix3.y_axis.length_squared());
                span.even_length().filter(|_| (x - y).abs() < SAME_SCALE * x).map(|length| length * x.sqrt())
            }
            _ => None,
        }
    }

    /// Whether distances count in plan: on a gradient, and on what is lifted or offset from a gradient or a level curve.
    pub(super) fn counts_in_plan(&self) -> bool {
        match self {
            Law::Graded { .. } | Law::Spiral { .. } => true,
            Law::Polynomial(coefficients) => coefficients.iter().skip(1).all(|term| term.z == 0.0),
            Law::Canted { base, .. } => base.counts_in_plan(),
            Law::Offset { base, up, .. } => *up == DVec3::Z && base.counts_in_plan(),
            Law::Placed(frame, span) => {
                frame.matrix3.x_axis.z == 0.0 && frame.matrix3.y_axis.z == 0.0 && span.counts_in_plan()
            }
            Law::Spline { .. } | Law::OnSurface(..) => false,
        }
    }

    pub(super) fn roll(&self, at: f64) -> f64 {
        match self {
            Law::Canted { cant, part, .. } => between(cant.roll, cant.progress(between(*part, at))),
            Law::Placed(_, span) | Law::Offset { base: span, .. } => span.roll(at),
            _ => 0.0,
        }
    }
}

/// The height and gradient of a vertical profile at a station. Past its ends it goes on straight.
fn height_at(height: &Span, station: f64) -> (f64, f64) {
    let t = solve_rising(0.5, |t| {
        let (point, slope) = height.evaluate(t);
        (point.x - station, slope.x)
    });
    let (point, slope) = height.evaluate(t);
    let gradient = if slope.x > 0.0 { slope.y / slope.x } else { 0.0 };
    (point.y + gradient * (station - point.x), gradient)
}
