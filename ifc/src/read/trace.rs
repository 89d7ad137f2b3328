//! Curves with the parameters that IFC gives them, so that they can be trimmed.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, CurveOnSurface, CurveSpans, StationingPositions};
use ifcmesh_kernel::{Curve, NoteKind, ShapeError, Spiral, Stationing, Surface, math};

use super::Blame;
use super::parameter::Parametrisation;
use crate::error::Result;
use crate::step::Record;

/// Radians by which the span of a trim may miss a whole turn and still mean one: 2π written as 6.283.
pub(super) const WHOLE_TURN_SLACK: f64 = 5e-4;

const NO_LENGTHS_ON_PCURVE: &str = "an endless p-curve cannot be trimmed by a length";

/// A bounded curve, and its parameter at the ends of its spans.
#[derive(Clone)]
pub(super) struct Trace {
    pub curve: Curve,
    /// `None` where each span counts one, from zero.
    pub breaks: Option<Vec<f64>>,
    /// From the file's parameter to that of the `breaks`.
    pub parametrisation: Parametrisation,
}

impl Trace {
    pub fn counted(curve: Curve) -> Trace {
        Trace { curve, breaks: None, parametrisation: Parametrisation::scaled(1.0) }
    }

    pub fn with_breaks(curve: Curve, breaks: Vec<f64>) -> Trace {
        Trace { breaks: Some(breaks), ..Trace::counted(curve) }
    }

    /// One span that was cut from its basis at `from`. `width` is negative where it runs backwards.
    fn single(curve: Curve, from: f64, width: f64, period: Option<f64>) -> Trace {
        let parametrisation = Parametrisation::trimmed_curve(from, width >= 0.0, width.abs(), period);
        Trace { curve, breaks: Some(vec![0.0, width.abs()]), parametrisation }
    }

    pub fn parameter(&self, index: usize) -> f64 {
        self.breaks.as_ref().map_or(index as f64, |breaks| breaks[index])
    }

    pub fn range(&self) -> (f64, f64) {
        (self.parameter(0), self.parameter(self.curve.spans().len()))
    }

    /// The parameter that each span covers.
    pub fn widths(&self) -> impl DoubleEndedIterator<Item = f64> {
        (0..self.curve.spans().len()).map(|index| self.parameter(index + 1) - self.parameter(index))
    }

    /// The position on the curve, where each span counts one, of a parameter; held within the curve.
    pub fn position(&self, parameter: f64) -> f64 {
        let count = self.curve.spans().len();
        let Some(breaks) = &self.breaks else { return parameter.clamp(0.0, count as f64) };
        let index = breaks[1..count].partition_point(|&start| start <= parameter);
        let width = breaks[index + 1] - breaks[index];
        index as f64 + if width > 0.0 { ((parameter - breaks[index]) / width).clamp(0.0, 1.0) } else { 0.0 }
    }

    fn parameter_at(&self, position: f64) -> f64 {
        let (index, t) = self.curve.split_position(position);
        self.parameter(index) + (self.parameter(index + 1) - self.parameter(index)) * t
    }

    /// The part between two parameters. On a closed curve it goes the way of `sense`, over the start if it must.
    fn between(&self, from: f64, to: f64, sense: bool) -> Trace {
        let (start, end, count) = (self.position(from), self.position(to), self.curve.spans().len() as f64);
        let stretches = match (self.curve.is_closed(), sense) {
            (true, true) if end <= start => vec![(start, count), (0.0, end)],
            (true, false) if end >= start => vec![(start, 0.0), (count, end)],
            _ => vec![(start, end)],
        };
        let forwards = if stretches.len() > 1 { sense } else { end >= start };
        let mut breaks = vec![0.0];
        let parts = stretches.into_iter().map(|(start, end)| {
            let (part, low, high) = (self.curve.between(start, end), start.min(end), start.max(end));
            let at = |k: usize| self.parameter_at((low.floor() + k as f64).clamp(low, high));
            let count = part.spans().len();
            for k in (0..count).map(|k| if end < start { count - 1 - k } else { k }) {
                breaks.push(breaks[breaks.len() - 1] + at(k + 1) - at(k));
            }
            part
        });
        let curve = parts.reduce(Curve::then).unwrap_or_else(|| self.curve.clone());
        let period = self.curve.is_closed().then(|| self.range().1 - self.range().0);
        let parametrisation = Parametrisation::trimmed_curve(from, forwards, breaks[breaks.len() - 1], period);
        Trace { curve, breaks: Some(breaks), parametrisation }
    }

