//! Roads and rail: transition curves, curve segments, gradients, cant, and placement by distance.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, PoisonError};

use glam::{DAffine3, DMat3, DVec2, DVec3};
use ifcmesh_kernel::raw::Cant;
use ifcmesh_kernel::{Curve, Spiral, Stationing, Status, axes};

use super::frames::direction;
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Kind, Schema};

/// A distance along a curve, or a value of its parameter.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    Length(f64),
    Parameter(f64),
    /// A bare number, which its attribute's type explains.
    Plain(f64),
}

/// A place beside a curve.
pub(super) struct Station<'a> {
    pub curve: Record<'a>,
    pub distance: f64,
    /// Ahead, left and up.
    pub offset: DVec3,
}

/// A curve segment's attributes, which RC2 orders differently.
struct Placed<'a> {
    frame: DAffine3,
    start: Measure,
    length: Measure,
    parent: Record<'a>,
}

impl<'a> Reader<'a> {
    pub(super) fn measure(&self, cursor: &mut Cursor) -> Result<Measure> {
        if !cursor.peek().is_ascii_alphabetic() {
            return cursor.number().map(Measure::Plain);
        }
        cursor.typed(|name, value| match name.eq_ignore_ascii_case(b"IFCPARAMETERVALUE") {
            true => value.number().map(Measure::Parameter),
            false => self.length(value).map(Measure::Length),
        })
    }

