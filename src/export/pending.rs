//! Files and folders that vanish unless the whole job succeeds.

#[cfg(not(windows))]
pub(super) use std::fs::rename;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, folder_of};
#[cfg(windows)]
pub(super) use super::windows::rename;

const TEMPORARY_PREFIX: &str = ".ifcmesh-";

/// Calls `make` with an unused temporary name in `folder`. What it makes there is deleted when the path is dropped.
pub(super) fn temporary<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, make)?.into_parts())
}

/// Gives a temporary file its own name. `TempPath::persist` would refuse a long path on Windows.
pub(super) fn persist(temporary: &mut TempPath, target: &Path) -> io::Result<()> {
    rename(&*temporary, target).map(|()| temporary.disable_cleanup(true))
}

/// A complete or growing output under a temporary name, which is deleted if it is dropped.
pub(super) struct Pending {
    /// `None` while it is closed. Declared first, since Windows cannot delete an open file.
    file: Option<File>,
    pub temporary: TempPath,
    /// As the caller spelt it.
    pub path: PathBuf,
    pub destination: Destination,
}

impl Pending {
    pub fn create(path: &Path, destination: Destination) -> io::Result<Pending> {
        let (file, temporary) = match &destination {
            Destination::File { target, existing } => create_beside(target, existing.as_ref())?,
            Destination::Stream(_) => tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempfile()?.into_parts(),
        };
        Ok(Pending { file: Some(file), temporary, path: path.into(), destination })
    }

    /// The file, opened again at its end if it was closed.
    pub fn file(&mut self) -> io::Result<&mut File> {
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut file = File::options().write(true).open(&self.temporary)?;
                file.seek(io::SeekFrom::End(0))?;
                file
            }
        };
        Ok(self.file.insert(file))
    }

    /// Frees its descriptor, of which a process may have as few as 256.
    pub fn close(&mut self) {
        self.file = None;
    }

    /// Whether its file system takes names that differ in letter case for the same. Only trying can tell.
    pub fn is_case_ignored(&self) -> bool {
        let name = self.temporary.file_name().unwrap_or_default();
        self.temporary.with_file_name(name.to_ascii_uppercase()).exists()
    }
}

fn create_beside(target: &Path, existing: Option<&Metadata>) -> io::Result<(File, TempPath)> {
    if let Some(existing) = existing {
        check_writable(target, existing)?;
    }
    let folder = folder_of(target);
    // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
    let (file, path) = temporary(&folder, |path| File::create_new(path)).map_err(|error| match error.kind() {
        kind @ io::ErrorKind::NotFound => io::Error::new(kind, format!("there is no folder {}", folder.display())),
        _ => error,
    })?;
    if let Some(existing) = existing {
        copy_owner(&file, existing);
        // Some file systems have no permissions to set.
        file.set_permissions(existing.permissions()).ok();
    }
    Ok((file, path))
}

/// A rename asks only for the right to change the folder, so it would replace a file that the user may not write.
fn check_writable(target: &Path, existing: &Metadata) -> io::Result<()> {
    if existing.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    #[cfg(windows)]
    super::windows::check_not_held(target)?;
    match File::options().write(true).open(target) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(error),
        _ => Ok(()),
    }
}

/// Only root may give a file away. Others can still keep the group, if they belong to it.
#[cfg(unix)]
fn copy_owner(file: &File, existing: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if fchown(file, Some(existing.uid()), Some(existing.gid())).is_err() {
        fchown(file, None, Some(existing.gid())).ok();
    }
}

#[cfg(not(unix))]
fn copy_owner(_: &File, _: &Metadata) {}

/// Folders that were made for the output, outermost first. Those still empty are removed when this is dropped.
#[derive(Default)]
pub(super) struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    /// Makes the folders that `path` lacks, and returns them.
    pub fn make_for(&mut self, path: &Path) -> io::Result<&[PathBuf]> {
        let (folder, known) = (folder_of(path), self.0.len());
        let missing = folder.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        self.0.extend(missing.map(Path::to_owned));
        self.0[known..].reverse();
        if self.0.len() > known {
            fs::create_dir_all(&folder)?;
        }
        Ok(&self.0[known..])
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        for folder in self.0.iter().rev() {
            fs::remove_dir(folder).ok();
        }
    }
}
