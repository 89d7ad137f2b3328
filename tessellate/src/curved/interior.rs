//! Fills a face's domain with a constrained Delaunay triangulation, refined until it meets the tolerance.
//!
//! The parameters are scaled so that one unit is about one facet each way, which lets the triangles stretch along
//! a cylinder and stay square on a sphere.

use glam::{DVec2, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::{FaceHandle, FixedFaceHandle, FixedUndirectedEdgeHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation};

use super::chart::{Chart, UvPoint, with};
use super::domain::{Domain, extent};
use super::probes::Probes;
use super::vertex::{SHORTEST, Vertex, sag};
use crate::mesh::Mesh;
use crate::mesh::edges::{split, undirected};
use crate::outline::flatten::angle_between;
use crate::quality::{Quality, Result};

const MAX_ROUNDS: usize = 64;
/// Edges shorter than this, in scaled units, are not split for their angle: the boundary beside them is coarser.
const SHORTEST_BY_ANGLE: f64 = 0.5;
/// A point of the boundary this near to a crease, in scaled units, lies on it.
const ON_CREASE: f64 = 1e-4;

/// The share of a triangle's distance from the surface that shows at its centre, where its edges are within bounds.
const CENTRE_SEEN: f64 = 0.9;
/// The share of an edge's distance from a spline that [`sag`] is sure to show. An edge may span several knots.
const SPLINE_SAG_SEEN: f64 = 0.9;

struct FaceMesh<'a> {
    chart: &'a Chart<'a>,
    origin: DVec2,
    /// Facets across the domain, each way.
    counts: DVec2,
    /// Parameter per scaled unit.
    step: DVec2,
    /// The farthest that an edge may seem to lie from the surface.
    max_sag: f64,
    delaunay: ConstrainedDelaunayTriangulation<Vertex>,
    /// The constraints that bound the face. Any others are creases.
    rim: FxHashSet<FixedUndirectedEdgeHandle>,
}

/// What earlier rounds of refinement found out, by the indices of vertices.
#[derive(Default)]
struct Known {
    /// The triangles that need no second look.
    settled: FxHashSet<[u32; 3]>,
    /// See [`FaceMesh::excess`].
    excesses: FxHashMap<u64, f64>,
}

fn key_of(face: FaceHandle<InnerTag, Vertex, (), CdtEdge<()>, ()>) -> [u32; 3] {
    let mut key = face.vertices().map(|corner| corner.index() as u32);
    key.sort_unstable();
    key
}

/// Adds the face's triangles to the mesh. Returns false where its boundary crosses itself.
pub(super) fn fill(chart: &Chart, domain: Domain, mesh: &mut Mesh, quality: &Quality) -> Result<bool> {
    let [low, high] = extent(&domain.rings[0]);
    let bump_lines = chart.bump_lines(low, high);
    let (counts, is_even) = facet_counts(chart, [low, high], bump_lines.as_ref(), quality)?;
    quality.checked_count(if is_even { 2.0 * counts.element_product() } else { 1.0 })?;
    let mut face_mesh = FaceMesh {
        chart,
        origin: low,
        counts,
        step: (high - low) / counts,
        max_sag: quality.tolerance * if bump_lines.is_some() { SPLINE_SAG_SEEN } else { 1.0 },
        delaunay: Default::default(),
        rim: FxHashSet::default(),
    };
    if face_mesh.step.min_element() <= 0.0 || face_mesh.outline(&domain.rings).is_none() {
        return Ok(false);
    }
    let constraints = face_mesh.delaunay.undirected_edges().filter(|edge| edge.is_constraint_edge());
    face_mesh.rim = constraints.map(|edge| edge.fix()).collect();
    bump_lines.as_ref().map(|[us, vs]| quality.checked_count(us.len() as f64 * vs.len() as f64)).transpose()?;
    let creases = [0, 1].map(|axis| chart.creases_within(axis, [low, high], bump_lines.as_ref()));
    face_mesh.creases(creases, &quality.finer(2.0))?;
    let mut fresh = if is_even { face_mesh.grid() } else { Vec::new() };
    let mut probes = bump_lines.map(|lines| Probes::new(chart, lines, low, face_mesh.step, quality)).transpose()?;
    let (mut faces, mut known) = (Vec::new(), Known::default());
    for _ in 0..MAX_ROUNDS {
        quality.checked_count(2.0 * (face_mesh.delaunay.num_vertices() + fresh.len()) as f64)?;
        coarse_to_fine(fresh.len()).for_each(|index| _ = face_mesh.insert_inside(fresh[index]));
        faces = face_mesh.inner_faces();
        fresh = face_mesh.refinements(&faces, &mut known, quality);
        if let Some(probes) = probes.as_mut().filter(|_| fresh.is_empty()) {
            fresh = face_mesh.bumps(&faces, probes, quality);
        }
        if fresh.is_empty() {
            break;
        }
    }
    let mut indices: Vec<Option<u32>> = face_mesh.delaunay.vertices().map(|vertex| vertex.data().index).collect();
    for &face in &faces {
        let corners = face_mesh.delaunay.face(face).vertices();
        let [a, b, c] = corners.map(|corner| {
            *indices[corner.fix().index()].get_or_insert_with(|| mesh.add_point(corner.data().on_surface))
        });
        if a != b && b != c && c != a {
            mesh.triangles.push(if domain.reversed { [a, c, b] } else { [a, b, c] });
        }
    }
    Ok(!faces.is_empty())
}

