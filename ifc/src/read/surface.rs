//! Surfaces: as what faces and sweeps lie on, and as shapes of their own where they are bounded.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2};
use ifcmesh_kernel::raw::{Brep, COINCIDENT, CurveSpans, Node, ProfileRegions, SolidTree, SurfaceParameters};
use ifcmesh_kernel::{Curve, NoteKind, Profile, Solid, Status, Surface};

use super::frames::direction;
use super::knots::knots;
use super::parameter::Parametrisation;
use super::trace::Trace;
use super::{Blame, Reader};
use crate::Kind;
use crate::error::Result;
use crate::schema::{attribute, between};
use crate::step::{Cursor, Record};

/// A surface, and how the file's U and V become the kernel's.
pub(super) struct Parametrised {
    pub shape: Surface,
    pub parameters: [Parametrisation; 2],
}

/// The trims of an `IfcRectangularTrimmedSurface`, in the kernel's parameters of its basis.
struct Rectangle {
    from: DVec2,
    to: DVec2,
    /// Whether it faces the way that the kernel's surface does.
    same_sense: bool,
}

/// Metres from a plane beyond which a point is not on it, however its file was rounded.
const OFF_PLANE: f64 = 100.0 * COINCIDENT;

/// Whether a curve strays from the XY plane.
fn leaves_plane(curve: &Curve) -> bool {
    curve.spans().iter().any(|span| [0.0, 0.4, 1.0].into_iter().any(|t| span.point(t).z.abs() > OFF_PLANE))
}

/// Whether the first metre of a frame's Z axis lies in the XY plane.
fn axis_lies_in_plane(axis: DAffine3) -> bool {
    [axis.translation, axis.translation + axis.matrix3.z_axis].iter().all(|point| point.z.abs() <= OFF_PLANE)
}

impl<'a> Reader<'a> {
    /// A bounded surface stands for its basis.
    pub(super) fn surface(&mut self, record: Record<'a>) -> Result<Parametrised> {
        self.nested(record, |reader| reader.any_surface(record))
    }

    fn any_surface(&mut self, record: Record<'a>) -> Result<Parametrised> {
        let mut attributes = record.attributes();
        let [length, angle, plain] = [self.document.length, self.document.angle(), 1.0].map(Parametrisation::scaled);
        let (shape, parameters) = match record.kind {
            Kind::Plane => (Surface::plane(self.frame(&mut attributes)?), [length, length]),
            Kind::CylindricalSurface => {
                (Surface::cylinder(self.frame(&mut attributes)?, self.length(&mut attributes)?), [angle, length])
            }
            Kind::SphericalSurface => {
                (Surface::sphere(self.frame(&mut attributes)?, self.length(&mut attributes)?), [angle, angle])
            }
            Kind::ToroidalSurface => {
                let (frame, [major, minor]) = (self.frame(&mut attributes)?, self.lengths(&mut attributes)?);
                (Surface::torus(frame, major, minor), [angle, angle])
            }
            Kind::SurfaceOfLinearExtrusion => {
                let (trace, frame) = (self.generator(&mut attributes)?, self.frame(&mut attributes)?);
                let (along, depth) = (direction(&mut attributes)?.normalize_or_zero(), self.length(&mut attributes)?);
                let vector = frame.transform_vector3(along) * if depth == 0.0 { self.document.length } else { depth };
                let shape = Surface::extrusion_with_breaks(trace.curve.transformed(frame), trace.breaks, vector);
                (shape, [trace.parametrisation, plain])
            }
            Kind::SurfaceOfRevolution => {
                let (trace, frame) = (self.generator(&mut attributes)?, self.frame(&mut attributes)?);
                let stated = self.frame(&mut attributes)?;
                let axis = self.axis_of_revolution(record, &trace.curve, frame, stated);
                (
                    Surface::revolution_with_breaks(
                        trace.curve.transformed(frame),
                        trace.breaks,
                        axis.translation,
                        axis.matrix3.z_axis,
                    ),
                    [angle, trace.parametrisation],
                )
            }
            Kind::CurveBoundedPlane | Kind::CurveBoundedSurface => return self.surface(attributes.record()?),
            Kind::RectangularTrimmedSurface => return self.trimmed_surface(record),
            _ if record.is_a(Kind::BSplineSurfaceWithKnots) => return self.spline_surface(record),
            _ => return Err(record.unsupported("a surface")),
        };
        Ok(Parametrised { shape: shape.blame(record)?, parameters })
    }

