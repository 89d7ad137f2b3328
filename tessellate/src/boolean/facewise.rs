//! Booleans of any closed meshes, one flat facet at a time.
//!
//! The result's surface is made of parts of the operands' facets. To find what remains of one facet, we slice the
//! other operands with its plane, which gives polygons, and do a 2D boolean between those and the facet.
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
//! slice and above the lower one. [`roles`] says what each slice means for each operator. The facets' remains are then
//! welded, and the caller checks that they close.

use glam::{DVec2, DVec3};
use ifcmesh_kernel::raw::Operator;

use super::facets::{Facet, Facets, Plane, crossing, pair_up};
use super::operand::{Declined, Operand};
use crate::epsilon::FLUSH_COSINE;
use crate::mesh::junctions::close_t_junctions;
use crate::mesh::{Bounds, Mesh};
use crate::planar::{Arrangement, Edge, Projection, Strips, Triangulator, Winding};

/// An edge's source has a bit for each winding number that it counts in: the facet itself, two sections that
/// the remains must lie in, and the sections that they must lie outside of.
const OWN: u32 = 1;
const WITHIN_ABOVE: u32 = 2;
const WITHIN_BELOW: u32 = 4;
const WITHOUT: u32 = 8;

fn weight(source: u32) -> Winding {
    [0, 1, 2, 3].map(|bit| (source >> bit & 1) as i32)
}

/// The roles of `other`'s sections above and below a facet of `this`. Of flush faces, the earlier operand's stays.
fn roles(operator: Operator, this: usize, other: usize) -> [u32; 2] {
    match (operator, this, other) {
        (Operator::Difference, 0, _) => [0, WITHOUT],
        (Operator::Intersection, 0, _) => [0, WITHIN_ABOVE | WITHIN_BELOW],
        (Operator::Difference | Operator::Intersection, _, 0) => [WITHIN_ABOVE, WITHIN_BELOW],
        _ => [WITHOUT, if other < this { WITHOUT } else { 0 }],
    }
}

/// For each operand, the others whose boxes it meets. `None` where they crowd so that each meets very many.
pub(crate) fn neighbours(operands: &[&Operand], snap: f64) -> Option<Vec<Vec<usize>>> {
    const MAX_EACH: usize = 12;
    let all = operands.iter().fold(Bounds::default(), |all, operand| all.union(operand.bounds));
    let view = Projection::along(all.size().max(DVec3::splat(snap)).recip());
    let flat = |operand: &&Operand| {
        [view.project(operand.bounds.min).truncate() - snap, view.project(operand.bounds.max).truncate()]
    };
    let mut lists = vec![Vec::new(); operands.len()];
    Strips::new(operands.iter().map(flat).collect()).pairs(MAX_EACH * operands.len(), |a, b| {
        if operands[a].bounds.grown(snap).overlaps(&operands[b].bounds) {
            lists[a].push(b);
            lists[b].push(a);
        }
    })?;
    lists.iter_mut().for_each(|list| list.sort_unstable());
    Some(lists)
}

/// One facet's plane with the edges that lie in it, as seen along its normal.
struct FacetPlane {
    plane: Plane,
    view: Projection,
    snap: f64,
    /// Around the part of the facet that may remain, in space.
    near: Bounds,
    points: Vec<DVec3>,
    edges: Vec<Edge>,
    /// Some edge of a section comes near the facet.
    touched: bool,
    downs: Vec<DVec3>,
    ups: Vec<DVec3>,
}