    /// The curve on `surface` whose parameters there are this curve's X and Y.
    pub fn on_surface(&self, surface: &Surface) -> Trace {
        let breaks = self.curve.cuts_on(surface).into_iter().map(|position| self.parameter_at(position)).collect();
        Trace { curve: self.curve.clone().on_surface(surface), breaks: Some(breaks), ..*self }
    }
}

/// Any curve, bounded or not.
pub(super) enum Basis {
    /// `step` is the way covered by one unit of the parameter.
    Line {
        origin: DVec3,
        step: DVec3,
    },
    /// A line among the parameters of a curved surface.
    OnSurface {
        origin: DVec3,
        step: DVec3,
        surface: Surface,
    },
    /// `unit` is the radians in one unit of the parameter.
    Conic {
        frame: DAffine3,
        radii: DVec2,
        unit: f64,
    },
    /// `unit` is the metres in one unit of the parameter.
    Spiral {
        frame: DAffine3,
        spiral: Spiral,
        unit: f64,
    },
    Polynomial(Vec<DVec3>),
    Bounded(Trace),
}

impl Basis {
    /// The whole curve; of an endless one, the part from 0 to 1.
    pub fn whole(self, record: Record) -> Result<Trace> {
        match self {
            Basis::Bounded(trace) => Ok(trace),
            Basis::Conic { unit, .. } => self.trimmed(0.0, TAU / unit, true, true, record),
            _ => self.trimmed(0.0, 1.0, true, true, record),
        }
    }

    pub fn parametrisation(&self) -> Parametrisation {
        match self {
            Basis::Bounded(trace) => trace.parametrisation,
            _ => Parametrisation::scaled(1.0),
        }
    }

    pub fn point(&self, parameter: f64, record: Record) -> Result<DVec3> {
        match self {
            Basis::Bounded(trace) => {
                Ok(trace.curve.between(trace.position(parameter), trace.position(parameter)).start())
            }
            _ => Ok(self.trimmed(parameter, parameter, true, false, record)?.curve.start()),
        }
    }

    /// The parameter of the point nearest to `point`. On an ellipse, its eccentric angle.
    pub fn parameter_of(&self, point: DVec3, record: Record) -> Result<f64> {
        match self {
            Basis::Line { origin, step } => Ok((point - *origin).dot(*step) / step.length_squared()),
            Basis::Conic { frame, radii, unit } => {
                Ok(math::angle_of(frame.inverse().transform_point3(point).truncate() / *radii) / unit)
            }
            Basis::Bounded(trace) => Ok(trace.parameter_at(trace.curve.nearest(point))),
            _ => Err(record
                .fault(NoteKind::Unsupported, "an endless spiral, polynomial or p-curve cannot be trimmed by a point")),
        }
    }

    /// The part from one parameter to another. Equal trims of a conic mean all of it only where it stands `alone`.
    pub fn trimmed(&self, from: f64, to: f64, sense: bool, alone: bool, record: Record) -> Result<Trace> {
        let (curve, width) = match self {
            Basis::Line { origin, step } => {
                (Curve::polyline(&[*origin + *step * from, *origin + *step * to]), to - from)
            }
            &Basis::OnSurface { origin, step, ref surface } => {
                return Ok(Basis::Line { origin, step }.trimmed(from, to, sense, alone, record)?.on_surface(surface));
            }
            Basis::Conic { frame, radii, unit } => {
                let (sign, raw) = (if sense { 1.0 } else { -1.0 }, (to - from) * unit);
                let mut turn = (raw * sign).rem_euclid(TAU);
                if (raw.abs() - TAU).abs() < WHOLE_TURN_SLACK && (alone || raw * sign > 0.0) {
                    turn = TAU;
                } else if turn.min(TAU - turn) * radii.max_element() < COINCIDENT {
                    turn = if alone { TAU } else { 0.0 };
                }
                (Curve::arc(*frame, *radii, from * unit, from * unit + sign * turn), sign * turn / unit)
            }
            Basis::Spiral { frame, spiral, unit } => (
                Curve::spiral(spiral.clone(), from * unit, to * unit).map(|curve| curve.transformed(*frame)),
                to - from,
            ),
            Basis::Polynomial(coefficients) => (Curve::polynomial(coefficients, from, to), to - from),
            Basis::Bounded(trace) => return Ok(trace.between(from, to, sense)),
        };
        let period = if let Basis::Conic { unit, .. } = self { Some(TAU / unit) } else { None };
        Ok(Trace::single(curve.blame(record)?, from, width, period))
    }

