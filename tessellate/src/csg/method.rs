//! Chooses the method of a boolean on meshes: the cheapest that fits, checked, and falling through to the next.

use ifcmesh_kernel::raw::{Instant, Operator};
use ifcmesh_kernel::{NoteKind, Status};

use crate::boolean::facets::Plane;
use crate::boolean::{Declined, Operand, check_result, clip, facewise, general, prism};
use crate::context::Context;
use crate::counts::Method;
use crate::mesh::Mesh;
use crate::mesh::pieces::separate;

/// Takes from a closed host those cutters that are prisms along with it, and returns the others.
pub(super) fn subtract_prisms<'a>(
    context: &mut Context,
    host: &mut Mesh,
    cutters: Vec<&'a Operand>,
) -> Vec<&'a Operand> {
    let (started, before) = (Instant::now(), cutters.len());
    let left = match prism::subtract_prisms(host, &cutters, context.quality.snap(), &mut context.triangulator) {
        Ok((cut, left)) => {
            *host = cut;
            left
        }
        Err(_) => cutters,
    };
    context.counts.record(Method::Prism, before - left.len(), started);
    left
}

/// Keeps what lies below a plane, and caps it if `closed`. Where that is declined, the mesh stays as it was.
pub(super) fn keep_below(context: &mut Context, mesh: &mut Mesh, plane: Plane, closed: bool) -> Result<(), Declined> {
    if let Some(below) = clip::clip(mesh, plane, closed, context.quality.snap(), &mut context.triangulator)? {
        *mesh = below;
    }
    Ok(())
}

/// The union of the closed meshes, with the open ones beside it.
pub(super) fn unite(context: &mut Context, mut meshes: Vec<Mesh>) -> Mesh {
    meshes.retain(|mesh| !mesh.is_empty());
    if meshes.len() <= 1 {
        return meshes.pop().unwrap_or_default();
    }
    let (solids, surfaces): (Vec<Mesh>, Vec<Mesh>) = meshes.into_iter().partition(|mesh| mesh.is_closed());
    let mut solids = solids.into_iter().map(|mesh| Operand::new(mesh, None));
    let (first, others): (Option<Operand>, Vec<Operand>) = (solids.next(), solids.collect());
    let mut united = match first {
        Some(first) if others.is_empty() => first.mesh,
        Some(first) => apply(context, Operator::Union, first, &others.iter().collect::<Vec<_>>()),
        None => Mesh::default(),
    };
    surfaces.into_iter().for_each(|surface| united.append(surface));
    united
}

/// All operands at once, or a few at a time; if that fails, one at a time, so that a bad one costs only itself.
pub(super) fn apply(context: &mut Context, operator: Operator, mut first: Operand, others: &[&Operand]) -> Mesh {
    /// Operands taken at once where they crowd each other, which would cost the cube of their number.
    const CROWD: usize = 8;
    let all = || [&first].into_iter().chain(others.iter().copied()).collect::<Vec<_>>();
    if others.len() > CROWD && facewise::neighbours(&all(), 2.0 * context.quality.snap()).is_none() {
        for few in others.chunks(CROWD) {
            first = Operand::new(apply(context, operator, first, few), None);
        }
        return first.mesh;
    }
    let declined = match combine(context, operator, &first, others) {
        Ok(mesh) => return mesh,
        Err(declined) => declined,
    };
    // Pieces of one shell that overlap each other are sound each for itself.
    let pieces =
        if operator != Operator::Union && first.mesh.is_closed() { separate(first.mesh.clone()) } else { Vec::new() };
    if pieces.len() > 1 {
        let mut all = Mesh::default();
        pieces.into_iter().for_each(|piece| all.append(apply(context, operator, Operand::new(piece, None), others)));
        return all;
    }
    for &other in others {
        let alone = if others.len() > 1 { combine(context, operator, &first, &[other]) } else { Err(declined) };
        let mesh = alone.unwrap_or_else(|declined| without(context, operator, first.mesh, other, declined));
        first = Operand::new(mesh, None);
    }
    first.mesh
}

/// The nearest thing to a boolean that every method declined, with a note.
fn without(context: &mut Context, operator: Operator, mut mesh: Mesh, other: &Operand, declined: Declined) -> Mesh {
    let (kind, outcome) = match operator {
        Operator::Union => {
            mesh.append(other.mesh.clone());
            (NoteKind::NotUnited, "solids could not be united, and overlap")
        }
        _ => (NoteKind::CutLeftOut, "a cutter was left out"),
    };
    context.note_on(other.source, kind, Status::Degraded, format!("{outcome}: {declined}"));
    mesh
}

/// Face by face or by the general engine, whichever is cheaper, and then by the other.
fn combine(context: &mut Context, operator: Operator, first: &Operand, others: &[&Operand]) -> Result<Mesh, Declined> {
    /// Other snap distances to try, as multiples: what is ambiguous at one distance is clear at another.
    const SNAP_FACTORS: [f64; 3] = [2.0, 0.2, 0.01];
    /// Face by face costs the product of the triangle counts; past this, the general engine is cheaper.
    const MAX_PAIRS: usize = 40_000_000;
    /// Past this, face by face would take minutes on a solid.
    const HOPELESS_PAIRS: usize = 50 * MAX_PAIRS;
    if first.mesh.is_empty() && operator != Operator::Union {
        return Ok(Mesh::default());
    }
    let operands: Vec<&Operand> = [first].into_iter().chain(others.iter().copied()).collect();
    let (closed, snap) = (first.mesh.is_closed(), context.quality.snap());
    let check = |mesh: Mesh| if closed { check_result(operator, &operands, mesh) } else { Ok(mesh) };
    let near = others.iter().filter(|other| other.bounds.overlaps(&first.bounds));
    let pairs = first.mesh.triangles.len() * near.map(|other| other.mesh.triangles.len()).sum::<usize>();
    let general_first = closed && (context.general_only || pairs > MAX_PAIRS);
    let mut attempt = |method: Method| {
        let started = Instant::now();
        let triangulator = &mut context.triangulator;
        let result = match method {
            Method::General => general::combine(operator, &operands, snap).and_then(check),
            _ if closed && pairs > HOPELESS_PAIRS => Err(Declined::Crowded),
            _ => {
                facewise::combine(operator, &operands, closed, snap, triangulator).and_then(check).or_else(|declined| {
                    let mut retry = |snap| facewise::combine_by_slices(operator, &operands, closed, snap, triangulator);
                    SNAP_FACTORS.iter().find_map(|factor| retry(snap * factor).and_then(check).ok()).ok_or(declined)
                })
            }
        };
        context.counts.record(method, if result.is_ok() { others.len() } else { 0 }, started);
        result
    };
    let [cheaper, other] =
        if general_first { [Method::General, Method::Facewise] } else { [Method::Facewise, Method::General] };
    attempt(cheaper).or_else(|declined| attempt(other).map_err(|_| declined))
}
