//! The parallel pipeline: select, plan, mesh each distinct shape once, and hand on elements in a fixed order.
//!
//! Elements go through in windows. While one window is handed on the next is meshed, and a shape is dropped soon
//! after its last instance, so memory does not grow with the file.

mod draft;
mod job;
mod likeness;
mod patterns;
mod schedule;
mod select;
#[cfg(test)]
mod tests;
mod trial;
mod twins;
mod unshown;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use glam::DAffine3;
use ifcmesh_ifc::{Document, Kind};
use ifcmesh_kernel::raw::{Instant, note};
use ifcmesh_tessellate::{CutCounts, QualityRules};
use rayon::prelude::*;

use draft::Planned;
pub(crate) use draft::is_sheared;
pub(crate) use job::Shading;
use job::{Done, Job};
use schedule::Schedule;
pub(crate) use select::{nothing_found, select};
pub(crate) use trial::TrialMesher;
use twins::{Claims, Originals, Work};
pub(crate) use unshown::unshown;
use worker::Worker;

use crate::origin::Origin;
use crate::{Element, Instance, Note, NoteKind, Options, Outcome, Progress, Quality, Result, Status, Timing};

/// New shapes in one window: enough to keep many threads busy, few enough to hold.
const JOBS_PER_WINDOW: usize = 1024;
const ELEMENTS_PER_WINDOW: usize = 4096;
/// An element's notes past this many are only counted.
const NOTES_KEPT: usize = 24;
/// The shapes of elements that are meshed alone count from here, above those of any scene that fits in memory.
const FIRST_LONE_SHAPE: usize = 1 << 30;
/// Metres. No size or place on Earth comes near it, even if millimetres were written for metres.
const BEYOND_REASON: f64 = 1e12;

/// Hands the elements with these ids to `receive`, a window at a time. Their shapes are numbered from `first_shape`.
pub(crate) fn run(
    document: &Arc<Document>,
    ids: &[u64],
    first_shape: usize,
    options: &Options,
    shading: Shading,
    receive: impl FnMut(Vec<Element>) -> Result<()> + Send,
) -> Result<Outcome> {
    let start = Instant::now();
    let schedule = Schedule::new(document, ids, options)?;
    let planning = Timing::since("plan", start);
    let mut outcome = mesh_all(document, schedule, first_shape, options, shading, receive)?;
    outcome.timings.insert(0, planning);
    outcome.warnings = colour_map_warnings(document, &outcome);
    Ok(outcome)
}

/// Meshes one product without its parts, and without a pass over the others.
pub(crate) fn run_one(document: &Arc<Document>, guid_or_id: &str, quality: Quality) -> Result<Option<Element>> {
    let options = Options::default().quality(quality);
    let schedule = Schedule::new(document, &select::products_called(document, guid_or_id)?, &options)?;
    let first_shape = FIRST_LONE_SHAPE.wrapping_add(document.take_serial_numbers(schedule.jobs.len()));
    let mut elements = Vec::new();
    mesh_all(document, schedule, first_shape, &options, Shading::Eager, |window| {
        elements.extend(window);
        Ok(())
    })?;
    Ok(elements.into_iter().next())
}

/// A faulty colour map leaves its element's shape exact, so the note on it is made a warning too, to be seen.
fn colour_map_warnings(document: &Document, outcome: &Outcome) -> Vec<String> {
    let is_colour_map = |id: u64| document.kind(id) == Kind::IndexedColourMap;
    let causes = outcome.causes().iter().filter(|cause| cause.note.entity().is_some_and(is_colour_map));
    let warning = |cause: &crate::Cause| match cause.count {
        1 => format!("in element #{}: {}", cause.element, cause.note),
        count => format!("in {count} elements, such as #{}: {}", cause.element, cause.note),
    };
    causes.map(warning).collect()
}

