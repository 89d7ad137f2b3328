//! Solids made ready to cut with, open shells among them.

use ifcmesh_kernel::raw::Operator;
use ifcmesh_kernel::{NoteKind, Solid, Status};

use crate::boolean::{Operand, facewise};
use crate::context::Context;
use crate::epsilon::{OVERLAP, SNAP};
use crate::mesh::pieces::separate;
use crate::mesh::{Bounds, Mesh};
use crate::shell::{capped, joinable, try_to_close};

/// Solids made ready to cut with.
#[derive(Default)]
pub struct Cutters {
    pub(super) meshes: Vec<Operand>,
    /// Half-spaces and booleans that start from one: their size depends on the host.
    pub(super) endless: Vec<Solid>,
    /// Open shells with caps that we made up, each with those caps alone, turned inward.
    pub(super) capped: Vec<(Operand, Operand)>,
    /// All of them, to mesh again for a host that shares a cylinder with one.
    pub(super) solids: Vec<Solid>,
}

/// Open shells as one solid, if they close together. Two sides of one sheet do not count as that.
pub(super) fn join<'a>(context: &mut Context, shells: impl Iterator<Item = &'a Mesh>) -> Option<Mesh> {
    let (mut all, notes) = (Mesh::default(), context.notes.len());
    shells.for_each(|shell| all.append(shell.clone()));
    let mut joined = try_to_close(context, all).ok().filter(|mesh| !mesh.has_no_volume());
    joined.iter_mut().for_each(Mesh::remove_flat_triangles);
    match joined {
        Some(_) => {
            context.note(NoteKind::ItemsJoined, Status::Repaired, "open items close only together, and were joined")
        }
        None => context.notes.truncate(notes),
    }
    joined
}

pub(super) fn leave_out(context: &mut Context, cutter: Option<u64>, cause: impl std::fmt::Display) {
    context.note_on(cutter, NoteKind::CutLeftOut, Status::Degraded, format!("a cutter was left out: {cause}"));
}

impl Cutters {
    pub(super) fn is_empty(&self) -> bool {
        self.meshes.is_empty() && self.endless.is_empty() && self.capped.is_empty()
    }

    /// Adds one of the file's own closed shells, whose pieces may overlap.
    pub(super) fn add_shell(&mut self, mesh: Mesh, source: Option<u64>) {
        self.meshes.extend(separate(mesh).into_iter().map(|piece| Operand::new(piece, source)));
    }

    /// Joins the open shells that close together, and caps the others.
    pub(super) fn add_open_shells(&mut self, context: &mut Context, shells: Vec<Operand>) {
        let (outer_source, mut is_joined) = (context.source, vec![false; shells.len()]);
        for group in joinable(&shells.iter().map(|shell| &shell.mesh).collect::<Vec<_>>()) {
            context.source = shells[group[0]].source;
            if let Some(mesh) = join(context, group.iter().map(|&index| &shells[index].mesh)) {
                self.add_shell(mesh, context.source);
                group.into_iter().for_each(|index| is_joined[index] = true);
            }
        }
        context.source = outer_source;
        for (shell, _) in shells.into_iter().zip(is_joined).filter(|entry| !entry.1) {
            match capped(shell.mesh, &mut context.triangulator) {
                Some((solid, mut caps)) => {
                    caps.flip();
                    self.capped.push((Operand::new(solid, shell.source), Operand::new(caps, None)));
                }
                None => leave_out(context, shell.source, "it is not a closed solid"),
            }
        }
    }

    /// The capped shells that can cut a host: those whose caps lie outside it, so that no guess shows in the result.
    pub(super) fn usable_on(&self, context: &mut Context, host: &Mesh, reach: &Bounds) -> Vec<&Operand> {
        let mut usable = Vec::new();
        for (solid, caps) in self.capped.iter().filter(|entry| entry.0.bounds.overlaps(reach)) {
            // An intersection keeps a face that has the host behind it. Turned inward, a flush cap has not.
            let mut is_outside = || {
                let operands = [caps, &Operand::new(host.clone(), None)];
                let within =
                    facewise::combine(Operator::Intersection, &operands, false, SNAP, &mut context.triangulator);
                within.is_ok_and(|within| within.area() < OVERLAP * OVERLAP)
            };
            if !caps.bounds.overlaps(reach) || host.is_closed() && is_outside() {
                let message = "an open cutter was closed outside its host";
                context.note_on(solid.source, NoteKind::CutterCapped, Status::Repaired, message);
                usable.push(solid);
            } else {
                leave_out(context, solid.source, "it is open within its host");
            }
        }
        usable
    }
}
