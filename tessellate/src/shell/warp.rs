//! Polygons whose corners do not lie in one plane.

use glam::DVec3;
use ifcmesh_kernel::math;

use crate::planar::area_vector;

/// Metres that a corner may lie off its face's plane. Files with whole millimetres come near this.
pub(super) const WARP: f64 = 2e-3;
/// A longer ring is not searched for folds, which takes the cube of its length.
const LONGEST_SEARCHED: usize = 48;

/// Whether the corners lie within [`WARP`] of one plane across `normal`, which may have any length.
#[inline]
pub(super) fn is_flat(positions: &[DVec3], corners: &[u32], normal: DVec3) -> bool {
    let origin = positions[corners[0] as usize];
    let heights = corners.iter().map(|&corner| (positions[corner as usize] - origin).dot(normal));
    let (low, high) = heights.fold((0.0_f64, 0.0_f64), |(low, high), height| (low.min(height), high.max(height)));
    math::square(high - low) <= math::square(2.0 * WARP) * normal.length_squared()
}

/// The flat polygons that a ring is folded from, if it is. Each is the longest flat stretch of what is left.
/// Any three corners are flat, so only stretches of four or more count as evidence of a fold.
pub(super) fn flat_parts(positions: &[DVec3], ring: &[u32]) -> Option<Vec<Vec<u32>>> {
    let facing = area_vector(positions, ring);
    let suits = |part: &[u32]| {
        let normal = area_vector(positions, part);
        normal.dot(facing) > 0.0 && is_flat(positions, part, normal)
    };
    let (mut rest, mut parts) = ((ring.len() <= LONGEST_SEARCHED).then(|| ring.to_vec())?, Vec::new());
    while !suits(&rest) {
        let twice = rest.repeat(2);
        let mut stretches =
            (4..rest.len()).rev().flat_map(|length| (0..rest.len()).map(move |start| start..start + length));
        let found = stretches.find(|stretch| suits(&twice[stretch.clone()]))?;
        rest = twice[found.end - 1..].iter().chain(&rest).copied().take(rest.len() - found.len() + 2).collect();
        parts.push(twice[found].to_vec());
    }
    parts.push(rest);
    Some(parts)
}