    /// The part that starts at a distance along the curve and has a length; backwards where that is negative.
    pub fn measured(&self, start: f64, length: f64, record: Record) -> Result<Curve> {
        let end = start + length;
        let curve = match self {
            Basis::Line { origin, step } => {
                Curve::polyline(&[start, end].map(|distance| *origin + step.normalize() * distance))
            }
            Basis::Conic { frame, radii, .. } => angle_at_length(*radii, start)
                .and_then(|from| Curve::arc(*frame, *radii, from, angle_at_length(*radii, end)?)),
            Basis::Spiral { frame, spiral, .. } => {
                Curve::spiral(spiral.clone(), start, end).map(|curve| curve.transformed(*frame))
            }
            Basis::Polynomial(coefficients) => parameter_at_length(coefficients, start)
                .and_then(|from| Curve::polynomial(coefficients, from, parameter_at_length(coefficients, end)?)),
            Basis::OnSurface { .. } => return Err(record.fault(NoteKind::Unsupported, NO_LENGTHS_ON_PCURVE)),
            Basis::Bounded(trace) => Ok(Stationing::new(trace.curve.clone()).slice(start, end)),
        };
        curve.blame(record)
    }

    /// The distance along the curve to a parameter; negative before the parameter 0.
    pub fn distance_at(&self, parameter: f64, record: Record) -> Result<f64> {
        Ok(match self {
            Basis::Bounded(trace) => Stationing::new(trace.curve.clone()).distance(trace.position(parameter)),
            _ => self.trimmed(0.0, parameter, parameter >= 0.0, false, record)?.curve.length().copysign(parameter),
        })
    }

    /// The inverse of [`Basis::distance_at`].
    pub fn parameter_at_distance(&self, distance: f64, record: Record) -> Result<f64> {
        match self {
            Basis::Line { step, .. } => Ok(distance / step.length()),
            Basis::Conic { radii, unit, .. } => Ok(angle_at_length(*radii, distance).blame(record)? / unit),
            Basis::Spiral { unit, .. } => Ok(distance / unit),
            Basis::Polynomial(coefficients) => parameter_at_length(coefficients, distance).blame(record),
            Basis::OnSurface { .. } => Err(record.fault(NoteKind::Unsupported, NO_LENGTHS_ON_PCURVE)),
            Basis::Bounded(trace) => Ok(trace.parameter_at(Stationing::new(trace.curve.clone()).position(distance))),
        }
    }
}

/// The eccentric angle at a distance round a conic.
fn angle_at_length(radii: DVec2, distance: f64) -> std::result::Result<f64, ShapeError> {
    if radii.x == radii.y {
        return Ok(distance / radii.x);
    }
    let whole = Curve::arc(DAffine3::IDENTITY, radii, 0.0, TAU)?;
    let perimeter = whole.length();
    Ok(TAU * ((distance / perimeter).floor() + whole.spans()[0].at_length(distance.rem_euclid(perimeter))))
}

/// The parameter at a distance from where it is zero.
fn parameter_at_length(coefficients: &[DVec3], distance: f64) -> std::result::Result<f64, ShapeError> {
    const MOST_DOUBLINGS: usize = 64;
    if distance == 0.0 {
        return Ok(0.0);
    }
    let speed = coefficients.get(1).map(|linear| linear.length()).filter(|&speed| speed > 0.0).unwrap_or(1.0);
    let mut reach = distance / speed;
    for _ in 0..MOST_DOUBLINGS {
        let curve = Curve::polynomial(coefficients, 0.0, reach)?;
        if curve.length() >= distance.abs() {
            return Ok(reach * curve.spans()[0].at_length(distance.abs()));
        }
        reach *= 2.0;
    }
    Err(ShapeError::Degenerate("a polynomial curve has no length"))
}
