//! Where products stand: local, grid and linear placements.

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::{Curve, NoteKind, Stationing, axes};

use super::frames::direction;
use super::part::Few;
use super::{Blame, Reader};
use crate::error::Result;
use crate::schema::{attribute, early};
use crate::step::{Cursor, Record};
use crate::{Kind, Schema};

impl<'a> Reader<'a> {
    /// The frame of a product in the world.
    pub(super) fn product_frame(&mut self, product: Record<'a>) -> Result<DAffine3> {
        match product
            .at(attribute!(Product.ObjectPlacement))
            .optional(|cursor| cursor.record_of(Kind::ObjectPlacement))?
        {
            Some(placement) => self.placement(placement),
            None => Ok(DAffine3::IDENTITY),
        }
    }

    /// Walks up the chain to a placement that is known, and down again, so that no length of chain recurses.
    fn placement(&mut self, placement: Record<'a>) -> Result<DAffine3> {
        let mut chain: Few<Record> = Few::new();
        let mut world = DAffine3::IDENTITY;
        let mut next = Some(placement);
        while let Some(record) = next {
            if let Some(known) = self.placements.get(&record.id) {
                world = *known;
                break;
            }
            // Looking only now and then keeps long chains linear, and still finds every cycle.
            if chain.len().is_power_of_two() && chain.iter().any(|seen| seen.id == record.id) {
                return Err(record.fault(NoteKind::Cycle, "is part of a cycle of references"));
            }
            chain.push(record);
            next = self.parent(record)?;
        }
        for record in chain.into_iter().rev() {
            world *= self.relative_frame(record, world)?;
            // A note belongs to every element that stands on this placement. Few share their own local placement.
            if self.notes.is_empty() && (record.id != placement.id || record.kind != Kind::LocalPlacement) {
                self.placements.insert(record.id, world);
            }
        }
        if world.is_finite() && world.translation.abs().max_element() < ifcmesh_kernel::raw::FARTHEST {
            Ok(world)
        } else {
            Err(placement.fault(NoteKind::BadValue, "lies beyond all reason"))
        }
    }

