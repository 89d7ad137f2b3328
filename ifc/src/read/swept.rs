//! Extruded and revolved solids, in their modern and their attribute-driven forms.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{PARALLEL, ProfileRegions};
use ifcmesh_kernel::{NoteKind, Profile, Segment, Solid, Status};

use super::frames::direction;
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

impl<'a> Reader<'a> {
    /// Any subtype of `IfcExtrudedAreaSolid` or `IfcRevolvedAreaSolid`.
    pub(super) fn segment(&mut self, record: Record<'a>) -> Result<Segment> {
        let mut attributes = record.attributes();
        if record.is_a(Kind::AttDrivenExtrudedSegment) || record.is_a(Kind::AttDrivenRevolvedSegment) {
            return self.attribute_driven_segment(record);
        } else if self.is_early() {
            return self.swept_plane(record);
        }
        let (profile, frame) = (self.solid_profile(&mut attributes)?, self.frame(&mut attributes)?);
        let segment = if record.is_a(Kind::ExtrudedAreaSolid) {
            let along = direction(&mut attributes)?
                .try_normalize()
                .ok_or_else(|| record.fault(NoteKind::BadValue, "its direction has no length"))?;
            let along = self.out_of_plane(along, frame, &profile, record);
            Segment::extruded(profile, along * self.depth(&mut attributes, record)?)
        } else {
            let axis = self.frame(&mut attributes)?;
            Segment::revolved(profile, axis.translation, axis.matrix3.z_axis, 0.0, self.turn(&mut attributes, record)?)
        };
        let segment = segment.and_then(|segment| segment.placed(frame)).blame(record)?;
        Ok(match attributes.optional(|cursor| self.solid_profile(cursor))? {
            Some(end_profile) => segment.morphed(end_profile),
            None => segment,
        })
    }

    /// An extrusion's direction belongs in its `position`. One that would sweep no volume there, and is that
    /// position's own Z axis, was written in the solid's coordinates.
    fn out_of_plane(&mut self, along: DVec3, position: DAffine3, profile: &Profile, record: Record<'a>) -> DVec3 {
        let normal = position.matrix3.z_axis;
        if along.z.abs() > PARALLEL || !profile.is_area() || along.cross(normal).length() > PARALLEL {
            return along;
        }
        self.note(
            NoteKind::DirectionInProfile,
            Status::Repaired,
            record,
            "its direction lies in its profile, and was taken as its Position's axis",
        );
        DVec3::Z * along.dot(normal).signum()
    }

    fn depth(&mut self, cursor: &mut Cursor<'a>, record: Record<'a>) -> Result<f64> {
        let depth = self.length(cursor)?;
        if depth < 0.0 {
            self.note(
                NoteKind::NegativeDepth,
                Status::Repaired,
                record,
                "its depth is negative, and was taken the other way",
            );
        }
        Ok(depth)
    }

    fn turn(&mut self, cursor: &mut Cursor<'a>, record: Record<'a>) -> Result<f64> {
        /// 2π written as 6.3 is still meant as one turn.
        const ONE_TURN: f64 = 6.3;
        let angle = self.angle(cursor)?;
        if angle.abs() > ONE_TURN {
            self.note(
                NoteKind::AngleClamped,
                Status::Repaired,
                record,
                "its angle is more than a whole turn, and was taken as one",
            );
        }
        Ok(angle)
    }

    /// IFC 1.5.1 sweeps a bounded plane, and gives the direction or axis in the solid's coordinates.
    fn swept_plane(&mut self, record: Record<'a>) -> Result<Segment> {
        let mut attributes = record.attributes();
        let (profile, frame) = self.bounded_plane(attributes.record_of(Kind::CurveBoundedPlane)?)?;
        let segment = if record.is_a(Kind::ExtrudedAreaSolid) {
            let along = frame.inverse().transform_vector3(direction(&mut attributes)?.normalize_or_zero());
            Segment::extruded(profile, along * self.depth(&mut attributes, record)?)
        } else {
            let axis = frame.inverse() * self.frame(&mut attributes)?;
            Segment::revolved(profile, axis.translation, axis.matrix3.z_axis, 0.0, self.turn(&mut attributes, record)?)
        };
        segment.and_then(|segment| segment.placed(frame)).blame(record)
    }

    fn attribute_driven_segment(&mut self, record: Record<'a>) -> Result<Segment> {
        let extruded = record.is_a(Kind::AttDrivenExtrudedSegment);
        let mut attributes = record.at(if extruded {
            attribute!(AttDrivenExtrudedSegment.Depth)
        } else {
            attribute!(AttDrivenRevolvedSegment.Axis)
        });
        let (segment, frame) = if extruded {
            let (depth, frame) = (self.depth(&mut attributes, record)?, self.frame(&mut attributes)?);
            (Segment::extruded(self.profile(&mut attributes)?, DVec3::Z * depth), frame)
        } else {
            let (axis, angle) = (self.frame(&mut attributes)?, self.turn(&mut attributes, record)?);
            let (frame, start) = (self.frame(&mut attributes)?, self.angle(&mut attributes)?);
            (
                Segment::revolved(self.profile(&mut attributes)?, axis.translation, axis.matrix3.z_axis, start, angle),
                frame,
            )
        };
        let segment = segment.and_then(|segment| segment.placed(frame)).blame(record)?;
        match record.kind {
            Kind::AttDrivenTaperedExtrudedSegment | Kind::AttDrivenTaperedRevolvedSegment => {
                segment.tapered(attributes.number()?).blame(record)
            }
            Kind::AttDrivenMorphedExtrudedSegment | Kind::AttDrivenMorphedRevolvedSegment => {
                Ok(segment.morphed(self.profile(&mut attributes)?))
            }
            _ => Ok(segment),
        }
    }

    pub(super) fn attribute_driven_solid(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let family = if record.is_a(Kind::AttDrivenExtrudedSolid) {
            Kind::AttDrivenExtrudedSegment
        } else {
            Kind::AttDrivenRevolvedSegment
        };
        let segments = attributes.collect(|list| self.segment(list.record_of(family)?))?;
        let mut solid = Solid::segments(segments).blame(record)?;
        for id in attributes.ids() {
            let half_space = attributes.resolve(id).and_then(|half_space| self.solid_of(half_space));
            if let Some(half_space) = self.or_leave_out(half_space, "a clipping plane")? {
                solid = solid.difference(half_space);
            }
        }
        Ok(solid)
    }
}
