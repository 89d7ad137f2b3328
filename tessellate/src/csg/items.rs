//! The items of one element. Each is meshed for itself, but for open shells that close only together.

use ifcmesh_kernel::raw::{Node, Operator, SolidTree};
use ifcmesh_kernel::{NoteKind, Solid, Status};

use super::cutters::{Cutters, join};
use super::tree::{is_shell, mesh_and_cut, mesh_owned, subtract};
use crate::context::Context;
use crate::mesh::Mesh;
use crate::quality::Result;
use crate::shell::joinable;

/// The mesh of an item of a representation.
pub struct Item {
    /// Its STEP id.
    pub id: u64,
    /// The STEP ids of the further items that it closes together with, whose triangles it holds too.
    pub joined: Vec<u64>,
    /// Its triangles.
    pub mesh: Mesh,
    /// Whether they are closed.
    pub closed: bool,
}

/// An item after the first pass over its element.
pub enum MeshedItem {
    /// With all its cuts.
    Done(Item),
    /// With none yet.
    OpenShell(Item),
}

pub(crate) fn mesh_item(context: &mut Context, id: u64, solid: Solid, cutters: &Cutters) -> Result<MeshedItem> {
    let item = |mesh: Mesh| Item { id, joined: Vec::new(), closed: mesh.is_closed(), mesh };
    if is_shell(&solid) {
        let uncut = item(mesh_owned(context, solid)?);
        return Ok(if uncut.closed {
            MeshedItem::Done(cut_shell(context, uncut, cutters))
        } else {
            MeshedItem::OpenShell(uncut)
        });
    }
    let done = item(mesh_and_cut(context, &solid, cutters)?);
    if !done.closed {
        match open_leaf(&mut Context::new(context.quality), &solid) {
            Some(leaf) => note_open_in_file(context, leaf.source().unwrap_or(id)),
            None => context.note_on(
                Some(id),
                NoteKind::OpenAfterMeshing,
                Status::Degraded,
                "a cut left it open, so it has no volume",
            ),
        }
    }
    Ok(MeshedItem::Done(done))
}

pub(crate) fn finish_open_shells(context: &mut Context, shells: Vec<Item>, cutters: &Cutters) -> Vec<Item> {
    let groups = if shells.len() > 1 {
        joinable(&shells.iter().map(|shell| &shell.mesh).collect::<Vec<_>>())
    } else {
        Vec::new()
    };
    let (mut items, mut is_joined) = (Vec::new(), vec![false; shells.len()]);
    for group in groups {
        context.source = Some(shells[group[0]].id);
        if let Some(mesh) = join(context, group.iter().map(|&index| &shells[index].mesh)) {
            let joined = group[1..].iter().map(|&index| shells[index].id).collect();
            items.push(Item { id: shells[group[0]].id, joined, mesh, closed: true });
            group.into_iter().for_each(|index| is_joined[index] = true);
        }
    }
    context.source = None;
    items.extend(shells.into_iter().zip(is_joined).filter(|entry| !entry.1).map(|entry| entry.0));
    let finish = |item: Item| {
        let item = cut_shell(context, item, cutters);
        if !item.closed {
            note_open_in_file(context, item.id);
        }
        item
    };
    items.into_iter().map(finish).collect()
}

fn cut_shell(context: &mut Context, item: Item, cutters: &Cutters) -> Item {
    if cutters.is_empty() {
        return item;
    }
    context.source = Some(item.id);
    let mut mesh = subtract(context, item.mesh, &[cutters]);
    mesh.remove_flat_triangles();
    context.source = None;
    Item { closed: mesh.is_closed(), mesh, ..item }
}

fn note_open_in_file(context: &mut Context, entity: u64) {
    let message = "its surface is open in the file, so it has no volume";
    context.note_on(Some(entity), NoteKind::OpenInFile, Status::Exact, message);
}

/// The first leaf of a tree that is open before any cut. Cutters do not count: they leave no hole.
fn open_leaf<'a>(context: &mut Context, solid: &'a Solid) -> Option<&'a Solid> {
    match solid.node() {
        Node::Placed(_, inner) => open_leaf(context, inner),
        Node::Boolean(first, steps) => {
            let others = steps.iter().filter(|step| step.0 != Operator::Difference).map(|step| &step.1);
            [&**first].into_iter().chain(others).find_map(|operand| open_leaf(context, operand))
        }
        _ => mesh_and_cut(context, solid, &Cutters::default()).is_ok_and(|mesh| !mesh.is_closed()).then_some(solid),
    }
}
