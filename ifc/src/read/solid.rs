//! From a representation item to a kernel solid.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{Operator, SolidTree};
use ifcmesh_kernel::{NoteKind, Solid};
use rustc_hash::FxHashSet;

use super::{Blame, Reader};
use crate::error::Result;
use crate::step::{Cursor, Record};
use crate::{Fault, Kind};

impl<'a> Reader<'a> {
    /// The shape of an item, in the colour that it or its first operand is styled with.
    pub fn item(&mut self, id: u64) -> std::result::Result<Solid, Fault> {
        let solid = self.solid(id)?;
        Ok(match self.item_colour(id) {
            Some(colour) => solid.coloured(colour),
            None => solid,
        })
    }

    /// The shape of an item, with no colour.
    pub fn solid(&mut self, id: u64) -> std::result::Result<Solid, Fault> {
        self.solid_of(self.record(id)?)
    }

    pub(super) fn solid_of(&mut self, record: Record<'a>) -> Result<Solid> {
        self.nested(record, |reader| reader.any_solid(record)).map(|solid| solid.sourced(record.id))
    }

    fn any_solid(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let is = |kind: Kind| record.is_a(kind);
        match record.kind {
            _ if is(Kind::ExtrudedAreaSolid) || is(Kind::RevolvedAreaSolid) => {
                Solid::segments(vec![self.segment(record)?]).blame(record)
            }
            _ if is(Kind::ManifoldSolidBrep) => {
                let outer = self.shells(&[attributes.record_of(Kind::ConnectedFaceSet)?], record)?;
                let voids = attributes.optional(|cursor| {
                    cursor.collect(|list| self.shells(&[list.record_of(Kind::ConnectedFaceSet)?], record))
                })?;
                Ok(match voids {
                    Some(voids) => outer.with_cavities(voids),
                    None => outer,
                })
            }
            _ if is(Kind::TessellatedFaceSet) => self.face_set(record),
            _ if is(Kind::BooleanResult) => self.boolean(record),
            _ if is(Kind::HalfSpaceSolid) => self.half_space(record),
            Kind::FaceBasedSurfaceModel | Kind::ShellBasedSurfaceModel => {
                let sets = attributes.collect(|list| list.record_of(Kind::ConnectedFaceSet))?;
                self.shells(&sets, record)
            }
            Kind::CsgSolid => self.solid_of(attributes.record()?),
            Kind::BoundingBox => {
                let (corner, size) = (self.point(&mut attributes)?, DVec3::from_array(self.lengths(&mut attributes)?));
                Solid::block(size).and_then(|block| block.transformed(DAffine3::from_translation(corner))).blame(record)
            }
            Kind::SectionedSolidHorizontal | Kind::SectionedSurface => self.sectioned(record),
            Kind::SectionedSpine => self.spine(record),
            _ if is(Kind::CsgPrimitive3D) => self.primitive(record),
            _ if is(Kind::SweptDiskSolid) => self.swept_disk(record),
            _ if is(Kind::SweptAreaSolid) => self.directrix_sweep(record),
            _ if is(Kind::AttDrivenExtrudedSolid) || is(Kind::AttDrivenRevolvedSolid) => {
                self.attribute_driven_solid(record)
            }
            _ if is(Kind::ConnectedFaceSet) => self.shells(&[record], record),
            _ if is(Kind::Face) => self.brep(&[(record.id, None)], record),
            _ if is(Kind::Surface) => self.bounded_surface(record),
            _ => Err(record.unsupported("a solid or surface")),
        }
    }

    fn primitive(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let frame = self.frame(&mut attributes)?;
        let solid = match record.kind {
            Kind::Block => Solid::block(DVec3::from_array(self.lengths(&mut attributes)?)),
            Kind::RectangularPyramid => Solid::pyramid(DVec3::from_array(self.lengths(&mut attributes)?)),
            Kind::RightCircularCone => {
                self.lengths(&mut attributes).map(|[height, radius]| Solid::cone(radius, height))?
            }
            Kind::RightCircularCylinder => {
                self.lengths(&mut attributes).map(|[height, radius]| Solid::cylinder(radius, height))?
            }
            Kind::Sphere => Solid::sphere(self.length(&mut attributes)?),
            _ => return Err(record.unsupported("a solid")),
        };
        solid.and_then(|solid| solid.transformed(frame)).blame(record)
    }

    /// Walks down the first operands in a loop, so that a chain of any length takes no stack.
    fn boolean(&mut self, top: Record<'a>) -> Result<Solid> {
        let mut steps: Vec<(Operator, Cursor)> = Vec::new();
        let (mut record, mut seen) = (top, FxHashSet::default());
        while record.is_a(Kind::BooleanResult) {
            self.count_expansion(record, 1)?;
            if steps.len() > 16 && !seen.insert(record.id) {
                return Err(record.fault(NoteKind::Cycle, "is part of a cycle of references"));
            }
            let mut attributes = record.attributes();
            let operator = match attributes.word()? {
                word if word.is("DIFFERENCE") => Operator::Difference,
                word if word.is("UNION") => Operator::Union,
                word if word.is("INTERSECTION") => Operator::Intersection,
                _ => return Err(record.attributes().mismatch("UNION, INTERSECTION or DIFFERENCE")),
            };
            record = attributes.record()?;
            steps.push((operator, attributes));
        }
        let mut solid = self.operand(record)?;
        for (operator, mut cursor) in steps.into_iter().rev() {
            let operand = cursor.record().and_then(|second| self.operand(second));
            let operand =
                self.or_leave_out(operand, if operator == Operator::Difference { "a cutter" } else { "an operand" })?;
            if let Some(operand) = operand {
                solid = solid.combine(operator, operand);
            }
        }
        Ok(solid)
    }

    /// A shared subtree is read once, but counts against the limit each time, as it will be meshed each time.
    fn operand(&mut self, record: Record<'a>) -> Result<Solid> {
        if let Some((solid, cost)) = self.operands.get(&record.id).cloned() {
            return self.count_expansion(record, cost).map(|()| solid);
        }
        let before = self.expansion;
        let solid = self.solid_of(record)?;
        if record.is_a(Kind::BooleanResult) || record.kind == Kind::CsgSolid || self.expansion - before > 16 {
            self.operands.insert(record.id, (solid.clone(), self.expansion - before));
        }
        Ok(solid)
    }
}
