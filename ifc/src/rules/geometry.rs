//! Rules on points, directions, placements, curves and faces.

use super::derived::{ROUNDING, child, child_dim, child_is, children, dim, exists, members_agree, unit};
use super::rule::{Rule, rule};
use crate::Kind::*;
use crate::schema::attribute;
use crate::step::Record;

const LOCATION: usize = attribute!(Placement.Location);
/// An `IfcAxis1Placement` has its axis in the same place.
const AXIS: usize = attribute!(Axis2Placement3D.Axis);
const REFERENCE: usize = attribute!(Axis2Placement3D.RefDirection);
const REFERENCE_2D: usize = attribute!(Axis2Placement2D.RefDirection);

#[rustfmt::skip]
pub(super) const RULES: &[Rule] = &[
    rule(CartesianPoint, ["WR31", "WR1", "CP2Dor3D"],
        "The point has fewer than two coordinates.", |point| Some(dim(point)? >= 2)),
    rule(Direction, ["WR21", "", "MagnitudeGreaterZero"],
        "All ratios of the direction are zero.", |direction| Some(direction.numbers().ok()?.iter().any(|&r| r != 0.0))),
    rule(Vector, ["WR21", "WR1", "MagGreaterOrEqualZero"],
        "The magnitude is negative.",
        |vector| Some(vector.at(attribute!(Vector.Magnitude)).number().ok()? >= 0.0)),

    rule(Axis1Placement, ["WR31", "WR1", "AxisIs3D"], "The axis is not 3D.", has_dim::<AXIS, 3>),
    rule(Axis1Placement, ["WR32", "WR2", "LocationIs3D"], "The location is not 3D.", has_dim::<LOCATION, 3>),
    rule(Axis2Placement2D, ["WR31", "WR1", "RefDirIs2D"],
        "The reference direction is not 2D.", has_dim::<REFERENCE_2D, 2>),
    rule(Axis2Placement2D, ["WR32", "WR2", "LocationIs2D"], "The location is not 2D.", has_dim::<LOCATION, 2>),
    rule(Axis2Placement3D, ["WR31", "WR1", "LocationIs3D"], "The location is not 3D.", has_dim::<LOCATION, 3>),
    rule(Axis2Placement3D, ["WR32", "WR2", "AxisIs3D"], "The axis is not 3D.", has_dim::<AXIS, 3>),
    rule(Axis2Placement3D, ["WR33", "WR3", "RefDirIs3D"],
        "The reference direction is not 3D.", has_dim::<REFERENCE, 3>),
    rule(Axis2Placement3D, ["WR34", "WR4", "AxisToRefDirPosition"],
        "The axis and the reference direction are parallel.", axes_span_a_plane),
    rule(Axis2Placement3D, ["WR35", "WR5", "AxisAndRefDirProvision"],
        "Only one of the axis and the reference direction is given.",
        |axes| Some(exists(axes, AXIS) == exists(axes, REFERENCE))),

    rule(Line, ["WR31", "WR1", "SameDim"],
        "The point and the direction differ in dimension.",
        |line| Some(child_dim(line, attribute!(Line.Pnt))? == child_dim(line, attribute!(Line.Dir))?)),
    rule(Polyline, ["WR41", "WR41", "SameDim"], "The points differ in dimension.", members_share_dim),
    rule(TrimmedCurve, ["WR41", "WR41", "Trim1ValuesConsistent"],
        "The first trim has two points or two parameters.", trim_is_consistent::<{ attribute!(TrimmedCurve.Trim1) }>),
    rule(TrimmedCurve, ["WR42", "WR42", "Trim2ValuesConsistent"],
        "The second trim has two points or two parameters.", trim_is_consistent::<{ attribute!(TrimmedCurve.Trim2) }>),
    rule(TrimmedCurve, ["WR43", "WR43", "NoTrimOfBoundedCurves"],
        "The basis curve is already bounded.",
        |curve| Some(!child_is(curve, attribute!(TrimmedCurve.BasisCurve), BoundedCurve)?)),
    rule(CompositeCurve, ["WR41", "WR41", "CurveContinuous"],
        "A segment other than the last is marked discontinuous.", only_the_end_is_open),
    rule(CompositeCurve, ["WR42", "WR42", "SameDim"], "The segments differ in dimension.", members_share_dim),
    rule(TwoDCompositeCurve, ["WR51", "WR1", ""],
        "The curve is not closed: its last segment is marked discontinuous.", is_closed),
    rule(TwoDCompositeCurve, ["WR52", "WR2", ""], "The curve is not 2D.", |curve| Some(dim(curve)? == 2)),
    rule(CompositeCurveSegment, ["WR21", "WR1", "ParentIsBoundedCurve"],
        "The parent curve is not bounded.",
        |segment| child_is(segment, attribute!(CompositeCurveSegment.ParentCurve), BoundedCurve)),

    rule(PolyLoop, ["WR21", "WR21", "AllPointsSameDim"], "The points differ in dimension.", members_share_dim),
    rule(Face, ["WR22", "WR1", "HasOuterBound"],
        "The face has more than one outer bound.", has_one_outer_bound_at_most),
];

fn has_dim<const POSITION: usize, const DIM: usize>(record: Record) -> Option<bool> {
    Some(child_dim(record, POSITION)? == DIM)
}

fn axes_span_a_plane(placement: Record) -> Option<bool> {
    let direction = |position| exists(placement, position).then(|| unit(child(placement, position)?, 3))?;
    Some(direction(AXIS)?.cross(direction(REFERENCE)?).length() > ROUNDING)
}

fn members_share_dim(record: Record) -> Option<bool> {
    members_agree(record, dim, usize::eq)
}

fn trim_is_consistent<const POSITION: usize>(curve: Record) -> Option<bool> {
    let are_points = curve.at(POSITION).collect(|trim| match trim.peek() {
        b'#' => trim.id().map(|_| true),
        _ => trim.number().map(|_| false),
    });
    are_points.ok()?.first_chunk().map(|[first, second]| first != second)
}

fn is_continuous(segment: Record) -> Option<bool> {
    Some(!segment.attributes().word().ok()?.is("DISCONTINUOUS"))
}

fn only_the_end_is_open(curve: Record) -> Option<bool> {
    Some(
        children(curve, attribute!(CompositeCurve.Segments))?
            .split_last()?
            .1
            .iter()
            .all(|&segment| is_continuous(segment) != Some(false)),
    )
}

fn is_closed(curve: Record) -> Option<bool> {
    is_continuous(*children(curve, attribute!(CompositeCurve.Segments))?.last()?)
}

fn has_one_outer_bound_at_most(face: Record) -> Option<bool> {
    Some(children(face, attribute!(Face.Bounds))?.iter().filter(|bound| bound.kind == FaceOuterBound).count() <= 1)
}
