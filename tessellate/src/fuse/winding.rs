//! Counts the solids that lie just outside each edge: its winding number. The union's surface is where that is zero.

use glam::DVec3;
use rayon::prelude::*;

use super::crossings::{Crossings, height, passes_within};
use super::grow::Grown;
use crate::mesh::Bounds;
use crate::mesh::half_edges::{ends, next};
use crate::mesh::weld::SKEW;

const UNKNOWN: i32 = i32::MIN;
/// Shells in one task.
const SHELLS_PER_TASK: usize = 32;

/// The piercings of a half-edge in its own order: each one's index, and the change of the winding number there.
pub(super) fn piercings_along<'a>(
    grown: &Grown,
    crossings: &'a Crossings,
    half_edge: u32,
) -> impl Iterator<Item = (u32, i32)> + use<'a> {
    let lower = half_edge.min(grown.twins[half_edge as usize]);
    let (list, sign) = (crossings.on_edge.of(lower), if lower == half_edge { 1 } else { -1 });
    (0..list.len()).map(move |k| {
        let piercing = list[if sign > 0 { k } else { list.len() - 1 - k }];
        (piercing, sign * crossings.piercings[piercing as usize].change)
    })
}

/// The winding number at the start of each half-edge. A ray gives it at one place of each shell; from there it only
/// changes where an edge pierces a triangle, or a segment ends in a corner.
pub(super) fn of_half_edges(grown: &Grown, crossings: &Crossings) -> Vec<i32> {
    let mut at_corner = vec![0_i8; grown.twins.len()];
    for segment in &crossings.segments {
        for (end, change) in segment.ends.into_iter().zip([1, -1]).filter(|end| (end.0 as usize) < grown.points.len()) {
            for (triangle, sign) in segment.triangles.into_iter().zip([1, -1]) {
                let corner = grown.mesh.triangles[triangle as usize].iter().position(|&point| point == end);
                let slot = &mut at_corner[3 * triangle as usize + corner.unwrap_or(0)];
                *slot = slot.wrapping_add(change * sign);
            }
        }
    }
    let seed = |&triangle: &u32| (3 * triangle, by_ray(grown, crossings, 3 * triangle));
    let mut waiting: Vec<(u32, i32)> = grown.starts.par_iter().with_min_len(SHELLS_PER_TASK).map(seed).collect();
    let mut windings = vec![UNKNOWN; grown.twins.len()];
    while let Some((mut half_edge, mut winding)) = waiting.pop() {
        while windings[half_edge as usize] == UNKNOWN {
            windings[half_edge as usize] = winding;
            winding += piercings_along(grown, crossings, half_edge).map(|piercing| piercing.1).sum::<i32>();
            let twin = grown.twins[half_edge as usize];
            waiting.extend((windings[twin as usize] == UNKNOWN).then_some((twin, winding)));
            half_edge = next(half_edge);
            winding += i32::from(at_corner[half_edge as usize]);
        }
    }
    windings
}

/// The winding number at the start of a half-edge, from a ray that leaves its middle.
fn by_ray(grown: &Grown, crossings: &Crossings, half_edge: u32) -> i32 {
    let [from, to] = ends(&grown.mesh, half_edge).map(|point| grown.points[point as usize]);
    let twin = grown.twins[half_edge as usize];
    let (start, faces) = (from.midpoint(to), [half_edge / 3, twin / 3]);
    let far = start + SKEW * 2.0 * grown.tree.bounds().size().length();
    let meets = |bounds: &Bounds| {
        let [enters, leaves] = [bounds.min, bounds.max].map(|corner: DVec3| (corner - start) / SKEW);
        enters.max_element().max(0.0) <= leaves.min_element()
    };
    let mut winding = 0;
    grown.tree.search(meets, |triangle| {
        let corners = grown.corners(triangle as u32);
        let starts_outside = height(corners, start) > 0.0;
        if !faces.contains(&(triangle as u32))
            && starts_outside != (height(corners, far) > 0.0)
            && passes_within(start, far, corners)
        {
            winding += if starts_outside { -1 } else { 1 };
        }
    });
    // The ray may set out into the edge's own solid, which is not outside the edge.
    let [own, other] = faces.map(|face| height(grown.corners(face), far) <= 0.0);
    let is_convex = height(grown.corners(faces[0]), grown.points[ends(&grown.mesh, next(twin))[1] as usize]) < 0.0;
    winding -= i32::from(if is_convex { own && other } else { own || other });
    let before_middle =
        |&(piercing, _): &(u32, i32)| (crossings.piercings[piercing as usize].share < 0.5) == (half_edge < twin);
    winding - piercings_along(grown, crossings, half_edge).filter(before_middle).map(|piercing| piercing.1).sum::<i32>()
}
