//! Booleans of any closed meshes, one flat facet at a time.
//!
//! What remains of a facet is a 2D boolean between it and the other operands' sections just above and just below
//! its plane. Points within the snap distance of the plane count as in it, so flush faces need no special case
//! and leave no skin. The pieces are then welded, and the caller checks that they close.

use glam::{DVec2, DVec3};
use ifcmesh_kernel::raw::Operator;

use super::Operand;
use super::facets::{Facet, Facets, Plane, crossing, pair_up};
use crate::planar::{Arrangement, Edge, Strips, View, Winding};
use crate::shell::close_t_junctions;
use crate::{Bounds, Mesh, Mesher};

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
pub(super) fn neighbours(operands: &[&Operand], snap: f64) -> Option<Vec<Vec<usize>>> {
    const MOST_EACH: usize = 12;
    let all = operands.iter().fold(Bounds::default(), |all, operand| all.union(operand.bounds));
    let view = View::along(all.size().max(DVec3::splat(snap)).recip());
    let flat =
        |operand: &&Operand| [view.see(operand.bounds.min).truncate() - snap, view.see(operand.bounds.max).truncate()];
    let mut lists = vec![Vec::new(); operands.len()];
    Strips::new(operands.iter().map(flat).collect()).pairs(MOST_EACH * operands.len(), |a, b| {
        if operands[a].bounds.grown(snap).overlaps(&operands[b].bounds) {
            lists[a].push(b);
            lists[b].push(a);
        }
    })?;
    lists.iter_mut().for_each(|list| list.sort_unstable());
    Some(lists)
}

/// One facet's plane with the edges that lie in it, as seen along its normal.
struct Sheet {
    plane: Plane,
    view: View,
    snap: f64,
    /// Around the facet, in space.
    near: Bounds,
    points: Vec<DVec3>,
    edges: Vec<Edge>,
    /// Some edge of a section comes near the facet.
    touched: bool,
    downs: Vec<DVec3>,
    ups: Vec<DVec3>,
}

