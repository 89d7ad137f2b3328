//! Curves: lines, conics, splines, and their trimmed, offset and composite forms.

use glam::{DAffine3, DVec2, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, SurfaceParameters};
use ifcmesh_kernel::{Curve, Knots, NoteKind, Status, axes, math, raw};

use super::frames::direction;
use super::knots::knots;
use super::surface::Parametrised;
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::between;
use crate::step::{Cursor, Record};

/// A gap in metres that no rounding explains, and that makes us doubt what the file declares.
pub(super) const SIGNIFICANT_GAP: f64 = 1e-3;

/// One end of a trimmed curve.
#[derive(Default)]
struct Trim {
    point: Option<DVec3>,
    parameter: Option<f64>,
}

/// The 0-based form of a 1-based index into a list of `len`.
#[inline(always)]
pub(super) fn index(cursor: &mut Cursor, len: usize, record: Record) -> Result<u32> {
    match usize::try_from(cursor.count()?.wrapping_sub(1)).unwrap_or(usize::MAX) {
        index if index < len => Ok(index as u32),
        index => Err(record.fault(NoteKind::BadValue, raw::out_of_range(index, len))),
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
    pub(super) fn basis_within(&mut self, record: Record<'a>, alone: bool) -> Result<Basis> {
        let basis = self.nested(record, |reader| reader.any_curve(record, alone))?;
        if let Basis::Bounded(trace) = &basis {
            self.count_expansion(record, trace.curve.spans().len() / 4)?;
        }
        Ok(basis)
    }

    fn any_curve(&mut self, record: Record<'a>, alone: bool) -> Result<Basis> {
        let trace = match record.kind {
            Kind::TrimmedCurve => self.trimmed(record, alone),
            Kind::OffsetCurve2D | Kind::OffsetCurve3D => return self.offset(record),
            Kind::Pcurve => return self.pcurve(record),
            _ if record.is_a(Kind::SurfaceCurve) => return self.basis(record.attributes().record()?),
            Kind::GradientCurve
            | Kind::SegmentedReferenceCurve
            | Kind::OffsetCurveByDistances
            | Kind::AlignmentCurve => self.alignment(record),
            Kind::CurveSegment => self
                .segment_trace(record, None)
                .and_then(|trace| trace.ok_or_else(|| record.fault(NoteKind::InvalidShape, "has no length"))),
            _ if record.is_a(Kind::CompositeCurve) => self.composite(record),
            _ => return self.simple_curve(record),
        };
        trace.map(Basis::Bounded)
    }

    /// A curve that is built on no other. Kept apart, its locals take no stack at each level of a nested curve.
    #[inline(never)]
    fn simple_curve(&mut self, record: Record<'a>) -> Result<Basis> {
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
                    Err(record.fault(NoteKind::BadValue, "its vector has no length"))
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
            Kind::IndexedPolyCurve => Trace::counted(self.indexed(record)?),
            _ if record.is_a(Kind::CurveSegment2D) => self.measured_trace(self.draft_segment(record)?),
            _ if record.is_a(Kind::BSplineCurve) => self.spline(record)?,
            _ => return self.transition(record, None),
        };
        Ok(Basis::Bounded(trace))
    }

    fn trim(&mut self, cursor: &mut Cursor<'a>) -> Result<Trim> {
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
                    frame.transform_point3((math::direction(at * unit) * radii).extend(0.0)).distance(point)
                })
                .any(|miss| miss > SIGNIFICANT_GAP)
            };
            if !by_point && misses(unit) && !misses(self.other_angle_unit()) {
                self.note(
                    NoteKind::AngleUnit,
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
            (_, parameter) => {
                parameter.ok_or_else(|| record.fault(NoteKind::BadValue, "a trim has neither a point nor a parameter"))
            }
        };
        let (from, to) = (parameter(&trims[0])?, parameter(&trims[1])?);
        if trims.iter().any(|trim| trim.point.is_some() && (by_point || trim.parameter.is_none())) {
            return basis.trimmed(from, to, sense, alone, record);
        }
        let resolved = self.resolve(basis.parametrisation(), [from, to], record);
        let [from, to] = resolved.values;
        basis.trimmed(from, to, sense == (resolved.scale > 0.0), alone, record)
    }

    fn indexed(&mut self, record: Record<'a>) -> Result<Curve> {
        let mut attributes = record.attributes();
        let points = self.point_list(&mut attributes)?;
        self.count_expansion(record, points.len() / 4)?;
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
        let basis = self.basis(reference)?;
        if let Basis::Line { origin, step } = basis {
            let to_surface = self.surface_coordinates(&surface, [origin; 2], record);
            let (origin, step) = (to_surface.transform_point3(origin), to_surface.transform_vector3(step));
            return Ok(match surface.shape.plane_frame() {
                Some(frame) => {
                    Basis::Line { origin: frame.transform_point3(origin), step: frame.transform_vector3(step) }
                }
                None => Basis::OnSurface { origin, step, surface: surface.shape },
            });
        }
        let trace = basis.whole(reference)?;
        let points = || trace.curve.spans().iter().flat_map(|span| [0.0, 0.5, 1.0].map(|t| span.point(t)));
        let bounds = [points().fold(DVec3::INFINITY, DVec3::min), points().fold(DVec3::NEG_INFINITY, DVec3::max)];
        let to_surface = self.surface_coordinates(&surface, bounds, record);
        Ok(Basis::Bounded(Trace { curve: trace.curve.transformed(to_surface), ..trace }.on_surface(&surface.shape)))
    }

    /// From the points of a p-curve's reference curve, which lie within `bounds`, to the parameters of its surface.
    fn surface_coordinates(&mut self, surface: &Parametrised, bounds: [DVec3; 2], pcurve: Record<'a>) -> DAffine3 {
        let mut transform = DAffine3::IDENTITY;
        for axis in 0..2 {
            // The coordinates were read as lengths, but are parameters, which the length unit must not touch.
            let range = bounds.map(|corner| corner[axis] / self.document.length);
            let resolved = self.resolve(surface.parameters[axis], range, pcurve);
            transform.matrix3.col_mut(axis)[axis] = resolved.scale / self.document.length;
            transform.translation[axis] = resolved.values[0] - resolved.scale * range[0];
        }
        transform
    }

    fn offset(&mut self, record: Record<'a>) -> Result<Basis> {
        let mut attributes = record.attributes();
        let (basis, distance) = (self.basis(attributes.record()?)?, self.length(&mut attributes)?);
        let up = attributes
            .skip(between!(OffsetCurve3D.Distance, OffsetCurve3D.RefDirection))
            .optional(direction)?
            .unwrap_or(DVec3::Z);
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

    fn spline(&mut self, record: Record<'a>) -> Result<Trace> {
        let mut attributes = record.attributes();
        let degree = usize::try_from(attributes.count()?).unwrap_or(usize::MAX);
        let points = attributes.collect(|list| self.point(list))?;
        attributes.skip(between!(BSplineCurve.ControlPointsList, BSplineCurveWithKnots.KnotMultiplicities));
        let knots = if record.is_a(Kind::BSplineCurveWithKnots) {
            let (multiplicities, values) = (attributes.collect(Cursor::count)?, attributes.collect(Cursor::number)?);
            attributes.skip(between!(BSplineCurveWithKnots.Knots, RationalBSplineCurveWithKnots.WeightsData));
            knots(degree, &multiplicities, &values, record)?
        } else {
            Knots::bezier(degree, points.len()).blame(record)?
        };
        let weights = attributes.optional(|cursor| cursor.collect(Cursor::number))?;
        let breaks = knots.breaks();
        Ok(Trace::with_breaks(Curve::spline(knots, &points, weights.as_deref()).blame(record)?, breaks))
    }
}
