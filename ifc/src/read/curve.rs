//! Curves: lines, conics, splines, and their trimmed, offset and composite forms.

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::raw::Span;
use ifcmesh_kernel::{Curve, Knots, ShapeError, Status, axes};

use super::frames::direction;
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::step::{Cursor, Record};

/// A gap in metres that no rounding explains, and that makes us doubt what the file declares.
const TELLING_GAP: f64 = 1e-3;

const OTHER_UNIT: &str = "its segments only meet with their angles in another unit, which was used";

/// One end of a trimmed curve.
#[derive(Default)]
pub(super) struct Trim {
    point: Option<DVec3>,
    pub parameter: Option<f64>,
}

/// The widest gap between one span and the next.
fn widest_gap(spans: &[Span]) -> f64 {
    spans.windows(2).map(|pair| pair[0].point(1.0).distance(pair[1].point(0.0))).fold(0.0, f64::max)
}

/// The 0-based form of a 1-based index into a list of `len`.
#[inline(always)]
pub(super) fn index(cursor: &mut Cursor, len: usize, record: Record) -> Result<u32> {
    match cursor.count()?.wrapping_sub(1) as usize {
        index if index < len => Ok(index as u32),
        index => Err(record.fault(ShapeError::out_of_range(index, len))),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn curve(&mut self, record: Record<'a>) -> Result<Curve> {
        Ok(self.basis(record)?.whole(record)?.curve)
    }

    pub(super) fn basis(&mut self, record: Record<'a>) -> Result<Basis> {
        self.basis_within(record, true)
    }

    /// `alone` is false for one of several segments of a composite curve.
    fn basis_within(&mut self, record: Record<'a>, alone: bool) -> Result<Basis> {
        let basis = self.nested(record, |reader| reader.any_curve(record, alone))?;
        if let Basis::Bounded(trace) = &basis {
            self.spend(record, trace.curve.spans().len() / 4)?;
        }
        Ok(basis)
    }

    fn any_curve(&mut self, record: Record<'a>, alone: bool) -> Result<Basis> {
        let mut attributes = record.attributes();
        let trace = match record.kind {
            Kind::Polyline => {
                let points = attributes.collect(|list| self.point(list))?;
                Trace::counted(Curve::polyline(&points).blame(record)?)
            }
            Kind::Line => {
                let origin = self.point(&mut attributes)?;
                let mut vector = attributes.record_of(Kind::Vector)?.attributes();
                let step = direction(&mut vector)?.normalize_or_zero() * self.length(&mut vector)?;
                return if step == DVec3::ZERO {
                    Err(record.fault("its vector has no length"))
                } else {
                    Ok(Basis::Line { origin, step })
                };
            }
            Kind::Circle | Kind::Ellipse => {
                let (frame, first) = (self.frame(&mut attributes)?, self.length(&mut attributes)?);
                let second = if record.kind == Kind::Circle { first } else { self.length(&mut attributes)? };
                return Ok(Basis::Conic {
                    frame,
                    radii: DVec2::new(first, second),
                    unit: self.trial_angle.unwrap_or_else(|| self.document.angle()),
                });
            }
            Kind::TrimmedCurve => self.trimmed(record, alone)?,
            Kind::IndexedPolyCurve => Trace::counted(self.indexed(record)?),
            Kind::OffsetCurve2D | Kind::OffsetCurve3D => return self.offset(record),
            Kind::Pcurve => return self.pcurve(record),
            _ if record.is_a(Kind::SurfaceCurve) => return self.basis(attributes.record()?),
            Kind::GradientCurve
            | Kind::SegmentedReferenceCurve
            | Kind::OffsetCurveByDistances
            | Kind::AlignmentCurve => self.alignment(record)?,
            _ if record.is_a(Kind::CurveSegment2D) => self.measured_trace(self.draft_segment(record)?),
            Kind::CurveSegment => self.measured_trace_of(record)?.ok_or_else(|| record.fault("has no length"))?,
            _ if record.is_a(Kind::CompositeCurve) => self.composite(record)?,
            _ if record.is_a(Kind::BSplineCurve) => self.spline(record)?,
            _ => return self.transition(record, None),
        };
        Ok(Basis::Bounded(trace))
    }

    pub(super) fn trim(&mut self, cursor: &mut Cursor<'a>) -> Result<Trim> {
        let mut trim = Trim::default();
        cursor.list(|list| {
            match list.peek() {
                b'#' => trim.point = Some(self.point(list)?),
                _ => trim.parameter = Some(list.number()?),
            }
            Ok(())
        })?;
        Ok(trim)
    }

    fn trimmed(&mut self, record: Record<'a>, alone: bool) -> Result<Trace> {
        let mut attributes = record.attributes();
        let basis = self.basis(attributes.record()?)?;
        let trims = [self.trim(&mut attributes)?, self.trim(&mut attributes)?];
        let sense = attributes.flag()?;
        let master = attributes.optional(Cursor::word)?;
        let mut by_point = !master.is_some_and(|word| word.is("PARAMETER"));
        if let Basis::Conic { frame, radii, unit } = basis {
            let misses = |unit: f64| {
                let ends = trims.iter().filter_map(|trim| trim.point.zip(trim.parameter));
                ends.map(|(point, at)| {
                    frame.transform_point3((DVec2::from_angle(at * unit) * radii).extend(0.0)).distance(point)
                })
                .any(|miss| miss > TELLING_GAP)
            };
            if !by_point && misses(unit) && !misses(self.other_angle_unit()) {
                self.note(
                    Status::Repaired,
                    record,
                    "its parameters are not in the file's angle unit, so its points were used",
                );
                by_point = true;
            } else if trims.iter().any(|trim| trim.point.is_none()) {
                self.angle_unit();
            }
        }
        let parameter = |trim: &Trim| match (trim.point, trim.parameter) {
            (Some(point), parameter) if by_point || parameter.is_none() => basis.parameter_of(point, record),
            (_, parameter) => parameter.ok_or_else(|| record.fault("a trim has neither a point nor a parameter")),
        };
        let (from, to) = (parameter(&trims[0])?, parameter(&trims[1])?);
        basis.trimmed(from, to, sense, alone, record)
    }

    fn indexed(&mut self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.attributes();
        let points = self.point_list(&mut attributes)?;
        self.spend(record, points.len() / 4)?;
        let segment = |name: &[u8], cursor: &mut Cursor| {
            let corners = cursor.collect(|list| Ok(points[index(list, points.len(), record)? as usize]))?;
            match corners[..] {
                [start, middle, end] if name.eq_ignore_ascii_case(b"IFCARCINDEX") => {
                    Curve::arc_through(start, middle, end)
                }
                _ => Curve::polyline(&corners),
            }
            .blame(record)
        };
        let segments = attributes.optional(|cursor| cursor.collect(|list| list.typed(segment)))?.unwrap_or_default();
        segments.into_iter().reduce(Curve::then).map_or_else(|| Curve::polyline(&points).blame(record), Ok)
    }

    fn pcurve(&mut self, record: Record<'a>) -> Result<Basis> {
        let mut attributes = record.attributes();
        let (surface, reference) = (self.surface(attributes.record()?)?, attributes.record()?);
        // The reference curve's coordinates are parameters, which the length unit must not touch.
        let (scale, surface) = ((surface.units / self.document.length).extend(1.0), surface.shape);
        Ok(match (self.basis(reference)?, surface.plane_frame()) {
            (Basis::Line { origin, step }, Some(frame)) => {
                Basis::Line { origin: frame.transform_point3(origin), step: frame.transform_vector3(step) }
            }
            (Basis::Line { origin, step }, None) => {
                Basis::OnSurface { origin: origin * scale, step: step * scale, surface }
            }
            (other, _) => {
                let trace = other.whole(reference)?;
                let scaled = Trace { curve: trace.curve.transformed(DAffine3::from_scale(scale)), ..trace };
                Basis::Bounded(scaled.on_surface(&surface))
            }
        })
    }

    fn offset(&mut self, record: Record<'a>) -> Result<Basis> {
        let mut attributes = record.attributes();
        let (basis, distance) = (self.basis(attributes.record()?)?, self.length(&mut attributes)?);
        let up = attributes.skip(1).optional(direction)?.unwrap_or(DVec3::Z);
        Ok(match basis {
            Basis::Line { origin, step } => {
                Basis::Line { origin: origin + up.cross(step).normalize_or_zero() * distance, step }
            }
            other => {
                let conic = if let Basis::Conic { frame, unit, .. } = other { Some((frame, unit)) } else { None };
                let trace = other.whole(record)?;
                let curve = trace.curve.offset(distance, up).blame(record)?;
                // A circle stays one, so that its trims may lie in any turn.
                match conic.zip(curve.spans()[0].circular()) {
                    Some(((frame, unit), (radius, _))) => {
                        let towards = Some(curve.start() - frame.translation);
                        let frame = axes::frame(frame.translation, Some(frame.matrix3.z_axis), towards);
                        Basis::Conic { frame, radii: DVec2::splat(radius), unit }
                    }
                    None => Basis::Bounded(Trace { curve, ..trace }),
                }
            }
        })
    }

    /// Where the segments leave a gap, and would not with their angles in the other unit, the file's unit is wrong.
    fn composite(&mut self, record: Record<'a>) -> Result<Trace> {
        let (declared, _) = self.segments(record, false)?;
        let gap = widest_gap(declared.curve.spans());
        if self.trial_angle.is_some() {
            return Ok(declared);
        } else if gap <= TELLING_GAP {
            return Ok(self.closed_in_other_unit(record, &declared.curve).unwrap_or(declared));
        }
        for (unit, message) in [
            (self.other_angle_unit(), OTHER_UNIT),
            (self.document.angle(), "segments that ran against their neighbours were reversed"),
        ] {
            if let Some(trace) = self.trial(record, unit)
                && widest_gap(trace.curve.spans()) <= TELLING_GAP.max(gap / 100.0)
            {
                self.note(Status::Repaired, record, message);
                return Ok(trace);
            }
        }
        Ok(declared)
    }

    /// An arc at either end has no neighbour to miss, so there it is the gap back to the start that tells.
    fn closed_in_other_unit(&mut self, record: Record<'a>, declared: &Curve) -> Option<Trace> {
        let (spans, gap) = (declared.spans(), |curve: &Curve| curve.start().distance(curve.end()));
        if gap(declared) <= 10.0 * TELLING_GAP
            || ![&spans[0], &spans[spans.len() - 1]].iter().any(|span| matches!(span, Span::Arc { .. }))
        {
            return None;
        }
        let trace = self.trial(record, self.other_angle_unit())?;
        let meets =
            gap(&trace.curve).max(widest_gap(trace.curve.spans())) <= TELLING_GAP.min(trace.curve.length() / 100.0);
        meets.then(|| self.note(Status::Repaired, record, OTHER_UNIT)).map(|()| trace)
    }

    /// A curve of several segments with its angles in `unit`; in the file's own unit, with each segment turned to fit.
    fn trial(&mut self, record: Record<'a>, unit: f64) -> Option<Trace> {
        let notes = self.notes.len();
        self.trial_angle = Some(unit);
        let trial = self.segments(record, unit == self.document.angle());
        self.trial_angle = None;
        self.notes.truncate(notes);
        trial.ok().and_then(|(trace, several)| several.then_some(trace))
    }

    /// The segments in a row, and whether there are several. With `turn`, each runs the way that meets the last.
    fn segments(&mut self, record: Record<'a>, turn: bool) -> Result<(Trace, bool)> {
        let segments = record.attributes().collect(Cursor::record)?;
        let mut parts: Vec<(Curve, Vec<f64>)> = Vec::with_capacity(segments.len());
        for &segment in &segments {
            let mut attributes = segment.at(1);
            let (trace, same_sense, length) = if segment.is_a(Kind::CompositeCurveSegment) {
                let (same_sense, parent) = (attributes.flag()?, attributes.record()?);
                (
                    self.basis_within(parent, segments.len() == 1)?.whole(parent)?,
                    same_sense,
                    attributes.optional(Cursor::number)?,
                )
            } else if segment.kind != Kind::CurveSegment {
                return Err(segment.unsupported("a segment of a curve"));
            } else if let Some(trace) = self.nested(segment, |reader| reader.measured_trace_of(segment))? {
                (trace, true, None)
            } else {
                continue;
            };
            let scale = length.map_or(1.0, |length| length / (trace.range().1 - trace.range().0));
            let part = (trace.widths().map(|width| (width * scale).max(0.0)).collect(), trace.curve);
            parts.push(if same_sense { (part.1, part.0) } else { reversed((part.1, part.0)) });
        }
        for index in (0..parts.len()).filter(|_| turn && segments.len() > 1) {
            let (start, end) = (parts[index].0.start(), parts[index].0.end());
            let backwards = match index.checked_sub(1).map(|before| parts[before].0.end()) {
                Some(reached) => end.distance(reached) < start.distance(reached),
                None => parts.get(1).is_some_and(|(next, _)| {
                    let gap = |point: DVec3| point.distance(next.start()).min(point.distance(next.end()));
                    gap(start) + TELLING_GAP < gap(end)
                }),
            };
            if backwards {
                parts[index] = reversed(parts[index].clone());
            }
        }
        let ends = parts.iter().flat_map(|part| &part.1).scan(0.0, |sum, width| {
            *sum += width;
            Some(*sum)
        });
        let breaks = Some([0.0].into_iter().chain(ends).collect());
        let curve = parts
            .into_iter()
            .map(|part| part.0)
            .reduce(Curve::then)
            .ok_or_else(|| record.fault("has no segment with any length"))?;
        Ok((Trace { curve, breaks }, segments.len() > 1))
    }

    fn spline(&mut self, record: Record<'a>) -> Result<Trace> {
        let mut attributes = record.attributes();
        let degree = attributes.count()? as usize;
        let points = attributes.collect(|list| self.point(list))?;
        attributes.skip(3);
        let knots = if record.is_a(Kind::BSplineCurveWithKnots) {
            let (multiplicities, values) = (attributes.collect(Cursor::count)?, attributes.collect(Cursor::number)?);
            attributes.skip(1);
            knots(degree, &multiplicities, &values, record)?
        } else {
            Knots::bezier(degree, points.len()).blame(record)?
        };
        let weights = attributes.optional(|cursor| cursor.collect(Cursor::number))?;
        Ok(Trace {
            breaks: Some(knots.breaks()),
            curve: Curve::spline(knots, &points, weights.as_deref()).blame(record)?,
        })
    }
}

fn reversed((curve, mut widths): (Curve, Vec<f64>)) -> (Curve, Vec<f64>) {
    widths.reverse();
    (curve.reversed(), widths)
}

pub(super) fn knots(degree: usize, multiplicities: &[u64], values: &[f64], record: Record) -> Result<Knots> {
    if multiplicities.len() != values.len() || multiplicities.iter().any(|&count| count > 64) {
        return Err(record.fault("its knots and their multiplicities do not fit each other"));
    }
    let repeated =
        values.iter().zip(multiplicities).flat_map(|(&value, &count)| std::iter::repeat_n(value, count as usize));
    Knots::new(degree, repeated.collect()).blame(record)
}
