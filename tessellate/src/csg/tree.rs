//! Walks a solid's tree. A cutter is a tree too, so these functions call each other.
//!
//! Many take a `region`: all of space that matters to the caller, which gives a half-space a size.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};
use ifcmesh_kernel::raw::{HalfSpace, Instant, Node, Operator, SolidTree, SweptSegment};
use ifcmesh_kernel::{Colour, NoteKind, Profile, ShapeError, Solid, Status};

use super::cutters::{Cutters, leave_out};
use super::half_space::{Held, enclosing_prism, held, is_endless, without_repeats};
use super::method::{apply, keep_below, subtract_prisms, unite};
use super::shared_arcs::share_facets;
use crate::boolean::Operand;
use crate::boolean::facets::Plane;
use crate::context::Context;
use crate::counts::Method;
use crate::curved::mesh_brep;
use crate::epsilon::SNAP;
use crate::mesh::{Appearance, Bounds, Mesh};
use crate::outline::Sections;
use crate::quality::Result;
use crate::shell::{lies_within, mesh_polyhedra};
use crate::sweep::{SEGMENTS_PER_TASK, Swept, mesh_loft, pair_blends, runs, sweep_run};

/// Cutters in one task.
const CUTTERS_PER_TASK: usize = 256;

/// Whether a solid is one of the file's own shells. Only those can be open, or have pieces that overlap.
pub(super) fn is_shell(solid: &Solid) -> bool {
    match solid.node() {
        Node::Placed(_, inner) => is_shell(inner),
        node => matches!(node, Node::Faceted(_) | Node::Curved(_)),
    }
}

/// The mesh of a solid less cutters that may serve several solids.
pub(crate) fn mesh_and_cut(context: &mut Context, solid: &Solid, cutters: &Cutters) -> Result<Mesh> {
    let mut mesh = match share_facets(solid, &cutters.solids, &context.quality) {
        Some((solid, cutters)) => {
            let cutters = prepare_cutters(context, cutters);
            mesh_within(context, &solid, None, &cutters)
        }
        None => mesh_within(context, solid, None, cutters),
    }?;
    mesh.remove_flat_triangles();
    Ok(mesh)
}

fn mesh_whole(context: &mut Context, solid: &Solid) -> Result<Mesh> {
    mesh_and_cut(context, solid, &Cutters::default())
}

/// Like [`mesh_whole`], but the mesh of flat faces takes their lists over, where it would else copy them.
pub(super) fn mesh_owned(context: &mut Context, solid: Solid) -> Result<Mesh> {
    let (source, colour, status) = (solid.source(), solid.colour(), status_if_flat(solid.node()));
    let mut mesh = on_behalf_of(context, source, colour, |context| match solid.into_node() {
        Node::Faceted(shells) => mesh_polyhedra(context, shells.into_iter().map(Cow::Owned))
            .inspect(|mesh| note_if_flat(context, mesh, status)),
        other => mesh_node(context, &other, None, &Cutters::default()),
    })?;
    mesh.remove_flat_triangles();
    Ok(mesh)
}

fn mesh_within(context: &mut Context, solid: &Solid, region: Option<Bounds>, cutters: &Cutters) -> Result<Mesh> {
    on_behalf_of(context, solid.source(), solid.colour(), |context| mesh_node(context, solid.node(), region, cutters))
}

/// What `make` gives, in a solid's colour, and with notes that name its source.
fn on_behalf_of(
    context: &mut Context,
    source: Option<u64>,
    colour: Option<Colour>,
    make: impl FnOnce(&mut Context) -> Result<Mesh>,
) -> Result<Mesh> {
    let outer_source = context.source;
    context.source = source.or(outer_source);
    let result = make(context);
    context.source = outer_source;
    let mut mesh = result?;
    debug_assert!(mesh.is_well_formed());
    context.quality.checked_count(mesh.triangles.len() as f64)?;
    mesh.paint(colour);
    Ok(mesh)
}

