//! Connection geometry: where two elements meet, or an element bounds a space.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::Curve;

use super::{Blame, Reader};
use crate::error::Result;
use crate::schema::{attribute, early};
use crate::step::{Cursor, Record};
use crate::{Document, Kind};

/// A point, curve, surface or volume.
#[derive(Debug)]
pub enum ConnectionShape {
    /// A point.
    Point(DVec3),
    /// A curve.
    Curve(Curve),
    /// The STEP id of a surface or solid.
    Item(u64),
}

/// The positions of a relationship's geometry and of its first end.
fn layout(relationship: Record, early: bool) -> (usize, usize) {
    if !relationship.is_a(Kind::RelConnectsElements) {
        // `IfcRelInterferesElements` is laid out alike.
        (attribute!(RelSpaceBoundary.ConnectionGeometry), attribute!(RelSpaceBoundary.RelatingSpace))
    } else if early {
        (early::CONNECTION_GEOMETRY, early::CONNECTION_GEOMETRY + 1)
    } else {
        (attribute!(RelConnectsElements.ConnectionGeometry), attribute!(RelConnectsElements.RelatingElement))
    }
}

impl Document {
    /// The STEP ids of the relating and the related product of a connecting relationship.
    pub fn ends(&self, id: u64) -> [Option<u64>; 2] {
        let end =
            |record: Record, end: usize| record.at(layout(record, self.step.schema.is_early()).1 + end).ids().next();
        [0, 1].map(|which| end(self.step.get(id)?, which))
    }
}

impl<'a> Reader<'a> {
    /// A relationship's shape on its relating and on its related product, each with that product's frame.
    pub fn connection(&mut self, id: u64) -> Result<[Option<(ConnectionShape, DAffine3)>; 2]> {
        self.begin();
        let (record, products, mut shapes) = (self.record(id)?, self.document.ends(id), [None, None]);
        let geometry = layout(record, self.is_early()).0;
        let Some(geometry) = record.at(geometry).optional(Cursor::record)? else { return Ok(shapes) };
        // In IFC 2.0 it is an object of its own, whose shapes follow its identity.
        let mut attributes =
            geometry.at(if geometry.attributes().peek() == b'\'' { early::CONNECTION_SHAPES } else { 0 });
        for end in 0..2 {
            let mut cursor = attributes;
            attributes.skip(1);
            let mut read = || {
                let Some(shape) = cursor.optional(Cursor::record)? else { return Ok(None) };
                let frame = products[end]
                    .map_or(Ok(DAffine3::IDENTITY), |product| self.product_frame(self.record(product)?))?;
                Ok(Some((self.connection_shape(shape)?, frame)))
            };
            let shape = read();
            shapes[end] = self.or_leave_out(shape, "one end")?.flatten();
        }
        Ok(shapes)
    }

    pub(super) fn connection_shape(&mut self, shape: Record<'a>) -> Result<ConnectionShape> {
        Ok(if shape.is_a(Kind::Point) || shape.is_a(Kind::Vertex) {
            ConnectionShape::Point(self.point_of(shape)?)
        } else if shape.is_a(Kind::Placement) {
            ConnectionShape::Point(self.frame_of(shape)?.translation)
        } else if shape.is_a(Kind::Curve) {
            ConnectionShape::Curve(self.curve(shape)?)
        } else if shape.is_a(Kind::Edge) {
            let mut attributes = shape.attributes();
            let ends = [self.point(&mut attributes)?, self.point(&mut attributes)?];
            ConnectionShape::Curve(
                self.edge_curve(shape, ends)?.map_or_else(|| Curve::polyline(&ends).blame(shape), Ok)?,
            )
        } else {
            ConnectionShape::Item(shape.id)
        })
    }
}
