//! Composite curves, and the mending of those whose segments do not meet.

use glam::DVec3;
use ifcmesh_kernel::raw::{CurveSpans, Span};
use ifcmesh_kernel::{Curve, NoteKind, Status};

use super::Reader;
use super::curve::SIGNIFICANT_GAP;
use super::trace::Trace;
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// Metres between the ends of a curve from which another angle unit is tried, to see whether that closes it.
const PLAINLY_OPEN: f64 = 0.01;
/// The share of a gap, or of a curve's length, that another reading may leave open and still count as closing it.
const CLOSING_SHARE: f64 = 0.01;

const OTHER_UNIT: &str = "its segments only meet with their angles in another unit, which was used";
const REVERSED: &str = "segments that ran against their neighbours were reversed";
const REORDERED: &str = "its segments were out of order, and were joined end to end";

impl<'a> Reader<'a> {
    /// Where the segments leave a gap, and would not with their angles in the other unit, the file's unit is wrong.
    pub(super) fn composite(&mut self, record: Record<'a>) -> Result<Trace> {
        let (declared, _) = self.segments(record, Order::AsListed)?;
        let gap = widest_gap(declared.curve.spans());
        if self.trial_angle.is_some() {
            return Ok(declared);
        } else if gap <= SIGNIFICANT_GAP {
            return Ok(self.closed_in_other_unit(record, &declared.curve).unwrap_or(declared));
        }
        for (unit, order, kind, message) in [
            (self.other_angle_unit(), Order::AsListed, NoteKind::AngleUnit, OTHER_UNIT),
            (self.document.angle(), Order::Turned, NoteKind::SegmentsReversed, REVERSED),
            (self.document.angle(), Order::Chained, NoteKind::SegmentsReordered, REORDERED),
        ] {
            if let Some(trace) = self.trial(record, unit, order)
                && widest_gap(trace.curve.spans()) <= SIGNIFICANT_GAP.max(gap * CLOSING_SHARE)
            {
                self.note(kind, Status::Repaired, record, message);
                return Ok(trace);
            }
        }
        Ok(declared)
    }

    /// An arc at either end has no neighbour to miss, so there it is the gap back to the start that tells.
    fn closed_in_other_unit(&mut self, record: Record<'a>, declared: &Curve) -> Option<Trace> {
        let (spans, gap) = (declared.spans(), |curve: &Curve| curve.start().distance(curve.end()));
        if gap(declared) <= PLAINLY_OPEN
            || ![&spans[0], &spans[spans.len() - 1]].iter().any(|span| matches!(span, Span::Arc { .. }))
        {
            return None;
        }
        let trace = self.trial(record, self.other_angle_unit(), Order::AsListed)?;
        let widest = gap(&trace.curve).max(widest_gap(trace.curve.spans()));
        if widest > SIGNIFICANT_GAP.min(trace.curve.length() * CLOSING_SHARE) {
            return None;
        }
        self.note(NoteKind::AngleUnit, Status::Repaired, record, OTHER_UNIT);
        Some(trace)
    }

    /// Another reading of a curve of several segments, with its angles in `unit`.
    fn trial(&mut self, record: Record<'a>, unit: f64, order: Order) -> Option<Trace> {
        let notes = self.notes.len();
        self.trial_angle = Some(unit);
        let trial = self.segments(record, order);
        self.trial_angle = None;
        self.notes.truncate(notes);
        trial.ok().and_then(|(trace, several)| several.then_some(trace))
    }

