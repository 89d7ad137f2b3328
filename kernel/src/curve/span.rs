//! One smooth piece of a curve, with its parameter from 0 to 1.

use std::any::Any;
use std::f64::consts::TAU;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::quadrature::integrate;
use crate::math;

/// Relative difference between the axes of an ellipse that still counts as a circle.
const SAME_RADIUS: f64 = 1e-9;
/// The squared speed below which a curve stands still, and has no direction of its own.
const STANDSTILL: f64 = 1e-20;
/// The share of the way to the middle of a span at which a direction is sought instead.
const STEP_INWARD: f64 = 1e-4;
/// Relative difference between the squared scales of two axes that still counts as none.
const SAME_SCALE: f64 = 1e-9;

/// One smooth piece of a curve, with a parameter `t` from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Span {
    /// A straight line from one point to another.
    Line(DVec3, DVec3),
    /// `centre + u cos(angle) + v sin(angle)`: any affine image of a circle.
    Arc {
        /// The centre.
        centre: DVec3,
        /// From the centre to the point at angle 0.
        u: DVec3,
        /// From the centre to the point a quarter turn on.
        v: DVec3,
        /// The first angle.
        from: f64,
        /// The last angle.
        to: f64,
    },
    /// Any other curve.
    Free {
        /// The function that gives its points.
        law: Arc<dyn Law>,
        /// The law's parameter at the start.
        from: f64,
        /// The law's parameter at the end.
        to: f64,
    },
}

/// The function from a parameter to a point, for a span that is neither a line nor an arc.
///
/// Many laws are built on other spans, and run from 0 to 1.
pub trait Law: Any + Debug + SameLaw + Send + Sync + RefUnwindSafe {
    /// The point and its derivative.
    fn evaluate(&self, at: f64) -> (DVec3, DVec3);

    /// Whether distances count in plan: on a gradient, and on what is lifted or offset from a gradient or a level curve.
    fn counts_in_plan(&self) -> bool;

    /// The stationing covered by one unit of the parameter, where that is constant.
    fn even_speed(&self) -> Option<f64> {
        None
    }

    /// The cant: the angle by which the left side is raised.
    fn roll(&self, _at: f64) -> f64 {
        0.0
    }
}

/// Equality with a law of any type. The mesher needs it to tell whether two profiles are the same.
pub trait SameLaw {
    fn same_as(&self, other: &dyn Any) -> bool;
}

