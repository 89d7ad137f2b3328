//! The polygons of a shell as triangles.

use std::borrow::Cow;

use glam::DVec3;
use ifcmesh_kernel::raw::FacetedShell;
use ifcmesh_kernel::{NoteKind, Status, math};
use rayon::prelude::*;

use super::warp::{WARP, flat_parts, is_flat};
use crate::context::Context;
use crate::epsilon::NEGLIGIBLE;
use crate::mesh::edges::{ring_edges, split};
use crate::mesh::parts::in_parts;
use crate::mesh::{Appearance, Mesh, Shading, StatedNormals};
use crate::planar::{Arrangement, Edge, Projection, area_vector, encloses};

const FACES_PER_TASK: usize = 1 << 17;

/// An owned shell gives up its lists, which may be as large as the file.
pub(super) fn triangulate_faces(context: &mut Context, mut shell: Cow<FacetedShell>) -> Mesh {
    let positions = match &mut shell {
        Cow::Owned(shell) => std::mem::take(&mut shell.points),
        Cow::Borrowed(shell) => shell.points.clone(),
    };
    let mut mesh = match shell {
        Cow::Owned(shell) if has_only_plain_triangles(&shell) => of_plain_triangles(positions, shell),
        shell => of_any_faces(context, positions, &shell),
    };
    mesh.drop_unused_points();
    mesh
}

/// Whether each face has one loop of three different points, and no normals.
fn has_only_plain_triangles(FacetedShell { corners, loop_ends, face_ends, normals, .. }: &FacetedShell) -> bool {
    // A pass that never stops early is compiled to vector instructions.
    let rises_by =
        |ends: &[u32], step: u32| ends.iter().zip(1..).fold(true, |all, (&end, count)| all & (end == step * count));
    let has_repeat = |part: &[[u32; 3]]| part.iter().any(|[a, b, c]| a == b || b == c || c == a);
    corners.len() == 3 * face_ends.len()
        && normals.is_empty()
        && rises_by(face_ends, 1)
        && rises_by(loop_ends, 3)
        && !in_parts(corners.as_chunks().0, has_repeat, |a, b| a || b)
}

fn of_plain_triangles(positions: Vec<DVec3>, shell: FacetedShell) -> Mesh {
    let FacetedShell { corners, loop_ends, face_ends: mut surfaces, colours, .. } = shell;
    drop(loop_ends);
    surfaces.iter_mut().for_each(|end| *end -= 1);
    let triangles = bytemuck::try_cast_vec(corners).unwrap_or_else(|(_, corners)| corners.as_chunks().0.to_vec());
    let appearance = |face: usize| Appearance::new(colours.get(face).copied().flatten(), false);
    let appearances = match surfaces.len() {
        count @ ..FACES_PER_TASK => (0..count).map(appearance).collect(),
        // Most of the time goes into getting fresh pages, which threads can do side by side.
        count => (0..count).into_par_iter().with_min_len(FACES_PER_TASK).map(appearance).collect(),
    };
    Mesh { positions, triangles, surfaces, appearances, stated_normals: Vec::new() }
}

fn of_any_faces(context: &mut Context, positions: Vec<DVec3>, shell: &FacetedShell) -> Mesh {
    let expected = shell.corners.len().saturating_sub(2 * shell.face_ends.len());
    let mut mesh = Mesh {
        positions,
        triangles: Vec::with_capacity(expected),
        surfaces: Vec::with_capacity(expected),
        appearances: Vec::with_capacity(shell.face_ends.len()),
        stated_normals: Vec::with_capacity(shell.normals.len() / 3),
    };
    let mut start = 0;
    for (face, loop_ends) in split(&shell.loop_ends, &shell.face_ends).enumerate() {
        let end = loop_ends.last().map_or(start, |&end| end as usize);
        match (loop_ends.len(), &shell.corners[start..end]) {
            (1, &[a, b, c]) => mesh.triangles.extend((a != b && b != c && c != a).then_some([a, b, c])),
            (1, ring) => triangulate_ring(context, &mut mesh, ring),
            (_, corners) => {
                let ends: Vec<u32> = loop_ends.iter().map(|end| end - start as u32).collect();
                triangulate_loops(context, &mut mesh, split(corners, &ends).map(<[u32]>::to_vec).collect());
            }
        }
        let mut appearance = Appearance::new(shell.colours.get(face).copied().flatten(), false);
        if let (&[a, b, c], Some(&[u, v, w])) = (&shell.corners[start..end], shell.normals.get(start..end)) {
            appearance.shading = Shading::Stated(mesh.stated_normals.len() as u32);
            mesh.stated_normals.push(StatedNormals { corners: mesh.corners([a, b, c]), normals: [u, v, w] });
        }
        mesh.end_surface(appearance);
        start = end;
    }
    mesh
}

