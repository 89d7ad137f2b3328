//! The parallel pipeline: select, plan, mesh each distinct shape once, and hand on elements in a fixed order.
//!
//! Elements go through in windows. While one window is handed on the next is meshed, and a shape is dropped soon
//! after its last instance, so memory does not grow with the file.

mod assemble;
mod draft;
mod in_order;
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

use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use ifcmesh_ifc::{Document, Kind};
use ifcmesh_kernel::raw::Instant;
use ifcmesh_tessellate::CutCounts;
use rayon::prelude::*;

use assemble::assemble;
pub(crate) use draft::is_sheared;
use in_order::lock;
pub(crate) use job::Shading;
use job::{Done, Job};
use schedule::Schedule;
pub(crate) use select::{nothing_found, select};
pub(crate) use trial::TrialMesher;
use twins::{Claims, Originals, Work};
pub(crate) use unshown::unshown;
use worker::Worker;

use crate::{Element, Options, Outcome, Progress, Quality, Result, Timing};

/// New shapes in one window: enough to keep many threads busy, few enough to hold.
const JOBS_PER_WINDOW: usize = 1024;
const ELEMENTS_PER_WINDOW: usize = 4096;
const ELEMENTS_PER_TASK: usize = 128;
/// Jobs below this [weight](Job::weight) are taken in runs of at most so many, and of at most a share of those left.
const LIGHT_JOB: usize = 1024;
const LONGEST_RUN: usize = 16;
const RUNS_PER_THREAD: usize = 8;
/// The shapes of elements that are meshed alone count from here, above those of any scene that fits in memory.
const FIRST_LONE_SHAPE: usize = 1 << 30;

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
    Schedule { elements, mut jobs, last_users, skipped }: Schedule,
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
    // Each is boxed, so that it leaves only a word behind when its last user has gone.
    let mut done: Vec<Option<Box<Done>>> = Vec::with_capacity(jobs.len());
    let mut counts = CutCounts::default();
    let (mut claims, mut originals, mut fresh) = (Claims::default(), Originals::new(first_shape), Vec::new());
    // The first `ready` of the waiting elements have all their shapes, among those that are done or fresh.
    let (total, mut waiting, mut ready) = (elements.len(), elements.into_iter(), 0);
    let mut by_last_use = Vec::from_iter(last_users.into_iter().zip(0..));
    by_last_use.sort_by_key(|&(element, _)| element);
    let mut by_last_use = by_last_use.into_iter().peekable();
    while waiting.len() > 0 {
        let (ahead, begun) = (&waiting.as_slice()[ready..], done.len() + fresh.len());
        let count = ahead
            .partition_point(|element| element.jobs_needed <= begun + JOBS_PER_WINDOW)
            .clamp(1, ELEMENTS_PER_WINDOW)
            .min(ahead.len());
        let next_jobs = &mut jobs[begun..ahead[..count].last().map_or(begun, |last| last.jobs_needed)];
        // Beside a window, this stays on one thread: one that waited for a helper could be caught up in the meshing.
        let is_last = ahead.is_empty();
        let per_task = if is_last { ELEMENTS_PER_TASK } else { usize::MAX };
        let hand_on = || {
            originals.settle(fresh, &mut done, per_task);
            let planned = waiting.as_mut_slice()[..ready].par_iter_mut().with_min_len(per_task);
            let window: Vec<Element> = planned.map(|it| assemble(document, mem::take(it), &done, options)).collect();
            waiting.by_ref().take(ready).for_each(drop);
            let mut release = || {
                while let Some((_, job)) = by_last_use.next_if(|&(element, _)| element < total - waiting.len()) {
                    done[job] = None;
                }
            };
            let mut tally = || window.iter().for_each(|element| outcome.add(element));
            if is_last {
                rayon::join(release, || (tally(), originals.forget()));
            } else {
                release();
                tally();
            }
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

/// Each thread takes the largest job that is left, until none is. It drops each while that is still in its cache.
///
/// Light jobs are taken in runs, which shorten towards the end. Neighbours lie side by side in memory, and often have
/// one profile, so it pays to keep them on one thread.
fn mesh_window(
    document: &Document,
    jobs: &mut [Job],
    claims: Option<&Claims>,
    shading: Shading,
    progress: &Progress,
) -> (Vec<Work>, CutCounts) {
    let mut order: Vec<(usize, usize)> =
        jobs.par_iter().enumerate().with_min_len(64).map(|(index, job)| (job.weight(document), index)).collect();
    // Jobs of a like size keep the order of the file, whose bytes they then read in turn.
    order.sort_unstable_by_key(|&(weight, index)| ((weight / LIGHT_JOB).leading_zeros(), index));
    let (next, threads) = (AtomicUsize::new(0), rayon::current_num_threads().min(order.len()));
    let mut results: Vec<Work> = jobs.iter().map(|_| Work::default()).collect();
    let slots: Vec<Mutex<(&mut Job, &mut Work)>> = jobs.iter_mut().zip(&mut results).map(Mutex::new).collect();
    let run_from = |first: usize| {
        let longest = if order.get(first)?.0 < LIGHT_JOB { LONGEST_RUN } else { 1 };
        Some(first..first + ((order.len() - first) / (RUNS_PER_THREAD * threads)).clamp(1, longest))
    };
    let take_run = || {
        let first = next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |first| Some(run_from(first)?.end));
        Some(&order[run_from(first.ok()?)?])
    };
    let work = |_| {
        let mut worker = Worker::new(document, claims);
        for &(_, index) in std::iter::from_fn(take_run).flatten().take_while(|_| !progress.is_cancelled()) {
            let (job, result) = &mut *lock(&slots[index]);
            **result = worker.run(&mem::take(*job), shading);
            match result.meshed {
                Some(_) => progress.add(1, 0),
                None => progress.spare_one(),
            }
        }
        worker.counts
    };
    let shares: Vec<CutCounts> = (0..threads).into_par_iter().with_max_len(1).map(work).collect();
    let mut counts = CutCounts::default();
    shares.into_iter().for_each(|own| counts += own);
    (results, counts)
}
