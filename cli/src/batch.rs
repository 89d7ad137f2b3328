//! `ifcmesh batch`: many files on one pool.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use ifcmesh::{Error, ErrorKind, Model, Outcome, Status};
use rayon::prelude::*;

use crate::arguments::Batch;
use crate::terminal::{self, counted, duration, say};
use crate::{Exit, INTERNAL_ERROR, convert};

const ENDINGS: [&str; 3] = [".ifc", ".ifczip", ".ifc.gz"];

/// A file's name without its IFC ending; `None` where it has none.
fn stem(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    let ending = ENDINGS.iter().find(|ending| name.to_ascii_lowercase().ends_with(**ending))?;
    Some(name[..name.len() - ending.len()].into())
}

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
        } else if stem(&entry.path()).is_some() {
            found.push((entry.path(), out.into()));
        }
    }
    Ok(())
}

/// Each input with its output. Inputs of the same name get numbered outputs.
fn jobs(arguments: &Batch) -> Vec<(PathBuf, PathBuf)> {
    let mut found = Vec::new();
    for input in &arguments.inputs {
        if search(input, &arguments.out, &mut found).is_err() {
            found.push((input.clone(), arguments.out.clone()));
        }
    }
    let mut taken = HashSet::new();
    let output = |(input, folder): (PathBuf, PathBuf)| {
        let stem = stem(&input).unwrap_or_else(|| input.file_stem().unwrap_or_default().to_string_lossy().into());
        let suffixes = (1..).map(|number| if number == 1 { String::new() } else { format!("-{number}") });
        let mut paths = suffixes.map(|suffix| folder.join(format!("{stem}{suffix}.{}", arguments.format.extension())));
        // An MTL has underscores for the spaces in its OBJ's name, so those two must not meet either.
        let key = |path: &Path| path.to_string_lossy().to_lowercase().replace(' ', "_");
        (input, paths.find(|path| taken.insert(key(path))).unwrap_or_default())
    };
    found.into_iter().map(output).collect()
}

pub fn run(arguments: &Batch) -> Exit {
    let (start, jobs, quiet) = (Instant::now(), jobs(arguments), arguments.common.quiet);
    if jobs.is_empty() {
        terminal::error("found no .ifc, .ifczip or .ifc.gz file");
        return Exit::Failed;
    }
    let (progress, done) = (terminal::interruptible(), AtomicUsize::new(0));
    let (options, export) = (arguments.common.options().progress(&progress), arguments.common.export());
    let convert = |(input, output): &(PathBuf, PathBuf)| -> Result<Outcome, Error> {
        let model = Model::open(input)?;
        std::fs::create_dir_all(output.parent().unwrap_or(&arguments.out))?;
        model.save(output, &options, &export)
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
                *(if outcome.is_complete() { &mut complete } else { &mut incomplete }) += 1;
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
        _ if progress.is_cancelled() => Exit::Interrupted,
        (0, _) if misused > 0 => Exit::Usage,
        (0, _) => Exit::Failed,
        (_, 0) => Exit::Done,
        _ => Exit::Incomplete,
    }
}
