//! Places beside a curve, given by a distance along it and offsets from it.

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::raw::StationingPositions;
use ifcmesh_kernel::{NoteKind, Status};

use super::Reader;
use super::curve::SIGNIFICANT_GAP;
use super::curve_segment::Measure;
use super::linear_axes::levelled;
use super::trace::Basis;
use crate::Kind;
use crate::error::Result;
use crate::step::Record;

#[derive(Clone, Copy)]
pub(super) struct Station<'a> {
    pub curve: Record<'a>,
    pub distance: f64,
    /// Ahead, left and up.
    pub offset: DVec3,
    /// The upward offset is vertical, as in the draft schemas, and not square to the slope.
    pub plumb: bool,
}

impl Station<'_> {
    /// From the point on the curve to this place, where the curve has the axes `track`.
    pub fn displacement(&self, track: DMat3) -> DVec3 {
        match self.plumb {
            true => track.x_axis * self.offset.x + levelled(track) * self.offset.with_x(0.0),
            false => track * self.offset,
        }
    }

    /// The curve's frame, moved to this place.
    pub fn frame(&self, track: DAffine3) -> DAffine3 {
        DAffine3 { translation: track.translation + self.displacement(track.matrix3), ..track }
    }
}

impl<'a> Reader<'a> {
    /// An `IfcPointByDistanceExpression`, or the draft `IfcDistanceExpression`, which needs its `curve` given.
    pub(super) fn station(&mut self, record: Record<'a>, curve: Option<Record<'a>>) -> Result<Station<'a>> {
        if !matches!(record.kind, Kind::PointByDistanceExpression | Kind::DistanceExpression) {
            return Err(record.unsupported("a position along a curve"));
        }
        let mut attributes = record.attributes();
        let along = self.measure(&mut attributes)?;
        let [left, up, ahead] = [(); 3].map(|()| self.length_or_zero(&mut attributes));
        let own = if attributes.peek() == b'#' { Some(attributes.record()?) } else { None };
        let curve = own.or(curve).ok_or_else(|| record.fault(NoteKind::BadValue, "names no curve"))?;
        let (distance, plumb) = (self.distance_along(curve, along, record)?, record.kind == Kind::DistanceExpression);
        Ok(Station { curve, distance, offset: DVec3::new(ahead?, left?, up?), plumb })
    }

    /// The metres along a curve that a measure stands for.
    pub(super) fn distance_along(&mut self, curve: Record<'a>, measure: Measure, record: Record<'a>) -> Result<f64> {
        let Measure::Parameter(value) = measure else { return self.distance_from_start(curve, self.metres(measure)) };
        match self.basis(curve)? {
            Basis::Bounded(trace) => {
                let [value] = self.resolve(trace.parametrisation, [value], record).values;
                Ok(self.path(curve)?.distance(trace.position(value)))
            }
            basis => basis.distance_at(value, record),
        }
    }

    /// A distance counts from the start of the curve. On a draft alignment whose stations start elsewhere than at 0,
    /// one that only lies on the curve as a station is taken as that.
    fn distance_from_start(&mut self, curve: Record<'a>, distance: f64) -> Result<f64> {
        let start = self.start_station(curve);
        if start == 0.0 {
            return Ok(distance);
        }
        let on_curve = -SIGNIFICANT_GAP..=self.path(curve)?.length() + SIGNIFICANT_GAP;
        if !on_curve.contains(&distance) && on_curve.contains(&(distance - start)) {
            self.note(
                NoteKind::StationReading,
                Status::Exact,
                curve,
                "a distance along it was taken as a station, which includes StartDistAlong",
            );
            return Ok(distance - start);
        }
        self.note(
            NoteKind::StationReading,
            Status::Exact,
            curve,
            "a distance along it was counted from its start, without StartDistAlong",
        );
        Ok(distance)
    }

    /// The frame on the curve at a station's distance: X along the curve, Y to its left, Z up.
    pub(super) fn track(&mut self, station: &Station<'a>) -> Result<DAffine3> {
        Ok(self.path(station.curve)?.frame_at(station.distance))
    }

    /// The curve's frame, moved by the station's offsets.
    pub(super) fn station_frame(&mut self, record: Record<'a>, curve: Option<Record<'a>>) -> Result<DAffine3> {
        let station = self.station(record, curve)?;
        Ok(station.frame(self.track(&station)?))
    }
}