/// How many facets the most demanding line across the domain needs, each way; and whether the other lines need nearly
/// as many, so that an even grid is a good start. Where they do not, refinement alone finds the places that bend.
fn facet_counts(
    chart: &Chart,
    [low, high]: [DVec2; 2],
    bump_lines: Option<&[Vec<f64>; 2]>,
    quality: &Quality,
) -> Result<(DVec2, bool)> {
    /// Further lines that are measured on a spline.
    const MAX_LINES: usize = 3;
    let (mut counts, mut is_even) = (DVec2::ZERO, true);
    for axis in 0..2 {
        let demand = |at: f64| chart.demand(with(low, 1 - axis, at), with(high, 1 - axis, at), &quality.finer(2.0));
        let usual =
            [0.0, 0.45, 1.0].map(|share| demand(low.lerp(high, share)[1 - axis])).into_iter().fold(0.0, f64::max);
        let lines = bump_lines.map_or(&[][..], |lines| &lines[1 - axis]);
        let most = lines.iter().step_by(1 + lines.len() / MAX_LINES).map(|&at| demand(at)).fold(usual, f64::max);
        counts[axis] = quality.checked_count(most)? as f64;
        is_even &= most <= 2.0 * usual.max(1.0);
    }
    Ok((counts, is_even))
}

/// The numbers below `count`, by ever smaller strides. Points that are inserted in a row each flip a fan of edges as
/// long as the row.
fn coarse_to_fine(count: usize) -> impl Iterator<Item = usize> {
    let levels = (0..count.next_power_of_two().ilog2()).rev();
    (0..count.min(1)).chain(levels.flat_map(move |level| (1 << level..count).step_by(2 << level)))
}