fn mesh_node(context: &mut Context, node: &Node, region: Option<Bounds>, cutters: &Cutters) -> Result<Mesh> {
    let uncut = match node {
        Node::Boolean(first, steps) => return mesh_boolean(context, first, steps, region, cutters),
        Node::Segments(segments) => mesh_segments(context, segments),
        Node::Loft(loft) => mesh_loft(context, loft).map(|swept| united(context, swept)),
        Node::Sheet(profile) => mesh_sheet(context, profile),
        Node::Faceted(shells) => mesh_polyhedra(context, shells.iter().map(Cow::Borrowed)),
        Node::Curved(brep) => mesh_brep(context, brep),
        Node::Hollow(outer, cavities) => mesh_hollow(context, outer, cavities),
        Node::HalfSpace(half_space) => mesh_half_space(context, half_space, region),
        Node::Placed(transform, solid) => mesh_placed(context, *transform, solid, region),
    };
    let uncut = uncut?;
    note_if_flat(context, &uncut, status_if_flat(node));
    Ok(subtract(context, uncut, &[cutters]))
}

/// The status of a leaf that comes out closed with nothing inside. `None` where it cannot, as a plain extrusion.
fn status_if_flat(node: &Node) -> Option<Status> {
    match node {
        // The file's own faces are all there. In a surface model they may well be given once for each side.
        Node::Faceted(shells) if shells.iter().all(|shell| shell.is_surface) => Some(Status::Exact),
        Node::Faceted(_) => Some(Status::Repaired),
        Node::Segments(segments) if segments.iter().all(|segment| segment.end_profile.is_none()) => None,
        Node::Segments(_) | Node::Loft(_) | Node::Curved(_) => Some(Status::Degraded),
        _ => None,
    }
}

fn note_if_flat(context: &mut Context, mesh: &Mesh, status: Option<Status>) {
    if let Some(status) = status.filter(|_| mesh.has_no_volume() && !mesh.is_empty() && mesh.is_closed()) {
        let kept = if status == Status::Degraded { "" } else { ", and was kept as a surface with two sides" };
        context.note(NoteKind::NoVolume, status, format!("it is closed, but has no volume{kept}"));
    }
}

fn united(context: &mut Context, swept: Swept) -> Mesh {
    match swept {
        Swept::Whole(mesh) | Swept::Tangled(mesh) => mesh,
        Swept::Parts(parts) => unite(context, parts),
    }
}

/// Segments whose sections match are swept as one; only the runs that are left need a union.
fn mesh_segments(context: &mut Context, segments: &[SweptSegment]) -> Result<Mesh> {
    let mesh_run = |context: &mut Context, run: &&[SweptSegment]| -> Result<(Mesh, bool)> {
        let swept = sweep_run(context, run)?;
        let is_tangled = matches!(swept, Swept::Tangled(_));
        Ok((united(context, swept), is_tangled))
    };
    let segments = &*pair_blends(context, segments);
    if segments.len() == 1 {
        return mesh_run(context, &segments).map(|(mesh, _)| mesh);
    }
    let (mut sound, mut tangled) = (Vec::new(), Vec::new());
    for swept in context.each(&runs(segments, SNAP), SEGMENTS_PER_TASK, mesh_run) {
        let (mesh, is_tangled) = swept?;
        if is_tangled { tangled.push(mesh) } else { sound.push(mesh) }
    }
    let mut united = unite(context, sound);
    tangled.into_iter().for_each(|mesh| united.append(mesh));
    Ok(united)
}

fn mesh_sheet(context: &mut Context, profile: &Profile) -> Result<Mesh> {
    let quality = context.quality;
    let sections = Sections::new(&[profile], &quality, context)?;
    if !sections.is_area() {
        return Err(ShapeError::Degenerate("an open profile has no area"));
    }
    let mut mesh = Mesh { positions: sections.points, ..Mesh::default() };
    context.triangulator.rings(&mut mesh, &sections.corners, &sections.ends, DVec3::Z);
    mesh.end_surface(Appearance::default());
    Ok(mesh)
}

fn mesh_hollow(context: &mut Context, outer: &Solid, cavities: &[Solid]) -> Result<Mesh> {
    let (mut mesh, mut inner) = (mesh_whole(context, outer)?, Mesh::default());
    let mut protruding = Vec::new();
    for cavity in cavities {
        let source = cavity.source();
        // A cavity's shell may face either way.
        let before = context.notes.len();
        let mut cavity = mesh_whole(context, cavity)?;
        let own = context.notes.split_off(before);
        context.notes.extend(own.into_iter().filter(|note| note.kind() != NoteKind::InsideOut));
        if mesh.is_closed() && cavity.is_closed() && !lies_within(&cavity, &mesh) {
            let message = "a cavity does not lie within its solid, and was cut from it";
            context.note_on(source, NoteKind::CavityOutside, Status::Repaired, message);
            protruding.push(Operand::new(cavity, source));
        } else {
            cavity.flip();
            inner.append(cavity);
        }
    }
    mesh.append(inner);
    Ok(subtract(context, mesh, &[&Cutters { meshes: protruding, ..Cutters::default() }]))
}

