//! Frames from axes, as IFC builds them, with its defaults.
//!
//! IFC's vector functions (cross and dot product, normalise, scale, difference, orthogonal complement, point
//! translation) are glam's `cross`, `dot`, `try_normalize`, `*`, `-`, `perp` and `+`.

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use crate::raw::PARALLEL;

/// `IfcFirstProjAxis`: the unit vector across `z` that is nearest to `reference`.
///
/// With no reference it starts from X, or from Y where `z` lies along X. `None` where `z` has no length or the
/// reference is parallel to it.
pub fn first_projected_axis(z: DVec3, reference: Option<DVec3>) -> Option<DVec3> {
    let z = z.try_normalize()?;
    let across = |towards: DVec3| {
        let rest = towards - z * towards.dot(z);
        (rest.length_squared() > PARALLEL * PARALLEL * towards.length_squared()).then(|| rest.normalize())
    };
    match reference {
        Some(reference) => across(reference),
        None => across(DVec3::X).or_else(|| across(DVec3::Y)),
    }
}

/// `IfcBuildAxes`: a right-handed frame with Z along `axis` and X towards `reference`.
///
/// A direction that is missing, zero or parallel to the other takes its default.
///
/// ```
/// use glam::DVec3;
/// let frame = ifcmesh_kernel::axes::frame(DVec3::ZERO, Some(DVec3::X), None);
/// assert_eq!(frame.transform_vector3(DVec3::X), DVec3::Y);
/// ```
pub fn frame(origin: DVec3, axis: Option<DVec3>, reference: Option<DVec3>) -> DAffine3 {
    let z = axis.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
    let x = first_projected_axis(z, reference).or_else(|| first_projected_axis(z, None)).unwrap_or(DVec3::X);
    DAffine3::from_cols(x, z.cross(x), z, origin)
}

/// `IfcBuild2Axes`: a frame in the plane with X along `reference`.
pub fn frame_2d(origin: DVec2, reference: Option<DVec2>) -> DAffine2 {
    let x = reference.and_then(DVec2::try_normalize).unwrap_or(DVec2::X);
    DAffine2::from_cols(x, x.perp(), origin)
}

/// A transformation of the XY plane as one of space that leaves Z alone.
pub fn lift(plane: DAffine2) -> DAffine3 {
    let (x, y) = (plane.matrix2.x_axis, plane.matrix2.y_axis);
    DAffine3::from_cols(x.extend(0.0), y.extend(0.0), DVec3::Z, plane.translation.extend(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn missing_and_degenerate_axes_take_their_defaults() {
        let x_of = |axis, reference| frame(DVec3::ZERO, axis, reference).matrix3.x_axis;
        assert_eq!(frame(DVec3::ZERO, None, None), DAffine3::IDENTITY);
        assert_eq!(frame(DVec3::ZERO, Some(DVec3::ZERO), Some(DVec3::ZERO)), DAffine3::IDENTITY);
        assert_eq!(x_of(Some(DVec3::NEG_X), None), DVec3::Y);
        assert_eq!(x_of(Some(DVec3::Z), Some(DVec3::Z * 2.0)), DVec3::X);
        assert_eq!(x_of(None, Some(DVec3::new(0.0, 3.0, 4.0))), DVec3::Y);
        assert_eq!(first_projected_axis(DVec3::Z, Some(DVec3::NEG_Z)), None);
        assert_eq!(first_projected_axis(DVec3::ZERO, None), None);
    }

    #[test]
    fn plane_frames_turn_left() {
        assert_eq!(frame_2d(DVec2::ZERO, Some(DVec2::Y * 5.0)).matrix2.y_axis, DVec2::NEG_X);
        assert_eq!(frame_2d(DVec2::ZERO, Some(DVec2::ZERO)), DAffine2::IDENTITY);
    }
}
