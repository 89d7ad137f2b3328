//! Watching and stopping work from another thread.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Error, ErrorKind, Result};

/// A handle to watch or cancel work from another thread. Its clones share one state.
///
/// ```
/// let progress = ifcmesh::Progress::default();
/// ifcmesh::Model::open("samples/house.ifc")?.mesh(&ifcmesh::Options::default().progress(&progress))?;
/// assert!(progress.total() > 0 && progress.done() == progress.total());
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress {
    counts: Arc<Counts>,
    cancelled: Arc<AtomicBool>,
    /// The temporary files and new folders of the writing in hand.
    unfinished: Arc<Mutex<Vec<PathBuf>>>,
}

#[derive(Debug, Default)]
struct Counts {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// A handle that is cancelled by setting `flag`, as a signal handler can.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Progress {
        Progress { cancelled: flag, ..Progress::default() }
    }

    /// The shapes meshed so far.
    pub fn done(&self) -> usize {
        self.counts.done.load(Ordering::Relaxed)
    }

    /// The shapes to mesh, in all the work begun so far with this handle. It falls as shapes turn out to be equal.
    pub fn total(&self) -> usize {
        self.counts.total.load(Ordering::Relaxed)
    }

    /// Ends the work after the shapes in hand, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Cancels the work, and deletes the temporary files and new folders of each [`Model::save`](crate::Model::save)
    /// that has this handle, without waiting for it to stop.
    ///
    /// A cancelled save tidies up by itself, but only after the shapes in hand, which can take seconds. This is for a
    /// program that must end sooner. `then` runs while no save can make or rename a file, so it is safe to exit in it.
    /// It must not wait for such a save. A save that is already renaming its outputs finishes that first.
    ///
    /// ```no_run
    /// # let progress = ifcmesh::Progress::default();
    /// progress.abandon(|| std::process::exit(130));
    /// ```
    pub fn abandon<T>(&self, then: impl FnOnce() -> T) -> T {
        self.cancel();
        let mut unfinished = self.unfinished();
        #[cfg(windows)]
        move_out_of_new_folders(&mut unfinished);
        // From the back, so that a folder is empty when its turn comes.
        for path in unfinished.drain(..).rev() {
            std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir(&path)).ok();
        }
        then()
    }

    pub(crate) fn unfinished(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.unfinished.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn spare_one(&self) {
        self.counts.total.fetch_sub(1, Ordering::Relaxed);
    }

    pub(crate) fn add(&self, done: usize, total: usize) {
        for (count, more) in [(&self.counts.done, done), (&self.counts.total, total)] {
            if more > 0 {
                count.fetch_add(more, Ordering::Relaxed);
            }
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }
}

/// On FAT and on network drives, a deleted file stays in its folder for as long as it is open, and the folder could not
/// be removed. So files move to a folder that was there before.
#[cfg(windows)]
fn move_out_of_new_folders(unfinished: &mut [PathBuf]) {
    let folders = unfinished.iter().filter(|path| path.is_dir());
    let new_folders = Vec::from_iter(folders.filter_map(|folder| std::path::absolute(folder).ok()));
    for file in unfinished.iter_mut().filter(|path| path.is_file()) {
        let Ok(from) = std::path::absolute(&file) else { continue };
        let Some(outermost) = new_folders.iter().find(|folder| from.starts_with(folder)) else { continue };
        let to = outermost.with_file_name(from.file_name().unwrap_or_default());
        if !to.exists() && std::fs::rename(&from, &to).is_ok() {
            *file = to;
        }
    }
}