    fn parent(&mut self, record: Record<'a>) -> Result<Option<Record<'a>>> {
        let placement = |mut cursor: Cursor<'a>| cursor.optional(|cursor| cursor.record_of(Kind::ObjectPlacement));
        if !record.is_a(Kind::ObjectPlacement) {
            Ok(None)
        } else if self.is_early() {
            // It names the product or project that it is relative to.
            match record.at(early::PLACEMENT_REL_TO).optional(Cursor::record)? {
                Some(project) if project.kind == Kind::Project => {
                    Ok(project.at(early::PROJECT_PLACEMENT).record_of(Kind::Placement).ok())
                }
                Some(product) => placement(product.at(attribute!(Product.ObjectPlacement))),
                None => Ok(None),
            }
        } else if record.kind == Kind::GridPlacement {
            let stated = record.attributes().record_of(Kind::ObjectPlacement).ok();
            if stated.is_some() {
                return Ok(stated);
            }
            let axis = grid_attributes(record).record_of(Kind::VirtualGridIntersection)?.attributes().ids().next();
            let mut grids = self.document.step.roots(|kind| kind == Kind::Grid);
            let lists = [attribute!(Grid.UAxes), attribute!(Grid.VAxes), attribute!(Grid.WAxes)];
            let grid = grids
                .find(|grid| lists.into_iter().flat_map(|position| grid.at(position).ids()).any(|id| Some(id) == axis));
            grid.map_or(Ok(None), |grid| placement(grid.at(attribute!(Product.ObjectPlacement))))
        } else if record.is_a(Kind::LinearPlacement) && self.document.step.schema == Schema::Ifc4x1 {
            Ok(None)
        } else {
            placement(record.attributes())
        }
    }

    fn relative_frame(&mut self, record: Record<'a>, parent: DAffine3) -> Result<DAffine3> {
        match record.kind {
            Kind::LocalPlacement if self.is_early() => self.frame(&mut record.at(early::RELATIVE_PLACEMENT)),
            Kind::LocalPlacement => self.frame(&mut record.at(attribute!(LocalPlacement.RelativePlacement))),
            Kind::GridPlacement => self.grid_frame(record),
            _ if record.is_a(Kind::LinearPlacement) => self.linear_placement(record, parent),
            _ => self.frame_of(record),
        }
    }

    fn grid_frame(&mut self, record: Record<'a>) -> Result<DAffine3> {
        let mut attributes = grid_attributes(record);
        let (origin, tangent) = self.grid_point(attributes.record_of(Kind::VirtualGridIntersection)?)?;
        let mut reference = attributes;
        let towards = match attributes.optional(Cursor::record)? {
            Some(other) if other.kind == Kind::VirtualGridIntersection => self.grid_point(other)?.0 - origin,
            Some(_) => direction(&mut reference)?,
            None => tangent,
        };
        Ok(axes::frame(origin, None, Some(towards)))
    }

    /// Where two offset grid axes cross, and the first one's direction there.
    fn grid_point(&mut self, record: Record<'a>) -> Result<(DVec3, DVec3)> {
        let mut attributes = record.attributes();
        let grid_axes = attributes.collect(|list| list.record_of(Kind::GridAxis))?;
        let offsets = attributes.optional(Cursor::coordinates)?.unwrap_or_default() * self.document.length;
        let [first, second] = grid_axes[..] else {
            return Err(record.fault(NoteKind::BadValue, "needs exactly two axes"));
        };
        let mut line = |axis: Record<'a>, offset: f64| -> Result<Stationing> {
            let mut attributes = axis.at(attribute!(GridAxis.AxisCurve));
            let curve: Curve = self.curve(attributes.record()?)?;
            let curve = if attributes.flag()? { curve } else { curve.reversed() };
            Ok(Stationing::new(curve.offset(offset, DVec3::Z).blame(axis)?))
        };
        let (first, second) = (line(first, offsets.x)?, line(second, offsets.y)?);
        let frame =
            crossing(&first, &second).ok_or_else(|| record.fault(NoteKind::InvalidShape, "its axes do not cross"))?;
        Ok((frame.translation.with_z(offsets.z), frame.matrix3.x_axis))
    }
}

/// A cursor on the location, which follows `PlacementRelTo` from IFC 4.2 on.
fn grid_attributes(record: Record) -> Cursor {
    match record.attributes().record_of(Kind::VirtualGridIntersection) {
        Ok(_) => record.at(attribute!(Ifc4, GridPlacement.PlacementLocation)),
        Err(_) => record.at(attribute!(Ifc4x3, GridPlacement.PlacementLocation)),
    }
}

/// The frame on `first` where the curves cross in plan: Newton's method from their nearest samples.
/// Curves that end too soon go on straight.
fn crossing(first: &Stationing, second: &Stationing) -> Option<DAffine3> {
    const SAMPLES: u32 = 32;
    const MOST_STEPS: u32 = 32;
    /// Metres between two points that are the crossing: far below any file's rounding.
    const CROSSED: f64 = 1e-8;
    /// The sine of the angle below which the tangents give no next step.
    const NO_CROSSING: f64 = 1e-9;
    let samples = |path: &Stationing| -> Vec<(f64, DVec3)> {
        (0..=SAMPLES)
            .map(|k| path.length() * f64::from(k) / f64::from(SAMPLES))
            .map(|at| (at, path.frame_at(at).translation))
            .collect()
    };
    let (ours, theirs) = (samples(first), samples(second));
    let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a.1.distance_squared(b.1), a.0, b.0)));
    let (_, mut s, mut t) = pairs.min_by(|a, b| a.0.total_cmp(&b.0))?;
    for _ in 0..MOST_STEPS {
        let (a, b) = (first.frame_at(s), second.frame_at(t));
        let (gap, u, v) =
            ((b.translation - a.translation).truncate(), a.matrix3.x_axis.truncate(), b.matrix3.x_axis.truncate());
        if gap.length() < CROSSED {
            return Some(a);
        } else if u.perp_dot(v).abs() < NO_CROSSING {
            break;
        }
        (s, t) = (s + gap.perp_dot(v) / u.perp_dot(v), t + gap.perp_dot(u) / u.perp_dot(v));
    }
    None
}
