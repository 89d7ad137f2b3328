//! What remains of a facet, by a 2D boolean with the other operands' slices in its plane.
//!
//! A face of another operand may lie in that very plane, and then a slice is ambiguous. So we slice twice, an
//! infinitesimal step above the plane and below it, where "above" is the way the facet faces:
//!
//! ```text
//!    above  . . . . . . . . . . .+-------+. . . .    Below the wall's top, the door's slice is a rectangle.
//!    facet  ======+=======+======+=======+=======    It is subtracted, so the flush door leaves no skin.
//!    below  . . . | door  |. . . . beam  . . . .     The beam only rests on the wall: it has no slice
//!                 +-------+                          below, and takes nothing away.
//! ```
//!
//! No step is really taken. Points within the snap distance of the plane count as in it, and so as below the upper
//! slice and above the lower one.

use glam::{DVec2, DVec3};

use super::facets::{Facet, Facets, Plane, crossing, pair_up};
use super::operand::Declined;
use crate::epsilon::FLUSH_COSINE;
use crate::mesh::{Bounds, Mesh};
use crate::planar::{Arrangement, Edge, Projection, Triangulator, Winding};

/// An edge's source has a bit for each winding number that it counts in: the facet itself, two sections that
/// the remains must lie in, and the sections that they must lie outside of.
const OWN: u32 = 1;
pub(super) const WITHIN_ABOVE: u32 = 2;
pub(super) const WITHIN_BELOW: u32 = 4;
pub(super) const WITHIN: u32 = WITHIN_ABOVE | WITHIN_BELOW;
pub(super) const WITHOUT: u32 = 8;

fn weight(source: u32) -> Winding {
    [0, 1, 2, 3].map(|bit| (source >> bit & 1) as i32)
}

/// One facet's plane with the edges that lie in it, as seen along its normal.
pub(super) struct FacetPlane {
    plane: Plane,
    view: Projection,
    snap: f64,
    /// Around the part of the facet that may remain, in space.
    near: Bounds,
    pub points: Vec<DVec3>,
    edges: Vec<Edge>,
    /// Some edge of a section comes near the facet.
    pub touched: bool,
    downs: Vec<DVec3>,
    ups: Vec<DVec3>,
}

impl FacetPlane {
    /// Adds an operand's sections just above and just below the plane, each with its role. Returns whether they
    /// take the whole facet away.
    pub fn add_sections(&mut self, mesh: &Mesh, facets: &Facets, roles: [u32; 2]) -> bool {
        let (points, edges, was_touched) = (self.points.len(), self.edges.len(), std::mem::take(&mut self.touched));
        self.add_section_edges(mesh, facets, roles);
        if self.touched {
            return false;
        }
        // They keep clear of the facet, so they lie around all of it or none. Edges that change nothing can go.
        self.touched = was_touched;
        let [_, above, below, without] = self.winding_at(self.view.project(self.near.center()).truncate(), edges);
        if [above, below, without] == [0; 3] {
            self.points.truncate(points);
            self.edges.truncate(edges);
        }
        without > 0
    }

    fn add_section_edges(&mut self, mesh: &Mesh, facets: &Facets, [above, below]: [u32; 2]) {
        // Only what a ray from the facet towards +X can meet bears on its winding numbers.
        let [x, _, z] = self.view.0;
        let mut ray = self.near;
        (ray.max[x], ray.min[z], ray.max[z]) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
        for facet in facets.list.iter().filter(|facet| facet.bounds.overlaps(&ray)) {
            if !self.plane.meets(&facet.bounds, self.snap) {
                continue;
            }
            let edges = facets.edges(facet);
            let heights = edges.iter().map(|edge| self.plane.height(mesh.positions[edge[0] as usize]));
            let (rises, grazes, sinks) = heights.fold((false, false, false), |(rises, grazes, sinks), height| {
                (rises | (height > self.snap), grazes | (height.abs() <= self.snap), sinks | (height < -self.snap))
            });
            // A section only meets a facet that has corners on both its sides.
            let above = if rises && (grazes || sinks) { above } else { 0 };
            let below = if sinks && (grazes || rises) { below } else { 0 };
            // Clear of the plane the two sections agree, and one edge can count for both unless they share a number.
            let passes = if grazes || above & below != 0 {
                [(above, true), (below, false)]
            } else {
                [(above | below, true), (0, false)]
            };
            for (role, just_above) in passes.into_iter().filter(|pass| pass.0 != 0) {
                self.add_section(mesh, edges, facet.plane.normal, role, just_above);
            }
        }
    }