    /// The axis is stated within `position`, and lies in the plane of the profile. Autodesk states it in the frame
    /// that `position` stands in, which shows where it lies in that plane only when read so.
    fn axis_of_revolution(
        &mut self,
        record: Record,
        profile: &Curve,
        position: DAffine3,
        stated: DAffine3,
    ) -> DAffine3 {
        if !axis_lies_in_plane(stated) && axis_lies_in_plane(position.inverse() * stated) && !leaves_plane(profile) {
            let message =
                "its axis was taken as given outside its Position, as only then it lies in its profile's plane";
            self.note(NoteKind::AxisOutsidePosition, Status::Repaired, record, message);
            return stated;
        }
        position * stated
    }

    /// The whole basis, with the parameters of the trimmed part. A face needs no trims, so bad ones do not fail it.
    fn trimmed_surface(&mut self, record: Record<'a>) -> Result<Parametrised> {
        let mut surface = self.surface(record.attributes().record()?)?;
        let notes = self.notes.len();
        if let Ok(Rectangle { from, to, .. }) = self.rectangle(record, &surface) {
            for (k, axis) in surface.shape.axes().iter().enumerate() {
                surface.parameters[k] = surface.parameters[k].trimmed_surface(from[k], to[k], axis.period());
            }
        }
        self.notes.truncate(notes);
        Ok(surface)
    }

    fn rectangle(&mut self, record: Record<'a>, basis: &Parametrised) -> Result<Rectangle> {
        let mut attributes = record.at(attribute!(RectangularTrimmedSurface.U1));
        let mut from = DVec2::new(attributes.number()?, attributes.number()?);
        let mut to = DVec2::new(attributes.number()?, attributes.number()?);
        let mut senses = [attributes.flag()?, attributes.flag()?];
        for (k, axis) in basis.shape.axes().iter().enumerate() {
            let resolved = self.resolve(basis.parameters[k], [from[k], to[k]], record);
            [from[k], to[k]] = resolved.values;
            senses[k] = senses[k] == (resolved.scale > 0.0);
            // On a closed surface the trimmed part may pass over the seam.
            if let Some(period) = axis.period().filter(|_| (to[k] > from[k]) != senses[k]) {
                to[k] += if senses[k] { period } else { -period };
            }
        }
        Ok(Rectangle { from, to, same_sense: senses[0] == senses[1] })
    }

    /// The curve of a swept surface. Exporters put curves in space here, which a profile would flatten.
    fn generator(&mut self, cursor: &mut Cursor<'a>) -> Result<Trace> {
        let record = cursor.clone().record()?;
        if !matches!(record.kind, Kind::ArbitraryOpenProfileDef | Kind::ArbitraryClosedProfileDef) {
            return Ok(Trace::counted(self.profile(cursor)?.regions()[0].outline.clone()));
        }
        cursor.skip(1);
        let curve = record.at(attribute!(ArbitraryOpenProfileDef.Curve)).record()?;
        self.basis(curve)?.whole(curve)
    }

    fn spline_surface(&mut self, record: Record<'a>) -> Result<Parametrised> {
        let mut attributes = record.attributes();
        let degrees = [
            usize::try_from(attributes.count()?).unwrap_or(usize::MAX),
            usize::try_from(attributes.count()?).unwrap_or(usize::MAX),
        ];
        let rows = attributes.collect(|rows| rows.collect(|row| self.point(row)))?;
        attributes.skip(between!(BSplineSurface.ControlPointsList, BSplineSurfaceWithKnots.UMultiplicities));
        let multiplicities = [attributes.collect(Cursor::count)?, attributes.collect(Cursor::count)?];
        let u = knots(degrees[0], &multiplicities[0], &attributes.collect(Cursor::number)?, record)?;
        let v = knots(degrees[1], &multiplicities[1], &attributes.collect(Cursor::number)?, record)?;
        let weights = attributes
            .skip(between!(BSplineSurfaceWithKnots.VKnots, RationalBSplineSurfaceWithKnots.WeightsData))
            .optional(|cursor| cursor.collect(|rows| rows.collect(Cursor::number)))?
            .map(|rows| rows.concat());
        Ok(Parametrised {
            shape: Surface::spline(u, v, &rows.concat(), weights.as_deref()).blame(record)?,
            parameters: [Parametrisation::scaled(1.0); 2],
        })
    }

