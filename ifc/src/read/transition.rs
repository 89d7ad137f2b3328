//! Transition curves: spirals, given by their curvature, and polynomials.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use ifcmesh_kernel::{NoteKind, Spiral, math};

use super::Reader;
use super::trace::Basis;
use crate::Kind;
use crate::error::Result;
use crate::step::{Cursor, Record};

impl<'a> Reader<'a> {
    /// The waves of a sine or cosine spiral take their `period` from the segment's length.
    pub(super) fn transition(&mut self, record: Record<'a>, period: Option<f64>) -> Result<Basis> {
        match record.kind {
            Kind::PolynomialCurve | Kind::SeriesParameterCurve => self.polynomial(record),
            _ if record.is_a(Kind::Spiral) || record.kind == Kind::BlossCurve => self.spiral(record, period),
            _ => Err(record.unsupported("a curve")),
        }
    }

    fn polynomial(&mut self, record: Record<'a>) -> Result<Basis> {
        let mut attributes = record.attributes();
        let frame = self.frame(&mut attributes)?;
        let mut terms = vec![frame.translation];
        for axis in 0..3 {
            let coefficients = attributes.optional(|cursor| cursor.collect(Cursor::number))?.unwrap_or_default();
            terms.resize(terms.len().max(coefficients.len()), DVec3::ZERO);
            for (term, value) in terms.iter_mut().zip(coefficients) {
                *term += frame.matrix3.col(axis) * value * self.document.length;
            }
        }
        Ok(Basis::Polynomial(terms))
    }

    fn spiral(&mut self, record: Record<'a>, period: Option<f64>) -> Result<Basis> {
        let mut attributes = record.attributes();
        let (frame, unit) = (self.frame(&mut attributes)?, self.document.length);
        let mut terms = Vec::new();
        while !attributes.at_end() {
            terms.push(self.length_or_zero(&mut attributes)?);
        }
        // A term A stands for the curvature sign(A) sⁿ / |A|ⁿ⁺¹.
        let term = |position: usize, power: usize| {
            terms
                .get(position)
                .filter(|&&a| a != 0.0)
                .map_or(0.0, |a| a.signum() / math::powi(a.abs(), power as i32 + 1))
        };
        // The file lists the terms from the highest power down.
        let falling = |first: usize, degree: usize| {
            Spiral::polynomial((0..=degree).map(|power| term(first + degree - power, power)).collect::<Vec<_>>())
        };
        let period = || {
            period
                .filter(|&length| length != 0.0)
                .map(f64::abs)
                .ok_or_else(|| record.fault(NoteKind::Unsupported, "has a shape only within a curve segment"))
        };
        let spiral = match record.kind {
            Kind::Clothoid => {
                let unit = terms.first().map_or(unit, |constant| constant.abs() * PI.sqrt());
                return Ok(Basis::Spiral { frame, spiral: falling(0, 1), unit });
            }
            Kind::SecondOrderPolynomialSpiral => falling(0, 2),
            Kind::ThirdOrderPolynomialSpiral => falling(0, 3),
            Kind::SeventhOrderPolynomialSpiral => falling(0, 7),
            Kind::CosineSpiral | Kind::Cosine => falling(1, 0).with_cosine(term(0, 0), PI / period()?),
            Kind::SineSpiral | Kind::Sine => falling(1, 1).with_sine(term(0, 0), TAU / period()?),
            Kind::BlossCurve => Spiral::polynomial(
                [0.0, 0.0, 3.0 * math::square(term(0, 0)), -2.0 * math::powi(term(0, 0), 3)].map(|c| c * term(1, 0)),
            ),
            _ => return Err(record.unsupported("a curve")),
        };
        Ok(Basis::Spiral { frame, spiral, unit })
    }
}
