//! The outputs of one save, from their temporary names to their own: all of them, or none.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, folder_of};
use super::names::folded;
use super::pending::{NewFolders, Pending, persist, rename, temporary};
use crate::{Error, ErrorKind, Progress, Result};

/// What a path is used for. No path may have two uses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Input,
    Report,
    Output,
}

pub(super) struct Staging {
    uses: Uses,
    complete: Vec<Pending>,
    progress: Progress,
    /// Last, so that it is dropped after the files in them.
    folders: NewFolders,
}

impl Staging {
    pub fn new(inputs: &[&Path], progress: Progress) -> Staging {
        let mut uses = Uses::default();
        for input in inputs.iter().filter_map(|input| fs::canonicalize(input).ok()) {
            uses.insert(input, Role::Input, || false);
        }
        Staging { uses, complete: Vec::new(), progress, folders: NewFolders::default() }
    }

    /// Starts an output under a temporary name, in folders that are made where they are missing.
    pub fn create(&mut self, path: &Path, role: Role) -> Result<Pending> {
        let pending = self.create_listed(path).map_err(|error| error.writing(path))?;
        let canonical = pending.destination.canonical();
        let clash = match (canonical.and_then(|it| self.uses.insert(it, role, || pending.is_case_ignored())), role) {
            (None, _) => return Ok(pending),
            (Some(Role::Input), _) => "the input, and is not written over",
            (Some(Role::Report), _) | (_, Role::Report) => "both the report and an output",
            _ => "the place of two outputs",
        };
        Err(Error::new(ErrorKind::BadOption, format!("{} is {clash}", path.display())).about(path))
    }

    /// What is made is listed for [`Progress::abandon`] under one lock, so that nothing can slip between.
    fn create_listed(&mut self, path: &Path) -> Result<Pending> {
        let destination = Destination::of(path)?;
        let mut unfinished = self.progress.unfinished();
        self.progress.check()?;
        if matches!(destination, Destination::File { existing: None, .. }) {
            unfinished.extend_from_slice(self.folders.make_for(path)?);
        }
        let pending = Pending::create(path, destination)?;
        unfinished.push(pending.temporary.to_path_buf());
        Ok(pending)
    }

    pub fn add_complete(&mut self, mut pending: Pending) {
        pending.close();
        self.complete.push(pending);
    }

    /// Puts the complete outputs in place, and returns their paths.
    pub fn commit(mut self, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
        // Streams cannot be taken back, so they go first. They may block, so the lock is not held yet.
        for pending in &self.complete {
            let Destination::Stream(stream) = &pending.destination else { continue };
            self.progress.check()?;
            match File::open(&pending.temporary).and_then(|content| stream.append(content)) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                    warnings.push(format!("the reader of {} stopped before the end", pending.path.display()));
                }
                result => result.map_err(|error| Error::from(error).writing(&pending.path))?,
            }
        }
        let mut unfinished = self.progress.unfinished();
        self.progress.check()?;
        let own: HashSet<&Path> = self.complete.iter().map(|pending| &*pending.temporary).collect();
        unfinished.retain(|path| !own.contains(path.as_path()));
        let paths = self.complete.iter().map(|pending| pending.path.clone()).collect();
        rename_all(std::mem::take(&mut self.complete))?;
        Ok(paths)
    }
}

/// The paths in use, by their [`folded`] form.
#[derive(Default)]
struct Uses(HashMap<String, Vec<(PathBuf, Role)>>);

impl Uses {
    /// Returns the role that the path has already, if any.
    fn insert(&mut self, canonical: PathBuf, role: Role, is_case_ignored: impl Fn() -> bool) -> Option<Role> {
        let alike = self.0.entry(folded(&canonical.to_string_lossy())).or_default();
        let earlier = alike.iter().find(|(path, _)| *path == canonical || is_case_ignored()).map(|(_, role)| *role);
        alike.push((canonical, role));
        earlier
    }
}

/// A name that has been given to a new file, and the file that had it before.
struct Replaced {
    target: PathBuf,
    earlier: Option<TempPath>,
}

impl Replaced {
    fn undo(self) {
        match self.earlier {
            // Where even this fails, the earlier file is better left under its temporary name than deleted.
            Some(mut earlier) => {
                earlier.disable_cleanup(true);
                rename(&earlier, &self.target).ok();
            }
            None => drop(fs::remove_file(&self.target)),
        }
    }
}

/// Earlier files are set aside until every rename has worked, and put back if one fails. The first output is renamed
/// last: nothing can fail after it, so it replaces its earlier file in one step.
fn rename_all(outputs: Vec<Pending>) -> Result<()> {
    let mut replaced = Vec::new();
    for (index, Pending { mut temporary, path, destination, .. }) in outputs.into_iter().enumerate().rev() {
        let Destination::File { target, .. } = destination else { continue };
        let mut replace = || {
            if index > 0 {
                replaced.push(Replaced { earlier: set_aside(&target)?, target: target.clone() });
            }
            persist(&mut temporary, &target)
        };
        if let Err(error) = replace() {
            replaced.into_iter().rev().for_each(Replaced::undo);
            return Err(Error::from(error).writing(&path));
        }
    }
    Ok(())
}

/// Moves the file at `target`, if there is one, to a temporary name.
fn set_aside(target: &Path) -> io::Result<Option<TempPath>> {
    if !target.is_file() {
        return Ok(None);
    }
    let move_to = |free: &Path| match free.exists() {
        true => Err(io::ErrorKind::AlreadyExists.into()),
        false => rename(target, free),
    };
    Ok(Some(temporary(&folder_of(target), move_to)?.1))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn names_that_differ_in_case_clash_only_where_the_file_system_ignores_it() {
        for ignored in [false, true] {
            let mut uses = Uses::default();
            assert!(uses.insert("/a/Y.STL".into(), Role::Report, || ignored).is_none());
            assert_eq!(uses.insert("/a/y.stl".into(), Role::Output, || ignored).is_some(), ignored);
            assert!(uses.insert("/a/z.stl".into(), Role::Output, || ignored).is_none());
        }
    }

    #[test]
    fn a_rename_that_fails_takes_back_the_others() {
        for blocked in ["a", "c", "e"] {
            let folder = tempfile::tempdir().unwrap();
            let at = |name: &str| folder.path().join(name);
            ["b", "d"].into_iter().for_each(|name| fs::write(at(name), "earlier").unwrap());
            let mut staging = Staging::new(&[], Progress::default());
            for name in ["a", "b", "c", "d", "e"] {
                let mut pending = staging.create(&at(name), Role::Output).unwrap();
                pending.file().unwrap().write_all(b"new").unwrap();
                staging.add_complete(pending);
            }
            fs::create_dir(at(blocked)).unwrap();
            assert_eq!(staging.commit(&mut Vec::new()).unwrap_err().path(), Some(&*at(blocked)));
            assert_eq!(["b", "d"].map(|name| fs::read_to_string(at(name)).unwrap()), ["earlier"; 2]);
            assert_eq!(folder.path().read_dir().unwrap().count(), 3);
        }
    }
}