/// The part of a half-space that lies in and a little around the region.
fn mesh_half_space(context: &mut Context, half_space: &HalfSpace, region: Option<Bounds>) -> Result<Mesh> {
    let region = region.ok_or(ShapeError::Degenerate("a half-space has no end, so it can only cut"))?;
    let mut mesh = mesh_whole(context, &enclosing_prism(half_space, region)?)?;
    keep_below(context, &mut mesh, Plane { point: half_space.point, normal: half_space.normal }, true)
        .map_err(|_| ShapeError::Degenerate("a half-space's boundary cannot be cut by its plane"))?;
    Ok(mesh)
}

fn mesh_placed(context: &mut Context, transform: DAffine3, solid: &Solid, region: Option<Bounds>) -> Result<Mesh> {
    let quality = context.quality;
    context.quality = quality.under(&transform);
    let region = region.map(|region| region.transformed(transform.inverse()));
    let result = mesh_within(context, solid, region, &Cutters::default());
    context.quality = quality;
    let mut mesh = result?;
    mesh.transform(transform);
    Ok(mesh)
}

/// Works through the steps, taking each run of one operator at once, and `last_cuts` with the last.
fn mesh_boolean(
    context: &mut Context,
    first: &Solid,
    steps: &[(Operator, Solid)],
    region: Option<Bounds>,
    last_cuts: &Cutters,
) -> Result<Mesh> {
    let bounding = steps.iter().find(|(operator, solid)| *operator == Operator::Intersection && !is_endless(solid));
    let region = match bounding.filter(|_| region.is_none() && is_endless(first)) {
        Some((_, solid)) => Some(mesh_whole(context, solid)?.bounds()),
        None => region,
    };
    let mut mesh = mesh_within(context, first, region, &Cutters::default())?;
    let mut runs = steps.chunk_by(|a, b| a.0 == b.0).peekable();
    while let Some(run) = runs.next() {
        let solids: Vec<&Solid> = run.iter().map(|step| &step.1).collect();
        match run[0].0 {
            Operator::Difference => {
                let cutters = mesh_cutters(context, &solids);
                if runs.peek().is_none() {
                    return Ok(subtract(context, mesh, &[&cutters, last_cuts]));
                }
                mesh = subtract(context, mesh, &[&cutters]);
            }
            Operator::Union => {
                let others = solids.iter().map(|solid| mesh_within(context, solid, region, &Cutters::default()));
                let meshes = [Ok(mesh)].into_iter().chain(others).collect::<Result<_>>()?;
                mesh = unite(context, meshes);
            }
            Operator::Intersection => {
                for solid in solids {
                    mesh = intersect(context, mesh, solid)?;
                }
            }
        }
        context.quality.checked_count(mesh.triangles.len() as f64)?;
    }
    Ok(subtract(context, mesh, &[last_cuts]))
}

fn intersect(context: &mut Context, mut mesh: Mesh, solid: &Solid) -> Result<Mesh> {
    if mesh.is_empty() {
        return Ok(mesh);
    }
    if let Node::HalfSpace(HalfSpace { point, normal, bound: None }) = *solid.node() {
        let closed = mesh.is_closed();
        if keep_below(context, &mut mesh, Plane { point, normal }, closed).is_ok() {
            return Ok(mesh);
        }
    }
    let other = Operand::new(mesh_within(context, solid, Some(mesh.bounds()), &Cutters::default())?, solid.source());
    let this = Operand::new(mesh, None);
    Ok(match (other.mesh.is_empty(), other.mesh.is_closed()) {
        (true, _) => other.mesh,
        (_, true) => apply(context, Operator::Intersection, this, &[&other]),
        (_, false) => apply(context, Operator::Intersection, other, &[&this]),
    })
}

/// Meshes solids to cut with. One that cannot be meshed is noted and left out.
pub(crate) fn prepare_cutters(context: &mut Context, solids: Vec<Solid>) -> Cutters {
    let cutters = mesh_cutters(context, &solids.iter().collect::<Vec<_>>());
    Cutters { solids, ..cutters }
}

