//! Watching and stopping work from another thread.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Error, ErrorKind, Result};

/// A handle to watch or cancel work from another thread. Its clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    counts: Arc<[AtomicUsize; 2]>,
    cancelled: Arc<AtomicBool>,
    /// The temporary files and new folders of the writing in hand.
    litter: Arc<Mutex<Vec<PathBuf>>>,
}

impl Progress {
    /// A handle that is cancelled by setting `flag`, as a signal handler can.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Progress {
        Progress { cancelled: flag, ..Progress::default() }
    }

    /// The shapes meshed so far.
    pub fn done(&self) -> usize {
        self.counts[0].load(Ordering::Relaxed)
    }

    /// The shapes to mesh, in all the work begun so far with this handle.
    pub fn total(&self) -> usize {
        self.counts[1].load(Ordering::Relaxed)
    }

    /// Ends the work after the shapes in hand, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Deletes the unfinished outputs of [`Model::save`](crate::Model::save) at once, then calls `then`, during which
    /// none is begun or completed. It is for a program that exits without waiting for the shapes in hand.
    #[doc(hidden)]
    pub fn abandon<T>(&self, then: impl FnOnce() -> T) -> T {
        self.cancel();
        let mut litter = self.litter();
        for path in litter.drain(..).rev() {
            std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir(&path)).ok();
        }
        then()
    }

    pub(crate) fn litter(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.litter.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add(&self, done: usize, total: usize) {
        self.counts.iter().zip([done, total]).filter(|entry| entry.1 > 0).for_each(|(count, more)| {
            count.fetch_add(more, Ordering::Relaxed);
        });
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }
}
