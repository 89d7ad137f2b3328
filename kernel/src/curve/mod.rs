//! Bounded curves, each a chain of smooth spans.

mod fillet;
mod law;
mod on_surface;
mod quadrature;
mod span;
mod spiral;
mod stationing;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

pub(crate) use fillet::round_corners;
pub use law::Cant;
use law::{Offset, Polynomial, SpiralPiece, SplinePiece};
pub use on_surface::CurveOnSurface;
pub use span::Span;
pub use spiral::Spiral;
pub use stationing::{Stationing, StationingPositions};

use crate::Knots;
use crate::error::{Result, ensure, in_range, positive, unit};
use crate::math;
use crate::raw::COINCIDENT;
use crate::spline::weighted;

/// Twice the cosine of half the sharpest turn, about 174°, at which offset lines are extended until they meet.
const SHARPEST_OFFSET_CORNER: f64 = 0.1;
/// Metres by which two distances may differ through the rounding of their arithmetic alone.
const EQUALLY_NEAR: f64 = 1e-12;

/// A bounded curve in space. Profiles use curves in the XY plane.
///
/// ```
/// use ifcmesh::glam::DVec3;
/// use ifcmesh::shape::Curve;
///
/// // Half a circle, closed by its diameter.
/// let arc = Curve::arc_through(DVec3::X, DVec3::Y, DVec3::NEG_X)?;
/// let outline = arc.then(Curve::polyline(&[DVec3::NEG_X, DVec3::X])?);
/// assert!(outline.is_closed());
/// assert!((outline.length() - (std::f64::consts::PI + 2.0)).abs() < 1e-9);
/// # Ok::<(), ifcmesh::shape::ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Never empty.
    pub(crate) spans: Vec<Span>,
}

impl Curve {
    /// Straight lines through two or more points.
    pub fn polyline(points: &[DVec3]) -> Result<Curve> {
        ensure(points.len() >= 2, "a polyline needs at least two points")?;
        points.iter().try_for_each(|&point| in_range(point).map(drop))?;
        Ok(Curve { spans: points.windows(2).map(|pair| Span::Line(pair[0], pair[1])).collect() })
    }

    /// A whole circle about the Z axis of `frame`, starting on its X axis.
    pub fn circle(frame: DAffine3, radius: f64) -> Result<Curve> {
        Curve::arc(frame, DVec2::splat(radius), 0.0, TAU)
    }

    /// An arc of the ellipse with `radii` along the X and Y of `frame`, between two eccentric angles.
    /// It runs clockwise where `to` is the smaller.
    pub fn arc(frame: DAffine3, radii: DVec2, from: f64, to: f64) -> Result<Curve> {
        let u = in_range(frame.matrix3.x_axis * positive("a radius", radii.x)?)?;
        let v = in_range(frame.matrix3.y_axis * positive("a radius", radii.y)?)?;
        ensure((to - from).abs() <= 2.0 * TAU, "an arc turns more than twice")?;
        Ok(Curve { spans: vec![Span::Arc { centre: in_range(frame.translation)?, u, v, from, to }] })
    }

    /// The circular arc through three points, or two lines where the points lie on one.
    pub fn arc_through(start: DVec3, middle: DVec3, end: DVec3) -> Result<Curve> {
        let (a, b) = (in_range(middle)? - in_range(start)?, in_range(end)? - start);
        let normal = a.cross(b);
        if normal.length() <= COINCIDENT * b.length().max(COINCIDENT) {
            return Curve::polyline(&[start, middle, end]);
        }
        let u = (b * a.length_squared() - a * b.length_squared()).cross(normal) / (-2.0 * normal.length_squared());
        let v = normal.normalize().cross(u);
        let to = math::atan2((b + u).dot(v), (b + u).dot(u)).rem_euclid(TAU);
        Ok(Curve { spans: vec![Span::Arc { centre: start - u, u, v, from: 0.0, to }] })
    }

