//! Solids that follow a curve: swept disks, directrix sweeps and sectioned shapes.

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::{Curve, Guide, Solid, Status};

use super::alignment::Measure;
use super::frames::direction;
use super::profile::pair_by_tags;
use super::trace::{Basis, Trace};
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::step::{Cursor, Record};

/// From a profile's axes (left, up, ahead) to a track's (ahead, left, up).
const PROFILE_ON_TRACK: DMat3 = DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X);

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
        let (profile, frame, directrix) =
            (self.profile(&mut attributes)?, self.frame(&mut attributes)?, attributes.record()?);
        let path = self.directrix(directrix, &mut attributes, record)?;
        let guide = match record.kind {
            Kind::SurfaceCurveSweptAreaSolid => Ok(Guide::surface_normal(self.surface(attributes.record()?)?.shape)),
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
            _ => Err(solid.fault("its directrix has no end")),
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
            (_, None) => return Err(solid.fault("its directrix has no end")),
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
        let near = |a: f64, b: f64| (a - b).abs() <= 1e-4 * a.abs().max(b.abs()).max(1e-3);
        let (mut start, mut end) = (start.unwrap_or(low), end.unwrap_or(high));
        let own_end = |reader: &mut Self| reader.trim(&mut curve.at(2)).ok()?.parameter;
        let repeats_trims =
            curve.kind == Kind::TrimmedCurve && near(start, low) && own_end(self).is_some_and(|own| near(end, own));
        if near(end - start, high - low) || repeats_trims {
            return Ok(trace.curve);
        } else if start < low && !near(start, low) || start >= high {
            // A trimmed curve's parameter is its basis's, but many count it from zero.
            (start, end) = (start + low, end + low);
        }
        if near(start, low)
            && end < high
            && self.whole_ranges(&trace, curve).into_iter().any(|whole| near(end - low, whole))
        {
            self.note(
                Status::Repaired,
                solid,
                "its EndParam counts the directrix in a way of its own, and was taken as the whole",
            );
            return Ok(trace.curve);
        }
        if near(start, low) && end >= high {
            Ok(trace.curve)
        } else {
            let onward = end > start || trace.curve.is_closed();
            Ok(Basis::Bounded(trace).trimmed(start, end, onward, true, solid)?.curve)
        }
    }

    /// What exporters write as the range of a whole curve, other than what the standard says.
    fn whole_ranges(&mut self, trace: &Trace, curve: Record<'a>) -> Vec<f64> {
        let is_arc = |span: &ifcmesh_kernel::raw::Span| matches!(span, ifcmesh_kernel::raw::Span::Arc { .. });
        let arcs: f64 = trace
            .curve
            .spans()
            .iter()
            .zip(trace.widths())
            .filter(|(span, _)| is_arc(span))
            .map(|(_, width)| width)
            .sum();
        let (whole, rescale) = (trace.range().1 - trace.range().0, self.document.angle() / self.other_angle_unit());
        let mut ranges = vec![trace.curve.length() / self.document.length, whole + arcs * (rescale - 1.0)];
        if !curve.is_a(Kind::BSplineCurve) {
            ranges.push(1.0);
        }
        if curve.is_a(Kind::CompositeCurve) {
            let parents: Vec<Record> = curve.references().filter_map(|segment| segment.at(2).record().ok()).collect();
            let extra_edges = parents
                .iter()
                .filter(|parent| parent.kind == Kind::Polyline)
                .map(|polyline| polyline.attributes().ids().count().saturating_sub(2));
            ranges.extend([parents.len() as f64, whole - extra_edges.sum::<usize>() as f64]);
        }
        ranges
    }

    /// `IfcSectionedSolidHorizontal` and `IfcSectionedSurface`, which list profiles and positions in opposite orders.
    pub(super) fn sectioned(&mut self, record: Record<'a>) -> Result<Solid> {
        let is_surface = record.kind == Kind::SectionedSurface;
        let directrix = record.attributes().record()?;
        let sections = record.at(if is_surface { 2 } else { 1 });
        let mut profiles = sections.clone().collect(|list| self.profile(list))?;
        pair_by_tags(&sections.clone().collect(Cursor::record)?, &mut profiles).blame(record)?;
        let places = record.at(if is_surface { 1 } else { 2 }).collect(|list| {
            let position = list.record()?;
            let (location, turn) = match position.kind {
                Kind::Axis2PlacementLinear => (position.attributes().record()?, self.linear_turn(position)?),
                _ => (position, DMat3::IDENTITY),
            };
            let station = self.station(location, Some(directrix))?;
            let back = PROFILE_ON_TRACK.transpose();
            Ok((
                station.distance,
                DAffine3::from_mat3_translation(back * turn * PROFILE_ON_TRACK, back * station.offset),
            ))
        })?;
        if profiles.len() != places.len() {
            return Err(record.fault("needs one position for each cross-section"));
        }
        let upright = record.at(3).optional(Cursor::word)?.is_some_and(|word| word.is("T"));
        let section = |(profile, (distance, frame)): (ifcmesh_kernel::Profile, _)| {
            (distance, if is_surface { profile.boundary() } else { profile }, frame)
        };
        Solid::sectioned(
            &*self.path(directrix)?,
            Guide::track(upright),
            profiles.into_iter().zip(places).map(section).collect(),
        )
        .blame(record)
    }

    pub(super) fn spine(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let spine = self.curve(attributes.record()?)?;
        let (profiles, frames) =
            (attributes.collect(|list| self.profile(list))?, attributes.collect(|list| self.frame(list))?);
        if profiles.len() != frames.len() {
            return Err(record.fault("needs one position for each cross-section"));
        }
        Solid::spine(spine, profiles.into_iter().zip(frames).collect()).blame(record)
    }
}
