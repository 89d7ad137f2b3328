//! Solids that follow a curve: swept disks and directrix sweeps.

use glam::{DAffine2, DVec2, DVec3};
use ifcmesh_kernel::raw::{CurveSpans, PARALLEL, Span, SurfaceParameters};
use ifcmesh_kernel::{Curve, Guide, NoteKind, Solid, Status, axes};

use super::curve_segment::Measure;
use super::frames::direction;
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// The share of a curve's range within which two of its parameters are the same but for rounding.
const SAME_PARAMETER: f64 = 1e-4;
/// The share by which an end may miss an exporter's count of the whole curve: it sums angles of three or four digits.
const SAME_COUNT: f64 = 5e-4;

const ACROSS_REFERENCE_PLANE: &str = "its directrix stands across its reference plane, and was followed with no twist";

impl<'a> Reader<'a> {
    pub(super) fn swept_disk(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let directrix = attributes.record()?;
        let (radius, inner) = (self.length(&mut attributes)?, self.length_or_zero(&mut attributes)?);
        let mut path = self.directrix(directrix, &mut attributes, record)?;
        let fillet = self.length_or_zero(&mut attributes)?;
        if fillet > 0.0 {
            path = path.filleted(fillet).blame(record)?;
        }
        Solid::tube(path, radius, inner).blame(record)
    }

    pub(super) fn directrix_sweep(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let (mut profile, frame, directrix) =
            (self.solid_profile(&mut attributes)?, self.frame(&mut attributes)?, attributes.record()?);
        let path = self.directrix(directrix, &mut attributes, record)?;
        let guide = match record.kind {
            Kind::SurfaceCurveSweptAreaSolid => {
                let surface = self.surface(attributes.record()?)?.shape;
                match surface.plane_frame().and_then(|plane| own_plane(&path, plane.matrix3.z_axis)) {
                    Some((normal, turn)) => {
                        self.note(NoteKind::ReferenceIgnored, Status::Repaired, record, ACROSS_REFERENCE_PLANE);
                        profile = profile.transformed(turn).blame(record)?;
                        Guide::fixed(normal)
                    }
                    None => Ok(Guide::surface_normal(surface)),
                }
            }
            Kind::FixedReferenceSweptAreaSolid => Guide::fixed(direction(&mut attributes)?),
            Kind::DirectrixDerivedReferenceSweptAreaSolid => Guide::canted(direction(&mut attributes)?),
            Kind::InclinedReferenceSweptAreaSolid if attributes.clone().skip(1).peek() != b'#' => {
                Ok(Guide::track(attributes.flag()?))
            }
            _ => return Err(record.unsupported("a solid")),
        };
        guide.and_then(|guide| Solid::sweep(profile, path, guide)?.transformed(frame)).blame(record)
    }

    /// The part of a curve between the start and end that `cursor` stands on.
    fn directrix(&mut self, curve: Record<'a>, cursor: &mut Cursor<'a>, solid: Record<'a>) -> Result<Curve> {
        let mut end = || {
            cursor.optional(|cursor| match cursor.peek() {
                b'#' => Ok(Measure::Length(self.station(cursor.record()?, Some(curve))?.distance)),
                _ => self.measure(cursor),
            })
        };
        let ends = [end()?, end()?];
        if ends.iter().any(|end| matches!(end, Some(Measure::Length(_)))) {
            return self.measured_directrix(curve, ends, solid);
        }
        let [start, end] = ends
            .map(|end| end.map(|(Measure::Length(value) | Measure::Parameter(value) | Measure::Plain(value))| value));
        match (self.basis(curve)?, start, end) {
            (basis, None, None) => Ok(basis.whole(curve)?.curve),
            (Basis::Bounded(trace), start, end) => self.bounded_directrix(trace, curve, start, end, solid),
            (basis, start, Some(end)) => Ok(basis.trimmed(start.unwrap_or(0.0), end, true, true, solid)?.curve),
            (basis @ Basis::Conic { .. }, Some(start), None) => Ok(basis.trimmed(start, 0.0, true, true, solid)?.curve),
            _ => Err(solid.fault(NoteKind::InvalidShape, "its directrix has no end")),
        }
    }

    /// The part of a curve between two ends of which one at least is a length.
    fn measured_directrix(
        &mut self,
        curve: Record<'a>,
        ends: [Option<Measure>; 2],
        solid: Record<'a>,
    ) -> Result<Curve> {
        let mut distance = |end: Option<Measure>| end.map(|end| self.distance_along(curve, end, solid)).transpose();
        let (start, end) = (distance(ends[0])?.unwrap_or(0.0), distance(ends[1])?);
        if curve.is_a(Kind::BoundedCurve) {
            let path = self.path(curve)?;
            return Ok(match end {
                Some(end) if end < start && path.curve().is_closed() => {
                    path.slice(start, path.length()).then(path.slice(0.0, end))
                }
                _ => path.slice(start, end.unwrap_or(path.length())),
            });
        }
        let basis = self.basis(curve)?;
        let length = match (&basis, end) {
            (_, Some(end)) if end > start => end - start,
            (Basis::Conic { .. }, end) => self.path(curve)?.length() - start + end.unwrap_or(0.0),
            (_, Some(end)) => end - start,
            (Basis::Bounded(trace), None) => trace.curve.length() - start,
            (_, None) => return Err(solid.fault(NoteKind::InvalidShape, "its directrix has no end")),
        };
        basis.measured(start, length, solid)
    }

