//! What happens when the system refuses memory, as under `ulimit -v`.
//!
//! Rust then aborts, which would leave the temporary files and no advice. So the abort is caught, and held up until
//! the watcher in [`crate::signals`] has removed them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::exit::Exit;

const MESSAGE: &str = "error: out of memory; files that were there before are unchanged. \
    Allow more memory, or convert less at once, as with --include or -j 1\n";
/// How long an abort waits for the watcher, which may need a lock that the aborting thread holds.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

static HAS_RUN_OUT: AtomicBool = AtomicBool::new(false);
static IS_WATCHED: AtomicBool = AtomicBool::new(false);
static IS_REPORTED: AtomicBool = AtomicBool::new(false);

/// From now on, running out of memory ends the program with a message.
#[allow(unsafe_code, reason = "no safe interface runs code on SIGABRT")]
pub fn catch_running_out() {
    // SAFETY: the handler allocates nothing, takes no lock, and calls only what a signal handler may.
    unsafe { libc::signal(libc::SIGABRT, on_abort as extern "C" fn(i32) as libc::sighandler_t) };
}

/// Where this returns, the abort goes on.
extern "C" fn on_abort(_: i32) {
    if std::io::Error::last_os_error().kind() == std::io::ErrorKind::OutOfMemory {
        HAS_RUN_OUT.store(true, Ordering::Relaxed);
        if IS_WATCHED.load(Ordering::Relaxed) {
            std::thread::sleep(LONGEST_WAIT);
        }
        exit();
    }
}

/// Says that [`has_run_out`] will be asked from now on.
pub fn watch() {
    IS_WATCHED.store(true, Ordering::Relaxed);
}

pub fn has_run_out() -> bool {
    HAS_RUN_OUT.load(Ordering::Relaxed)
}

/// Ends the program with the message.
#[allow(unsafe_code, reason = "the safe ways to print and exit take locks, which an aborting thread may hold")]
pub fn exit() -> ! {
    if IS_REPORTED.swap(true, Ordering::Relaxed) {
        // Another thread is about to end it.
        std::thread::sleep(LONGEST_WAIT);
    }
    // SAFETY: the pointer and length are the message's.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(Exit::Failed as i32)
    }
}