    fn add_section(&mut self, mesh: &Mesh, edges: &[[u32; 2]], normal: DVec3, role: u32, just_above: bool) {
        let is_up = |height: f64| height > 0.0 || height == 0.0 && !just_above;
        for edge in edges {
            let [from, to] = edge
                .map(|index| mesh.positions[index as usize])
                .map(|point| (point, self.plane.snapped_height(point, self.snap)));
            match (is_up(from.1), is_up(to.1)) {
                (true, false) => self.downs.push(crossing(from, to)),
                (false, true) => self.ups.push(crossing(from, to)),
                _ => {}
            }
        }
        pair_up(&mut self.downs, &mut self.ups, self.plane.normal.cross(normal), |&point| point);
        let (low, high) = (self.view.project(self.near.min).truncate(), self.view.project(self.near.max).truncate());
        for (from, to) in self.downs.drain(..).zip(self.ups.drain(..)).filter(|(from, to)| from != to) {
            let (from, to) = (self.view.project(from), self.view.project(to));
            let (min, max) = (from.min(to).truncate(), from.max(to).truncate());
            if max.cmpge(low).all() && min.y <= high.y {
                self.touched |= min.x <= high.x;
                let first = self.points.len() as u32;
                self.points.extend([from, to]);
                self.edges.push(Edge { from: first, to: first + 1, source: role });
            }
        }
    }

    /// The sections' winding numbers at a point that is clear of their edges, from the edge `first` on.
    pub fn winding_at(&self, point: DVec2, first: usize) -> Winding {
        let mut winding = [1, 0, 0, 0];
        for edge in self.edges[first..].iter().filter(|edge| edge.source != OWN) {
            let sign = i32::from(self.points[edge.from as usize].y <= point.y)
                - i32::from(self.points[edge.to as usize].y <= point.y);
            winding.iter_mut().zip(weight(edge.source)).for_each(|(sum, weight)| *sum += sign * weight);
        }
        winding
    }
}

/// The plane of the largest facet that this one lies in, so that both sides of a flush contact judge by one plane.
fn shared_plane<'a>(facet: &'a Facet, corners: &[DVec3], others: impl Iterator<Item = &'a Facet>, snap: f64) -> Plane {
    let near = facet.bounds.grown(snap);
    let flush = |other: &&Facet| {
        other.size > facet.size
            && other.plane.normal.dot(facet.plane.normal).abs() > FLUSH_COSINE
            && other.bounds.overlaps(&near)
            && corners.iter().all(|&corner| other.plane.height(corner).abs() <= snap)
    };
    let Plane { point, normal } = others.filter(flush).max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or(facet).plane;
    Plane { point, normal: normal * normal.dot(facet.plane.normal).signum() }
}

/// `indices` are the indices in `out` of the plane's first points.
pub(super) fn add_remains(
    triangulator: &mut Triangulator,
    out: &mut Mesh,
    flat: FacetPlane,
    mut indices: Vec<u32>,
    whole: impl Iterator<Item = [u32; 3]>,
    inside: impl Fn(Winding) -> bool,
) -> Result<(), Declined> {
    let own: Vec<Edge> = flat.edges.iter().copied().take_while(|edge| edge.source == OWN).collect();
    let plane = Arrangement::new(flat.points, flat.edges, flat.snap).ok_or(Declined::Crowded)?;
    let remains = plane.boundary(weight, inside);
    if remains == own {
        out.triangles.extend(whole);
        return Ok(());
    }
    indices.resize(plane.points.len(), u32::MAX);
    let mut name = |index: u32| {
        if indices[index as usize] == u32::MAX {
            indices[index as usize] = out.add_point(flat.view.restore(plane.points[index as usize]));
        }
        indices[index as usize]
    };
    let mut edges: Vec<[u32; 2]> = remains.iter().map(|edge| [name(edge.from), name(edge.to)]).collect();
    triangulator.region(out, &mut edges, flat.plane.normal).then_some(()).ok_or(Declined::Open)
}

/// A facet's plane with the facet's own edges, and the mesh's indices of its points.
pub(super) fn facet_plane<'a>(
    mesh: &Mesh,
    facets: &Facets,
    facet: &'a Facet,
    others: impl Iterator<Item = &'a Facet>,
    near: Bounds,
    snap: f64,
) -> (FacetPlane, Vec<u32>) {
    let mut corners: Vec<u32> = facets.edges(facet).iter().map(|edge| edge[0]).collect();
    corners.sort_unstable();
    corners.dedup();
    let mut points = Vec::with_capacity(corners.len() + 24);
    points.extend(corners.iter().map(|&index| mesh.positions[index as usize]));
    let plane = shared_plane(facet, &points, others, snap);
    let view = Projection::along(plane.normal);
    points.iter_mut().for_each(|point| *point = view.project(*point));
    let local = |index: u32| corners.partition_point(|&corner| corner < index) as u32;
    let mut edges = Vec::with_capacity(corners.len() + 12);
    edges.extend(facets.edges(facet).iter().map(|&[from, to]| Edge { from: local(from), to: local(to), source: OWN }));
    (FacetPlane { plane, view, snap, near, points, edges, touched: false, downs: Vec::new(), ups: Vec::new() }, corners)
}
