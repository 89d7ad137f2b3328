//! The general engine, `manifold-rust`, for large curved operands and for whatever the other methods refuse.

use glam::DVec3;
use ifcmesh_kernel::raw::{Operator, contained};
use manifold_rust::csg_tree::CsgNode;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, OpType};

use super::facets::Facets;
use super::operand::{Declined, Operand};
use crate::epsilon::FLUSH_COSINE;
use crate::mesh::{Bounds, Mesh};

/// The first operand combined with the union of the others. All must be closed.
pub(crate) fn combine(operator: Operator, operands: &[&Operand], snap: f64) -> Result<Mesh, Declined> {
    if operands.iter().any(|operand| is_crowded(&operand.mesh)) {
        return Err(Declined::Crowded);
    }
    contained(|| run(operator, operands, snap)).unwrap_or(Err(Declined::EngineFailed))
}

/// Whether the boxes of a mesh's triangles overlap so often, as in a huge fan, that the engine would take minutes:
/// it tests each such pair, in exact arithmetic where they lie in one plane.
fn is_crowded(mesh: &Mesh) -> bool {
    const SAMPLES: usize = 32;
    const PAIRS_PER_TRIANGLE: usize = 256;
    const SPARE_PAIRS: usize = 4_000_000;
    let count = mesh.triangles.len();
    if count.saturating_mul(count) <= SPARE_PAIRS {
        return false;
    }
    let met = boxes_met(triangle_boxes(mesh), count / SAMPLES);
    (met.iter().sum::<usize>() / met.len()).saturating_sub(PAIRS_PER_TRIANGLE).saturating_mul(count) > SPARE_PAIRS
}

fn is_tangled(solid: &Manifold) -> bool {
    solid.as_impl().is_soup || solid.has_self_intersections()
}

/// A tangled operand sends the engine to rational arithmetic, where each triangle is split by every pair of those that
/// meet it. A few hundred triangles that overlap in one plane can take minutes.
fn suits_exact_arithmetic(operands: &[&Operand]) -> bool {
    const SAMPLES: usize = 256;
    const MAX_PAIRS: usize = 150_000;
    let step = 1 + operands.iter().map(|operand| operand.mesh.triangles.len()).sum::<usize>() / SAMPLES;
    let met = boxes_met(operands.iter().flat_map(|operand| triangle_boxes(&operand.mesh)), step);
    met.iter().map(|&count| (count as u64).pow(2)).sum::<u64>() <= (MAX_PAIRS / step) as u64
}

/// For every `step`th box, how many of the boxes it overlaps.
fn boxes_met(boxes: impl Iterator<Item = Bounds>, step: usize) -> Vec<usize> {
    let boxes: Vec<Bounds> = boxes.collect();
    boxes.iter().step_by(step).map(|own| boxes.iter().filter(|other| other.overlaps(own)).count()).collect()
}

fn triangle_boxes(mesh: &Mesh) -> impl Iterator<Item = Bounds> {
    mesh.triangles.iter().map(|&triangle| mesh.corners(triangle).into_iter().collect())
}

