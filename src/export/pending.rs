//! Files and folders that vanish unless the whole job succeeds.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

pub(super) fn folder_of(path: &Path) -> PathBuf {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new(".")).into()
}

/// Whether two paths lead to one file, which need not exist yet.
pub(super) fn same_place(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_folder = |_| Ok(fs::canonicalize(folder_of(path))?.join(path.file_name().unwrap_or_default()));
        fs::canonicalize(path).or_else(in_folder).unwrap_or_else(|_: io::Error| path.into())
    };
    resolved(a) == resolved(b)
}

/// A complete or growing file under a temporary name, which is deleted if it is dropped.
pub(super) struct Pending {
    temporary: TempPath,
    /// As the caller spelt it.
    pub path: PathBuf,
    /// Where writing to `path` lands: through any link, so that the link stays.
    pub target: PathBuf,
}

impl Pending {
    pub fn create(path: &Path) -> Result<(File, Pending)> {
        let make = || {
            let existing = fs::metadata(path).ok();
            let target = match &existing {
                None => path.into(),
                Some(it) if !it.is_file() => return Err(io::Error::other("it is a folder or a device, not a file")),
                // A rename would replace it all the same.
                Some(it) if it.permissions().readonly() => {
                    return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
                }
                Some(_) => fs::canonicalize(path)?,
            };
            let folder = folder_of(&target);
            // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
            let made = tempfile::Builder::new().prefix(".ifcmesh-").make_in(&folder, |path| File::create_new(path));
            let (file, temporary) =
                made.map(tempfile::NamedTempFile::into_parts).map_err(|error| match error.kind() {
                    kind @ io::ErrorKind::NotFound => {
                        io::Error::new(kind, format!("there is no folder {}", folder.display()))
                    }
                    _ => error,
                })?;
            if let Some(existing) = existing {
                // Some file systems have no permissions to set.
                file.set_permissions(existing.permissions()).ok();
            }
            Ok((file, Pending { temporary, path: path.into(), target }))
        };
        make().map_err(|error: io::Error| Error::from(error).writing(path))
    }

    pub fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    /// Gives the file its name, and returns that.
    pub fn persist(self) -> Result<PathBuf> {
        self.temporary.persist(&self.target).map_err(|failed| Error::from(failed.error).writing(&self.path))?;
        Ok(self.path)
    }
}

/// Folders that were made for the output. Those still empty are removed when this is dropped.
#[derive(Default)]
pub(super) struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    pub fn outermost_first(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().rev().cloned()
    }

    pub fn make_for(&mut self, path: &Path) -> Result<()> {
        let folder = folder_of(path);
        let missing = folder.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        self.0.splice(0..0, missing.map(Path::to_owned));
        fs::create_dir_all(&folder).map_err(|error| Error::from(error).writing(path))
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        for folder in &self.0 {
            fs::remove_dir(folder).ok();
        }
    }
}
