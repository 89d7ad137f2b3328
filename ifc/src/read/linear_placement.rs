//! Placement by distance along a curve, checked against the position that the file stores with it.

use glam::{DAffine3, DMat3, DVec3};
use ifcmesh_kernel::{Curve, NoteKind, Stationing, Status, axes};
use rustc_hash::FxHashMap;

use super::Reader;
use super::frames::direction;
use super::linear_axes::{Evidence, MEETS_STORED_AXES, StatedAxes, difference, majority};
use super::station::Station;
use crate::alignments::Reading;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};
use crate::{Kind, Schema};

/// Metres within which a placement meets its stored position. Exporters work it out on a flattened curve.
const MEETS_STORED_POINT: f64 = 0.01;

/// The attributes of an `IfcLinearPlacement`, which the schemas lay out in three ways.
struct LinearPlacement<'a> {
    /// Only the drafts name the curve here.
    curve: Option<Record<'a>>,
    location: Option<Record<'a>>,
    /// An `IfcAxis2PlacementLinear`, or the draft `IfcOrientationExpression`.
    orientation: Option<Record<'a>>,
}

/// A `CartesianPosition`.
#[derive(Clone, Copy)]
struct Stored {
    frame: DAffine3,
    /// Some exporters store only the point, and leave both directions unset.
    has_axes: bool,
}

impl Stored {
    fn rotation(self) -> Option<DMat3> {
        self.has_axes.then_some(self.frame.matrix3)
    }

    /// Some exporters store the identity for every placement.
    fn is_placeholder(self) -> bool {
        self.frame == DAffine3::IDENTITY
    }
}

impl<'a> Reader<'a> {
    /// The frame within `parent`: by its curve or, where that cannot be read, by its stored position.
    pub(super) fn linear_placement(&mut self, record: Record<'a>, parent: DAffine3) -> Result<DAffine3> {
        let stored = self.stored_position(record);
        if record.kind == Kind::LinearPlacementWithInclination {
            match stored {
                Some(stored) => return self.frame_of(stored),
                None => self.note(
                    NoteKind::Unsupported,
                    Status::Degraded,
                    record,
                    "its inclination is not supported, and was left out",
                ),
            }
        }
        self.frame_on_curve(record, parent).or_else(|fault| {
            let stored = stored.ok_or_else(|| fault.clone())?;
            self.note(
                NoteKind::StoredPositionUsed,
                Status::Repaired,
                record,
                &format!("its stored position was used, because of {fault}"),
            );
            self.frame_of(stored)
        })
    }

    /// An `IfcAxis2PlacementLinear` that is part of a shape. The file's other placements are not asked here, since
    /// their curves may contain this one.
    pub(super) fn linear_frame(&mut self, record: Record<'a>) -> Result<DAffine3> {
        let track = self.nested(record, |reader| reader.station_frame(record.attributes().record()?, None))?;
        let axes = StatedAxes::read(record, track.matrix3)?;
        let (reading, evidence) = match axes.vote() {
            Some(reading) => (reading, Evidence::OwnDirections),
            None => (Reading::Relative, Evidence::None),
        };
        self.note_reading(record, &[axes], reading, evidence);
        Ok(DAffine3 { matrix3: axes.rotation(reading), ..track })
    }

    /// The reading for axes that belong together: by their own directions, else by the rest of the file.
    pub(super) fn choose_reading(&self, axes: &[StatedAxes]) -> (Reading, Evidence) {
        if !axes.iter().any(StatedAxes::is_ambiguous) {
            return (Reading::Relative, Evidence::None);
        } else if let Some(reading) = majority(axes.iter().filter_map(StatedAxes::vote)) {
            return (reading, Evidence::OwnDirections);
        }
        match self.document.alignments.reading.get_or_init(|| self.document.reader().reading_of_file()) {
            Some(reading) => (*reading, Evidence::OtherPlacements),
            None => (Reading::Relative, Evidence::None),
        }
    }

    /// Asks every placement in the file, selected or not: those with a stored position first.
    fn reading_of_file(&mut self) -> Option<Reading> {
        let (mut by_stored, mut by_directions) = (Vec::new(), Vec::new());
        for record in self.document.step.records() {
            if record.kind == Kind::Axis2PlacementLinear {
                by_directions.extend(self.ambiguous_axes(record).and_then(|axes| axes.vote()));
            } else if record.is_a(Kind::LinearPlacement) {
                by_stored.extend(self.stored_vote(record));
            }
        }
        majority(by_stored).or_else(|| majority(by_directions))
    }

