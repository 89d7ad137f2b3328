//! Shells of curved faces. Each edge is sampled once for both its faces, so that the shell is closed.

mod chart;
mod domain;
mod interior;
mod probes;
mod vertex;

use std::iter::repeat;

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{Brep, BrepEdge, BrepFace, COINCIDENT, CurveSpans, Span, SurfaceParameters};
use ifcmesh_kernel::{Curve, NoteKind, ShapeError, Status, Surface};

use crate::context::Context;
use crate::mesh::{Appearance, Mesh};
use crate::outline::flatten;
use crate::quality::Result;
use crate::shell::{triangulate_loops, try_to_close};
use chart::Chart;

/// Metres that an edge may lie off its face's surface before the surface is distrusted.
const STRAY: f64 = 3e-3;
/// A rebuilt surface that all edges are this near to is preferred: on a tiny face, any surface is within [`STRAY`].
const GOOD_FIT: f64 = 1e-4;
const EDGES_PER_TASK: usize = 16;
const FACES_PER_TASK: usize = 2;
/// Edges or faces that are meshed between two looks at the limit on triangles.
const PER_WAVE: usize = 128;

/// The curves that a loop's edges make as seen along `ruling`, each up to where the loop turns back.
/// On a notched face no single edge reaches all the way across.
fn runs(brep: &Brep, edges: &[(u32, bool)], ruling: DVec3) -> Vec<Curve> {
    let heading = |span: &Span, t: f64| span.tangent(t).reject_from(ruling);
    let (mut runs, mut open) = (Vec::new(), None::<Curve>);
    // Twice round, since the loop may start within a run.
    for &(edge, forwards) in edges.iter().chain(edges) {
        let Some(curve) = brep.edges[edge as usize].curve.clone() else { continue };
        let next = if forwards { curve } else { curve.reversed() };
        open = Some(match open.take() {
            Some(run)
                if heading(&run.spans()[run.spans().len() - 1], 1.0).dot(heading(&next.spans()[0], 0.0)) > 0.0 =>
            {
                let shift = DAffine3::from_translation((run.end() - next.start()).project_onto(ruling));
                run.then(next.transformed(shift))
            }
            ended => {
                runs.extend(ended);
                next
            }
        });
    }
    runs
}

/// The points along a loop's edges, without repeats.
fn ring(edges: &[(u32, bool)], positions: &[DVec3], samples: &[Vec<u32>]) -> Vec<u32> {
    let mut ring: Vec<u32> = Vec::new();
    for &(edge, forwards) in edges {
        let start = ring.len();
        ring.extend(&samples[edge as usize]);
        if !forwards {
            ring[start..].reverse();
        }
    }
    let same = |a: u32, b: u32| positions[a as usize].distance(positions[b as usize]) < COINCIDENT / 4.0;
    ring.dedup_by(|a, b| same(*a, *b));
    ring.truncate(ring.len() - usize::from(ring.len() > 1 && same(ring[0], ring[ring.len() - 1])));
    ring
}

pub(crate) fn mesh_brep(context: &mut Context, brep: &Brep) -> Result<Mesh> {
    let mut mesh = Mesh { positions: brep.vertices.clone(), ..Mesh::default() };
    let quality = context.quality.finer(2.0);
    let sample = |_: &mut Context, edge: &BrepEdge| {
        edge.curve.as_ref().map_or(Ok(Vec::new()), |curve| flatten::polyline(curve, &quality))
    };
    let mut samples: Vec<Vec<u32>> = Vec::with_capacity(brep.edges.len());
    for wave in brep.edges.chunks(PER_WAVE) {
        for (edge, points) in wave.iter().zip(context.each(wave, EDGES_PER_TASK, sample)) {
            let points = points?;
            let inner = points.get(1..points.len().saturating_sub(1)).unwrap_or_default();
            let inner = inner.iter().map(|&point| mesh.add_point(point));
            samples.push([edge.start].into_iter().chain(inner).chain([edge.end]).collect());
        }
        quality.checked_count(mesh.positions.len() as f64)?;
    }
    for wave in brep.faces.chunks(PER_WAVE) {
        let faces = context
            .each(wave, FACES_PER_TASK, |context, face| mesh_face(context, brep, face, &mesh.positions, &samples));
        for face in faces {
            let (own, mut indices) = face?;
            indices.extend(own.positions[indices.len()..].iter().map(|&point| mesh.add_point(point)));
            mesh.triangles.extend(own.triangles.iter().map(|triangle| triangle.map(|index| indices[index as usize])));
            mesh.end_surface(own.appearances[0]);
        }
        quality.checked_count(mesh.triangles.len() as f64)?;
    }
    if mesh.is_empty() {
        return Err(ShapeError::Degenerate("a shell has no face with any area"));
    }
    mesh.drop_unused_points();
    Ok(try_to_close(context, mesh).unwrap_or_else(|open| {
        if edges_pair_up(brep) {
            let message = "each of its edges has two faces, but their triangles do not close";
            context.note(NoteKind::OpenAfterMeshing, Status::Degraded, message);
        }
        open
    }))
}

