//! Unites a scene's elements into one solid, or into one for each file of a split.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use ifcmesh_ifc::{Identity, Kind};
use ifcmesh_kernel::raw::{Instant, note};
use ifcmesh_tessellate::{Fused, MeshSurfaces, fuse};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{Element, Instance, Mesh, Note, NoteKind, Options, Outcome, Result, Shape, Split, Status, Timing, Whole};

/// Triangles that count as one step of progress, about as much work as an average shape.
const TRIANGLES_PER_STEP: usize = 64;

/// An element for the union of each group that `split` makes. Those that are left out get a note, and the outcome the
/// union's figures.
pub(crate) fn fuse_all(
    elements: &mut [Element],
    split: Option<Split>,
    options: &Options,
    outcome: &mut Outcome,
) -> Result<Vec<Element>> {
    let (start, progress) = (Instant::now(), options.progress.clone().unwrap_or_default());
    progress.add(0, elements.iter().map(Element::triangle_count).sum::<u64>() as usize / TRIANGLES_PER_STEP);
    let advance = |triangles: usize| {
        progress.add(triangles / TRIANGLES_PER_STEP, 0);
        !progress.is_cancelled()
    };
    // A scene that is saved with another split is fused anew.
    let is_ours =
        |note: &Note| matches!(note.kind(), NoteKind::OpenLeftOut | NoteKind::NotUnited) && note.entity().is_none();
    elements.iter_mut().for_each(|element| element.notes.retain(|note| !is_ours(note)));
    let groups = groups(elements, split);
    let unite = |members: &Vec<usize>| {
        // Near its members, so that f64 keeps its digits for a model that lies far away.
        let origin = elements[members[0]].bounds().center().round();
        let meshes = members.par_iter().map(|&index| coloured_mesh(&elements[index], origin)).collect();
        fuse(meshes, &options.quality, options.fill, &advance).map(|fused| (fused, origin))
    };
    let united: Vec<Option<(Fused, DVec3)>> = groups.par_iter().with_max_len(1).map(unite).collect();
    progress.check()?;
    let (mut figures, mut wholes) = (Whole::default(), Vec::new());
    for (members, (fused, origin)) in groups.iter().zip(united.into_iter().flatten()) {
        for index in fused.open.iter().map(|entry| members[entry.0]) {
            figures.open.push(elements[index].id());
            elements[index].notes.push(note(
                NoteKind::OpenLeftOut,
                Status::Exact,
                None,
                "its open surfaces are no part of the fused solid",
            ));
        }
        for index in fused.not_united.iter().map(|&member| members[member]) {
            figures.not_united.push(elements[index].id());
            let message = "it could not be united with the others, and was kept as it is";
            elements[index].notes.insert(0, note(NoteKind::NotUnited, Status::Degraded, None, message));
        }
        figures.volume += fused.mesh.volume();
        figures.area += fused.mesh.area();
        figures.triangles += fused.mesh.triangles().len() as u64;
        figures.pieces += fused.pieces;
        figures.voids += fused.voids;
        if !fused.mesh.is_empty() {
            let id = outcome.shapes + wholes.len();
            wholes.push(whole_element(&elements[members[0]], split, id, fused.mesh, origin));
        }
    }
    figures.open.sort_unstable();
    figures.not_united.sort_unstable();
    outcome.recount(elements);
    outcome.whole = Some(figures);
    outcome.timings.push(Timing::since("fuse", start));
    Ok(wholes)
}

/// The indices of the elements that go into each file, in the order of their first.
fn groups(elements: &[Element], split: Option<Split>) -> Vec<Vec<usize>> {
    let (mut groups, mut known) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (index, element) in elements.iter().enumerate().filter(|entry| entry.1.triangle_count() > 0) {
        let key = match split {
            None => String::new(),
            Some(Split::Element) => index.to_string(),
            Some(Split::Storey) => element.floor().unwrap_or_default(),
            Some(Split::Type) => element.class().into(),
        };
        let group = *known.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(index);
    }
    groups
}

/// An element's triangles relative to `origin`, each with its colour.
fn coloured_mesh(element: &Element, origin: DVec3) -> Mesh {
    let mut all = Mesh::default();
    for instance in element.instances() {
        let mut mesh = instance.shape().mesh().clone();
        mesh.transform(DAffine3::from_translation(-origin) * instance.transform());
        mesh.paint(instance.colour());
        all.append(mesh);
    }
    all
}

/// An element around a union, which a split files where it would file `first`.
fn whole_element(first: &Element, split: Option<Split>, shape_id: usize, mesh: Mesh, origin: DVec3) -> Element {
    let named = |kind: Kind, class: &str, name: &str| Identity {
        id: 0,
        kind,
        class: class.to_owned().into(),
        guid: None,
        name: Some(name.into()),
    };
    let proxy = |name: &str| named(Kind::BuildingElementProxy, Kind::BuildingElementProxy.name(), name);
    let storey = std::iter::successors(first.container.as_ref(), |container| container.parent.as_ref())
        .find(|container| container.identity.kind == Kind::BuildingStorey);
    let (identity, container) = match split {
        None => (proxy("model"), None),
        Some(Split::Element) => (first.identity.clone(), first.container.clone()),
        Some(Split::Storey) => (proxy(storey.and_then(|storey| storey.name()).unwrap_or("storey")), storey.cloned()),
        Some(Split::Type) => (named(first.identity.kind, first.class(), first.class()), None),
    };
    let (mut shape, shift) = Shape::new(shape_id, mesh, Vec::new(), Vec::new());
    shape.mark_fused();
    let transform = DAffine3::from_translation(origin + shift);
    let instance =
        Instance { shape: Arc::new(shape), items: None, transform, colour: first.instances[0].colour, end: None };
    let file = first.file.clone();
    Element { identity, container, instances: vec![instance], notes: Vec::new(), ends: [None; 2], origin: None, file }
}
