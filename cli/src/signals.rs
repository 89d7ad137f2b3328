//! Signals that would otherwise end the program with its temporary files still on the disk.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ifcmesh::Progress;
use signal_hook::consts::signal;

use crate::exit::Exit;
use crate::terminal::{self, PATIENCE, TICK};

const WATCHER_STACK_BYTES: usize = 64 << 10;

/// A handle that Ctrl-C, SIGTERM and SIGHUP cancel. If the shapes in hand take long, the program ends without them.
pub fn interruptible() -> Progress {
    let flag = Arc::new(AtomicBool::new(false));
    catch(signal::SIGINT, &flag);
    catch(signal::SIGTERM, &flag);
    #[cfg(unix)]
    {
        // `nohup` ignores SIGHUP so that the work goes on, and a handler would undo that.
        if !is_ignored(signal::SIGHUP) {
            catch(signal::SIGHUP, &flag);
        }
        // Caught and not acted on, this makes the write fail that passes a limit on file size, as a full disk does.
        catch(signal::SIGXFSZ, &Arc::default());
    }
    let progress = Progress::cancelled_by(flag);
    let watched = progress.clone();
    let watch = move || {
        while !watched.is_cancelled() {
            std::thread::sleep(TICK);
        }
        std::thread::sleep(PATIENCE);
        watched.abandon(|| {
            terminal::error("cancelled");
            std::process::exit(Exit::Interrupted as i32)
        })
    };
    std::thread::Builder::new().stack_size(WATCHER_STACK_BYTES).spawn(watch).ok();
    progress
}

/// Without a handler a signal still ends the program, only less tidily.
fn catch(signal: i32, flag: &Arc<AtomicBool>) {
    signal_hook::flag::register(signal, flag.clone()).ok();
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface reads a signal's action")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes the present one into it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
