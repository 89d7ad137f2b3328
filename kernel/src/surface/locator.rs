//! From a point to its parameters on a surface.

use std::cell::OnceCell;

use glam::{DMat2, DVec2, DVec3};

use super::{Axis, Form, Surface};
use crate::math;
use crate::raw::SurfaceParameters;

/// Samples on each smooth piece of a parameter: enough to start Newton's method near the nearest point.
const SAMPLES_PER_PIECE: usize = 12;
const MOST_SAMPLES: usize = 96;
const FEW_SAMPLES: usize = 6;
/// A search that ends this many metres from its point has found the nearest point, and needs no other start.
const FOUND: f64 = 2e-4;
/// The share of the squared derivatives that keeps a step finite at a pole, where one of them vanishes.
const DAMPING: f64 = 1e-14;
/// A step of less than a nanometre, squared, gains nothing.
const CONVERGED_STEP_SQUARED: f64 = 1e-18;
/// From a good guess a search takes under ten steps; these bound a bad one.
const MOST_STEPS: usize = 24;
const MOST_HALVINGS: i32 = 6;

/// A surface with samples of itself, for many look-ups.
pub struct Locator<'a> {
    /// The surface.
    pub surface: &'a Surface,
    /// How its u and v run.
    pub axes: [Axis; 2],
    /// A few, and many for where those lead astray; each made on first need.
    samples: [OnceCell<Vec<(DVec2, DVec3)>>; 2],
}

fn spread(axis: &Axis, per_piece: usize, most: usize) -> Vec<f64> {
    let pieces = axis.breaks.len() - 1;
    let count = (pieces * per_piece).min(most);
    let at = |k: usize| {
        let position = (k as f64 + 0.5) * pieces as f64 / count as f64;
        let piece = position as usize;
        axis.breaks[piece] + (axis.breaks[piece + 1] - axis.breaks[piece]) * position.fract()
    };
    (0..count).map(at).collect()
}

