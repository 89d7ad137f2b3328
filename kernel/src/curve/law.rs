//! The curves that are neither lines nor conics.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

use super::span::{Law, solve_rising};
use super::{Span, Spiral};
use crate::Knots;
use crate::math;
use crate::spline::{curve_point, dehomogenised};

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

/// Step for derivatives by differences: near the cube root of the rounding error.
const DIFFERENCE_STEP: f64 = 1e-5;

fn differentiate(at: f64, point: impl Fn(f64) -> DVec3) -> (DVec3, DVec3) {
    let (before, after) = ((at - DIFFERENCE_STEP).max(0.0), (at + DIFFERENCE_STEP).min(1.0));
    (point(at), (point(after) - point(before)) / (after - before))
}

fn between([start, end]: [f64; 2], t: f64) -> f64 {
    start + (end - start) * t
}

/// One polynomial piece of a B-spline.
#[derive(Debug, PartialEq)]
pub(super) struct SplinePiece {
    pub spline: Arc<(Knots, Vec<DVec4>)>,
    pub interval: usize,
}

impl Law for SplinePiece {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (knots, points) = &*self.spline;
        dehomogenised(curve_point(knots, points, self.interval, at)).into()
    }

    fn counts_in_plan(&self) -> bool {
        false
    }
}

/// A spiral, by its length.
#[derive(Debug, PartialEq)]
pub(super) struct SpiralPiece {
    pub spiral: Spiral,
    /// A length and its point, to integrate from.
    pub anchor: (f64, DVec2),
}

impl Law for SpiralPiece {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let point = self.anchor.1 + self.spiral.chord(self.anchor.0, at);
        (point.extend(0.0), math::direction(self.spiral.heading(at)).extend(0.0))
    }

    fn counts_in_plan(&self) -> bool {
        true
    }

    fn even_speed(&self) -> Option<f64> {
        Some(1.0)
    }
}

/// Coefficients, in rising powers.
#[derive(Debug, PartialEq)]
pub(super) struct Polynomial(pub Vec<DVec3>);

impl Law for Polynomial {
    /// Horner's scheme, for the value and the derivative at once.
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (mut point, mut slope) = (DVec3::ZERO, DVec3::ZERO);
        for &coefficient in self.0.iter().rev() {
            slope = slope * at + point;
            point = point * at + coefficient;
        }
        (point, slope)
    }

    fn counts_in_plan(&self) -> bool {
        self.0.iter().skip(1).all(|term| term.z == 0.0)
    }
}

/// A span beside another. The offset rolls with the cant of the base.
#[derive(Debug, PartialEq)]
pub(super) struct Offset {
    pub base: Span,
    /// The reference for "left".
    pub up: DVec3,
    /// To the left and up, at the start and at the end.
    pub offset: [DVec2; 2],
}

impl Law for Offset {
    /// Only the offset is differenced, which keeps far curves precise.
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let Offset { base, up, offset } = self;
        let sideways = |t: f64, slope: DVec3| {
            let left = up.cross(slope).normalize_or_zero();
            let rolled = math::direction(base.roll(t)).rotate(offset[0].lerp(offset[1], t));
            left * rolled.x + slope.cross(left).normalize_or_zero() * rolled.y
        };
        let (point, slope) = base.evaluate(at);
        let (shift, drift) = differentiate(at, |t| sideways(t, if t == at { slope } else { base.evaluate(t).1 }));
        (point + shift, slope + drift)
    }

    fn counts_in_plan(&self) -> bool {
        self.up == DVec3::Z && self.base.counts_in_plan()
    }

    fn roll(&self, at: f64) -> f64 {
        self.base.roll(at)
    }
}

/// `plan` lifted by the Y of `height` where that has X between `stations`.
#[derive(Debug, PartialEq)]
pub(super) struct Graded {
    pub plan: Span,
    pub length: f64,
    pub height: Span,
    pub stations: [f64; 2],
}

impl Law for Graded {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (point, slope) = self.plan.evaluate(self.plan.at_length(at * self.length));
        let (z, gradient) = height_at(&self.height, between(self.stations, at));
        (point.with_z(z), slope.truncate().normalize_or_zero().extend(gradient) * self.length)
    }

    fn counts_in_plan(&self) -> bool {
        true
    }

    fn even_speed(&self) -> Option<f64> {
        Some(self.length)
    }
}

/// `base` lifted and rolled by the stretch `part` of a change of cant.
#[derive(Debug, PartialEq)]
pub(super) struct Canted {
    pub base: Span,
    pub cant: Cant,
    pub part: [f64; 2],
}

impl Canted {
    fn progress(&self, at: f64) -> f64 {
        self.cant.progress(between(self.part, at))
    }
}

impl Law for Canted {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (point, slope) = self.base.evaluate(at);
        let (lift, rise) = differentiate(at, |t| DVec3::Z * between(self.cant.lift, self.progress(t)));
        (point + lift, slope + rise)
    }

    fn counts_in_plan(&self) -> bool {
        self.base.counts_in_plan()
    }

    fn even_speed(&self) -> Option<f64> {
        self.base.even_length()
    }

    fn roll(&self, at: f64) -> f64 {
        between(self.cant.roll, self.progress(at))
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
