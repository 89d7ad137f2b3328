//! Whether a mesh runs through itself.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::bounds::Bounds;
use super::box_tree::BoxTree;
use super::triangles::Mesh;
use crate::epsilon::OVERLAP;

const TRIANGLES_PER_TASK: usize = 1024;

/// The ends of a triangle's cut with the plane of another. `None` unless it reaches clearly to both sides.
fn cut_with_plane(corners: [DVec3; 3], point: DVec3, normal: DVec3) -> Option<[DVec3; 2]> {
    let heights = corners.map(|corner| (corner - point).dot(normal));
    if !(heights.iter().any(|&height| height > OVERLAP) && heights.iter().any(|&height| height < -OVERLAP)) {
        return None;
    }
    let sides = [(0, 1), (1, 2), (2, 0)].into_iter().filter(|&(a, b)| (heights[a] > 0.0) != (heights[b] > 0.0));
    let mut ends = sides.map(|(a, b)| corners[a].lerp(corners[b], heights[a] / (heights[a] - heights[b])));
    Some([ends.next()?, ends.next()?])
}

/// A point where two triangles pass through each other. Each cuts the other's plane in a stretch of one line, and
/// they cross where those stretches overlap. Triangles that only touch, or lie in one plane, do not cross.
fn crossing(first: [DVec3; 3], second: [DVec3; 3]) -> Option<DVec3> {
    let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).try_normalize();
    let ours = cut_with_plane(first, second[0], normal(second)?)?;
    let theirs = cut_with_plane(second, first[0], normal(first)?)?;
    let (along, length) = (ours[1] - ours[0]).normalize_and_length();
    let [from, to] = theirs.map(|end| (end - ours[0]).dot(along));
    let (low, high) = (from.min(to).max(0.0), from.max(to).min(length));
    (high - low > OVERLAP).then(|| ours[0] + along * (low + high) / 2.0)
}

impl Mesh {
    /// A point where two of these triangles pass through each other by more than 0.1 mm, if there is one.
    /// It takes about as long as meshing did.
    pub fn self_intersection(&self, triangles: Range<usize>) -> Option<DVec3> {
        let triangles = self.triangles.get(triangles)?;
        let bounds = |index: usize| self.corners(triangles[index]).into_iter().collect::<Bounds>();
        let tree = BoxTree::new((0..triangles.len()).map(bounds));
        tree.branches(TRIANGLES_PER_TASK).into_par_iter().find_map_first(|branch| {
            let mut found = None;
            tree.pairs(branch, |pair| {
                let [first, second] = pair.map(|index| self.corners(triangles[index as usize]));
                found = found.or_else(|| crossing(first, second));
            });
            found
        })
    }
}
