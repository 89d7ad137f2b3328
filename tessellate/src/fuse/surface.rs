//! The union's surface: what has a winding number of zero, with its points back on the solids as they were.

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::crossings::{Crossings, Failure};
use super::grow::{Grown, PER_TASK};
use super::winding::piercings_along;
use crate::mesh::Mesh;
use crate::mesh::edges::Triangle;
use crate::mesh::half_edges::ends;
use crate::planar::Triangulator;

/// The grown mesh's points keep their indices, and the new ones follow.
pub(super) fn outside(grown: &Grown, crossings: &Crossings, windings: &[i32]) -> Result<Mesh, Failure> {
    let at_starts = segment_windings(grown, crossings, windings)?;
    let count = grown.mesh.triangles.len() as u32;
    let task = |batch: u32| {
        let (mut filler, mut out) = (Filler::default(), Vec::new());
        for triangle in batch * PER_TASK as u32..count.min((batch + 1) * PER_TASK as u32) {
            let surface = grown.mesh.surfaces[triangle as usize];
            if !crossings.in_triangle.of(triangle).is_empty() {
                filler.trace(grown, crossings, windings, &at_starts, triangle);
                let kept = filler.fill(&crossings.points, grown.area_vector(triangle));
                out.extend(kept.ok_or(Failure::Inconsistent(vec![triangle]))?.map(|corners| (corners, surface)));
            } else if windings[3 * triangle as usize] == 0 {
                out.push((grown.mesh.triangles[triangle as usize], surface));
            }
        }
        Ok(out)
    };
    let batches: Vec<Result<Vec<(Triangle, u32)>, Failure>> =
        (0..count.div_ceil(PER_TASK as u32)).into_par_iter().with_max_len(1).map(task).collect();
    let mut mesh = Mesh { positions: restored_points(grown, crossings), ..Mesh::default() };
    mesh.adopt_appearances(&grown.mesh);
    (mesh.triangles, mesh.surfaces) = batches.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().unzip();
    if mesh.is_closed() { Ok(mesh) } else { Err(Failure::Inconsistent(Vec::new())) }
}

/// For each segment, the winding number at its start in the wedge that lies outside both its triangles.
/// Its two ends must tell the same.
fn segment_windings(grown: &Grown, crossings: &Crossings, windings: &[i32]) -> Result<Vec<i32>, Failure> {
    let mut at_piercing = vec![0; crossings.piercings.len()];
    for on_one_edge in crossings.piercings.chunk_by(|a, b| a.half_edge == b.half_edge) {
        let mut winding = windings[on_one_edge[0].half_edge as usize];
        for (piercing, change) in piercings_along(grown, crossings, on_one_edge[0].half_edge) {
            at_piercing[piercing as usize] = winding.min(winding + change);
            winding += change;
        }
    }
    let at = |point: u32| Some(at_piercing[(point as usize).checked_sub(grown.points.len())?]);
    let (mut starts, mut at_fault) = (Vec::with_capacity(crossings.segments.len()), Vec::new());
    for (segment, index) in crossings.segments.iter().zip(0..) {
        let change: i32 =
            crossings.on_segment.of(index).iter().map(|&passage| crossings.passages[passage as usize].change).sum();
        let (by_start, by_end) = (at(segment.ends[0]), at(segment.ends[1]).map(|winding| winding - change));
        at_fault.extend(by_start.zip(by_end).filter(|(a, b)| a != b).map(|_| segment.triangles[1]));
        starts.push(by_start.or(by_end).unwrap_or(0));
    }
    if at_fault.is_empty() { Ok(starts) } else { Err(Failure::Inconsistent(at_fault)) }
}

/// Triangulates what is left of one cut triangle after another.
#[derive(Default)]
struct Filler {
    triangulator: Triangulator,
    /// With what is left on their left.
    edges: Vec<[u32; 2]>,
    /// The points that those edges use, in order, and a mesh of them alone.
    used: Vec<u32>,
    local: Mesh,
}