#[inline]
fn triangulate_ring(context: &mut Context, mesh: &mut Mesh, ring: &[u32]) {
    if let &[a, b, c, d] = ring {
        // A diagonal serves where the triangles on its two sides face the same way.
        for halves in [[[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]] {
            let [first, second] = halves.map(|half| mesh.area_vector(half));
            if first.dot(second) > NEGLIGIBLE * (first.length_squared() + second.length_squared()) {
                // The two diagonals miss each other by this, times the quad's doubled area.
                let miss = first.dot(mesh.positions[halves[1][2] as usize] - mesh.positions[halves[0][0] as usize]);
                if miss * miss > math::square(2.0 * WARP) * (first + second).length_squared() {
                    note_warp(context);
                }
                return mesh.triangles.extend(halves);
            }
        }
    }
    if ring.len() >= 3 {
        let normal = area_vector(&mesh.positions, ring);
        fill_face(context, mesh, ring, &[ring.len() as u32], normal);
    }
}

/// A face of several loops. The largest gives the direction; the others are holes or islands by where they
/// lie, whatever their labels and directions say.
pub(crate) fn triangulate_loops(context: &mut Context, mesh: &mut Mesh, mut loops: Vec<Vec<u32>>) {
    loops.retain(|ring| ring.len() >= 3);
    let areas: Vec<DVec3> = loops.iter().map(|ring| area_vector(&mesh.positions, ring)).collect();
    let largest =
        (0..loops.len()).rev().max_by(|&a, &b| areas[a].length_squared().total_cmp(&areas[b].length_squared()));
    let Some(largest) = largest else { return };
    let (normal, view) = (areas[largest], Projection::along(areas[largest]));
    let flat = |index: u32| view.project(mesh.positions[index as usize]).truncate();
    let (mut corners, mut ends) = (Vec::new(), Vec::new());
    for (index, ring) in loops.iter().enumerate() {
        let start = corners.len();
        corners.extend(ring);
        if index != largest && areas[index].dot(normal) > 0.0 {
            let probe = (flat(ring[0]) + flat(ring[1]) + flat(ring[2])) / 3.0;
            let around = (0..loops.len())
                .filter(|&other| other != index && areas[other].length_squared() >= areas[index].length_squared());
            if around.filter(|&other| encloses(ring_edges(&loops[other]).map(|edge| edge.map(flat)), probe)).count() % 2
                == 1
            {
                corners[start..].reverse();
                context.note(
                    NoteKind::HoleReversed,
                    Status::Repaired,
                    "a hole in a face ran the same way as its outline, and was reversed",
                );
            }
        }
        ends.push(corners.len() as u32);
    }
    fill_face(context, mesh, &corners, &ends, normal);
}

/// A long outline that crosses itself everywhere would fill the memory with its crossings, so it is tried first.
fn fill_face(context: &mut Context, mesh: &mut Mesh, corners: &[u32], ends: &[u32], normal: DVec3) {
    const LONG: usize = 400;
    if !is_flat(&mesh.positions, corners, normal) {
        note_warp(context);
        if let Some(parts) = flat_parts(&mesh.positions, corners).filter(|_| ends.len() == 1) {
            for part in parts {
                let normal = area_vector(&mesh.positions, &part);
                context.triangulator.rings(mesh, &part, &[part.len() as u32], normal);
            }
            return;
        }
    }
    if corners.len() > LONG {
        let (view, places): (_, Vec<u32>) = (Projection::along(normal), (0..corners.len() as u32).collect());
        let points = corners.iter().map(|&index| view.project(mesh.positions[index as usize])).collect();
        let edges = split(&places, ends).flat_map(ring_edges).map(|[from, to]| Edge { from, to, source: 0 }).collect();
        if Arrangement::new(points, edges, 0.0).is_none() {
            return context.note(
                NoteKind::FaceLeftOut,
                Status::Degraded,
                "a face was left out: its outline crosses itself too often to untangle",
            );
        }
    }
    context.triangulator.rings(mesh, corners, ends, normal);
}

#[cold]
fn note_warp(context: &mut Context) {
    context.note(NoteKind::FaceNotFlat, Status::Repaired, "a face's corners are not in one plane, so it was folded");
}