impl FacetPlane {
    /// Adds an operand's sections just above and just below the plane, each with its role. Returns whether they
    /// take the whole facet away.
    fn add_sections(&mut self, mesh: &Mesh, facets: &Facets, roles: [u32; 2]) -> bool {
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
    fn winding_at(&self, point: DVec2, first: usize) -> Winding {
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

/// The first operand combined with each of the others. Where it is not `closed`, only its own facets are kept.
pub(crate) fn combine(
    operator: Operator,
    operands: &[&Operand],
    closed: bool,
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<Mesh, Declined> {
    /// Closing one T-junction can show the next.
    const JUNCTION_ROUNDS: usize = 3;
    let facets: Vec<Facets> = operands.iter().map(|operand| Facets::new(&operand.mesh, snap)).collect();
    let neighbours = neighbours(operands, snap).ok_or(Declined::Crowded)?;
    let problem = Problem { operator, operands, facets, neighbours, snap };
    let mut out = Mesh::default();
    let starts: Vec<(u32, u32)> =
        operands.iter().map(|operand| out.adopt_points_and_appearances(&operand.mesh)).collect();
    for (this, &(first_point, first_appearance)) in
        starts.iter().enumerate().take(if closed { operands.len() } else { 1 })
    {
        let first_triangle = out.triangles.len();
        for facet in &problem.facets[this].list {
            problem.add_facet(&mut out, this, facet, first_point, triangulator)?;
            out.assign_surface(first_appearance + facet.surface);
        }
        // A cutter's faces become the walls of its hole.
        if operator == Operator::Difference && this > 0 {
            out.flip_from(first_triangle);
        }
    }
    out.drop_unused_points();
    out.weld(2.0 * snap);
    for _ in 0..JUNCTION_ROUNDS {
        if !closed || out.is_closed() || !close_t_junctions(&mut out, 2.0 * snap) {
            break;
        }
    }
    debug_assert!(out.is_well_formed());
    Ok(out)
}

/// One boolean, with each operand's facets and the operands that it may meet.
struct Problem<'a> {
    operator: Operator,
    operands: &'a [&'a Operand],
    facets: Vec<Facets>,
    neighbours: Vec<Vec<usize>>,
    snap: f64,
}

impl Problem<'_> {
    /// Adds what remains of a facet of the operand `this`, whose points start at `first_point` in `out`.
    fn add_facet(
        &self,
        out: &mut Mesh,
        this: usize,
        facet: &Facet,
        first_point: u32,
        triangulator: &mut Triangulator,
    ) -> Result<(), Declined> {
        let Problem { operator, operands, ref facets, snap, .. } = *self;
        // A cutter's face counts only within the host, and a face of an intersection only within the other operand.
        let must_lie_within = operator == Operator::Intersection || operator == Operator::Difference && this > 0;
        let enclosing = usize::from(this == 0);
        let inside = |[own, above, below, without]: Winding| {
            own > 0 && without <= 0 && (!must_lie_within || above > 0 && below > 0)
        };
        let mut near = facet.bounds.grown(snap);
        if must_lie_within {
            let other_box = operands[enclosing].bounds.grown(snap);
            if !facet.plane.meets(&other_box, snap) {
                return Ok(());
            }
            near = Bounds { min: near.min.max(other_box.min), max: near.max.min(other_box.max) };
        }
        let others: Vec<usize> =
            self.neighbours[this].iter().copied().filter(|&other| operands[other].bounds.overlaps(&near)).collect();
        let whole = facets[this].triangles(facet).iter().map(|triangle| triangle.map(|index| index + first_point));
        let misses_enclosing = must_lie_within && others.first() != Some(&enclosing);
        if misses_enclosing || facet.size == 0.0 && !others.is_empty() {
            return Ok(());
        } else if others.is_empty() {
            out.triangles.extend(whole);
            return Ok(());
        }
        let other_facets = others.iter().flat_map(|&other| &facets[other].list);
        let (mut flat, corners) =
            facet_plane(&operands[this].mesh, &facets[this], facet, other_facets, near.grown(snap), snap);
        // Where no slice's edge comes near the facet, any one of its points speaks for all of it.
        let stays_whole = |flat: &FacetPlane| inside(flat.winding_at(flat.points[0].truncate(), 0));
        for (rank, &other) in others.iter().enumerate() {
            // A facet that lies wholly outside what it must lie within needs no further slice.
            if rank == 1 && must_lie_within && !flat.touched && !stays_whole(&flat) {
                break;
            }
            if flat.add_sections(&operands[other].mesh, &facets[other], roles(operator, this, other)) {
                return Ok(());
            }
        }
        if flat.touched {
            let indices = corners.iter().map(|index| index + first_point).collect();
            add_remains(triangulator, out, flat, indices, whole, inside)?;
        } else if stays_whole(&flat) {
            out.triangles.extend(whole);
        }
        Ok(())
    }
}

/// `indices` are the indices in `out` of the plane's first points.
fn add_remains(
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
fn facet_plane<'a>(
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
