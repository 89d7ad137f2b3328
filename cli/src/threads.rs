//! The program's pool of threads.

use std::io;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

const STACK_BYTES: usize = 8 << 20;

/// Makes this thread one of a pool of `count`, or of one for each core, for the rest of the program.
pub fn start(count: Option<usize>) -> Result<(), ThreadPoolBuildError> {
    // A global pool would make this thread wait until the others run.
    let pool = ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).use_current_thread();
    pool.spawn_handler(|worker| spawn(|| worker.run(), false)).build().map(std::mem::forget)
}

/// A pool of `count` threads, or with 0 of one for each core, whose parent will only wait.
///
/// To start a thread takes as long as to count the cores, so the first starts meanwhile. It is at the work that
/// `begin` spawns while the others start, and goes on with it even if they cannot. The second takes the parent's core.
pub fn start_pool(count: usize, begin: impl FnOnce(&ThreadPool)) -> io::Result<ThreadPool> {
    let (send, receive) = std::sync::mpsc::sync_channel(1);
    spawn(move || receive.recv().map_or((), ThreadBuilder::run), false)?;
    let mut workers = Vec::new();
    let keep = |worker| {
        workers.push(worker);
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(keep).build().map_err(io::Error::other)?;
    begin(&pool);
    for worker in workers {
        match worker.index() {
            0 => send.send(worker).map_err(|_| io::Error::other("a thread ended early"))?,
            index => spawn(|| worker.run(), index == 1)?,
        }
    }
    Ok(pool)
}

/// With a large stack.
fn spawn(run: impl FnOnce() + Send + 'static, _on_this_core: bool) -> io::Result<()> {
    let _thread = std::thread::Builder::new().name("ifcmesh".into()).stack_size(STACK_BYTES).spawn(run)?;
    #[cfg(target_os = "linux")]
    place(&_thread, _on_this_core);
    Ok(())
}

/// Linux may queue a new thread behind another until the next tick, which is a third of a small conversion.
/// The thread is free to run on any core afterwards, and where a step is refused it stays as it was.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "no safe call moves another thread; docs/performance.md has the measurement")]
fn place(thread: &std::thread::JoinHandle<()>, on_this_core: bool) {
    use std::os::unix::thread::JoinHandleExt;

    const SET_BYTES: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: a set of cores is plain bits, of which `here` is one, and the handle keeps the thread's id valid.
    unsafe {
        let (mut allowed, here) = (std::mem::zeroed::<libc::cpu_set_t>(), libc::sched_getcpu() as usize);
        if here < 8 * SET_BYTES && libc::sched_getaffinity(0, SET_BYTES, &mut allowed) == 0 {
            let (mut this, mut others) = (std::mem::zeroed(), allowed);
            libc::CPU_SET(here, &mut this);
            libc::CPU_CLR(here, &mut others);
            for cores in [if on_this_core { this } else { others }, allowed] {
                libc::pthread_setaffinity_np(thread.as_pthread_t() as libc::pthread_t, SET_BYTES, &cores);
            }
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn this_thread_is_one_of_the_pool_and_all_keep_their_cores() {
        let cores = || {
            let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
            status.lines().find(|line| line.starts_with("Cpus_allowed_list")).unwrap().to_owned()
        };
        let before = cores();
        start(Some(3)).unwrap();
        assert_eq!(rayon::current_thread_index(), Some(0));
        assert_eq!(rayon::broadcast(|_| cores()), vec![before; 3]);
    }
}