    /// A B-spline, rational where it has `weights`.
    pub fn spline(knots: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Curve> {
        ensure(knots.control_points() == points.len(), "a spline's knots do not fit its control points")?;
        let spline = Arc::new((knots, weighted(points, weights)?));
        let piece = |range: &[f64]| {
            let law = SplinePiece { spline: spline.clone(), interval: spline.0.interval(range[0]) };
            Span::free(law, range[0], range[1])
        };
        Ok(Curve { spans: spline.0.breaks().windows(2).map(piece).collect() })
    }

    /// A spiral between two lengths from its origin, which may be negative.
    pub fn spiral(spiral: Spiral, from: f64, to: f64) -> Result<Curve> {
        const MOST_TURNS: f64 = 16.0;
        let turning = spiral.turning(0.0, from) + spiral.turning(0.0, to);
        ensure(turning < MOST_TURNS * TAU && spiral.heading(to).is_finite(), "a spiral winds beyond all reason")?;
        let anchor = (from, spiral.chord(0.0, from));
        in_range(anchor.1.extend(to))?;
        Ok(Curve { spans: vec![Span::free(SpiralPiece { spiral, anchor }, from, to)] })
    }

    /// The points `c[0] + c[1] t + c[2] t² + …` for `t` between `from` and `to`.
    pub fn polynomial(coefficients: &[DVec3], from: f64, to: f64) -> Result<Curve> {
        let span = Span::free(Polynomial(coefficients.to_vec()), from, to);
        in_range(span.point(0.0)).and(in_range(span.point(1.0)))?;
        Ok(Curve { spans: vec![span] })
    }

    /// This curve and then another. A gap between them is bridged by a line when they are meshed.
    pub fn then(mut self, next: Curve) -> Curve {
        self.spans.extend(next.spans);
        self
    }

    /// The same points in the other direction.
    pub fn reversed(mut self) -> Curve {
        self.spans.reverse();
        self.spans.iter_mut().for_each(|span| *span = span.slice(1.0, 0.0));
        self
    }

    /// This curve moved, turned, scaled or mirrored.
    pub fn transformed(mut self, by: DAffine3) -> Curve {
        self.spans.iter_mut().for_each(|span| span.transform(&by));
        self
    }

    /// The curve at `distance` to the left, as seen from the side that `up` points to.
    pub fn offset(&self, distance: f64, up: DVec3) -> Result<Curve> {
        let up = unit(up)?;
        in_range(up * distance)?;
        let left = |span: &Span| up.cross(span.tangent(0.0)).normalize_or_zero() * distance;
        let beside = |span: &Span| match (span, span.circular()) {
            (Span::Line(a, b), _) => Span::Line(*a + left(span), *b + left(span)),
            (&Span::Arc { centre, u, v, from, to }, Some((radius, _)))
                if u.dot(up).abs() + v.dot(up).abs() < COINCIDENT =>
            {
                let scale = 1.0 + left(span).dot(span.point(0.0) - centre) / (radius * radius);
                Span::Arc { centre, u: u * scale, v: v * scale, from, to }
            }
            _ => Span::free(Offset { base: span.clone(), up, offset: [DVec2::X * distance; 2] }, 0.0, 1.0),
        };
        let mut spans: Vec<Span> = self.spans.iter().map(beside).collect();
        // Lines that met at a corner meet again where their offsets cross.
        let joints = if self.is_closed() { spans.len() } else { spans.len() - 1 };
        for (this, next) in (0..joints).map(|index| (index, (index + 1) % self.spans.len())) {
            if let (Span::Line(..), Span::Line(..)) = (&self.spans[this], &self.spans[next]) {
                let sum = left(&self.spans[this]) + left(&self.spans[next]);
                if sum.length() > SHARPEST_OFFSET_CORNER * distance.abs() {
                    let corner = self.spans[next].point(0.0) + sum * (2.0 * distance * distance / sum.length_squared());
                    spans[this] = Span::Line(spans[this].point(0.0), corner);
                    spans[next] = Span::Line(corner, spans[next].point(1.0));
                }
            }
        }
        Ok(Curve { spans })
    }

    /// Rounds the corners between lines. A radius shrinks where its lines are too short for it.
    pub fn filleted(&self, radius: f64) -> Result<Curve> {
        positive("a fillet radius", radius)?;
        if !self.spans.iter().all(|span| matches!(span, Span::Line(..))) {
            return Ok(self.clone());
        }
        let mut corners: Vec<(DVec3, f64)> = self.spans.iter().map(|span| (span.point(0.0), radius)).collect();
        if !self.is_closed() {
            corners[0].1 = 0.0;
            corners.push((self.end(), 0.0));
        }
        Curve::from_spans(round_corners(&corners, self.is_closed()))
    }

    /// The first point.
    pub fn start(&self) -> DVec3 {
        self.spans[0].point(0.0)
    }

    /// The last point.
    pub fn end(&self) -> DVec3 {
        self.spans[self.spans.len() - 1].point(1.0)
    }

    /// The length; in plan for a curve with a gradient.
    pub fn length(&self) -> f64 {
        self.spans.iter().map(Span::length).sum()
    }

    /// Whether it ends within a micrometre of its start.
    pub fn is_closed(&self) -> bool {
        self.start().distance(self.end()) <= COINCIDENT
    }
}

/// The spans inside a [`Curve`], and positions on them.
pub trait CurveSpans {
    /// A curve of one or more spans, which are not checked.
    fn from_spans(spans: Vec<Span>) -> Result<Curve>;

    /// Its smooth pieces, in order.
    fn spans(&self) -> &[Span];

    /// The span and its `t` at a position, where each span counts one.
    fn split_position(&self, position: f64) -> (usize, f64);

    /// The position nearest to a point, where each span counts one. Of equally near ones, the first.
    fn nearest(&self, point: DVec3) -> f64;

    /// The part between two positions, where each span counts one; reversed where `to` is the smaller.
    fn between(&self, from: f64, to: f64) -> Curve;
}

impl CurveSpans for Curve {
    fn from_spans(spans: Vec<Span>) -> Result<Curve> {
        ensure(!spans.is_empty(), "a curve has no length")?;
        Ok(Curve { spans })
    }

    #[inline]
    fn spans(&self) -> &[Span] {
        &self.spans
    }

    fn split_position(&self, position: f64) -> (usize, f64) {
        let index = (position as usize).min(self.spans.len() - 1);
        (index, position - index as f64)
    }

    fn nearest(&self, point: DVec3) -> f64 {
        for (end, position) in [(self.start(), 0), (self.end(), self.spans.len())] {
            if end.distance(point) <= COINCIDENT {
                return position as f64;
            }
        }
        let mut best = (f64::INFINITY, 0.0);
        for (index, span) in self.spans.iter().enumerate() {
            let t = span.nearest(point);
            let distance = span.point(t).distance(point);
            if distance < best.0 - EQUALLY_NEAR {
                best = (distance, index as f64 + t);
            }
        }
        best.1
    }

    fn between(&self, from: f64, to: f64) -> Curve {
        if to < from {
            return self.between(to, from).reversed();
        }
        let ((first, start), (mut last, mut end)) = (self.split_position(from), self.split_position(to));
        if end == 0.0 && last > first {
            (last, end) = (last - 1, 1.0);
        }
        let part = |index: usize| {
            self.spans[index].slice(if index == first { start } else { 0.0 }, if index == last { end } else { 1.0 })
        };
        Curve { spans: (first..=last.max(first)).map(part).collect() }
    }
}