/// Whether the file's own shell is closed.
fn edges_pair_up(brep: &Brep) -> bool {
    let mut is_open = vec![false; brep.edges.len()];
    brep.faces
        .iter()
        .flat_map(|face| face.loops.iter().flatten())
        .for_each(|&(edge, _)| is_open[edge as usize] ^= true);
    !is_open.contains(&true)
}

/// One face as a mesh of its own, and the shell's indices of its first points, which are those of its edges.
fn mesh_face(
    context: &mut Context,
    brep: &Brep,
    face: &BrepFace,
    positions: &[DVec3],
    samples: &[Vec<u32>],
) -> Result<(Mesh, Vec<u32>)> {
    let mut rings: Vec<Vec<u32>> = face.loops.iter().map(|edges| ring(edges, positions, samples)).collect();
    rings.retain(|ring| ring.len() > 1);
    let mut indices = rings.concat();
    indices.sort_unstable();
    indices.dedup();
    rings.iter_mut().flatten().for_each(|index| *index = indices.partition_point(|name| name < index) as u32);
    let mut mesh =
        Mesh { positions: indices.iter().map(|&name| positions[name as usize]).collect(), ..Mesh::default() };
    let has_area = face.loops.is_empty() || indices.len() > 2;
    let surface = face.surface.as_ref().filter(|surface| surface.plane_frame().is_none() && has_area);
    match surface {
        Some(surface) => mesh_curved_face(context, &mut mesh, brep, face, surface, rings)?,
        None => triangulate_loops(context, &mut mesh, rings),
    }
    mesh.end_surface(Appearance::new(face.colour, surface.is_some()));
    Ok((mesh, indices))
}

fn mesh_curved_face(
    context: &mut Context,
    mesh: &mut Mesh,
    brep: &Brep,
    face: &BrepFace,
    surface: &Surface,
    rings: Vec<Vec<u32>>,
) -> Result<()> {
    // Some exporters misplace a surface of extrusion; one of the face's own edges then stands in for its curve.
    let edges = || face.loops.iter().flatten().map(|&(edge, _)| &brep.edges[edge as usize]);
    let straight = edges()
        .filter(|edge| edge.curve.is_none())
        .map(|edge| brep.vertices[edge.end as usize] - brep.vertices[edge.start as usize]);
    let rulings = surface.ruling().into_iter().chain(straight.take(2));
    let rebuilt = rulings.flat_map(|ruling| {
        let curves = edges().filter_map(|edge| edge.curve.clone()).take(4);
        let runs = face.loops.iter().take(1).flat_map(move |edges| runs(brep, edges, ruling)).take(4);
        curves.chain(runs).filter_map(move |curve| Surface::extrusion(curve, ruling).ok())
    });
    let candidates = [(surface.clone(), STRAY)]
        .into_iter()
        .chain(rebuilt.clone().zip(repeat(GOOD_FIT)))
        .chain(rebuilt.zip(repeat(STRAY)));
    for (attempt, (surface, stray)) in candidates.enumerate() {
        let Some(chart) = Chart::new(&surface, &mesh.positions, &rings, stray) else { continue };
        let (points, triangles) = (mesh.positions.len(), mesh.triangles.len());
        if let Some(domain) = domain::enclose(&chart, mesh, face.same_sense, &context.quality)?
            && interior::fill(&chart, domain, mesh, &context.quality)?
        {
            if attempt > 0 {
                context.note_on(
                    face.source,
                    NoteKind::SurfaceRebuilt,
                    Status::Repaired,
                    "a face's edges are not on its surface, which was rebuilt from them",
                );
            }
            return Ok(());
        }
        mesh.positions.truncate(points);
        mesh.triangles.truncate(triangles);
    }
    context.note_on(
        face.source,
        NoteKind::FaceFlattened,
        Status::Degraded,
        "a face's edges do not bound a part of its surface, so it was spanned flat between them",
    );
    triangulate_loops(context, mesh, rings);
    Ok(())
}
