//! The threads that the library's work runs on.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::errors::{Error, OptionError};

const MOST_THREADS: i64 = 1024;

struct State {
    /// 0 for rayon's default, which is one for each core.
    count: usize,
    shared: Option<ThreadPool>,
    /// The process that made `shared`. The child of a fork has the pool, but none of its threads.
    process: u32,
}

/// It is locked only with the GIL held. So is a fork, whose child therefore never finds it locked.
fn state(_py: Python<'_>) -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { count: 0, shared: None, process: 0 });
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if state.process != process {
        state.process = process;
        std::mem::forget(state.shared.take());
    }
    state
}

fn build(count: usize, begin: impl FnOnce(&ThreadPool)) -> PyResult<ThreadPool> {
    let pool = ifcmesh_cli::start_pool(count, begin);
    pool.map_err(|error| Error::new_err(format!("cannot start the threads: {error}; try set_threads(1)")))
}

/// Calls `begin` with the pool of this process, which starts on first use.
pub fn with_shared(py: Python<'_>, begin: impl FnOnce(&ThreadPool)) -> PyResult<()> {
    let mut state = state(py);
    match &state.shared {
        Some(pool) => begin(pool),
        None => state.shared = Some(build(state.count, begin)?),
    }
    Ok(())
}

/// A pool for work that waits for its caller. In the shared pool, that would hold up other work.
pub fn separate(py: Python<'_>) -> PyResult<ThreadPool> {
    let count = state(py).count;
    build(count, |_| ())
}

/// Leaves the shared pool to the work that it has, after which its threads end. Later work gets a new one.
pub fn retire(py: Python<'_>) {
    state(py).shared = None;
}

/// Sets how many threads later calls work on, or one for each core with None. Results are the same for any number.
#[pyfunction]
pub fn set_threads(py: Python<'_>, count: Option<i64>) -> PyResult<()> {
    if let Some(count) = count.filter(|count| !(1..=MOST_THREADS).contains(count)) {
        return Err(OptionError::new_err(format!("the threads must be from 1 to {MOST_THREADS}, not {count}")));
    }
    state(py).count = count.unwrap_or(0) as usize;
    retire(py);
    Ok(())
}

/// How many threads calls work on.
#[pyfunction]
pub fn get_threads(py: Python<'_>) -> PyResult<usize> {
    let mut count = 0;
    with_shared(py, |pool| count = pool.current_num_threads())?;
    Ok(count)
}