fn mesh_cutters(context: &mut Context, solids: &[&Solid]) -> Cutters {
    let (endless, bounded): (Vec<&Solid>, Vec<&Solid>) = solids.iter().partition(|solid| is_endless(solid));
    let operands = context.each(&bounded, CUTTERS_PER_TASK, |context, solid| mesh_cutter(context, solid, None));
    let (meshes, endless) = (Vec::with_capacity(bounded.len()), endless.into_iter().cloned().collect());
    let (mut cutters, mut open) = (Cutters { meshes, endless, ..Cutters::default() }, Vec::new());
    for (cutter, solid) in operands.into_iter().zip(bounded) {
        match cutter {
            Some(cutter) if !cutter.mesh.is_closed() => open.push(cutter),
            Some(cutter) if is_shell(solid) => cutters.add_shell(cutter.mesh, cutter.source),
            cutter => cutters.meshes.extend(cutter),
        }
    }
    if !open.is_empty() {
        cutters.add_open_shells(context, open);
    }
    cutters
}

/// The mesh has no colour, since the faces that it leaves take their host's.
fn mesh_cutter(context: &mut Context, solid: &Solid, region: Option<Bounds>) -> Option<Operand> {
    let meshed = mesh_within(context, solid, region, &Cutters::default());
    let mut mesh = meshed.inspect_err(|error| leave_out(context, solid.source(), error)).ok()?;
    mesh.appearances.iter_mut().for_each(|appearance| appearance.colour = None);
    Some(Operand::new(mesh, solid.source()))
}

/// An endless cutter in the size of its host.
fn sized_cutter(context: &mut Context, solid: &Solid, host: Bounds) -> Option<Operand> {
    let cutter = mesh_cutter(context, solid, Some(host))?;
    if !cutter.mesh.is_closed() {
        leave_out(context, cutter.source, "it is not a closed solid");
        return None;
    }
    Some(cutter)
}

pub(super) fn subtract(context: &mut Context, host: Mesh, sets: &[&Cutters]) -> Mesh {
    if sets.iter().all(|set| set.is_empty()) || host.is_empty() {
        return host;
    }
    // Where every face has a colour of its own, the solid has none to give to new ones.
    let colour =
        host.appearances[0].colour.filter(|_| host.appearances.iter().all(|appearance| appearance.colour.is_some()));
    let mut mesh = cut(context, host, sets);
    mesh.paint(colour);
    mesh
}

/// Prisms first, then planes, then whatever is left.
fn cut(context: &mut Context, mut host: Mesh, sets: &[&Cutters]) -> Mesh {
    let (closed, bounds, snap) = (host.is_closed(), host.bounds(), context.quality.snap());
    // What only touches a solid's box takes nothing from it.
    let reach = bounds.grown(if closed { -snap } else { snap });
    let (mut planes, mut sized) = (Vec::new(), Vec::new());
    for solid in without_repeats(sets.iter().flat_map(|set| &set.endless)) {
        match solid.node() {
            Node::HalfSpace(half_space) if !context.general_only => match held(context, half_space, &host) {
                Held::All => planes.push((Plane { point: half_space.point, normal: -half_space.normal }, solid)),
                Held::Part => sized.extend(sized_cutter(context, solid, bounds)),
                Held::Nothing => {}
            },
            _ => sized.extend(sized_cutter(context, solid, bounds)),
        }
    }
    let all = sets.iter().flat_map(|set| &set.meshes).chain(&sized);
    let mut rest: Vec<&Operand> = all.filter(|cutter| cutter.bounds.overlaps(&reach)).collect();
    sets.iter().for_each(|set| rest.extend(set.usable_on(context, &host, &reach)));
    if closed && !rest.is_empty() && !context.general_only {
        rest = subtract_prisms(context, &mut host, rest);
    }
    let mut unclipped = Vec::new();
    for (plane, solid) in planes {
        let started = Instant::now();
        if keep_below(context, &mut host, plane, closed).is_err() {
            unclipped.extend(sized_cutter(context, solid, bounds));
        }
        context.counts.record(Method::Plane, 1, started);
    }
    rest.extend(&unclipped);
    if rest.is_empty() || host.is_empty() {
        host
    } else {
        apply(context, Operator::Difference, Operand::new(host, None), &rest)
    }
}