    fn ambiguous_axes(&mut self, record: Record<'a>) -> Option<StatedAxes> {
        self.begin();
        self.notes.clear();
        let axes = StatedAxes::read(record, DMat3::IDENTITY).ok().filter(StatedAxes::is_stated)?;
        let track = self.station_frame(record.attributes().record().ok()?, None).ok()?.matrix3;
        Some(StatedAxes { track, ..axes }).filter(StatedAxes::is_ambiguous)
    }

    fn stored_vote(&mut self, record: Record<'a>) -> Option<Reading> {
        let (stored, orientation) = (self.stored(record)?, self.linear_attributes(record).ok()?.orientation?);
        if orientation.kind != Kind::Axis2PlacementLinear || stored.is_placeholder() {
            return None;
        }
        self.ambiguous_axes(orientation)?.reading_of(stored.rotation()?)
    }

    /// The position of the curve among the attributes, where the placement has a draft's layout.
    fn draft_layout(&self, record: Record<'a>) -> Option<usize> {
        let schema = self.document.step.schema;
        let first = match schema {
            Schema::Ifc4x1 => attribute!(Ifc4x1, LinearPlacement.PlacementRelTo),
            _ => attribute!(LinearPlacement.PlacementMeasuredAlong),
        };
        (schema < Schema::Ifc4x3Rc3 && record.at(first).record_of(Kind::Placement).is_err()).then_some(first)
    }

