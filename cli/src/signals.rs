//! Signals that would otherwise end the program with its temporary files still on the disk.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ifcmesh::Progress;

use crate::exit::Exit;
use crate::terminal::{self, PATIENCE, TICK};

const WATCHER_STACK_BYTES: usize = 64 << 10;

/// A handle that Ctrl-C, SIGTERM and SIGHUP cancel. If the shapes in hand take long, the program ends without them.
pub fn interruptible() -> Progress {
    let flag = Arc::new(AtomicBool::new(false));
    catch_all(&flag);
    #[cfg(unix)]
    crate::memory::watch();
    let progress = Progress::cancelled_by(flag);
    let watched = progress.clone();
    let watch = move || {
        while !watched.is_cancelled() {
            std::thread::sleep(TICK);
            #[cfg(unix)]
            if crate::memory::has_run_out() {
                watched.abandon(crate::memory::exit);
            }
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
#[cfg(unix)]
fn catch_all(flag: &Arc<AtomicBool>) {
    use signal_hook::consts::signal::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    let catch = |signal: i32, flag: &Arc<AtomicBool>| drop(signal_hook::flag::register(signal, flag.clone()));
    catch(SIGINT, flag);
    catch(SIGTERM, flag);
    // `nohup` ignores SIGHUP so that the work goes on, and a handler would undo that.
    if !is_ignored(SIGHUP) {
        catch(SIGHUP, flag);
    }
    // Caught and not acted on, this makes the write fail that passes a limit on file size, as a full disk does.
    catch(SIGXFSZ, &Arc::default());
}

/// Ctrl-C, Ctrl-Break, and the closing of the console's window.
#[cfg(windows)]
#[allow(unsafe_code, reason = "no safe interface delays the end when the window closes")]
fn catch_all(flag: &Arc<AtomicBool>) {
    static FLAG: std::sync::OnceLock<Arc<AtomicBool>> = std::sync::OnceLock::new();

    /// It has a thread of its own, and never returns: once the window is closed, that would end the program at once.
    extern "system" fn on_event(_: u32) -> i32 {
        FLAG.wait().store(true, std::sync::atomic::Ordering::Relaxed);
        loop {
            std::thread::park();
        }
    }

    FLAG.get_or_init(|| flag.clone());
    // SAFETY: the handler has the signature that Windows asks for, and may run on any thread at any time.
    unsafe { windows_sys::Win32::System::Console::SetConsoleCtrlHandler(Some(on_event), 1) };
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