fn run(operator: Operator, operands: &[&Operand], snap: f64) -> Result<Mesh, Declined> {
    let origin = operands[0].bounds.center();
    let facets: Vec<Facets> = operands.iter().map(|operand| Facets::new(&operand.mesh, snap)).collect();
    let mut out = Mesh::default();
    let mut solids = Vec::with_capacity(operands.len());
    for (index, operand) in operands.iter().enumerate() {
        let positions = pushed_past_flush_faces(operator, index, operands, &facets, snap);
        let first_surface = out.adopt_appearances(&operand.mesh);
        let solid = Manifold::from_mesh_gl64_robust(&MeshGL64 {
            num_prop: 3,
            vert_properties: positions.iter().flat_map(|&point| (point - origin).to_array()).collect(),
            tri_verts: operand.mesh.triangles.as_flattened().iter().map(|&index| u64::from(index)).collect(),
            face_id: operand.mesh.surfaces.iter().map(|&surface| u64::from(first_surface + surface)).collect(),
            ..MeshGL64::default()
        });
        solids.push(Some(solid).filter(|solid| solid.status() == Error::NoError).ok_or(Declined::EngineFailed)?);
    }
    if solids.iter().any(is_tangled) && !suits_exact_arithmetic(operands) {
        return Err(Declined::Tangled);
    }
    let first = solids.remove(0);
    let operation = match operator {
        Operator::Union => OpType::Add,
        Operator::Intersection => OpType::Intersect,
        Operator::Difference => OpType::Subtract,
    };
    let result =
        first.boolean_with_engine(&unite(solids).ok_or(Declined::EngineFailed)?, operation, BooleanEngine::Auto);
    if result.status() != Error::NoError {
        return Err(Declined::EngineFailed);
    }
    let mesh = result.get_mesh_gl64(-1);
    let point = |values: &[f64]| origin + DVec3::from_slice(values);
    out.positions = mesh.vert_properties.chunks_exact((mesh.num_prop as usize).max(3)).map(point).collect();
    out.triangles =
        mesh.tri_verts.as_chunks::<3>().0.iter().map(|triangle| triangle.map(|index| index as u32)).collect();
    out.surfaces = mesh.face_id.iter().map(|&surface| (surface as u32).min(out.appearances.len() as u32 - 1)).collect();
    out.assign_surface(0);
    if !out.is_closed() {
        out.weld(snap / 1000.0);
    }
    debug_assert!(out.is_well_formed());
    Ok(out)
}

/// One tree of unions is many times faster than a fold, but only takes clean manifolds.
fn unite(solids: Vec<Manifold>) -> Option<Manifold> {
    if solids.len() > 1 && solids.iter().all(|solid| !is_tangled(solid)) {
        let leaves = solids.iter().map(|solid| CsgNode::leaf(solid.as_impl().clone())).collect();
        return Some(Manifold::from_impl(CsgNode::op_n(OpType::Add, leaves).evaluate()));
    }
    solids.into_iter().reduce(|a, b| a.union_with_engine(&b, BooleanEngine::Auto))
}

/// An operand's points, with each face that is flush with a face of an earlier operand moved just past it.
/// The engine is exact, so it would keep a skin as thin as the rounding between the two.
fn pushed_past_flush_faces(
    operator: Operator,
    index: usize,
    operands: &[&Operand],
    facets: &[Facets],
    snap: f64,
) -> Vec<DVec3> {
    let mesh = &operands[index].mesh;
    let mut shifts = vec![DVec3::ZERO; mesh.positions.len()];
    let reach = operands[index].bounds.grown(snap);
    for earlier in (0..index).filter(|&earlier| operands[earlier].bounds.overlaps(&reach)) {
        for target in facets[earlier].list.iter().filter(|target| target.bounds.overlaps(&reach)) {
            let near = target.bounds.grown(snap);
            for facet in facets[index].list.iter().filter(|facet| facet.bounds.overlaps(&near)) {
                let facing = facet.plane.normal.dot(target.plane.normal);
                let corners = facets[index].triangles(facet).as_flattened();
                if facing.abs() < FLUSH_COSINE
                    || corners.iter().any(|&corner| target.plane.height(mesh.positions[corner as usize]).abs() > snap)
                {
                    continue;
                }
                // Solids that only touch must overlap to unite, and must part so as not to cut or intersect.
                let parts = facing < 0.0 && earlier == 0 && operator != Operator::Union;
                let outward = facet.plane.normal * if parts { -1.0 } else { 1.0 };
                for &corner in corners {
                    let shift = &mut shifts[corner as usize];
                    *shift += outward * (2.0 * snap - shift.dot(outward));
                }
            }
        }
    }
    mesh.positions.iter().zip(shifts).map(|(&point, shift)| point + shift).collect()
}
