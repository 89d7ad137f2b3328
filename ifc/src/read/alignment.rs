//! Curves that are built on the stationing of another: gradients, cant and offsets.

use std::sync::Arc;

use glam::{DAffine3, DVec2};
use ifcmesh_kernel::raw::{COINCIDENT, Cant, StationingPositions};
use ifcmesh_kernel::{Curve, NoteKind, ShapeError, Stationing, Status, math};

use super::curve::SIGNIFICANT_GAP;
use super::curve_segment::{CLEARLY_NEARER, CurveSegment, Measure, PARAMETERS_HOLD_LENGTHS};
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::Kind;
use crate::alignments::NotedPath;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

impl<'a> Reader<'a> {
    /// A curve measured for look-ups by distance.
    pub(super) fn path(&mut self, record: Record<'a>) -> Result<Arc<Stationing>> {
        let known = self.document.alignments.paths().get(&record.id).cloned();
        let (path, notes) = match known {
            Some(known) => known,
            None => self.measure_path(record)?,
        };
        notes.into_iter().for_each(|note| self.keep(note));
        Ok(path)
    }

    /// Which element comes here first depends on the threads, so its notes, limits and trials must not matter.
    fn measure_path(&mut self, record: Record<'a>) -> Result<NotedPath> {
        let (outer_notes, expansion, trial_angle) =
            (std::mem::take(&mut self.notes), self.expansion, self.trial_angle.take());
        let curve = self.curve(record);
        let notes = std::mem::replace(&mut self.notes, outer_notes);
        self.trial_angle = trial_angle;
        let path = (Arc::new(Stationing::new(curve?)), notes);
        self.expansion = expansion;
        self.document.alignments.paths().insert(record.id, path.clone());
        Ok(path)
    }

    pub(super) fn alignment(&mut self, record: Record<'a>) -> Result<Trace> {
        // RC2 puts the base curve before the segments.
        let (segments, base) = if record.attributes().peek() == b'#' {
            (attribute!(Ifc4x3Rc2, GradientCurve.Segments), attribute!(Ifc4x3Rc2, GradientCurve.BaseCurve))
        } else {
            (attribute!(CompositeCurve.Segments), attribute!(Ifc4x3, GradientCurve.BaseCurve))
        };
        let curve = match record.kind {
            Kind::AlignmentCurve => self.draft_alignment(record)?,
            Kind::OffsetCurveByDistances => self.offset_by_distances(record)?,
            Kind::GradientCurve => {
                let profile = self.vertical_profile(record.at(segments))?;
                let plan = self.path(record.at(base).record()?)?;
                match profile {
                    Some(profile) => plan.graded(&profile).blame(record)?,
                    None => plan.curve().clone(),
                }
            }
            _ => {
                let cants = self.cants(record, segments)?;
                self.path(record.at(base).record()?)?.canted(&cants)
            }
        };
        Ok(self.measured_trace(curve))
    }

    /// Segments in the plane of distance and height. `None` where none has a length.
    fn vertical_profile(&mut self, mut list: Cursor<'a>) -> Result<Option<Curve>> {
        let segments = list.collect(|list| list.record_of(Kind::CurveSegment))?;
        let mut pieces = Vec::with_capacity(segments.len());
        for (index, &segment) in segments.iter().enumerate() {
            pieces.extend(self.segment_trace(segment, segments.get(index + 1).copied())?);
        }
        Ok(pieces.into_iter().map(|trace| trace.curve).reduce(Curve::then))
    }

    /// The standard carries the first offset back to the start of the basis. Some exporters start the curve at that
    /// offset instead, which shows in the positions that its placements store.
    fn offset_by_distances(&mut self, record: Record<'a>) -> Result<Curve> {
        let basis = record.attributes().record()?;
        let stations = record
            .at(attribute!(OffsetCurveByDistances.OffsetValues))
            .collect(|list| self.station(list.record()?, Some(basis)))?;
        let mut offsets: Vec<(f64, DVec2)> =
            stations.iter().map(|station| (station.distance, DVec2::new(station.offset.y, station.offset.z))).collect();
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (path, plumb) = (self.path(basis)?, stations.iter().any(|station| station.plumb));
        let whole = offset_curve(&path, &offsets, plumb).blame(record)?;
        let first = offsets[0].0;
        if first <= SIGNIFICANT_GAP || first >= path.length() {
            return Ok(whole);
        }
        offsets.iter_mut().for_each(|offset| offset.0 -= first);
        let rest = offset_curve(&Stationing::new(path.slice(first, path.length())), &offsets, plumb).blame(record)?;
        if self.stored_gaps(record, &rest) * CLEARLY_NEARER < self.stored_gaps(record, &whole) {
            let message = "it was started at its first offset, as the stored positions of placements on it show";
            self.note(NoteKind::OffsetStart, Status::Repaired, record, message);
            return Ok(rest);
        }
        Ok(whole)
    }

