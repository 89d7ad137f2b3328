//! Rules on booleans, swept solids and attribute-driven solids.

use glam::DVec3;

use super::derived::{
    ROUNDING, child, child_dim, child_is, exists, members_agree, profile_x_axis, same_direction, unit, z_axis,
};
use super::rule::{Rule, rule};
use crate::Kind::*;
use crate::schema::{attribute, early};
use crate::step::Record;
use crate::{Kind, Schema};

const SEGMENT_AXIS: usize = attribute!(AttDrivenRevolvedSegment.Axis);
const SEGMENT_POSITION: usize = attribute!(AttDrivenRevolvedSegment.Position);
/// The end profile of a morphed segment follows its profile.
const EXTRUDED_PROFILE: usize = attribute!(AttDrivenExtrudedSegment.ProfileDef);
const REVOLVED_PROFILE: usize = attribute!(AttDrivenRevolvedSegment.ProfileDef);

const IN_PLANE: &str = "The extrusion direction lies in the plane of the swept area.";
const NO_AREA: &str = "The profile is a curve, not an area.";
const MIXED_TYPES: &str = "The start and end profiles are of different types.";
const ARBITRARY: &str = "An arbitrary profile cannot be morphed.";
const TURNED: &str = "The start and end profiles have different X axes.";

#[rustfmt::skip]
pub(super) const RULES: &[Rule] = &[
    rule(BooleanResult, ["WR21", "WR1", "SameDim"],
        "The operands differ in dimension.", operands_share_dim),
    rule(BoxedHalfSpace, ["WR31", "WR1", "UnboundedSurface"],
        "The base surface is a bounded plane.",
        |space| Some(!child_is(space, attribute!(HalfSpaceSolid.BaseSurface), CurveBoundedPlane)?)),
    rule(SweptAreaSolid, ["WR31", "", ""], "The swept area does not lie on a plane.",
        |solid| child_is(bounded_plane(solid)?, attribute!(CurveBoundedPlane.BasisSurface), Plane)),
    rule(ExtrudedAreaSolid, ["WR41", "", ""], IN_PLANE, leaves_its_bounded_plane),
    rule(ExtrudedAreaSolid, ["", "WR31", "ValidExtrusionDirection"], IN_PLANE,
        |solid| leaves(DVec3::Z, solid, attribute!(ExtrudedAreaSolid.ExtrudedDirection))),
    rule(ArbitraryProfileDef, ["WR21", "", ""], "The curve is not 2D.",
        |profile| Some(child_dim(profile, attribute!(ArbitraryProfileDef.CurveForSurface))? == 2)),

    rule(AttDrivenExtrudedSolid, ["WR31", "", ""], "The segments are not extruded in one direction.",
        |solid| members_agree(solid, |segment| z_axis(child(segment, SEGMENT_POSITION)?), same_direction)),
    rule(AttDrivenExtrudedSegment, ["WR51", "", ""], NO_AREA, sweeps_an_area::<EXTRUDED_PROFILE>),
    rule(AttDrivenMorphedExtrudedSegment, ["WR61", "", ""], MIXED_TYPES, ends_share_type::<EXTRUDED_PROFILE>),
    rule(AttDrivenMorphedExtrudedSegment, ["WR62", "", ""], ARBITRARY, is_parametric::<EXTRUDED_PROFILE>),
    rule(AttDrivenMorphedExtrudedSegment, ["WR63", "", ""], TURNED, ends_share_x_axis::<EXTRUDED_PROFILE>),

    rule(AttDrivenRevolvedSolid, ["WR31", "", ""], "The segments do not refer to one and the same position.",
        |solid| members_agree(solid, |segment| segment.at(SEGMENT_POSITION).id().ok(), u64::eq)),
    rule(AttDrivenRevolvedSolid, ["WR32", "", ""], "The segments do not turn about one axis.",
        |solid| members_agree(solid, axis, |a, b| a.0 == b.0 && same_direction(&a.1, &b.1))),
    rule(AttDrivenRevolvedSegment, ["WR51", "", ""], "The location of the axis is not in the XY plane.",
        |segment| Some(*axis(segment)?.0.get(2)? == 0.0)),
    rule(AttDrivenRevolvedSegment, ["WR52", "", ""], NO_AREA, sweeps_an_area::<REVOLVED_PROFILE>),
    rule(AttDrivenMorphedRevolvedSegment, ["WR61", "", ""], MIXED_TYPES, ends_share_type::<REVOLVED_PROFILE>),
    rule(AttDrivenMorphedRevolvedSegment, ["WR62", "", ""], ARBITRARY, is_parametric::<REVOLVED_PROFILE>),
    rule(AttDrivenMorphedRevolvedSegment, ["WR63", "", ""], TURNED, ends_share_x_axis::<REVOLVED_PROFILE>),
];