impl FaceMesh<'_> {
    fn vertex(&self, scaled: DVec2, index: Option<u32>) -> Vertex {
        Vertex {
            index,
            ..Vertex::new(scaled, self.chart.locator.evaluate(self.origin + scaled * self.step), self.step)
        }
    }

    fn outline(&mut self, rings: &[Vec<UvPoint>]) -> Option<()> {
        let (mut vertices, mut ends) = (Vec::new(), Vec::new());
        for ring in rings {
            for (point, next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let [from, to] = [point.uv, next.uv].map(|uv| (uv - self.origin) / self.step);
                // Along a pole the one point repeats, so that each column of facets ends in it.
                let repeats = if point.index == next.index {
                    from.distance(to).round().clamp(1.0, self.counts.max_element()) as usize
                } else {
                    1
                };
                for k in 0..repeats {
                    vertices.push(self.vertex(from.lerp(to, k as f64 / repeats as f64), Some(point.index)));
                }
            }
            ends.push(vertices.len() as u32);
        }
        let mut handles = vec![FixedVertexHandle::from_index(0); vertices.len()];
        for index in coarse_to_fine(vertices.len()) {
            handles[index] = self.delaunay.insert(vertices[index]).ok()?;
        }
        let (mut sides, mut order) = (FxHashSet::default(), Vec::new());
        for handles in split(&handles, &ends) {
            for (&a, &b) in handles.iter().zip(handles.iter().cycle().skip(1)).filter(|(a, b)| a != b) {
                // A slit that is walked there and back bounds nothing.
                let side = [a.min(b), a.max(b)];
                if !sides.remove(&side) {
                    sides.insert(side);
                    order.push(side);
                }
            }
        }
        order
            .into_iter()
            .filter(|side| sides.contains(side))
            .all(|[a, b]| !self.delaunay.try_add_constraint(a, b).is_empty())
            .then_some(())
    }

    /// Lays edges along the creases at these values of u and of v. Two can only cross at a point of both.
    fn creases(&mut self, mut creases: [Vec<f64>; 2], quality: &Quality) -> Result<()> {
        for (axis, values) in creases.iter_mut().enumerate() {
            values.iter_mut().for_each(|at| *at = (*at - self.origin[axis]) / self.step[axis]);
        }
        let [us, vs] = &creases;
        quality.checked_count(2.0 * us.len() as f64 * vs.len() as f64)?;
        for index in coarse_to_fine(us.len() * vs.len()) {
            let crossing = DVec2::new(us[index % us.len()], vs[index / us.len()]);
            if self.is_clear_of_rim(crossing) {
                self.insert_inside(self.vertex(crossing, None));
            }
        }
        (0..2).try_for_each(|axis| creases[axis].iter().try_for_each(|&at| self.crease(axis, at, quality)))
    }

    /// Whether a point is more than rounding away from the boundary beside it.
    fn is_clear_of_rim(&self, scaled: DVec2) -> bool {
        let point = Point2::new(scaled.x, scaled.y);
        let PositionInTriangulation::OnFace(face) = self.delaunay.locate(point) else { return true };
        let edges = self.delaunay.face(face).adjacent_edges().map(|edge| edge.as_undirected());
        edges.iter().all(|edge| !edge.is_constraint_edge() || edge.distance_2(point) > ON_CREASE * ON_CREASE)
    }

    /// Lays edges along a crease at the scaled value `at` of `axis`, between the boundary's points on it.
    fn crease(&mut self, axis: usize, at: f64, quality: &Quality) -> Result<()> {
        let on_it = self.delaunay.vertices().filter(|vertex| (vertex.data().scaled[axis] - at).abs() < ON_CREASE);
        let mut ends: Vec<_> = on_it.map(|vertex| (vertex.fix(), vertex.data().scaled)).collect();
        ends.sort_by(|a, b| a.1[1 - axis].total_cmp(&b.1[1 - axis]));
        for pair in ends.windows(2) {
            let [(first, from), (last, to)] = [pair[0], pair[1]];
            if self.delaunay.exists_constraint(first, last) {
                continue;
            }
            let count = self.chart.chords(self.origin + from * self.step, self.origin + to * self.step, quality)?;
            quality.checked_count(2.0 * (self.delaunay.num_vertices() + count) as f64)?;
            let mut handles = vec![first];
            for k in 1..count {
                handles.extend(self.insert_inside(self.vertex(from.lerp(to, k as f64 / count as f64), None)));
            }
            handles.push(last);
            handles.windows(2).for_each(|pair| _ = self.delaunay.try_add_constraint(pair[0], pair[1]));
            handles.into_iter().for_each(|handle| self.delaunay.vertex_data_mut(handle).normal = DVec3::ZERO);
        }
        Ok(())
    }

    /// Points a unit apart, clear of the boundary.
    fn grid(&self) -> Vec<Vertex> {
        let mut crowded: FxHashSet<[i64; 2]> = FxHashSet::default();
        for edge in self.delaunay.undirected_edges().filter(|edge| edge.is_constraint_edge()) {
            let [from, to] = edge.vertices().map(|vertex| vertex.data().scaled);
            let steps = (from.distance(to).min(self.counts.length()) * 4.0).ceil().max(1.0);
            crowded.extend(
                (0..=steps as usize).map(|k| from.lerp(to, k as f64 / steps).round().to_array().map(|at| at as i64)),
            );
        }
        let cells = (1..self.counts.y as i64).flat_map(|y| (1..self.counts.x as i64).map(move |x| [x, y]));
        cells
            .filter(|cell| !crowded.contains(cell))
            .map(|[x, y]| self.vertex(DVec2::new(x as f64, y as f64), None))
            .collect()
    }

    /// Inserts a point unless it would split the boundary, which the neighbouring face could not follow.
    fn insert_inside(&mut self, vertex: Vertex) -> Option<FixedVertexHandle> {
        let free = match self.delaunay.locate(vertex.position()) {
            PositionInTriangulation::OnFace(_) => true,
            PositionInTriangulation::OnEdge(edge) => !self.delaunay.is_constraint_edge(edge.as_undirected()),
            _ => false,
        };
        free.then(|| self.delaunay.insert(vertex).ok()).flatten()
    }

    /// The triangles that an odd number of boundaries parts from the outside.
    fn inner_faces(&self) -> Vec<FixedFaceHandle<InnerTag>> {
        let mut seen = vec![false; self.delaunay.num_all_faces()];
        let mut inner = Vec::new();
        let mut queue: Vec<_> = self.delaunay.convex_hull().map(|edge| (edge.rev(), false)).collect();
        while let Some((entry, came_from_inside)) = queue.pop() {
            let Some(face) =
                entry.face().as_inner().filter(|face| !std::mem::replace(&mut seen[face.fix().index()], true))
            else {
                continue;
            };
            let inside =
                came_from_inside != (entry.is_constraint_edge() && self.rim.contains(&entry.as_undirected().fix()));
            inner.extend(inside.then(|| face.fix()));
            queue.extend([entry.next(), entry.prev()].map(|edge| (edge.rev(), inside)));
        }
        inner.sort_unstable();
        inner
    }

    /// For each triangle, the probe that lies furthest from it, if that is too far.
    fn bumps(&self, faces: &[FixedFaceHandle<InnerTag>], probes: &mut Probes, quality: &Quality) -> Vec<Vertex> {
        let bump = |&face: &FixedFaceHandle<InnerTag>| {
            let face = self.delaunay.face(face);
            let edges = face.adjacent_edges();
            let corners = edges.map(|edge| *edge.from().data());
            probes.bump(key_of(face), corners, edges.map(|edge| edge.is_constraint_edge()), quality.tolerance)
        };
        faces.iter().filter_map(bump).collect()
    }

    /// How far an edge turns or strays from the surface, as a multiple of what it may.
    fn excess(&self, a: &Vertex, b: &Vertex, quality: &Quality) -> f64 {
        let has_normals = a.normal != DVec3::ZERO && b.normal != DVec3::ZERO;
        // A diagonal spans a facet's angle both ways.
        let turn = match has_normals && a.scaled.distance(b.scaled) > SHORTEST_BY_ANGLE {
            true => angle_between(a.normal, b.normal) / (1.5 * quality.angle),
            false => 0.0,
        };
        let mut farthest = sag(a, &self.vertex((a.scaled + b.scaled) / 2.0, None), b);
        // An end on a crease has no slope to show that the edge strays most away from its middle.
        for share in [0.2, 0.8].into_iter().filter(|_| !has_normals) {
            let between = self.vertex(a.scaled.lerp(b.scaled, share), None);
            farthest = farthest.max(between.height_over(a.on_surface.lerp(b.on_surface, share)));
        }
        turn.max(farthest / self.max_sag)
    }

    /// For each triangle that strays from the surface or turns too far, the point to add.
    fn refinements(&self, faces: &[FixedFaceHandle<InnerTag>], known: &mut Known, quality: &Quality) -> Vec<Vertex> {
        let mut taken = FxHashSet::default();
        known.settled.reserve(faces.len());
        known.excesses.reserve(2 * faces.len());
        let refine = |&face: &FixedFaceHandle<InnerTag>| {
            let face = self.delaunay.face(face);
            if !known.settled.insert(key_of(face)) {
                return None;
            }
            let mut worst = (1.0, None);
            let mut longest = 0.0_f64;
            for edge in face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge()) {
                let ends = edge.vertices();
                let ([a, b], key) = (ends.map(|end| *end.data()), undirected(ends.map(|end| end.index() as u32)));
                let excess = *known.excesses.entry(key).or_insert_with(|| self.excess(&a, &b, quality));
                let length = a.scaled.distance(b.scaled);
                longest = longest.max(length);
                if excess > worst.0 && length > SHORTEST {
                    worst = (excess, Some((key, (a.scaled + b.scaled) / 2.0)));
                }
            }
            if let Some((edge, middle)) = worst.1 {
                known.settled.remove(&key_of(face));
                return taken.insert(edge).then(|| self.vertex(middle, None));
            }
            let [a, b, c] = face.vertices().map(|corner| *corner.data());
            let centre = self.vertex((a.scaled + b.scaled + c.scaled) / 3.0, None);
            let thick = (b.scaled - a.scaled).perp_dot(c.scaled - a.scaled) > SHORTEST * longest;
            (thick
                && centre.height_over((a.on_surface + b.on_surface + c.on_surface) / 3.0)
                    > CENTRE_SEEN * quality.tolerance)
                .then_some(centre)
        };
        faces.iter().filter_map(refine).collect()
    }
}
