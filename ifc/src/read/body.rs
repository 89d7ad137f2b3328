//! The choice of a product's body among its representations.
//!
//! Labels and contexts decide most of it. Two questions need meshes, which this crate cannot make, so it puts them
//! to a [`Trial`]: whether a body fails where a fallback is at hand, and whether two bodies are the same solid.

use std::ops::Range;

use ifcmesh_kernel::{Note, NoteKind, Status, raw};

use super::Reader;
use super::part::{Few, Group, Part};
use super::representation::{Candidate, Role, candidates, is_faceted};
use crate::Kind;
use crate::error::Result;
use crate::schema::{attribute, early};
use crate::step::{Cursor, Record};

/// A body in more representations than this is in pieces, and they are not compared with each other.
const MOST_FORMS: usize = 16;

/// Meshes parts on trial. It is only asked about products that have several bodies.
pub trait Trial {
    /// Why the parts cannot be meshed in full: a `Failed` note if none can, and a `Degraded` one if some cannot.
    fn fault(&self, parts: &[Part]) -> Option<Note>;

    /// For each form, the other one to keep in its place, where the two are the same solid after the cuts.
    /// Among equally sound forms, the first is kept.
    fn repeats(&self, forms: &[&[Part]], cutters: &[Part]) -> Vec<Option<usize>>;
}

/// The items of the chosen representations.
#[derive(Default)]
pub(super) struct Body<'a> {
    pub groups: Vec<Group>,
    /// Where there are several representations, each with its range in `groups`.
    pub forms: Vec<(Record<'a>, Range<usize>)>,
}

impl<'a> Reader<'a> {
    pub(super) fn representations(&self, product: Record<'a>) -> Result<Few<Record<'a>>> {
        let shapes = product.at(attribute!(Product.Representation));
        if !matches!(shapes.peek(), b'#' | b'(' | b'$' | b'*' | b')') {
            return Err(shapes.mismatch("a reference"));
        }
        let mut all = Few::new();
        for id in shapes.ids() {
            let shape = shapes.resolve(id)?;
            // A type has its maps where a product has its shape.
            if shape.kind == Kind::RepresentationMap {
                all.push(shape.at(attribute!(RepresentationMap.MappedRepresentation)).record()?);
                continue;
            }
            let position = if self.is_early() {
                early::REPRESENTATIONS
            } else {
                attribute!(ProductRepresentation.Representations)
            };
            let mut list = shape.at(position);
            list.list(|list| Cursor::record(list).map(|representation| all.push(representation)))?;
        }
        Ok(all)
    }

    /// Whether a product has a body of its own, sound or not.
    pub fn has_body(&mut self, id: u64) -> bool {
        self.begin();
        let mut read = || {
            let candidates = candidates(&self.representations(self.record(id)?)?);
            self.items_of(&candidates)
        };
        let is_empty = read().is_ok_and(|body| body.groups.is_empty());
        let is_broken = self.take_notes().iter().any(|note| note.status() >= Status::Degraded);
        is_broken || !is_empty
    }

    /// The best of the alternatives among some representations that has anything to mesh.
    pub(super) fn body(&mut self, representations: &[Record<'a>], trial: &dyn Trial) -> Result<Body<'a>> {
        let candidates = candidates(representations);
        let mut alternatives = candidates.chunk_by(Candidate::goes_with);
        while let Some(best) = alternatives.next() {
            let is_fallback = |other: &&[Candidate]| other[0].rank.role == Role::Fallback && !other[0].rank.is_drawing;
            let body = match alternatives.clone().find(is_fallback) {
                Some(fallback) => self.body_or_fallback(best, fallback, trial)?,
                None => self.items_of(best)?,
            };
            if body.groups.is_empty() {
                continue;
            }
            if let Some([rival, ..]) = alternatives.next().filter(|next| best[0].has_rival_in(&next[0])) {
                let message = format!("was taken for an alternative to #{}, as its context differs", best[0].record.id);
                self.note(NoteKind::BodyChosen, Status::Exact, rival.record, &message);
            }
            return Ok(body);
        }
        Ok(Body::default())
    }

    fn items_of(&mut self, representations: &[Candidate<'a>]) -> Result<Body<'a>> {
        let mut body = Body::default();
        for candidate in representations {
            let start = body.groups.len();
            self.add_representation(candidate.record, &mut body.groups)?;
            if representations.len() > 1 && body.groups.len() > start {
                body.forms.push((candidate.record, start..body.groups.len()));
            }
        }
        Ok(body)
    }

    /// The fallback serves where it fares better than the body.
    fn body_or_fallback(
        &mut self,
        best: &[Candidate<'a>],
        fallback: &[Candidate<'a>],
        trial: &dyn Trial,
    ) -> Result<Body<'a>> {
        let start = self.notes.len();
        let (body, fault) = self.tried(best, trial);
        let Some(fault) = fault else { return body };
        let notes_on_body = self.notes.split_off(start);
        let (spare, spare_fault) = self.tried(fallback, trial);
        if spare_fault.is_none_or(|spare_fault| spare_fault.status() < fault.status()) {
            self.note(
                NoteKind::FallbackBody,
                Status::Repaired,
                fallback[0].record,
                &format!("was used in place of the body: {fault}"),
            );
            return spare;
        }
        self.notes.truncate(start);
        self.notes.extend(notes_on_body);
        body
    }

    /// A body, and the gravest fault in reading or meshing it.
    fn tried(&mut self, representations: &[Candidate<'a>], trial: &dyn Trial) -> (Result<Body<'a>>, Option<Note>) {
        let start = self.notes.len();
        let body = self.items_of(representations);
        let left_out = self.notes[start..].iter().find(|note| note.status() >= Status::Degraded).cloned();
        let failed = |kind, entity, message: &str| Some(raw::note(kind, Status::Failed, entity, message));
        let fault = match (&body, left_out) {
            (Err(fault), _) => failed(fault.kind(), Some(fault.entity()), fault.message()),
            (Ok(body), Some(note)) if body.groups.is_empty() => failed(note.kind(), note.entity(), note.message()),
            (Ok(body), None) if body.groups.is_empty() => {
                failed(NoteKind::InvalidShape, None, "it has no solid or surface")
            }
            (Ok(body), left_out) => {
                let parts: Vec<Part> = body.groups.iter().map(|group| group.clone().into_part(None)).collect();
                trial.fault(&parts).or(left_out)
            }
        };
        (body, fault)
    }

    /// Leaves out each representation that repeats the solid of another. True curves are kept before facets.
    pub(super) fn drop_repeats(
        &mut self,
        parts: &mut Vec<Part>,
        mut forms: Vec<(Record<'a>, Range<usize>)>,
        cutters: &[Part],
        trial: &dyn Trial,
    ) {
        if !(2..=MOST_FORMS).contains(&forms.len()) {
            return;
        }
        forms.sort_by_key(|(representation, _)| is_faceted(*representation));
        let slices: Vec<&[Part]> = forms.iter().map(|(_, range)| &parts[range.clone()]).collect();
        let mut is_kept = vec![true; parts.len()];
        for ((representation, range), original) in forms.iter().zip(trial.repeats(&slices, cutters)) {
            if let Some(original) = original {
                let message = format!("is the same solid as #{}, which was counted once", forms[original].0.id);
                self.note(NoteKind::RepeatedBody, Status::Repaired, *representation, &message);
                is_kept[range.clone()].fill(false);
            }
        }
        *parts = parts.drain(..).zip(is_kept).filter_map(|(part, is_kept)| is_kept.then_some(part)).collect();
    }
}
