//! The threads that do the work. Unlike rayon's global ones they can be ended, so that the library can be unloaded.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result, Status};

/// As in the command.
const STACK_BYTES: usize = 8 << 20;

/// To drop it waits for its work, and for its threads to end.
pub struct Pool {
    /// Dropped first, which tells the threads to end.
    pub rayon: ThreadPool,
    _threads: Threads,
}

#[derive(Default)]
struct Threads(Vec<JoinHandle<()>>);

impl Drop for Threads {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            thread.join().ok();
        }
    }
}

impl Pool {
    fn with_threads(count: usize) -> Result<Pool> {
        let mut threads = Threads::default();
        let spawn = |worker: ThreadBuilder| {
            let builder = std::thread::Builder::new().name("ifcmesh".into()).stack_size(STACK_BYTES);
            threads.0.push(builder.spawn(|| worker.run())?);
            Ok(())
        };
        match ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build() {
            Ok(rayon) => Ok(Pool { rayon, _threads: threads }),
            Err(error) => Err(Failure::new(Status::Io, format!("cannot start the threads: {error}"))),
        }
    }

    /// A pool apart from the shared one, of the same size.
    pub fn separate() -> Result<Pool> {
        let count = shared().count;
        Pool::with_threads(count)
    }
}

struct Shared {
    /// 0 for one thread a core.
    count: usize,
    pool: Option<Arc<Pool>>,
}

fn shared() -> MutexGuard<'static, Shared> {
    static SHARED: Mutex<Shared> = Mutex::new(Shared { count: 0, pool: None });
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn started() -> Result<Arc<Pool>> {
    let mut shared = shared();
    let pool = match shared.pool.take() {
        Some(pool) => pool,
        None => Arc::new(Pool::with_threads(shared.count)?),
    };
    Ok(shared.pool.insert(pool).clone())
}

/// Waits while the shared pool does `work`. Whatever may use rayon, or much stack, goes through here.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(started()?.rayon.install(work))
}

/// Ends the shared pool, as soon as the calls that use it have returned. The next work starts a new one.
pub fn stop() {
    let pool = shared().pool.take();
    drop(pool);
}

pub fn resize(count: usize) {
    shared().count = count;
    stop();
}
