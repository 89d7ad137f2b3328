//! Points, directions, axis placements and transformation operators.

use glam::{DAffine2, DAffine3, DVec2, DVec3};
use ifcmesh_kernel::raw::{COINCIDENT, PARALLEL};
use ifcmesh_kernel::{NoteKind, Status, axes};

use super::Reader;
use crate::Kind;
use crate::error::Result;
use crate::schema::attribute;
use crate::step::{Cursor, Record};

/// The cosine between directions that are square to each other but for their rounding.
const SQUARE: f64 = 1e-5;

#[inline]
pub(super) fn direction(cursor: &mut Cursor) -> Result<DVec3> {
    cursor.record_of(Kind::Direction)?.coordinates()
}

/// The part of a frame that acts on the XY plane.
pub(super) fn flat(frame: DAffine3) -> DAffine2 {
    DAffine2::from_cols(frame.matrix3.x_axis.truncate(), frame.matrix3.y_axis.truncate(), frame.translation.truncate())
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn point(&mut self, cursor: &mut Cursor<'a>) -> Result<DVec3> {
        let record = cursor.record()?;
        self.point_of(record)
    }

    #[inline]
    pub(super) fn point_of(&mut self, record: Record<'a>) -> Result<DVec3> {
        match record.kind {
            Kind::CartesianPoint => Ok(record.coordinates()? * self.document.length),
            _ => self.derived_point(record),
        }
    }

    #[cold]
    fn derived_point(&mut self, record: Record<'a>) -> Result<DVec3> {
        let mut attributes = record.attributes();
        self.nested(record, |reader| match record.kind {
            Kind::VertexPoint => reader.point(&mut attributes),
            Kind::PointOnCurve => {
                let (basis, at) = (reader.basis(attributes.record()?)?, attributes.number()?);
                let [at] = reader.resolve(basis.parametrisation(), [at], record).values;
                basis.point(at, record)
            }
            Kind::PointOnSurface => {
                let surface = reader.surface(attributes.record()?)?;
                let [u] = reader.resolve(surface.parameters[0], [attributes.number()?], record).values;
                let [v] = reader.resolve(surface.parameters[1], [attributes.number()?], record).values;
                Ok(surface.shape.point(DVec2::new(u, v)))
            }
            Kind::PointByDistanceExpression => Ok(reader.station_frame(record, None)?.translation),
            _ => Err(record.unsupported("a point")),
        })
    }

    /// The points of an `IfcCartesianPointList`.
    pub(super) fn point_list(&self, cursor: &mut Cursor) -> Result<Vec<DVec3>> {
        let list = cursor.record_of(Kind::CartesianPointList)?;
        let unit = self.document.length;
        list.attributes().coordinate_list(|point| point * unit)
    }

    /// An axis placement of any dimension; the identity where it is unset.
    #[inline]
    pub(super) fn frame(&mut self, cursor: &mut Cursor<'a>) -> Result<DAffine3> {
        cursor.optional(Cursor::record)?.map_or(Ok(DAffine3::IDENTITY), |record| self.frame_of(record))
    }

    pub(super) fn frame_of(&mut self, record: Record<'a>) -> Result<DAffine3> {
        let mut attributes = record.attributes();
        let count = match record.kind {
            Kind::Axis2Placement3D | Kind::Axis1Placement => 2,
            Kind::Axis2Placement2D => 1,
            Kind::Axis2PlacementLinear => return self.linear_frame(record),
            _ => return Err(record.unsupported("an axis placement")),
        };
        let origin = self.point(&mut attributes)?;
        let axis = if count == 2 { attributes.optional(direction)? } else { None };
        let reference = attributes.optional(direction)?;
        if axis.is_none_or(|axis| axis == DVec3::Z) && reference.is_none_or(|reference| reference == DVec3::X) {
            return Ok(DAffine3::from_translation(origin));
        }
        let frame = axes::frame(origin, axis, reference);
        let is_along_axis = |reference: DVec3| {
            reference.cross(frame.matrix3.z_axis).length_squared() <= PARALLEL * PARALLEL * reference.length_squared()
        };
        if axis.is_some_and(|axis| !axis.length_squared().is_normal()) || reference.is_some_and(is_along_axis) {
            self.note(
                NoteKind::DefaultAxes,
                Status::Repaired,
                record,
                "its directions are zero or parallel, and took their defaults",
            );
        }
        Ok(frame)
    }

    /// An `IfcCartesianTransformationOperator`, which may mirror and scale.
    pub(super) fn operator(&mut self, cursor: &mut Cursor<'a>) -> Result<DAffine3> {
        let record = cursor.record_of(Kind::CartesianTransformationOperator)?;
        let mut attributes = record.attributes();
        let (first, second) = (attributes.optional(direction)?, attributes.optional(direction)?);
        let origin = attributes.optional(|cursor| self.point(cursor))?.unwrap_or_default();
        let scale = attributes.optional(Cursor::number)?.unwrap_or(1.0);
        let in_space = record.is_a(Kind::CartesianTransformationOperator3D);
        let third = if in_space { attributes.optional(direction)? } else { None };
        let y_scale = attributes.optional(Cursor::number)?.unwrap_or(scale);
        let z_scale = attributes.optional(Cursor::number)?.unwrap_or(scale);
        let from_second = second.filter(|_| !in_space).map(|y| y.cross(DVec3::Z));
        let frame = axes::frame(origin, third, first.or(from_second));
        // The second axis only says which side Y is on. In space it defaults to +Y, and not to Z × X.
        let side = second.or(in_space.then_some(DVec3::Y)).and_then(DVec3::try_normalize);
        let mirrored = side.is_some_and(|y| y.dot(frame.matrix3.y_axis) < -SQUARE);
        let scales = DVec3::new(scale, if mirrored { -y_scale } else { y_scale }, z_scale);
        if !scales.element_product().is_normal() {
            return Err(record.fault(NoteKind::BadValue, "a scale is zero, or beyond all reason"));
        }
        Ok(frame * DAffine3::from_scale(scales))
    }

    /// Whether the first project's contexts move the world. Readers disagree on it, and most leave it out.
    pub(crate) fn world_is_moved(&mut self) -> bool {
        let step = &self.document.step;
        let project = step.roots(|kind| kind == Kind::Project).next();
        let mut contexts = project
            .into_iter()
            .flat_map(|project| project.at(attribute!(Context.RepresentationContexts)).ids())
            .filter_map(|id| step.get(id));
        contexts.any(|context| {
            context.kind == Kind::GeometricRepresentationContext
                && self
                    .frame(&mut context.at(attribute!(GeometricRepresentationContext.WorldCoordinateSystem)))
                    .is_ok_and(|frame| !frame.abs_diff_eq(DAffine3::IDENTITY, COINCIDENT))
        })
    }
}
