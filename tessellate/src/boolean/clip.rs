//! Splits a mesh by a plane, and caps it.

use rustc_hash::FxHashMap;

use super::facets::{Facets, Plane, crossing, pair_up};
use crate::edges::{cancel, sides, undirected};
use crate::shell::close_t_junctions;
use crate::{Look, Mesh, Mesher};

impl Mesher {
    /// What lies below the plane, capped if `cap`. The mesh comes back as the error where the result is not closed.
    pub(super) fn clip(&mut self, mesh: Mesh, plane: Plane, cap: bool) -> Result<Mesh, Mesh> {
        let snap = self.quality.snap();
        let heights: Vec<f64> = mesh.positions.iter().map(|&point| plane.snapped_height(point, snap)).collect();
        if heights.iter().all(|&height| height <= 0.0) {
            return Ok(mesh);
        } else if heights.iter().all(|&height| height >= 0.0) {
            return Ok(Mesh::default());
        }
        let facets = Facets::new(&mesh, snap);
        let mut out = Mesh::default();
        out.adopt_points_and_looks(&mesh);
        let mut crossings: FxHashMap<u64, u32> = FxHashMap::default();
        let (mut edges, mut downs, mut ups) = (Vec::new(), Vec::new(), Vec::new());
        for facet in &facets.list {
            let levels = facets.triangles(facet).as_flattened().iter().map(|&index| heights[index as usize]);
            let (low, high) =
                levels.fold((0.0_f64, 0.0_f64), |(low, high), height| (low.min(height), high.max(height)));
            if high == 0.0 && (low < 0.0 || !cap || facet.plane.normal.dot(plane.normal) > 0.0) {
                out.triangles.extend_from_slice(facets.triangles(facet));
            } else if low < 0.0 {
                for &[a, b] in facets.edges(facet) {
                    let [from, to] = [a, b].map(|index| (mesh.positions[index as usize], heights[index as usize]));
                    let mut meeting = |above: u32| match heights[above as usize] {
                        0.0 => above,
                        _ => *crossings.entry(undirected([a, b])).or_insert_with(|| out.add_point(crossing(from, to))),
                    };
                    match (from.1 < 0.0, to.1 < 0.0) {
                        (true, true) => edges.push([a, b]),
                        (true, false) => {
                            ups.push(meeting(b));
                            edges.push([a, ups[ups.len() - 1]]);
                        }
                        (false, true) => {
                            downs.push(meeting(a));
                            edges.push([downs[downs.len() - 1], b]);
                        }
                        (false, false) => {}
                    }
                }
                pair_up(&mut downs, &mut ups, plane.normal.cross(facet.plane.normal), |&index| {
                    out.positions[index as usize]
                });
                edges.extend(
                    ups.drain(..).zip(downs.drain(..)).filter(|(up, down)| up != down).map(|(up, down)| [up, down]),
                );
                self.triangulator.region(&mut out, &mut edges, facet.plane.normal);
                edges.clear();
            }
            out.assign_surface(facet.surface);
        }
        if cap {
            // Where the mesh has points in the plane, the rim may touch or run along itself.
            let grazes = heights.contains(&0.0);
            if grazes {
                out.weld(snap);
                close_t_junctions(&mut out, snap);
            }
            let is_new = |edge: &[u32; 2]| edge.iter().all(|&index| index as usize >= heights.len());
            edges.extend(
                out.triangles.iter().flat_map(|&[a, b, c]| sides([a, c, b])).filter(|edge| grazes || is_new(edge)),
            );
            cancel(&mut edges, 0);
            self.triangulator.region(&mut out, &mut edges, plane.normal);
            out.end_surface(Look::default());
            if !out.is_closed() {
                return Err(mesh);
            }
        }
        out.drop_unused_points();
        Ok(out)
    }
}
