//! `ifcmesh batch`: many files on one pool.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use ifcmesh::{Error, ErrorKind, Outcome, OutputNames, Status};
use rayon::prelude::*;

use crate::arguments::Batch;
use crate::exit::{Exit, INTERNAL_ERROR};
use crate::terminal::{self, counted, duration, say};
use crate::values::{is_model_name, model_stem};
use crate::{convert, signals};

/// Adds each IFC file under `folder`, with the folder that its output goes to. Links to folders are not followed.
fn search(folder: &Path, out: &Path, found: &mut Vec<(PathBuf, PathBuf)>) -> std::io::Result<()> {
    let mut entries = folder.read_dir()?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with("._")) {
        if entry.file_type()?.is_dir() {
            // A folder that cannot be read fails as a file would, and the rest go on.
            if search(&entry.path(), &out.join(entry.file_name()), found).is_err() {
                found.push((entry.path(), out.into()));
            }
        } else if is_model_name(&entry.path()) {
            found.push((entry.path(), out.into()));
        }
    }
    Ok(())
}

/// Each input with its output. Inputs of the same name get numbered outputs.
fn jobs(arguments: &Batch, names: &mut OutputNames) -> Vec<(PathBuf, PathBuf)> {
    let mut found = Vec::new();
    for input in &arguments.inputs {
        if search(input, &arguments.out, &mut found).is_err() {
            found.push((input.clone(), arguments.out.clone()));
        }
    }
    let job = |(input, folder): (PathBuf, PathBuf)| {
        let stem = model_stem(&input).unwrap_or_else(|| input.file_stem().unwrap_or_default().to_string_lossy().into());
        (input, names.claim(folder.join(format!("{stem}.{}", arguments.format.extension()))))
    };
    found.into_iter().map(job).collect()
}

pub fn run(arguments: &Batch) -> Exit {
    let mut names = OutputNames::default();
    let (start, jobs, quiet) = (Instant::now(), jobs(arguments, &mut names), arguments.common.quiet);
    if jobs.is_empty() {
        terminal::error("found no .ifc, .ifczip or .ifc.gz file");
        return Exit::Failed;
    }
    let (progress, done) = (signals::interruptible(), AtomicUsize::new(0));
    let (options, export) = (arguments.common.options().progress(&progress), arguments.common.export().beside(names));
    arguments.common.warn_of_idle_options(arguments.format);
    let convert = |(input, output): &(PathBuf, PathBuf)| -> Result<Outcome, Error> {
        let model = arguments.common.needs(arguments.metadata).open(input)?;
        // Made here, since a save that fails removes the folders that it made, which another may be about to use.
        std::fs::create_dir_all(output.parent().unwrap_or(&arguments.out))?;
        match arguments.metadata {
            true => model.save(output, &options, &export.clone().metadata(output.with_extension("json"))),
            false => model.save(output, &options, &export),
        }
    };
    // One task a thread, not one a file: a waiting thread takes up other tasks, and would open file upon file.
    let (next, results) = (AtomicUsize::new(0), Vec::from_iter(jobs.iter().map(|_| OnceLock::new())));
    let work = |_| {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for index in indices.take_while(|&index| index < jobs.len() && !progress.is_cancelled()) {
            results[index].get_or_init(|| catch_unwind(AssertUnwindSafe(|| convert(&jobs[index]))).ok());
            done.fetch_add(1, Ordering::Relaxed);
        }
    };
    let state = || (done.load(Ordering::Relaxed), jobs.len());
    let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
    terminal::with_bar(quiet, "files", state, || threads.for_each(work));
    let exit = summarise(&jobs, results, quiet, start);
    if progress.is_cancelled() { Exit::Interrupted } else { exit }
}

/// A file's result: unset where it was never begun, and `None` where it ended in a panic.
type Slot = OnceLock<Option<Result<Outcome, Error>>>;

/// Lists each file's result, and their sum.
fn summarise(jobs: &[(PathBuf, PathBuf)], results: Vec<Slot>, quiet: bool, start: Instant) -> Exit {
    let (mut complete, mut incomplete, mut misused, mut triangles) = (0_u64, 0, 0, 0);
    for ((input, output), result) in jobs.iter().zip(results) {
        match result.into_inner() {
            Some(Some(Ok(outcome))) => {
                convert::messages(&outcome, Status::Degraded, quiet)
                    .iter()
                    .for_each(|message| say(&format!("{}: {message}", input.display())));
                if !quiet {
                    say(&convert::summary(output, &outcome));
                }
                if outcome.is_complete() {
                    complete += 1
                } else {
                    incomplete += 1
                }
                triangles += outcome.triangle_count();
            }
            Some(Some(Err(error))) if error.kind() != ErrorKind::Cancelled => {
                terminal::error(&format!("{}: {error}", input.display()));
                misused += usize::from(error.kind() == ErrorKind::BadOption);
            }
            Some(None) => terminal::error(&format!("{}: {INTERNAL_ERROR}", input.display())),
            _ => {}
        }
    }
    let failed = jobs.len() as u64 - complete - incomplete;
    if !quiet {
        let sums = format!(
            "{complete} done, {incomplete} incomplete, {failed} not written, {}",
            counted(triangles, "triangle")
        );
        say(&format!("{}: {sums} in {}", counted(jobs.len() as u64, "file"), duration(start.elapsed())));
    }
    match (complete + incomplete, incomplete + failed) {
        (0, _) if misused > 0 => Exit::Usage,
        (0, _) => Exit::Failed,
        (_, 0) => Exit::Done,
        _ => Exit::Incomplete,
    }
}