impl Filler {
    /// Collects the stretches of a triangle's sides and segments that bound its part with no solid outside it.
    fn trace(&mut self, grown: &Grown, crossings: &Crossings, windings: &[i32], at_starts: &[i32], triangle: u32) {
        self.edges.clear();
        for half_edge in 3 * triangle..3 * triangle + 3 {
            let ([mut from, end], mut winding) = (ends(&grown.mesh, half_edge), windings[half_edge as usize]);
            let stops = piercings_along(grown, crossings, half_edge)
                .map(|(piercing, change)| (grown.points.len() as u32 + piercing, change));
            for (to, change) in stops.chain([(end, 0)]) {
                self.edges.extend((winding == 0).then_some([from, to]));
                (from, winding) = (to, winding + change);
            }
        }
        for &index in crossings.in_triangle.of(triangle) {
            let (segment, mut winding) = (&crossings.segments[index as usize], at_starts[index as usize]);
            let passages = crossings.on_segment.of(index).iter().map(|&passage| &crossings.passages[passage as usize]);
            let mut from = segment.ends[0];
            for (to, change) in passages.map(|passage| (passage.point, passage.change)).chain([(segment.ends[1], 0)]) {
                // At 0 the side outside the other triangle stays. At -1, in a fold that is inside out, the other does.
                if winding == 0 || winding == -1 {
                    let forwards = (winding == 0) == (segment.triangles[0] == triangle);
                    self.edges.push(if forwards { [from, to] } else { [to, from] });
                }
                (from, winding) = (to, winding + change);
            }
        }
    }

    /// `None` where the edges do not form rings.
    fn fill(&mut self, points: &[DVec3], normal: DVec3) -> Option<impl Iterator<Item = Triangle>> {
        let Filler { triangulator, edges, used, local } = self;
        used.clear();
        used.extend(edges.as_flattened());
        used.sort_unstable();
        used.dedup();
        edges.as_flattened_mut().iter_mut().for_each(|end| *end = used.partition_point(|point| point < end) as u32);
        local.triangles.clear();
        local.positions.clear();
        local.positions.extend(used.iter().map(|&point| points[point as usize]));
        triangulator.region(local, edges, normal).then_some(())?;
        // Where rounding makes rings cross, the triangulator adds a point. The nearest of ours stands in for it.
        let known = used.len();
        for added in known..local.positions.len() {
            let distance = |index: &usize| local.positions[*index].distance_squared(local.positions[added]);
            used.push(used[(0..known).min_by(|a, b| distance(a).total_cmp(&distance(b)))?]);
        }
        let triangles = local.triangles.iter().map(|triangle| triangle.map(|corner| used[corner as usize]));
        Some(triangles.filter(|[a, b, c]| a != b && b != c && c != a))
    }
}

/// Each point where it lies on the solids as they were. Where faces are flush or meet at a glancing angle, that is
/// ill-defined or far away, and the point only drops back onto its own edge or face.
fn restored_points(grown: &Grown, crossings: &Crossings) -> Vec<DVec3> {
    let mesh = &grown.mesh;
    let plane = |triangle: u32| {
        let triangle = mesh.triangles[triangle as usize];
        (mesh.positions[triangle[0] as usize], mesh.area_vector(triangle).normalize_or_zero())
    };
    let is_near = |point: DVec3, rough: DVec3| point.distance_squared(rough) <= grown.reach * grown.reach;
    let mut points = mesh.positions.clone();
    points.extend(crossings.piercings.iter().map(|piercing| {
        let ([from, to], (origin, normal)) =
            (ends(mesh, piercing.half_edge).map(|end| mesh.positions[end as usize]), plane(piercing.triangle));
        let share = (origin - from).dot(normal) / (to - from).dot(normal);
        let [exact, rough] = [share.clamp(0.0, 1.0), piercing.share].map(|share| from + (to - from) * share);
        if is_near(exact, rough) { exact } else { rough }
    }));
    for (triangles, passages) in crossings.triples.iter().zip(crossings.passages.as_chunks::<3>().0) {
        let [from, to] = crossings.segments[passages[0].segment as usize].ends.map(|end| points[end as usize]);
        let rough = from + (to - from) * passages[0].share;
        let planes = triangles.map(plane);
        let normals = DMat3::from_cols(planes[0].1, planes[1].1, planes[2].1).transpose();
        let heights = DVec3::from(planes.map(|(origin, normal)| (origin - rough).dot(normal)));
        let exact = normals.try_inverse().map(|inverse| rough + inverse * heights);
        points.push(exact.filter(|&exact| is_near(exact, rough)).unwrap_or(rough));
    }
    points
}