/// Meshes a schedule. Its shapes are numbered from `first_shape`.
fn mesh_all(
    document: &Arc<Document>,
    Schedule { elements, jobs, mut use_counts, skipped }: Schedule,
    first_shape: usize,
    options: &Options,
    shading: Shading,
    mut receive: impl FnMut(Vec<Element>) -> Result<()> + Send,
) -> Result<Outcome> {
    let progress = options.progress.clone().unwrap_or_default();
    progress.add(0, jobs.len());
    let mut outcome = Outcome::default();
    outcome.skipped = skipped;
    let start = Instant::now();
    let (mut done, mut counts): (Vec<Option<Done>>, _) = (Vec::with_capacity(jobs.len()), CutCounts::default());
    let (mut claims, mut originals, mut fresh) = (Claims::default(), Originals::new(first_shape), Vec::new());
    // The first `ready` of the waiting elements have all their shapes, among those that are done or fresh.
    let (mut waiting, mut ready) = (elements.into_iter(), 0);
    while waiting.len() > 0 {
        let (ahead, begun) = (&waiting.as_slice()[ready..], done.len() + fresh.len());
        let count = ahead
            .partition_point(|element| element.jobs_needed <= begun + JOBS_PER_WINDOW)
            .clamp(1, ELEMENTS_PER_WINDOW)
            .min(ahead.len());
        let next_jobs = &jobs[begun..ahead[..count].last().map_or(begun, |last| last.jobs_needed)];
        let hand_on = || {
            originals.settle(fresh, &mut done);
            let window = waiting
                .by_ref()
                .take(ready)
                .map(|planned| assemble(document, planned, &mut done, &mut use_counts, options));
            let window: Vec<Element> = window.inspect(|element| outcome.add(element)).collect();
            if window.is_empty() { Ok(()) } else { receive(window) }
        };
        let claims = claims.next_window();
        let (received, (next, more)) =
            rayon::join(hand_on, || mesh_window(document, next_jobs, claims, shading, &progress));
        received.and(progress.check())?;
        (fresh, ready) = (next, count);
        counts += more;
    }
    outcome.shapes = originals.count;
    outcome.timings.push(Timing::since("mesh", start));
    let methods = counts.methods().filter(|method| !method.2.is_zero());
    outcome.timings.extend(methods.map(|(name, cuts, time)| Timing {
        stage: format!("  {cuts} {} by {name}", if cuts == 1 { "cut" } else { "cuts" }),
        time,
    }));
    Ok(outcome)
}

/// Each thread takes the largest job that is left, until none is.
fn mesh_window(
    document: &Document,
    jobs: &[Job],
    claims: Option<&Claims>,
    shading: Shading,
    progress: &Progress,
) -> (Vec<Work>, CutCounts) {
    let mut order: Vec<(usize, usize)> =
        jobs.par_iter().enumerate().with_min_len(64).map(|(index, job)| (job.weight(document), index)).collect();
    // Jobs of a like size keep the order of the file, whose bytes they then read in turn.
    order.sort_unstable_by_key(|&(weight, index)| ((weight / 1024).leading_zeros(), index));
    let (next, threads) = (AtomicUsize::new(0), rayon::current_num_threads().min(order.len()));
    let results: Vec<OnceLock<Work>> = jobs.iter().map(|_| OnceLock::new()).collect();
    let work = |_| {
        let mut worker = Worker::new(document, claims);
        while let Some(&(_, index)) =
            order.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !progress.is_cancelled())
        {
            match results[index].get_or_init(|| worker.run(&jobs[index], shading)).meshed {
                Some(_) => progress.add(1, 0),
                None => progress.spare_one(),
            }
        }
        worker.counts
    };
    let shares: Vec<CutCounts> = (0..threads).into_par_iter().with_max_len(1).map(work).collect();
    let mut counts = CutCounts::default();
    shares.into_iter().for_each(|own| counts += own);
    (results.into_iter().map(|result| result.into_inner().unwrap_or_default()).collect(), counts)
}

/// An element fails where nothing of it could be meshed; otherwise its failed items only degrade it.
fn assemble(
    document: &Arc<Document>,
    planned: Planned,
    done: &mut [Option<Done>],
    use_counts: &mut [usize],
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
        use_counts[usage.job] -= 1;
        if use_counts[usage.job] == 0 {
            done[usage.job] = None;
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
    element.notes = tidied(notes, failed);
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