/// IFC 4.3 moved this rule from two entities to their new supertype.
pub(super) fn directrix_rules(schema: Schema) -> &'static [Rule] {
    const fn on(kind: Kind) -> Rule {
        let message = "The directrix is unbounded, and StartParam or EndParam is missing.";
        rule(kind, ["", "", "DirectrixBounded"], message, directrix_is_bounded)
    }
    const BEFORE: &[Rule] = &[on(FixedReferenceSweptAreaSolid), on(SurfaceCurveSweptAreaSolid)];
    const SINCE: &[Rule] = &[on(DirectrixCurveSweptAreaSolid)];
    if schema < Schema::Ifc4x3Rc1 { BEFORE } else { SINCE }
}

fn operands_share_dim(result: Record) -> Option<bool> {
    let first = child_dim(result, attribute!(BooleanResult.FirstOperand))?;
    Some(first == child_dim(result, attribute!(BooleanResult.SecondOperand))?)
}

fn directrix_is_bounded(solid: Record) -> Option<bool> {
    let has_range = exists(solid, attribute!(DirectrixCurveSweptAreaSolid.StartParam))
        && exists(solid, attribute!(DirectrixCurveSweptAreaSolid.EndParam));
    let directrix = attribute!(DirectrixCurveSweptAreaSolid.Directrix);
    Some(has_range || child_is(solid, directrix, Conic)? || child_is(solid, directrix, BoundedCurve)?)
}

fn bounded_plane(solid: Record<'_>) -> Option<Record<'_>> {
    child(solid, attribute!(SweptAreaSolid.SweptArea)).filter(|area| area.kind == CurveBoundedPlane)
}

fn leaves_its_bounded_plane(solid: Record) -> Option<bool> {
    let plane = child(bounded_plane(solid)?, attribute!(CurveBoundedPlane.BasisSurface))
        .filter(|surface| surface.kind == Plane)?;
    leaves(z_axis(child(plane, attribute!(ElementarySurface.Position))?)?, solid, early::EXTRUDED_DIRECTION)
}

fn leaves(normal: DVec3, solid: Record, direction: usize) -> Option<bool> {
    Some(normal.dot(unit(child(solid, direction)?, 3)?).abs() > ROUNDING)
}

/// The location and direction of a revolved segment's axis.
fn axis(segment: Record) -> Option<(Vec<f64>, DVec3)> {
    let axis = child(segment, SEGMENT_AXIS)?;
    Some((child(axis, attribute!(Placement.Location))?.numbers().ok()?, z_axis(axis)?))
}

fn sweeps_an_area<const PROFILE: usize>(segment: Record) -> Option<bool> {
    Some(child(segment, PROFILE)?.at(early::PROFILE_TYPE).word().ok()?.is("AREA"))
}

fn is_parametric<const PROFILE: usize>(segment: Record) -> Option<bool> {
    Some(!child_is(segment, PROFILE, ArbitraryProfileDef)?)
}

fn ends_share_type<const PROFILE: usize>(segment: Record) -> Option<bool> {
    Some(child(segment, PROFILE)?.kind == child(segment, PROFILE + 1)?.kind)
}

fn ends_share_x_axis<const PROFILE: usize>(segment: Record) -> Option<bool> {
    Some(same_direction(&profile_x_axis(child(segment, PROFILE)?)?, &profile_x_axis(child(segment, PROFILE + 1)?)?))
}