impl Sheet {
    /// Adds an operand's sections just above and just below the plane, each with its role.
    fn add_sections(&mut self, mesh: &Mesh, facets: &Facets, [above, below]: [u32; 2]) {
        // Only what a ray from the facet towards +X can meet bears on its winding numbers.
        let [x, _, z] = self.view.0;
        let mut ray = self.near;
        (ray.max[x], ray.min[z], ray.max[z]) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
        for facet in facets.list.iter().filter(|facet| facet.bounds.overlaps(&ray)) {
            if !self.plane.meets(&facet.bounds, self.snap) {
                continue;
            }
            let edges = facets.edges(facet);
            let grazes =
                edges.iter().any(|edge| self.plane.height(mesh.positions[edge[0] as usize]).abs() <= self.snap);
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
        let (low, high) = (self.view.see(self.near.min).truncate(), self.view.see(self.near.max).truncate());
        for (from, to) in self.downs.drain(..).zip(self.ups.drain(..)).filter(|(from, to)| from != to) {
            let (from, to) = (self.view.see(from), self.view.see(to));
            let (min, max) = (from.min(to).truncate(), from.max(to).truncate());
            if max.cmpge(low).all() && min.y <= high.y {
                self.touched |= min.x <= high.x;
                let first = self.points.len() as u32;
                self.points.extend([from, to]);
                self.edges.push(Edge { from: first, to: first + 1, source: role });
            }
        }
    }

    /// The sections' winding numbers at a point that is clear of their edges.
    fn winding_at(&self, point: DVec2) -> Winding {
        let mut winding = [1, 0, 0, 0];
        for edge in self.edges.iter().filter(|edge| edge.source != OWN) {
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
            && other.plane.normal.dot(facet.plane.normal).abs() > 0.999
            && other.bounds.overlaps(&near)
            && corners.iter().all(|&corner| other.plane.height(corner).abs() <= snap)
    };
    let Plane { point, normal } = others.filter(flush).max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or(facet).plane;
    Plane { point, normal: normal * normal.dot(facet.plane.normal).signum() }
}

impl Mesher {
    /// Where the first operand is not `closed`, only its own facets are kept. `None` where a facet's remains
    /// do not form rings.
    pub(super) fn facewise(
        &mut self,
        operator: Operator,
        operands: &[&Operand],
        closed: bool,
        snap: f64,
    ) -> Option<Mesh> {
        let facets: Vec<Facets> = operands.iter().map(|operand| Facets::new(&operand.mesh, snap)).collect();
        let neighbours = neighbours(operands, snap)?;
        let mut out = Mesh::default();
        let starts: Vec<(u32, u32)> =
            operands.iter().map(|operand| out.adopt_points_and_looks(&operand.mesh)).collect();
        for this in 0..if closed { operands.len() } else { 1 } {
            let (first_point, first_look) = starts[this];
            let must_lie_within = operator == Operator::Intersection || operator == Operator::Difference && this > 0;
            let inside = |[own, above, below, without]: Winding| {
                own > 0 && without <= 0 && (!must_lie_within || above > 0 && below > 0)
            };
            let first_triangle = out.triangles.len();
            for facet in &facets[this].list {
                let mut near = facet.bounds.grown(snap);
                if must_lie_within {
                    // Only the part within the other operand's box can remain.
                    let room = operands[usize::from(this == 0)].bounds.grown(snap);
                    if !facet.plane.meets(&room, snap) {
                        continue;
                    }
                    near = Bounds { min: near.min.max(room.min), max: near.max.min(room.max) };
                }
                let others: Vec<usize> =
                    neighbours[this].iter().copied().filter(|&other| operands[other].bounds.overlaps(&near)).collect();
                let whole =
                    facets[this].triangles(facet).iter().map(|triangle| triangle.map(|index| index + first_point));
                if facet.size == 0.0 && !others.is_empty()
                    || must_lie_within && others.first() != Some(&usize::from(this == 0))
                {
                    continue;
                }
                if others.is_empty() {
                    out.triangles.extend(whole);
                    out.assign_surface(first_look + facet.surface);
                    continue;
                }
                let (mut sheet, corners) = own_sheet(
                    &operands[this].mesh,
                    &facets[this],
                    facet,
                    others.iter().flat_map(|&other| &facets[other].list),
                    snap,
                );
                for (rank, &other) in others.iter().enumerate() {
                    // A facet that lies wholly outside what it must lie within needs no further section.
                    if rank == 1
                        && must_lie_within
                        && !sheet.touched
                        && !inside(sheet.winding_at(sheet.points[0].truncate()))
                    {
                        break;
                    }
                    sheet.add_sections(&operands[other].mesh, &facets[other], roles(operator, this, other));
                }
                if sheet.touched {
                    let names = corners.iter().map(|index| index + first_point).collect();
                    self.add_remains(&mut out, sheet, names, whole, inside)?;
                } else if inside(sheet.winding_at(sheet.points[0].truncate())) {
                    out.triangles.extend(whole);
                }
                out.assign_surface(first_look + facet.surface);
            }
            if operator == Operator::Difference && this > 0 {
                out.flip_from(first_triangle);
            }
        }
        out.drop_unused_points();
        out.weld(2.0 * snap);
        for _ in 0..3 {
            if !closed || out.is_closed() || !close_t_junctions(&mut out, 2.0 * snap) {
                break;
            }
        }
        Some(out)
    }

    /// `names` are the indices in `out` of the sheet's first points.
    fn add_remains(
        &mut self,
        out: &mut Mesh,
        sheet: Sheet,
        mut names: Vec<u32>,
        whole: impl Iterator<Item = [u32; 3]>,
        inside: impl Fn(Winding) -> bool,
    ) -> Option<()> {
        let own: Vec<Edge> = sheet.edges.iter().copied().take_while(|edge| edge.source == OWN).collect();
        let plane = Arrangement::new(sheet.points, sheet.edges, sheet.snap)?;
        let remains = plane.boundary(weight, inside);
        if remains == own {
            out.triangles.extend(whole);
            return Some(());
        }
        names.resize(plane.points.len(), u32::MAX);
        let mut name = |index: u32| {
            if names[index as usize] == u32::MAX {
                names[index as usize] = out.add_point(sheet.view.restore(plane.points[index as usize]));
            }
            names[index as usize]
        };
        let mut edges: Vec<[u32; 2]> = remains.iter().map(|edge| [name(edge.from), name(edge.to)]).collect();
        self.triangulator.region(out, &mut edges, sheet.plane.normal).then_some(())
    }
}

/// A sheet with the facet's own edges, and the mesh's indices of its points.
fn own_sheet<'a>(
    mesh: &Mesh,
    facets: &Facets,
    facet: &'a Facet,
    others: impl Iterator<Item = &'a Facet>,
    snap: f64,
) -> (Sheet, Vec<u32>) {
    let mut corners: Vec<u32> = facets.edges(facet).iter().map(|edge| edge[0]).collect();
    corners.sort_unstable();
    corners.dedup();
    let mut points = Vec::with_capacity(corners.len() + 24);
    points.extend(corners.iter().map(|&index| mesh.positions[index as usize]));
    let plane = shared_plane(facet, &points, others, snap);
    let view = View::along(plane.normal);
    points.iter_mut().for_each(|point| *point = view.see(*point));
    let local = |index: u32| corners.partition_point(|&corner| corner < index) as u32;
    let mut edges = Vec::with_capacity(corners.len() + 12);
    edges.extend(facets.edges(facet).iter().map(|&[from, to]| Edge { from: local(from), to: local(to), source: OWN }));
    let near = facet.bounds.grown(2.0 * snap);
    (Sheet { plane, view, snap, near, points, edges, touched: false, downs: Vec::new(), ups: Vec::new() }, corners)
}
