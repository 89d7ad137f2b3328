//! Runs work on the pool, while the calling thread waits without the GIL and answers Ctrl-C.
//!
//! Python raises KeyboardInterrupt only on its main thread, and the library cannot stop in the middle of a shape. So
//! the caller never does long work itself. When it is interrupted it cancels the work, and leaves without waiting.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ifcmesh::Progress;
use pyo3::prelude::*;

use crate::progress::Watcher;
use crate::{errors, pool};

/// How long a caller waits before it looks for signals and reports progress. A result wakes it at once.
const TICK: Duration = Duration::from_millis(50);
/// A pass over fewer triangles than this is too short for Ctrl-C or other Python threads to notice. Nor does the
/// library share it out, which from the caller's thread would start rayon's global pool, whose threads a fork loses.
const FEW_TRIANGLES: u64 = 30_000;

/// Runs `work` on this thread, and turns a panic into an exception.
pub fn contained<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| errors::from_panic(&*payload))
}

/// The next value, or `None` if the sender is gone. `tick` runs with the GIL while there is none, and may raise.
pub fn receive<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<T>,
    mut tick: impl FnMut() -> PyResult<()>,
) -> PyResult<Option<T>> {
    loop {
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(TICK)) {
            Ok(value) => return Ok(Some(value)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| tick())?,
        }
    }
}

/// Runs work that reports to, and is cancelled through, the watcher's handle.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    mut watcher: Watcher,
    work: impl FnOnce(&Progress) -> T + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut receiver), progress) = (mpsc::sync_channel(1), watcher.progress().clone());
    let job = move || drop(sender.send(contained(|| work(&progress))));
    pool::with_shared(py, |pool| pool.spawn(job)).inspect_err(|_| watcher.progress().abandon(|| ()))?;
    let received = receive(py, &mut receiver, || watcher.report(py)).inspect_err(|_| {
        watcher.progress().abandon(|| ());
        // The shapes in hand may keep its threads busy for long.
        pool::retire(py);
    });
    let result = received?.ok_or_else(errors::lost)??;
    watcher.report(py)?;
    Ok(result)
}

/// Runs work that has no progress to tell.
pub fn run<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    watched(py, Watcher::default(), |_| work())
}

/// Whether a pass over so many triangles can run on the caller's thread.
pub fn is_brief(triangles: u64) -> bool {
    triangles < FEW_TRIANGLES
}

/// Runs a pass over some triangles: on the pool if they are many, and else here, which spares two hand-offs.
pub fn over_triangles<T: Send + 'static>(
    py: Python<'_>,
    triangles: u64,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    if is_brief(triangles) { contained(work) } else { run(py, work) }
}