    fn metres(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Length(metres) => metres,
            Measure::Parameter(value) | Measure::Plain(value) => value * self.document.length,
        }
    }

    /// Spirals and polynomials. The waves of a sine or cosine spiral take their `period` from the segment's length.
    pub(super) fn transition(&mut self, record: Record<'a>, period: Option<f64>) -> Result<Basis> {
        let is_polynomial = matches!(record.kind, Kind::PolynomialCurve | Kind::SeriesParameterCurve);
        if !is_polynomial && !record.is_a(Kind::Spiral) && record.kind != Kind::BlossCurve {
            return Err(record.unsupported("a curve"));
        }
        let mut attributes = record.attributes();
        let (frame, unit) = (self.frame(&mut attributes)?, self.document.length);
        if is_polynomial {
            let mut terms = vec![frame.translation];
            for axis in 0..3 {
                for (power, value) in attributes
                    .optional(|cursor| cursor.collect(Cursor::number))?
                    .unwrap_or_default()
                    .into_iter()
                    .enumerate()
                {
                    terms.resize(terms.len().max(power + 1), DVec3::ZERO);
                    terms[power] += frame.matrix3.col(axis) * value * unit;
                }
            }
            return Ok(Basis::Polynomial(terms));
        }
        let mut terms = Vec::new();
        while !attributes.at_end() {
            terms.push(self.length_or_zero(&mut attributes)?);
        }
        // A term A stands for the curvature sign(A) sⁿ / |A|ⁿ⁺¹.
        let term = |position: usize, power: usize| {
            terms.get(position).filter(|&&a| a != 0.0).map_or(0.0, |a| a.signum() / a.abs().powi(power as i32 + 1))
        };
        let falling = |first: usize, degree: usize| {
            Spiral::polynomial((0..=degree).map(|power| term(first + degree - power, power)).collect::<Vec<_>>())
        };
        let period = || {
            period
                .filter(|&length| length != 0.0)
                .map(f64::abs)
                .ok_or_else(|| record.fault("has a shape only within a curve segment"))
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
                [0.0, 0.0, 3.0 * term(0, 0).powi(2), -2.0 * term(0, 0).powi(3)].map(|c| c * term(1, 0)),
            ),
            _ => return Err(record.unsupported("a curve")),
        };
        Ok(Basis::Spiral { frame, spiral, unit })
    }

    fn placed(&mut self, segment: Record<'a>) -> Result<Placed<'a>> {
        let mut attributes = segment.at(1);
        let (frame, first) = (self.frame(&mut attributes)?, self.measure(&mut attributes)?);
        let (start, length) = if attributes.peek() == b'#' {
            (Measure::Length(0.0), first)
        } else {
            (first, self.measure(&mut attributes)?)
        };
        Ok(Placed { frame, start, length, parent: attributes.record()? })
    }

    fn parent_of(&mut self, placed: &Placed<'a>) -> Result<Basis> {
        match placed.parent.is_a(Kind::Spiral) {
            true => self.transition(placed.parent, Some(self.metres(placed.length))),
            false => self.basis(placed.parent),
        }
    }

    /// A curve whose parameter is its length in file units.
    pub(super) fn measured_trace(&self, curve: Curve) -> Trace {
        let path = Stationing::new(curve);
        let breaks =
            (0..=path.curve().spans().len()).map(|index| path.distance(index as f64) / self.document.length).collect();
        Trace { curve: path.curve().clone(), breaks: Some(breaks) }
    }

    /// An `IfcCurveSegment`: a piece of its parent, moved to start at its placement. `None` where it has no length.
    pub(super) fn measured_trace_of(&mut self, segment: Record<'a>) -> Result<Option<Trace>> {
        let placed = self.placed(segment)?;
        if self.metres(placed.length) == 0.0 {
            return Ok(None);
        }
        let basis = self.parent_of(&placed)?;
        let piece = match (placed.start, placed.length) {
            (Measure::Parameter(start), Measure::Parameter(width)) => {
                basis.trimmed(start, start + width, width > 0.0, false, segment)?.curve
            }
            (start, length) => basis.measured(self.metres(start), self.metres(length), segment)?,
        };
        let own = piece.spans()[0].track_frame(0.0);
        Ok(Some(self.measured_trace(piece.transformed(placed.frame * own.inverse()))))
    }

    /// The curves that are built on the stationing of another.
    pub(super) fn alignment(&mut self, record: Record<'a>) -> Result<Trace> {
        // RC2 puts the base curve before the segments.
        let (segments, base) = if record.attributes().peek() == b'#' { (1, 0) } else { (0, 2) };
        let curve = match record.kind {
            Kind::AlignmentCurve => self.draft_alignment(record)?,
            Kind::OffsetCurveByDistances => {
                let base = record.attributes().record()?;
                let offsets = record.at(1).collect(|list| {
                    let station = self.station(list.record()?, Some(base))?;
                    Ok((station.distance, DVec2::new(station.offset.y, station.offset.z)))
                })?;
                self.path(base)?.offset_by_distances(&offsets).blame(record)?
            }
            Kind::GradientCurve => {
                let pieces =
                    record.at(segments).collect(|list| self.measured_trace_of(list.record_of(Kind::CurveSegment)?))?;
                let profile = pieces.into_iter().flatten().map(|trace| trace.curve).reduce(Curve::then);
                let plan = self.path(record.at(base).record()?)?;
                profile.map_or_else(|| Ok(plan.curve().clone()), |profile| plan.graded(&profile)).blame(record)?
            }
            _ => {
                let cants = self.cants(record, segments)?;
                self.path(record.at(base).record()?)?.canted(&cants)
            }
        };
        Ok(self.measured_trace(curve))
    }

    /// Lift and roll run from each segment's placement to the next one's, as the parent's curvature runs.
    fn cants(&mut self, record: Record<'a>, position: usize) -> Result<Vec<Cant>> {
        let mut attributes = record.at(position);
        let segments = attributes.collect(|list| self.placed(list.record_of(Kind::CurveSegment)?))?;
        let last = record
            .at(if position == 0 { 3 } else { 2 })
            .optional(Cursor::record)?
            .map(|end| self.frame_of(end))
            .transpose()?;
        let state = |frame: DAffine3| (frame.translation.y, (-frame.matrix3.z_axis.y).atan2(frame.matrix3.z_axis.z));
        let mut cants = Vec::with_capacity(segments.len());
        for (index, placed) in segments.iter().enumerate() {
            let length = self.metres(placed.length).abs();
            if length == 0.0 {
                continue;
            }
            let next = segments.get(index + 1).map(|next| next.frame).or(last);
            let (from, to, easing) = match self.parent_of(placed)? {
                Basis::Spiral { spiral, .. } => (
                    state(placed.frame),
                    state(next.unwrap_or(placed.frame)),
                    Some((spiral, self.metres(placed.start))),
                ),
                _ if placed.frame.matrix3.x_axis.y == 0.0 => (state(placed.frame), state(placed.frame), None),
                _ => (state(placed.frame), state(next.unwrap_or(placed.frame)), None),
            };
            cants.push(Cant {
                start: placed.frame.translation.x,
                length,
                lift: [from.0, to.0],
                roll: [from.1, to.1],
                easing,
            });
        }
        Ok(cants)
    }

    /// A curve measured for look-ups by distance, shared by all threads.
    pub(super) fn path(&mut self, record: Record<'a>) -> Result<Arc<Stationing>> {
        let paths = || self.document.paths.lock().unwrap_or_else(PoisonError::into_inner);
        let known = paths().get(&record.id).cloned();
        if let Some(path) = known {
            return Ok(path);
        }
        let (document, notes, spent) = (self.document, std::mem::take(&mut self.notes), self.spent);
        let curve = self.curve(record);
        let own = std::mem::replace(&mut self.notes, notes);
        let path = Arc::new(Stationing::new(curve?));
        // Whether it was known depends on the threads, so it must make no difference to notes or limits.
        self.spent = spent;
        if own.is_empty() {
            document.paths.lock().unwrap_or_else(PoisonError::into_inner).insert(record.id, path.clone());
        }
        own.into_iter().for_each(|note| self.keep(note));
        Ok(path)
    }

    /// An `IfcPointByDistanceExpression`, or the draft `IfcDistanceExpression`, which needs its `curve` given.
    pub(super) fn station(&mut self, record: Record<'a>, curve: Option<Record<'a>>) -> Result<Station<'a>> {
        if !matches!(record.kind, Kind::PointByDistanceExpression | Kind::DistanceExpression) {
            return Err(record.unsupported("a position along a curve"));
        }
        let mut attributes = record.attributes();
        let along = self.measure(&mut attributes)?;
        let [left, up, ahead] = [(); 3].map(|()| self.length_or_zero(&mut attributes));
        let own = if attributes.peek() == b'#' { Some(attributes.record()?) } else { None };
        let curve = own.or(curve).ok_or_else(|| record.fault("names no curve"))?;
        let distance = self.distance_along(curve, along, record)?;
        Ok(Station { curve, distance, offset: DVec3::new(ahead?, left?, up?) })
    }

    /// The metres along a curve that a measure stands for.
    pub(super) fn distance_along(&mut self, curve: Record<'a>, measure: Measure, record: Record<'a>) -> Result<f64> {
        let Measure::Parameter(value) = measure else { return Ok(self.metres(measure)) };
        Ok(match self.basis(curve)? {
            Basis::Bounded(trace) => self.path(curve)?.distance(trace.position(value)),
            basis => basis.trimmed(0.0, value, value >= 0.0, false, record)?.curve.length().copysign(value),
        })
    }

    /// The frame at a station: X along the curve, Y to its left, Z up.
    pub(super) fn station_frame(&mut self, record: Record<'a>, curve: Option<Record<'a>>) -> Result<DAffine3> {
        let station = self.station(record, curve)?;
        Ok(self.path(station.curve)?.frame_at(station.distance) * DAffine3::from_translation(station.offset))
    }

    /// The turn that an `IfcAxis2PlacementLinear` adds to the frame of its curve.
    pub(super) fn linear_turn(&self, record: Record) -> Result<DMat3> {
        let mut attributes = record.at(1);
        Ok(axes::frame(DVec3::ZERO, attributes.optional(direction)?, attributes.optional(direction)?).matrix3)
    }

    pub(super) fn linear_frame(&mut self, record: Record<'a>) -> Result<DAffine3> {
        let frame = self.nested(record, |reader| reader.station_frame(record.attributes().record()?, None))?;
        Ok(frame * DAffine3::from_mat3(self.linear_turn(record)?))
    }

    /// By its curve; where that cannot be read, by its stored `CartesianPosition`.
    pub(super) fn linear_placement(&mut self, record: Record<'a>) -> Result<DAffine3> {
        let first = usize::from(self.document.step.schema != Schema::Ifc4x1);
        let is_draft =
            record.at(first).record_of(Kind::Placement).is_err() && self.document.step.schema < Schema::Ifc4x3Rc3;
        let evaluated = if is_draft { self.draft_placement(record, first) } else { self.frame(&mut record.at(1)) };
        let stored = record.at(if is_draft { first + 3 } else { 2 }).record_of(Kind::Axis2Placement3D).ok();
        if record.kind == Kind::LinearPlacementWithInclination {
            match stored {
                Some(stored) => return self.frame_of(stored),
                None => self.note(Status::Degraded, record, "its inclination is not supported, and was left out"),
            }
        }
        evaluated.or_else(|fault| {
            let stored = stored.ok_or_else(|| fault.clone())?;
            self.note(Status::Repaired, record, &format!("its stored position was used, because of {fault}"));
            self.frame_of(stored)
        })
    }
}