    /// Lift and roll run from each segment's placement to the next one's, as the parent's curvature runs.
    fn cants(&mut self, record: Record<'a>, position: usize) -> Result<Vec<Cant>> {
        let segments = record.at(position).collect(|list| self.curve_segment(list.record_of(Kind::CurveSegment)?))?;
        let end_point = match position == attribute!(CompositeCurve.Segments) {
            true => record.at(attribute!(Ifc4x3, SegmentedReferenceCurve.EndPoint)).optional(Cursor::record)?,
            false => record.at(attribute!(Ifc4x3Rc2, SegmentedReferenceCurve.EndPoint)).optional(Cursor::record)?,
        };
        let last = end_point.map(|end| self.frame_of(end)).transpose()?;
        let roll = |frame: DAffine3| math::atan2(-frame.matrix3.z_axis.y, frame.matrix3.z_axis.z);
        let mut cants = Vec::with_capacity(segments.len());
        for (index, segment) in segments.iter().enumerate() {
            if self.metres(segment.length) == 0.0 {
                continue;
            }
            let (from, next) = (segment.frame, segments.get(index + 1).map(|next| next.frame).or(last));
            let parent = self.parent_curve(segment)?;
            let [start, length] = self.cant_measures(segment, &parent, next);
            let (to, easing) = match parent {
                Basis::Spiral { spiral, .. } => (next.unwrap_or(from), Some((spiral, start))),
                _ if from.matrix3.x_axis.y == 0.0 => (from, None),
                _ => (next.unwrap_or(from), None),
            };
            cants.push(Cant {
                start: from.translation.x,
                length: length.abs(),
                lift: [from.translation.y, to.translation.y],
                roll: [roll(from), roll(to)],
                easing,
            });
        }
        Ok(cants)
    }

    /// The start and length of a cant segment in metres. A clothoid's parameter counts as one only where that
    /// reaches the next placement better than a length would.
    fn cant_measures(&mut self, segment: &CurveSegment<'a>, parent: &Basis, next: Option<DAffine3>) -> [f64; 2] {
        let measures = [segment.start, segment.length];
        let by_lengths = measures.map(|measure| self.metres(measure));
        let (&Basis::Spiral { unit, .. }, Some(next)) = (parent, next) else { return by_lengths };
        let by_types = measures.map(|measure| match measure {
            Measure::Parameter(value) => value * unit,
            _ => self.metres(measure),
        });
        let gap = |[_, length]: [f64; 2]| (segment.frame.translation.x + length.abs() - next.translation.x).abs();
        if gap(by_types) < gap(by_lengths) {
            return by_types;
        } else if by_types != by_lengths {
            self.note(NoteKind::ParametersAsLengths, Status::Repaired, segment.record, PARAMETERS_HOLD_LENGTHS);
        }
        by_lengths
    }
}

/// With `plumb`, as in the draft schemas, the upward offsets are vertical and not square to the slope.
fn offset_curve(path: &Stationing, offsets: &[(f64, DVec2)], plumb: bool) -> std::result::Result<Curve, ShapeError> {
    if !plumb {
        return path.offset_by_distances(offsets);
    }
    // A cant with no roll is a vertical lift. The first and last lifts hold to the ends of the curve.
    let lift = |[from, to]: [(f64, DVec2); 2]| Cant {
        start: from.0,
        length: to.0 - from.0,
        lift: [from.1.y, to.1.y],
        roll: [0.0; 2],
        easing: None,
    };
    let (first, last) = (offsets[0], offsets[offsets.len() - 1]);
    let stops = [&[(0.0, first.1)], offsets, &[(path.length(), last.1)]].concat();
    let lifts: Vec<Cant> =
        stops.windows(2).map(|pair| lift([pair[0], pair[1]])).filter(|lift| lift.length > COINCIDENT).collect();
    let lateral: Vec<(f64, DVec2)> = offsets.iter().map(|&(distance, offset)| (distance, offset.with_y(0.0))).collect();
    Stationing::new(path.canted(&lifts)).offset_by_distances(&lateral)
}