    fn linear_attributes(&self, record: Record<'a>) -> Result<LinearPlacement<'a>> {
        let draft = self.draft_layout(record);
        let mut attributes = record.at(draft.unwrap_or(attribute!(Ifc4x3, LinearPlacement.RelativePlacement)));
        let (curve, mut location) = match draft {
            Some(_) => (attributes.optional(Cursor::record)?, attributes.optional(Cursor::record)?),
            None => (None, None),
        };
        let orientation = attributes.optional(Cursor::record)?;
        if let Some(linear) = orientation.filter(|record| record.kind == Kind::Axis2PlacementLinear) {
            location = Some(linear.attributes().record()?);
        }
        Ok(LinearPlacement { curve, location, orientation })
    }

    fn stored_position(&self, record: Record<'a>) -> Option<Record<'a>> {
        const STORED_AFTER_CURVE: usize =
            attribute!(Ifc4x2, LinearPlacement.CartesianPosition) - attribute!(LinearPlacement.PlacementMeasuredAlong);
        let position = match self.draft_layout(record) {
            Some(curve) => curve + STORED_AFTER_CURVE,
            None => attribute!(Ifc4x3, LinearPlacement.CartesianPosition),
        };
        record.at(position).record_of(Kind::Axis2Placement3D).ok()
    }

    /// The stored position as evidence, which it is only with a plain point.
    fn stored(&mut self, record: Record<'a>) -> Option<Stored> {
        let position = self.stored_position(record)?;
        position.attributes().record_of(Kind::CartesianPoint).ok()?;
        let has_axes = position.at(attribute!(Axis2Placement3D.Axis)).peek() == b'#'
            || position.at(attribute!(Axis2Placement3D.RefDirection)).peek() == b'#';
        Some(Stored { frame: self.frame_of(position).ok()?, has_axes })
    }

    fn frame_on_curve(&mut self, record: Record<'a>, parent: DAffine3) -> Result<DAffine3> {
        let LinearPlacement { curve, location, orientation } = self.linear_attributes(record)?;
        let is_plain = |record: &Record| record.is_a(Kind::Placement) && record.kind != Kind::Axis2PlacementLinear;
        if let Some(plain) = orientation.filter(is_plain) {
            return self.frame_of(plain);
        }
        let station =
            self.station(location.ok_or_else(|| record.fault(NoteKind::BadValue, "has no distance"))?, curve)?;
        let track = self.track(&station)?;
        let mut frame = station.frame(track);
        let gap = |a: DAffine3, b: DAffine3| a.translation.distance(b.translation);
        // Exporters store the position either within the parent placement or in the world.
        let stored = self.stored(record).map(|stored| {
            let within = Stored { frame: parent.inverse() * stored.frame, ..stored };
            if gap(within.frame, frame) < gap(stored.frame, frame) { within } else { stored }
        });
        // They also differ on whether the upward offset is vertical or square to the slope.
        let other = Station { plumb: !station.plumb, ..station }.frame(track);
        let meets = |frame: DAffine3| stored.is_some_and(|stored| gap(stored.frame, frame) <= MEETS_STORED_POINT);
        if !meets(frame) && meets(other) {
            let sense = if station.plumb { "square to the slope" } else { "vertical" };
            let message = format!("its upward offset was taken as {sense}, as its stored position shows");
            self.note(NoteKind::OffsetReading, Status::Exact, record, &message);
            frame = other;
        }
        let stored_rotation = stored.filter(|stored| !stored.is_placeholder()).and_then(Stored::rotation);
        frame.matrix3 = self.placement_axes(record, orientation, track.matrix3, stored_rotation)?;
        if let Some(stored) = stored {
            self.check_against_stored(record, frame, stored);
        }
        Ok(frame)
    }

    fn placement_axes(
        &mut self,
        record: Record<'a>,
        orientation: Option<Record<'a>>,
        track: DMat3,
        stored: Option<DMat3>,
    ) -> Result<DMat3> {
        let axes = match orientation {
            Some(linear) if linear.kind == Kind::Axis2PlacementLinear => StatedAxes::read(linear, track)?,
            Some(expression) => return draft_axes(expression, track),
            None => StatedAxes::unstated(track),
        };
        let (reading, evidence) = match stored.and_then(|stored| axes.reading_of(stored)) {
            Some(reading) => (reading, Evidence::StoredPosition),
            None => self.choose_reading(&[axes]),
        };
        self.note_reading(record, &[axes], reading, evidence);
        Ok(axes.rotation(reading))
    }

    fn check_against_stored(&mut self, record: Record<'a>, frame: DAffine3, stored: Stored) {
        let gap = frame.translation.distance(stored.frame.translation);
        if gap > MEETS_STORED_POINT {
            let message = format!("its stored position lies {gap:.2} m from its place on the curve, which was used");
            self.note(NoteKind::StoredPosition, Status::Repaired, record, &message);
        } else if stored.rotation().is_some_and(|rotation| difference(rotation, frame.matrix3) > MEETS_STORED_AXES) {
            let message = "its stored position has other axes than its place on the curve, which was used";
            self.note(NoteKind::StoredPosition, Status::Repaired, record, message);
        }
    }

    /// How far in plan the placements on the curve `record` would lie from their stored positions, in sum, if it had
    /// this `shape`.
    pub(super) fn stored_gaps(&mut self, record: Record<'a>, shape: &Curve) -> f64 {
        let document = self.document;
        let by_curve = document.alignments.stored_positions.get_or_init(|| self.stored_positions_by_curve());
        let Some(placements) = by_curve.get(&record.id) else { return 0.0 };
        let (path, notes) = (Stationing::new(shape.clone()), self.notes.len());
        let gap = |&id: &u64| {
            let placement = document.step.get(id)?;
            let location = self.linear_attributes(placement).ok()?.location?;
            // A parameter would need the very curve that is being decided.
            self.measure(&mut location.attributes()).ok().filter(|along| !along.is_parameter())?;
            let station = self.station(location, Some(record)).ok()?;
            let origin = station.frame(path.frame_at(station.distance)).translation;
            let stored = self.stored(placement).filter(|stored| !stored.is_placeholder())?;
            Some((origin - stored.frame.translation).truncate().length())
        };
        let sum = placements.iter().filter_map(gap).sum();
        self.notes.truncate(notes);
        sum
    }

    fn stored_positions_by_curve(&self) -> FxHashMap<u64, Vec<u64>> {
        let curve_of = |record: Record<'a>| {
            self.stored_position(record)?;
            let placement = self.linear_attributes(record).ok()?;
            placement.location?.at(attribute!(PointByDistanceExpression.BasisCurve)).record().ok().or(placement.curve)
        };
        let mut by_curve: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
        for record in self.document.step.records().filter(|record| record.is_a(Kind::LinearPlacement)) {
            if let Some(curve) = curve_of(record) {
                by_curve.entry(curve.id).or_default().push(record.id);
            }
        }
        by_curve
    }
}

/// An `IfcOrientationExpression`. Its directions are in the curve's coordinate system, and the lateral one is X.
fn draft_axes(expression: Record, track: DMat3) -> Result<DMat3> {
    let mut attributes = expression.attributes();
    let (lateral, vertical) = (attributes.optional(direction)?, attributes.optional(direction)?);
    Ok(axes::frame(DVec3::ZERO, vertical.or(Some(track.z_axis)), lateral.or(Some(track.x_axis))).matrix3)
}
