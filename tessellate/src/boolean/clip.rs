//! Splits a mesh by a plane, and caps it.

use rustc_hash::FxHashMap;

use super::facets::{Facets, Plane, crossing, pair_up};
use super::operand::Declined;
use crate::mesh::edges::{cancel, sides, undirected};
use crate::mesh::junctions::close_t_junctions;
use crate::mesh::{Appearance, Mesh};
use crate::planar::Triangulator;

/// What lies below the plane, capped if `cap`. `None` where that is the whole mesh.
pub(crate) fn clip(
    mesh: &Mesh,
    plane: Plane,
    cap: bool,
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<Option<Mesh>, Declined> {
    let heights: Vec<f64> = mesh.positions.iter().map(|&point| plane.snapped_height(point, snap)).collect();
    if heights.iter().all(|&height| height <= 0.0) {
        return Ok(None);
    } else if heights.iter().all(|&height| height >= 0.0) {
        return Ok(Some(Mesh::default()));
    }
    let facets = Facets::new(mesh, snap);
    let mut out = Mesh::default();
    out.adopt_points_and_appearances(mesh);
    let mut crossings: FxHashMap<u64, u32> = FxHashMap::default();
    let (mut edges, mut downs, mut ups) = (Vec::new(), Vec::new(), Vec::new());
    for facet in &facets.list {
        let levels = facets.triangles(facet).as_flattened().iter().map(|&index| heights[index as usize]);
        let (low, high) = levels.fold((0.0_f64, 0.0_f64), |(low, high), height| (low.min(height), high.max(height)));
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
            triangulator.region(&mut out, &mut edges, facet.plane.normal);
            edges.clear();
        }
        out.assign_surface(facet.surface);
    }
    if cap {
        add_cap(&mut out, &heights, plane, snap, triangulator)?;
    }
    out.drop_unused_points();
    debug_assert!(out.is_well_formed());
    Ok(Some(out))
}

/// Fills the rim that the plane left. `heights` are those of the points that the mesh had before.
fn add_cap(
    out: &mut Mesh,
    heights: &[f64],
    plane: Plane,
    snap: f64,
    triangulator: &mut Triangulator,
) -> Result<(), Declined> {
    // Where the mesh has points in the plane, the rim may touch or run along itself.
    let grazes = heights.contains(&0.0);
    if grazes {
        out.weld(snap);
        close_t_junctions(out, snap);
    }
    let is_new = |edge: &[u32; 2]| edge.iter().all(|&index| index as usize >= heights.len());
    let reversed = out.triangles.iter().flat_map(|&[a, b, c]| sides([a, c, b]));
    let mut rim: Vec<[u32; 2]> = reversed.filter(|edge| grazes || is_new(edge)).collect();
    cancel(&mut rim, 0);
    triangulator.region(out, &mut rim, plane.normal);
    out.end_surface(Appearance::default());
    if out.is_closed() { Ok(()) } else { Err(Declined::Open) }
}