impl<T: Any + PartialEq> SameLaw for T {
    fn same_as(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn Law {
    fn eq(&self, other: &dyn Law) -> bool {
        self.same_as(other)
    }
}

/// A span that is moved, turned, scaled or mirrored.
#[derive(Debug, PartialEq)]
struct Placed {
    frame: DAffine3,
    span: Span,
}

impl Law for Placed {
    fn evaluate(&self, at: f64) -> (DVec3, DVec3) {
        let (point, slope) = self.span.evaluate(at);
        (self.frame.transform_point3(point), self.frame.transform_vector3(slope))
    }

    fn counts_in_plan(&self) -> bool {
        self.frame.matrix3.x_axis.z == 0.0 && self.frame.matrix3.y_axis.z == 0.0 && self.span.counts_in_plan()
    }

    fn even_speed(&self) -> Option<f64> {
        let (x, y) = (self.frame.matrix3.x_axis.length_squared(), self.frame.matrix3.y_axis.length_squared());
        self.span.even_length().filter(|_| (x - y).abs() < SAME_SCALE * x).map(|length| length * x.sqrt())
    }

    fn roll(&self, at: f64) -> f64 {
        self.span.roll(at)
    }
}

fn blend(from: f64, to: f64, t: f64) -> f64 {
    from * (1.0 - t) + to * t
}

impl Span {
    pub(crate) fn free(law: impl Law, from: f64, to: f64) -> Span {
        Span::Free { law: Arc::new(law), from, to }
    }

    /// The point and its derivative by `t`.
    #[inline]
    pub fn evaluate(&self, t: f64) -> (DVec3, DVec3) {
        match self {
            Span::Line(a, b) => (if t == 1.0 { *b } else { *a + (*b - *a) * t }, *b - *a),
            Span::Arc { centre, u, v, from, to } => {
                let (sin, cos) = math::sin_cos(blend(*from, *to, t));
                (*centre + *u * cos + *v * sin, (*v * cos - *u * sin) * (to - from))
            }
            Span::Free { law, from, to } => {
                let (point, slope) = law.evaluate(blend(*from, *to, t));
                (point, slope * (to - from))
            }
        }
    }

    /// The point at `t`.
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        self.evaluate(t).0
    }

    /// The unit tangent; zero on a span with no length.
    pub fn tangent(&self, t: f64) -> DVec3 {
        self.point_and_tangent(t).1
    }

    /// Both for the work of one.
    #[inline]
    pub fn point_and_tangent(&self, t: f64) -> (DVec3, DVec3) {
        // Splines stand still where control points repeat, so look a little further in.
        let inward = |t: f64| self.evaluate(blend(t, 0.5, STEP_INWARD)).1.normalize_or_zero();
        let (point, slope) = self.evaluate(t);
        (point, if slope.length_squared() > STANDSTILL { slope.normalize() } else { inward(t) })
    }

    /// The cant: the angle by which the left side is raised.
    pub fn roll(&self, t: f64) -> f64 {
        match self {
            Span::Free { law, from, to } => law.roll(blend(*from, *to, t)) * (to - from).signum(),
            _ => 0.0,
        }
    }

    /// The part from `start` to `end`, which runs backwards where `end` is smaller.
    pub fn slice(&self, start: f64, end: f64) -> Span {
        let mut part = self.clone();
        match &mut part {
            Span::Line(a, b) => (*a, *b) = (self.point(start), self.point(end)),
            Span::Arc { from, to, .. } | Span::Free { from, to, .. } => {
                (*from, *to) = (blend(*from, *to, start), blend(*from, *to, end));
            }
        }
        part
    }

    /// Moves, turns, scales or mirrors it.
    pub fn transform(&mut self, by: &DAffine3) {
        match self {
            Span::Line(a, b) => (*a, *b) = (by.transform_point3(*a), by.transform_point3(*b)),
            Span::Arc { centre, u, v, .. } => {
                (*centre, *u, *v) = (by.transform_point3(*centre), by.transform_vector3(*u), by.transform_vector3(*v));
            }
            Span::Free { .. } => *self = Span::free(Placed { frame: *by, span: self.clone() }, 0.0, 1.0),
        }
    }

    /// The radius and the angle turned, where this is an arc of a circle.
    #[inline]
    pub fn circular(&self) -> Option<(f64, f64)> {
        let Span::Arc { u, v, from, to, .. } = self else { return None };
        let square = u.length_squared();
        let is_circle = (square - v.length_squared()).abs() + u.dot(*v).abs() <= SAME_RADIUS * square;
        is_circle.then(|| (square.sqrt(), (to - from).abs()))
    }

    /// The length, where equal steps of `t` cover equal parts of it.
    pub(crate) fn even_length(&self) -> Option<f64> {
        match self {
            Span::Line(a, b) => Some(a.distance(*b)),
            Span::Arc { .. } => self.circular().map(|(radius, angle)| radius * angle),
            Span::Free { law, from, to } => law.even_speed().map(|speed| speed * (to - from).abs()),
        }
    }

    /// The length as stationing counts it: in plan for a curve with a gradient.
    pub fn length(&self) -> f64 {
        self.even_length().unwrap_or_else(|| self.measured_length(1.0))
    }

    /// Whether the length in plan is the one that counts. It is for any level span, where the two are equal.
    pub(super) fn counts_in_plan(&self) -> bool {
        match self {
            Span::Line(a, b) => a.z == b.z,
            Span::Arc { u, v, .. } => u.z == 0.0 && v.z == 0.0,
            Span::Free { law, .. } => law.counts_in_plan(),
        }
    }

    /// The part of a vector along this span that stationing counts.
    pub(super) fn counted_length(&self, vector: DVec3) -> f64 {
        if self.counts_in_plan() { vector.truncate().length() } else { vector.length() }
    }

    fn measured_length(&self, to: f64) -> f64 {
        let pieces = if let Span::Arc { .. } = self { 8 } else { 2 };
        integrate(0.0, to, pieces, |t| self.counted_length(self.evaluate(t).1))
    }

    /// The `t` at a distance from the start.
    pub fn at_length(&self, distance: f64) -> f64 {
        match self.even_length() {
            Some(length) if length > 0.0 => distance / length,
            Some(_) => 0.0,
            None => solve_rising(distance / self.length(), |t| {
                (self.measured_length(t) - distance, self.counted_length(self.evaluate(t).1))
            }),
        }
    }

    /// The distance from the start to `t`.
    pub fn length_to(&self, t: f64) -> f64 {
        self.even_length().map_or_else(|| self.measured_length(t), |length| length * t)
    }

    /// The `t` nearest to a point. On an ellipse, the one at the same eccentric angle.
    pub fn nearest(&self, point: DVec3) -> f64 {
        match self {
            Span::Line(a, b) if a == b => 0.0,
            Span::Line(a, b) => ((point - *a).dot(*b - *a) / a.distance_squared(*b)).clamp(0.0, 1.0),
            Span::Arc { from, to, .. } if from == to => 0.0,
            Span::Arc { centre, u, v, from, to } => {
                let (normal, offset) = (u.cross(*v), point - *centre);
                let angle = math::atan2(u.cross(offset).dot(normal), offset.cross(*v).dot(normal));
                let (turned, sweep) = (((angle - from) * (to - from).signum()).rem_euclid(TAU), (to - from).abs());
                if turned <= sweep {
                    turned / sweep
                } else if turned - sweep < TAU - turned {
                    1.0
                } else {
                    0.0
                }
            }
            Span::Free { .. } => {
                const SAMPLES: usize = 12;
                let distance = |t: &f64| self.point(*t).distance_squared(point);
                let samples = (0..=SAMPLES).map(|k| k as f64 / SAMPLES as f64).map(|t| (distance(&t), t));
                let coarse = samples.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1);
                let fine = solve_rising(coarse, |t| {
                    let (here, slope) = self.evaluate(t);
                    ((here - point).dot(slope), slope.length_squared())
                });
                if distance(&fine) < distance(&coarse) { fine } else { coarse }
            }
        }
    }
}

/// The root in 0..=1 of a rising function that gives its value and slope: Newton's method within a bracket.
pub(super) fn solve_rising(guess: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    /// Enough halvings to narrow the bracket to nothing.
    const MOST_STEPS: usize = 48;
    /// A step, or a bracket, so small that it is below a micrometre on a span of 100 km.
    const CONVERGED_STEP: f64 = 1e-11;
    const CONVERGED_BRACKET: f64 = 1e-12;
    let (mut low, mut high) = (0.0, 1.0);
    let mut t = if guess.is_finite() { guess.clamp(0.0, 1.0) } else { 0.5 };
    for _ in 0..MOST_STEPS {
        let (value, slope) = function(t);
        let newton = t - value / slope;
        if (newton - t).abs() < CONVERGED_STEP {
            return newton.clamp(0.0, 1.0);
        }
        if value < 0.0 {
            low = t;
        } else {
            high = t;
        }
        if high - low < CONVERGED_BRACKET {
            break;
        }
        t = if newton > low && newton < high { newton } else { (low + high) / 2.0 };
    }
    t
}