impl<'a> Locator<'a> {
    /// Costs little: samples are taken when a look-up first needs them.
    pub fn new(surface: &'a Surface) -> Locator<'a> {
        Locator { surface, axes: surface.axes(), samples: Default::default() }
    }

    fn samples(&self, fine: bool) -> &[(DVec2, DVec3)] {
        let (axes, most) = (&self.axes, if fine { MOST_SAMPLES } else { FEW_SAMPLES });
        self.samples[usize::from(fine)].get_or_init(|| {
            let along = |axis: &Axis| spread(axis, SAMPLES_PER_PIECE, most * most);
            let places: Vec<DVec2> = match &*self.surface.0 {
                Form::Extruded { .. } => along(&axes[0]).into_iter().map(|u| DVec2::new(u, 0.0)).collect(),
                Form::Revolved { .. } => along(&axes[1]).into_iter().map(|v| DVec2::new(0.0, v)).collect(),
                Form::Spline { knots, .. } => {
                    let [us, vs] = [0, 1].map(|k| spread(&axes[k], 2 + knots[k].degree(), most));
                    us.iter().flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v))).collect()
                }
                _ => Vec::new(),
            };
            places.into_iter().map(|uv| (uv, self.surface.point(uv))).collect()
        })
    }

    /// The parameters within the ranges of the surface that stand for `uv`.
    pub fn wrap(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.axes[0].wrap(uv.x), self.axes[1].wrap(uv.y))
    }

    /// The point and derivatives at parameters that may lie in another period.
    pub fn evaluate(&self, uv: DVec2) -> [DVec3; 3] {
        self.surface.evaluate(self.wrap(uv))
    }

    /// The distance from a point to the surface, and the unit normal there.
    pub fn normal_near(&self, point: DVec3) -> (f64, DVec3) {
        let (uv, distance) = self.locate(point, None);
        let [_, by_u, by_v] = self.evaluate(uv);
        (distance, by_u.cross(by_v).normalize_or_zero())
    }

    /// The parameters of the nearest point of the surface, and its distance. `hint` may be those of a neighbour.
    pub fn locate(&self, point: DVec3, hint: Option<DVec2>) -> (DVec2, f64) {
        let hint = hint
            .filter(|_| matches!(*self.surface.0, Form::Extruded { .. } | Form::Revolved { .. } | Form::Spline { .. }));
        let mut best = (DVec2::ZERO, f64::INFINITY);
        for guess in hint.into_iter().chain([false, true].into_iter().map(|fine| self.guess(point, fine))) {
            let refined = self.refine(point, guess);
            if refined.1.total_cmp(&best.1).is_lt() {
                best = refined;
            }
            if best.1 < FOUND {
                break;
            }
        }
        best
    }

    /// Exact on the elementary surfaces; on the others, from the nearest sample.
    fn guess(&self, point: DVec3, fine: bool) -> DVec2 {
        let nearest = |distance: &dyn Fn(DVec3) -> f64| {
            let scored = self.samples(fine).iter().map(|sample| (distance(sample.1), sample));
            scored.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((DVec2::ZERO, point), |best| *best.1)
        };
        match &*self.surface.0 {
            Form::Plane(frame) => frame.inverse().transform_point3(point).truncate(),
            Form::Cylinder(frame, _) => {
                let local = frame.inverse().transform_point3(point);
                DVec2::new(math::atan2(local.y, local.x), local.z)
            }
            Form::Torus { frame, major, .. } => {
                let local = frame.inverse().transform_point3(point);
                DVec2::new(math::atan2(local.y, local.x), math::atan2(local.z, local.truncate().length() - major))
            }
            Form::Extruded { vector, .. } => {
                let (uv, sample) = nearest(&|sample| (point - sample).reject_from(*vector).length_squared());
                uv.with_y((point - sample).dot(*vector) / vector.length_squared())
            }
            Form::Revolved { origin, axis, .. } => {
                let arm = |p: DVec3| (p - *origin).reject_from_normalized(*axis);
                let meridian = |p: DVec3| DVec2::new(arm(p).length(), (p - *origin).dot(*axis));
                let target = meridian(point);
                let (uv, sample) = nearest(&|sample| meridian(sample).distance_squared(target));
                uv.with_x(math::atan2(arm(sample).cross(arm(point)).dot(*axis), arm(sample).dot(arm(point))))
            }
            Form::Spline { .. } => nearest(&|sample| sample.distance_squared(point)).0,
        }
    }

    /// Gauss–Newton steps from `uv` towards the nearest point, each halved until it gains.
    fn refine(&self, point: DVec3, uv: DVec2) -> (DVec2, f64) {
        let (mut uv, mut here) = (self.wrap(uv), self.evaluate(uv));
        for _ in 0..MOST_STEPS {
            let [at, by_u, by_v] = here;
            let (miss, mixed) = (point - at, by_u.dot(by_v));
            let damping = DAMPING * (by_u.length_squared() + by_v.length_squared());
            let metric = DMat2::from_cols_array(&[
                by_u.length_squared() + damping,
                mixed,
                mixed,
                by_v.length_squared() + damping,
            ]);
            let step = metric.inverse() * DVec2::new(miss.dot(by_u), miss.dot(by_v));
            if !step.is_finite() || (by_u * step.x + by_v * step.y).length_squared() < CONVERGED_STEP_SQUARED {
                break;
            }
            let mut tries = (0..MOST_HALVINGS).map(|halvings| self.wrap(uv + step / f64::from(1 << halvings)));
            let better = tries.find_map(|next| {
                let there = self.surface.evaluate(next);
                (there[0].distance_squared(point) < miss.length_squared()).then_some((next, there))
            });
            let Some(better) = better else { break };
            (uv, here) = better;
        }
        (uv, here[0].distance(point))
    }
}
