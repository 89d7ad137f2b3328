//! Makes an element of its plan and of what came of its jobs.

use std::sync::Arc;

use glam::DAffine3;
use ifcmesh_ifc::Document;
use ifcmesh_kernel::raw::note;
use ifcmesh_tessellate::QualityRules;

use super::draft::Planned;
use super::job::Done;
use crate::origin::Origin;
use crate::{Element, Instance, Note, NoteKind, Options, Status};

/// An element's notes past this many are only counted.
const NOTES_KEPT: usize = 24;
/// Metres. No size or place on Earth comes near it, even if millimetres were written for metres.
const BEYOND_REASON: f64 = 1e12;

/// An element fails where nothing of it could be meshed; otherwise its failed items only degrade it.
pub(super) fn assemble(
    document: &Arc<Document>,
    planned: Planned,
    done: &[Option<Box<Done>>],
    options: &Options,
) -> Element {
    let Planned { identity, container, ends, mut notes, uses, .. } = planned;
    let mut instances = Vec::with_capacity(uses.len());
    let mut failed = true;
    for usage in uses {
        if let Some(result) = &done[usage.job] {
            failed &= result.failed;
            notes.extend_from_slice(&result.notes);
            instances.extend(result.shape.as_ref().map(|(shape, shift)| {
                let transform = DAffine3 { translation: usage.transform.transform_point3(*shift), ..usage.transform };
                Instance {
                    shape: shape.clone(),
                    items: result.items.clone(),
                    transform,
                    colour: usage.colour,
                    end: usage.end,
                }
            }));
        }
    }
    let mut element = Element {
        identity,
        container,
        instances,
        notes: Vec::new(),
        ends,
        origin: Some(Origin(document.clone())),
        file: None,
    };
    let in_range = |instance: &Instance| {
        (instance.transform.matrix3 * instance.shape.bounds().size())
            .abs()
            .max(instance.transform.translation.abs())
            .cmplt(glam::DVec3::splat(BEYOND_REASON))
            .all()
    };
    let too_much = options.quality.check_triangles(element.triangle_count()).err().map(|error| error.to_string());
    if let Some(cause) = too_much
        .or_else(|| (!element.instances.iter().all(in_range)).then(|| "its size or place is beyond all reason".into()))
    {
        (element.instances, notes, failed) =
            (Vec::new(), vec![note(NoteKind::Limit, Status::Failed, None, cause)], true);
    }
    // Connection geometry is not meant to be closed.
    notes.retain(|note| !options.connections || note.kind() != NoteKind::OpenInFile);
    element.notes = if notes.is_empty() { notes } else { tidied(notes, failed) };
    if !failed && element.instances.is_empty() {
        element.notes.push(note(NoteKind::CutAway, Status::Exact, None, "nothing is left after its cuts"));
    }
    element
}

/// The notes without repeats, the gravest first.
fn tidied(mut notes: Vec<Note>, failed: bool) -> Vec<Note> {
    for own in &mut notes {
        match (own.status(), failed) {
            (Status::Failed, false) => {
                *own = note(
                    own.kind(),
                    Status::Degraded,
                    own.entity(),
                    format!("{} (an item was left out)", own.message()),
                )
            }
            (Status::Degraded, true) => *own = note(own.kind(), Status::Failed, own.entity(), own.message()),
            _ => {}
        }
    }
    notes.sort_by(|a, b| (b.status(), a.entity(), a.message()).cmp(&(a.status(), b.entity(), b.message())));
    notes.dedup();
    if let Some(status) = notes.get(NOTES_KEPT).map(Note::status) {
        // The first of each kind stays, so that a program that looks for a kind finds it.
        let (mut kinds, count): (Vec<NoteKind>, _) =
            (notes[..NOTES_KEPT].iter().map(Note::kind).collect(), notes.len());
        for late in notes.split_off(NOTES_KEPT) {
            if !kinds.contains(&late.kind()) {
                kinds.push(late.kind());
                notes.push(late);
            }
        }
        let more = count - notes.len();
        notes.extend(
            (more > 0).then(|| note(NoteKind::MoreNotes, status, None, format!("{more} further notes are not listed"))),
        );
    }
    notes
}