    /// Exporters count a curve's parameter in many ways. An end that is the whole curve by any of them means that.
    fn bounded_directrix(
        &mut self,
        trace: Trace,
        curve: Record<'a>,
        start: Option<f64>,
        end: Option<f64>,
        solid: Record<'a>,
    ) -> Result<Curve> {
        let (low, high) = trace.range();
        let near = |a: f64, b: f64| (a - b).abs() <= SAME_PARAMETER * (high - low);
        let is_whole = |[start, end]: [f64; 2]| near(start, low) && near(end, high);
        let (start, end) = match (start, end) {
            (Some(start), Some(end)) => {
                let repeats_trims =
                    trace.parametrisation.as_basis([start, end]).is_some_and(|own| is_whole(own.values));
                if near(end - start, high - low) || repeats_trims {
                    return Ok(trace.curve);
                }
                let resolved = self.resolve(trace.parametrisation, [start, end], solid);
                let [start, end] = resolved.values;
                // The basis may run against the trimmed curve, whose direction the sweep follows.
                if resolved.of_basis && end < start && !trace.curve.is_closed() { (end, start) } else { (start, end) }
            }
            _ => {
                let mut own = |value: f64| self.resolve(trace.parametrisation, [value], solid).values[0];
                (start.map_or(low, &mut own), end.map_or(high, &mut own))
            }
        };
        // A spline's knots may start anywhere, but many count it from zero.
        let (start, end) = if start < low && !near(start, low) { (start + low, end + low) } else { (start, end) };
        if near(start, low) && (end >= high || near(end, high)) {
            return Ok(trace.curve);
        }
        let counts_whole = |whole: f64| (end - low - whole).abs() <= SAME_COUNT * whole;
        if near(start, low) && self.whole_ranges(&trace, curve).into_iter().any(counts_whole) {
            let message = "its EndParam counts the directrix in a way of its own, and was taken as the whole";
            self.note(NoteKind::WholeDirectrix, Status::Repaired, solid, message);
            return Ok(trace.curve);
        }
        let onward = end > start || trace.curve.is_closed();
        Ok(Basis::Bounded(trace).trimmed(start, end, onward, true, solid)?.curve)
    }

    /// What exporters write as the range of a whole curve, other than what the standard says.
    fn whole_ranges(&mut self, trace: &Trace, curve: Record<'a>) -> Vec<f64> {
        let spans = trace.curve.spans().iter().zip(trace.widths());
        let arcs: f64 = spans.filter(|(span, _)| matches!(span, Span::Arc { .. })).map(|(_, width)| width).sum();
        let (whole, rescale) = (trace.range().1 - trace.range().0, self.document.angle() / self.other_angle_unit());
        let mut ranges = vec![trace.curve.length() / self.document.length, whole + arcs * (rescale - 1.0)];
        if !curve.is_a(Kind::BSplineCurve) {
            ranges.push(1.0);
        }
        if curve.is_a(Kind::CompositeCurve) {
            let parents: Vec<Record> = curve
                .references()
                .filter_map(|segment| segment.at(attribute!(CompositeCurveSegment.ParentCurve)).record().ok())
                .collect();
            let extra_edges = parents
                .iter()
                .filter(|parent| parent.kind == Kind::Polyline)
                .map(|polyline| polyline.attributes().ids().count().saturating_sub(2));
            ranges.extend([parents.len() as f64, whole - extra_edges.sum::<usize>() as f64]);
        }
        if curve.kind == Kind::IndexedPolyCurve {
            ranges.extend(self.indexed_ranges(&trace.curve, curve));
        }
        ranges
    }

    /// The standard gives an indexed curve no parameter. Exporters count it as they would a composite curve: the
    /// straight parts by edge, by segment or by length, and the arcs as 1 each or by their angle.
    fn indexed_ranges(&self, shape: &Curve, curve: Record<'a>) -> Vec<f64> {
        let turns: Vec<f64> = shape.spans().iter().filter_map(Span::circular).map(|(_, angle)| angle).collect();
        let (arcs, radians) = (turns.len() as f64, turns.iter().sum::<f64>());
        let edges = || shape.spans().iter().filter(|span| matches!(span, Span::Line(..)));
        let mut straight = vec![edges().count() as f64, edges().map(Span::length).sum::<f64>() / self.document.length];
        if let Ok(segments) = curve
            .at(attribute!(IndexedPolyCurve.Segments))
            .collect(|list| list.typed(|_, indices| indices.collect(Cursor::count)))
        {
            straight.push(segments.len() as f64 - arcs);
        }
        straight
            .into_iter()
            .flat_map(|lines| [arcs, radians, radians.to_degrees()].map(|bends| lines + bends))
            .collect()
    }
}

/// For a bent path in a plane that holds `reference`: that plane's normal, and the turn that puts a profile's X on
/// `reference` at the start when it is guided by the normal. Guided by `reference`, it would flip wherever the path
/// turns past that direction.
fn own_plane(path: &Curve, reference: DVec3) -> Option<(DVec3, DAffine2)> {
    /// The sine of the angle from which a path plainly leaves a plane or a line, however short its edges are.
    const LEAVES: f64 = 1e3 * PARALLEL;
    let tangents = || path.spans().iter().flat_map(|span| [0.0, 0.3, 1.0].map(|t| span.tangent(t)));
    let first = tangents().find(|&tangent| tangent != DVec3::ZERO)?;
    let normal = tangents().map(|tangent| first.cross(tangent)).find(|across| across.length() > LEAVES)?.normalize();
    if tangents().chain([reference]).any(|direction| direction.dot(normal).abs() > LEAVES) {
        return None;
    }
    let x = axes::first_projected_axis(first, Some(reference)).unwrap_or(first.cross(normal));
    let turn = DVec2::Y * x.dot(first.cross(normal)).signum();
    Some((normal, axes::frame_2d(DVec2::ZERO, Some(turn))))
}