    /// The area of an `IfcCurveBoundedPlane`, and the frame of its plane.
    pub(super) fn bounded_plane(&mut self, record: Record<'a>) -> Result<(Profile, DAffine3)> {
        let mut attributes = record.attributes();
        let frame = self.frame(&mut attributes.record_of(Kind::Plane)?.attributes())?;
        let outline = self.curve(attributes.record()?)?;
        // The curves belong in the plane's own coordinates, but some exporters leave them in space.
        let brought_in =
            Some(&outline).filter(|curve| leaves_plane(curve)).map(|curve| curve.clone().transformed(frame.inverse()));
        let Some(flat) = brought_in.filter(|curve| !leaves_plane(curve)) else {
            return Ok((self.with_holes(Profile::new(outline), &mut attributes)?, frame));
        };
        let holes =
            attributes.optional(|cursor| cursor.collect(|list| self.curve(list.record()?)))?.unwrap_or_default();
        Ok((
            holes
                .into_iter()
                .fold(Profile::new(flat), |profile, hole| profile.with_hole(hole.transformed(frame.inverse()))),
            frame,
        ))
    }

    /// A surface as an item of its own.
    pub(super) fn bounded_surface(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let patch = |surface, boundaries, same_sense| {
            Ok(Solid::from_node(Node::Curved(Brep::patch(surface, boundaries, same_sense))))
        };
        match record.kind {
            Kind::CurveBoundedPlane => self
                .bounded_plane(record)
                .and_then(|(profile, frame)| Solid::sheet(profile).transformed(frame).blame(record)),
            _ if record.is_a(Kind::SweptSurface) && leaves_plane(&self.generator(&mut attributes.clone())?.curve) => {
                self.whole_patch(record)
            }
            Kind::SurfaceOfLinearExtrusion => {
                let (profile, frame) = (self.profile(&mut attributes)?.boundary(), self.frame(&mut attributes)?);
                let vector = direction(&mut attributes)?.normalize_or_zero() * self.length(&mut attributes)?;
                Solid::extrusion(profile, vector).and_then(|solid| solid.transformed(frame)).blame(record)
            }
            Kind::SurfaceOfRevolution => {
                let (profile, frame, axis) = (
                    self.profile(&mut attributes)?.boundary(),
                    self.frame(&mut attributes)?,
                    self.frame(&mut attributes)?,
                );
                Solid::revolution(profile, axis.translation, axis.matrix3.z_axis, TAU)
                    .and_then(|solid| solid.transformed(frame))
                    .blame(record)
            }
            Kind::RectangularTrimmedSurface => {
                let surface = self.surface(attributes.record()?)?;
                let Rectangle { from, to, same_sense } = self.rectangle(record, &surface)?;
                let boundary = Brep::rectangle(&surface.shape, from, to).blame(record)?;
                patch(surface.shape, vec![if same_sense { boundary } else { boundary.reversed() }], same_sense)
            }
            Kind::CurveBoundedSurface => {
                let basis = attributes.record()?;
                let mut boundaries = attributes.collect(|list| self.curve(list.record()?))?;
                if attributes.flag()?
                    && let Node::Curved(whole) = self.nested(basis, |reader| reader.bounded_surface(basis))?.node()
                {
                    boundaries.extend(whole.edges.iter().filter_map(|edge| edge.curve.clone()));
                }
                patch(self.surface(basis)?.shape, boundaries, true)
            }
            Kind::SphericalSurface | Kind::ToroidalSurface => patch(self.any_surface(record)?.shape, Vec::new(), true),
            _ if record.is_a(Kind::BSplineSurface) => self.whole_patch(record),
            _ => Err(record.fault(NoteKind::InvalidShape, "has no bounds, so it has no mesh")),
        }
    }

    /// A surface over the whole ranges of its parameters.
    fn whole_patch(&mut self, record: Record<'a>) -> Result<Solid> {
        let surface = self.any_surface(record)?.shape;
        let [u, v] = surface.axes().map(|axis| axis.range());
        Solid::patch(surface, DVec2::new(u.0, v.0), DVec2::new(u.1, v.1)).blame(record)
    }

    pub(super) fn half_space(&mut self, record: Record<'a>) -> Result<Solid> {
        let mut attributes = record.attributes();
        let base = attributes.record()?;
        let frame =
            self.surface(base)?.shape.plane_frame().ok_or_else(|| base.unsupported("the base of a half-space"))?;
        // Where the flag is true, the normal points away from the material.
        let normal = frame.matrix3.z_axis * if attributes.flag()? { 1.0 } else { -1.0 };
        let bound = match (record.kind, base.kind) {
            (Kind::PolygonalBoundedHalfSpace, _) => {
                let position = self.frame(&mut attributes)?;
                Some((Profile::new(self.curve(attributes.record()?)?), position))
            }
            (_, Kind::CurveBoundedPlane) => Some(self.bounded_plane(base)?),
            _ => None,
        };
        match bound {
            Some((boundary, position)) => Solid::bounded_half_space(frame.translation, normal, boundary, position),
            None => Solid::half_space(frame.translation, normal),
        }
        .blame(record)
    }
}
