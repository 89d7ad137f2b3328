//! Watching and cancelling work from another thread.

use std::mem::MaybeUninit;

use crate::arguments::result;
use crate::call::{call, free};
use crate::failure::Status;
use crate::handles::{self, Object};

/// Watches or cancels work from another thread. It is attached with ifcmesh_options_set_progress.
pub struct Progress(pub ifcmesh::Progress);

impl Object for Progress {
    const NOUN: &str = "progress";
}

/// A handle with nothing done, which is not cancelled.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_progress_new(progress: Option<&mut MaybeUninit<*mut Progress>>) -> Status {
    call(|| {
        let progress = result(progress, "progress")?;
        *progress = handles::add(Progress(ifcmesh::Progress::default()));
        Ok(())
    })
}

/// The shapes meshed so far, and the shapes to mesh, in all the work that was begun with this handle.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_progress_get(
    progress: *const Progress,
    done: Option<&mut MaybeUninit<usize>>,
    total: Option<&mut MaybeUninit<usize>>,
) -> Status {
    call(|| {
        let (done, total) = (result(done, "done"), result(total, "total"));
        let (done, total, progress) = (done?, total?, handles::get(progress)?);
        (*done, *total) = (progress.0.done(), progress.0.total());
        Ok(())
    })
}

/// Ends the work after the shapes in hand, with IFCMESH_CANCELLED. A cancelled save leaves no file behind. The handle
/// stays cancelled, so later work needs a new one. This takes a lock, so do not call it from a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_progress_cancel(progress: *mut Progress) -> Status {
    call(|| handles::get(progress).map(|progress| progress.0.cancel()))
}

/// Frees the handle. Work that has it goes on.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_progress_free(progress: *mut Progress) -> Status {
    free(progress)
}
