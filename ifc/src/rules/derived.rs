//! The derived attributes and functions that rules use. `None` is the indeterminate value of EXPRESS.

use glam::DVec3;

use crate::Kind;
use crate::schema::{attribute, early};
use crate::step::Record;

/// Unit vectors that differ by less are equal: normalising parallel directions rounds them apart.
pub(super) const ROUNDING: f64 = 1e-12;
/// References followed to find a dimension; this ends cycles.
const MAX_HOPS: usize = 64;

pub(super) fn child(record: Record<'_>, position: usize) -> Option<Record<'_>> {
    record.at(position).record().ok()
}

/// The members of a list of references, without those that are not in the file.
pub(super) fn children(record: Record<'_>, position: usize) -> Option<Vec<Record<'_>>> {
    let mut members = Vec::new();
    let read = record.at(position).list(|list| list.id().map(|id| members.extend(list.resolve(id).ok())));
    read.ok().map(|()| members)
}

pub(super) fn exists(record: Record, position: usize) -> bool {
    !matches!(record.at(position).peek(), b'$' | b'*' | b')' | b';')
}

/// Whether a reference is to `kind` or a subtype. A type that we do not know may be either.
pub(super) fn child_is(record: Record, position: usize, kind: Kind) -> Option<bool> {
    child(record, position).filter(|child| child.kind != Kind::Unknown).map(|child| child.is_a(kind))
}

/// `Dim`, with `IfcCurveDim` and `IfcBoundedCurveDim`.
pub(super) fn dim(mut record: Record) -> Option<usize> {
    use Kind::*;
    const ALWAYS_3D: [Kind; 10] = [
        SolidModel,
        HalfSpaceSolid,
        CsgPrimitive3D,
        TessellatedFaceSet,
        BoundingBox,
        GradientCurve,
        SegmentedReferenceCurve,
        OffsetCurve3D,
        OffsetCurveByDistances,
        Pcurve,
    ];
    const AS_FIRST_ATTRIBUTE: [Kind; 8] =
        [Placement, Line, Vector, Conic, TrimmedCurve, IndexedPolyCurve, Spiral, ElementarySurface];
    for _ in 0..MAX_HOPS {
        record = match record.kind {
            CartesianPoint | Direction => return record.numbers().ok().map(|numbers| numbers.len()),
            CartesianPointList2D | OffsetCurve2D => return Some(2),
            CartesianPointList3D => return Some(3),
            BooleanResult | BooleanClippingResult => child(record, attribute!(BooleanResult.FirstOperand))?,
            // The first release candidates of IFC 4.3 have one attribute fewer.
            CurveSegment if exists(record, attribute!(Ifc4x3, CurveSegment.ParentCurve)) => {
                child(record, attribute!(Ifc4x3, CurveSegment.ParentCurve))?
            }
            CurveSegment => child(record, attribute!(Ifc4x3Rc2, CurveSegment.ParentCurve))?,
            kind if kind.is_a(CompositeCurveSegment) => child(record, attribute!(CompositeCurveSegment.ParentCurve))?,
            kind if AS_FIRST_ATTRIBUTE.iter().any(|&other| kind.is_a(other)) => child(record, 0)?,
            kind if ALWAYS_3D.iter().any(|&other| kind.is_a(other)) => return Some(3),
            kind if kind == Polyline || kind.is_a(CompositeCurve) => record.attributes().first()?.record().ok()?,
            kind if kind.is_a(BSplineCurve) => {
                record.at(attribute!(BSplineCurve.ControlPointsList)).first()?.record().ok()?
            }
            _ => return None,
        };
    }
    None
}

pub(super) fn child_dim(record: Record, position: usize) -> Option<usize> {
    if exists(record, position) { dim(child(record, position)?) } else { None }
}

/// Whether the members of the first attribute agree in some value, of those where it is determinate.
pub(super) fn members_agree<'a, T>(
    record: Record<'a>,
    value: impl Fn(Record<'a>) -> Option<T>,
    same: impl Fn(&T, &T) -> bool,
) -> Option<bool> {
    let mut values = children(record, 0)?.into_iter().filter_map(value);
    let first = values.next()?;
    Some(values.all(|other| same(&first, &other)))
}

/// `IfcNormalise` of a direction that has `dim` ratios.
pub(super) fn unit(direction: Record, dim: usize) -> Option<DVec3> {
    let ratios = direction.numbers().ok().filter(|ratios| direction.kind == Kind::Direction && ratios.len() == dim)?;
    let vector = DVec3::new(ratios[0], ratios[1], ratios.get(2).copied().unwrap_or(0.0));
    (vector / vector.abs().max_element()).try_normalize()
}

pub(super) fn same_direction(a: &DVec3, b: &DVec3) -> bool {
    a.abs_diff_eq(*b, ROUNDING)
}

/// `P[3]` of `IfcBuildAxes`, and `Z` of an `IfcAxis1Placement`.
pub(super) fn z_axis(placement: Record) -> Option<DVec3> {
    let axis = attribute!(Axis2Placement3D.Axis);
    if exists(placement, axis) { unit(child(placement, axis)?, 3) } else { Some(DVec3::Z) }
}

/// `P[1]` of `IfcBuild2Axes` for the position of an attribute-driven profile.
pub(super) fn profile_x_axis(profile: Record) -> Option<DVec3> {
    if profile.kind == Kind::ArbitraryProfileDef {
        return Some(DVec3::X);
    }
    let position = child(profile, early::PROFILE_POSITION)?;
    let reference = attribute!(Axis2Placement2D.RefDirection);
    if exists(position, reference) { unit(child(position, reference)?, 2) } else { Some(DVec3::X) }
}