    /// The segments in a row, and whether there are several.
    fn segments(&mut self, record: Record<'a>, order: Order) -> Result<(Trace, bool)> {
        let segments = record.attributes().collect(Cursor::record)?;
        let mut parts = Vec::with_capacity(segments.len());
        for (index, &segment) in segments.iter().enumerate() {
            if segment.is_a(Kind::CompositeCurveSegment) {
                parts.push(self.composite_segment(segment, segments.len() == 1)?);
            } else if segment.kind == Kind::CurveSegment {
                let next = segments.get(index + 1).copied();
                parts.extend(self.nested(segment, |reader| reader.segment_trace(segment, next))?.map(Part::new));
            } else {
                return Err(segment.unsupported("a segment of a curve"));
            }
        }
        match order {
            Order::AsListed => {}
            Order::Turned => turn_to_meet(&mut parts),
            Order::Chained => chain_ends(&mut parts),
        }
        let mut breaks = vec![0.0];
        for width in parts.iter().flat_map(|part| &part.widths) {
            breaks.push(breaks[breaks.len() - 1] + width);
        }
        let curve = parts.into_iter().map(|part| part.curve).reduce(Curve::then);
        let curve = curve.ok_or_else(|| record.fault(NoteKind::InvalidShape, "has no segment with any length"))?;
        Ok((Trace::with_breaks(curve, breaks), segments.len() > 1))
    }

    fn composite_segment(&mut self, segment: Record<'a>, alone: bool) -> Result<Part> {
        let mut attributes = segment.at(attribute!(CompositeCurveSegment.SameSense));
        let (same_sense, parent) = (attributes.flag()?, attributes.record()?);
        let trace = self.basis_within(parent, alone)?.whole(parent)?;
        let (low, high) = trace.range();
        let mut part = Part::new(trace);
        if let Some(param_length) = attributes.optional(Cursor::number)? {
            let scale = param_length / (high - low);
            part.widths.iter_mut().for_each(|width| *width = (*width * scale).max(0.0));
        }
        Ok(if same_sense { part } else { part.reversed() })
    }
}

/// The widest gap between one span and the next.
fn widest_gap(spans: &[Span]) -> f64 {
    spans.windows(2).map(|pair| pair[0].point(1.0).distance(pair[1].point(0.0))).fold(0.0, f64::max)
}

/// One segment of a composite curve, and the parameter that each of its spans covers.
#[derive(Clone)]
struct Part {
    curve: Curve,
    widths: Vec<f64>,
}

impl Part {
    fn new(trace: Trace) -> Part {
        Part { widths: trace.widths().map(|width| width.max(0.0)).collect(), curve: trace.curve }
    }

    fn reversed(mut self) -> Part {
        self.widths.reverse();
        Part { curve: self.curve.reversed(), ..self }
    }
}

/// How the segments of a composite curve are put in a row.
#[derive(Clone, Copy)]
enum Order {
    AsListed,
    /// Each runs the way that meets the one before.
    Turned,
    /// Each is followed by whichever has an end nearest to its own.
    Chained,
}

/// Follows the first part with the one that has the nearest end, reversed if need be, and so on.
fn chain_ends(parts: &mut [Part]) {
    /// Few enough to compare each with each.
    const MOST_PARTS: usize = 1024;
    if parts.len() > MOST_PARTS {
        return;
    }
    for index in 1..parts.len() {
        let reached = parts[index - 1].curve.end();
        let gaps = |part: &Part| (part.curve.start().distance(reached), part.curve.end().distance(reached));
        let gap = |other: &usize| gaps(&parts[*other]).0.min(gaps(&parts[*other]).1);
        let nearest = (index..parts.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(index);
        parts.swap(index, nearest);
        let (to_start, to_end) = gaps(&parts[index]);
        if to_end < to_start {
            parts[index] = parts[index].clone().reversed();
        }
    }
}

/// Reverses each part whose end is nearer than its start to the part before. The first one goes by the second.
fn turn_to_meet(parts: &mut [Part]) {
    for index in 0..parts.len() {
        let (start, end) = (parts[index].curve.start(), parts[index].curve.end());
        let backwards = if index > 0 {
            let reached = parts[index - 1].curve.end();
            end.distance(reached) < start.distance(reached)
        } else {
            parts.get(1).is_some_and(|next| {
                let gap = |point: DVec3| point.distance(next.curve.start()).min(point.distance(next.curve.end()));
                gap(start) + SIGNIFICANT_GAP < gap(end)
            })
        };
        if backwards {
            parts[index] = parts[index].clone().reversed();
        }
    }
}
