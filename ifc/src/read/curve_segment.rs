//! `IfcCurveSegment`: a piece of a parent curve, moved to start at a placement.
//!
//! Its start and its length are each a length or a parameter. Several exporters write a length and call it a
//! parameter, so a segment with a parameter is built each way, and the next segment's placement decides.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, StationingPositions};
use ifcmesh_kernel::{Curve, NoteKind, Stationing, Status};

use super::Reader;
use super::curve::SIGNIFICANT_GAP;
use super::trace::{Basis, Trace, WHOLE_TURN_SLACK};
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

pub(super) const PARAMETERS_HOLD_LENGTHS: &str = "its parameters hold lengths, and were taken as lengths";
const OTHER_ANGLE_UNIT: &str = "it only meets the next segment with its angles in another unit, which was used";

/// How many times nearer to the evidence another reading must come, to be taken in place of the standard's.
pub(super) const CLEARLY_NEARER: f64 = 10.0;

/// A distance along a curve, or a value of its parameter.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    Length(f64),
    Parameter(f64),
    /// A bare number, which its attribute's type explains.
    Plain(f64),
}

impl Measure {
    pub fn is_parameter(self) -> bool {
        matches!(self, Measure::Parameter(_))
    }
}

/// A curve segment's attributes, which RC2 orders differently.
pub(super) struct CurveSegment<'a> {
    pub record: Record<'a>,
    pub frame: DAffine3,
    pub start: Measure,
    pub length: Measure,
    parent: Record<'a>,
}

impl CurveSegment<'_> {
    /// A piece of the parent, moved so that its start and tangent lie on the placement.
    fn placed(&self, piece: Curve) -> Curve {
        let own = piece.spans()[0].track_frame(0.0);
        piece.transformed(self.frame * own.inverse())
    }

    /// Whether its parameters would wind the parent through more than a whole turn, which no road does.
    fn overwinds(&self, parent: &Basis) -> bool {
        /// A clothoid's heading at the parameter u is πu²/2.
        const CLOTHOID_TURN: f64 = 2.0;
        let beyond = |measure: Measure, most: f64| matches!(measure, Measure::Parameter(value) if value.abs() > most);
        match parent {
            Basis::Conic { unit, .. } => beyond(self.length, (TAU + WHOLE_TURN_SLACK) / unit),
            _ if self.parent.kind == Kind::Clothoid => {
                beyond(self.start, CLOTHOID_TURN) || beyond(self.length, CLOTHOID_TURN)
            }
            _ => false,
        }
    }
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

    /// A measure taken as a length, whatever its type.
    pub(super) fn metres(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Length(metres) => metres,
            Measure::Parameter(value) | Measure::Plain(value) => value * self.document.length,
        }
    }

    pub(super) fn curve_segment(&mut self, record: Record<'a>) -> Result<CurveSegment<'a>> {
        let mut attributes = record.at(attribute!(CurveSegment.Placement));
        let (frame, first) = (self.frame(&mut attributes)?, self.measure(&mut attributes)?);
        let (start, length) = if attributes.peek() == b'#' {
            (Measure::Length(0.0), first)
        } else {
            (first, self.measure(&mut attributes)?)
        };
        Ok(CurveSegment { record, frame, start, length, parent: attributes.record()? })
    }

    pub(super) fn parent_curve(&mut self, segment: &CurveSegment<'a>) -> Result<Basis> {
        match segment.parent.is_a(Kind::Spiral) {
            true => self.transition(segment.parent, Some(self.metres(segment.length))),
            false => self.basis(segment.parent),
        }
    }

    /// A curve whose parameter is its length in file units.
    pub(super) fn measured_trace(&self, curve: Curve) -> Trace {
        let path = Stationing::new(curve);
        let breaks =
            (0..=path.curve().spans().len()).map(|index| path.distance(index as f64) / self.document.length).collect();
        Trace::with_breaks(path.curve().clone(), breaks)
    }

    /// The curve of a segment that is followed by `next`. `None` where it has no length.
    pub(super) fn segment_trace(&mut self, record: Record<'a>, next: Option<Record<'a>>) -> Result<Option<Trace>> {
        let segment = self.curve_segment(record)?;
        if self.metres(segment.length) == 0.0 {
            return Ok(None);
        }
        let parent = self.parent_curve(&segment)?;
        let curve = if segment.start.is_parameter() || segment.length.is_parameter() {
            let next = next.filter(|next| next.kind == Kind::CurveSegment);
            let next_start = next
                .and_then(|next| self.frame(&mut next.at(attribute!(CurveSegment.Placement))).ok())
                .map(|frame| frame.translation);
            self.best_piece(&segment, &parent, next_start)?
        } else {
            self.piece_by_lengths(&segment, &parent)?
        };
        Ok(Some(self.measured_trace(curve)))
    }

    fn piece_by_lengths(&self, segment: &CurveSegment, parent: &Basis) -> Result<Curve> {
        let piece = parent.measured(self.metres(segment.start), self.metres(segment.length), segment.record)?;
        Ok(segment.placed(piece))
    }

    /// The standard's reading, in which each measure is what its type says.
    fn piece_by_types(&self, segment: &CurveSegment, parent: &Basis) -> Result<Curve> {
        let record = segment.record;
        let piece = match (segment.start, segment.length) {
            (start, Measure::Parameter(width)) => {
                let from = match start {
                    Measure::Parameter(from) => from,
                    _ => parent.parameter_at_distance(self.metres(start), record)?,
                };
                parent.trimmed(from, from + width, width > 0.0, false, record)?.curve
            }
            (Measure::Parameter(from), length) => {
                parent.measured(parent.distance_at(from, record)?, self.metres(length), record)?
            }
            _ => return self.piece_by_lengths(segment, parent),
        };
        Ok(segment.placed(piece))
    }

    /// The standard's reading, unless another ends clearly nearer to `next_start`, or the standard's winds round.
    fn best_piece(&mut self, segment: &CurveSegment<'a>, parent: &Basis, next_start: Option<DVec3>) -> Result<Curve> {
        let gap = |piece: &Result<Curve>| match (piece, next_start) {
            (Ok(curve), Some(next_start)) => curve.end().distance(next_start),
            _ => f64::INFINITY,
        };
        let by_types = self.piece_by_types(segment, parent);
        if gap(&by_types) <= SIGNIFICANT_GAP {
            return by_types;
        }
        let by_lengths = self.piece_by_lengths(segment, parent);
        if let &Basis::Conic { frame, radii, .. } = parent {
            let other = self.piece_by_types(segment, &Basis::Conic { frame, radii, unit: self.other_angle_unit() });
            if gap(&other) * CLEARLY_NEARER < gap(&by_types).min(gap(&by_lengths)) {
                self.note(NoteKind::AngleUnit, Status::Repaired, segment.record, OTHER_ANGLE_UNIT);
                return other;
            }
        }
        if segment.overwinds(parent) || gap(&by_lengths) * CLEARLY_NEARER < gap(&by_types) {
            self.note(NoteKind::ParametersAsLengths, Status::Repaired, segment.record, PARAMETERS_HOLD_LENGTHS);
            return by_lengths;
        }
        by_types
    }
}
