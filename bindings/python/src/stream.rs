//! Elements as they finish. The library pushes them into a short queue, and Python pulls them out.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};
use std::time::{Duration, Instant};

use ifcmesh::Progress;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::element::Element;
use crate::errors::{self, Error, OrRaise};
use crate::outcome::Outcome;
use crate::progress::Watcher;
use crate::{pool, task};

/// The elements that may wait for Python. When so many do, meshing waits too.
const QUEUE: usize = 256;
/// How often progress is reported while elements come with no wait.
const REPORT_EVERY: Duration = Duration::from_millis(50);

type Finished = Result<ifcmesh::Outcome, ifcmesh::Error>;
type Run = Box<dyn FnOnce(&mut (dyn FnMut(ifcmesh::Element) -> ControlFlow<()> + Send)) -> Finished + Send>;

enum Message {
    Element(ifcmesh::Element),
    End(Box<PyResult<Finished>>),
}

enum Stage {
    Unstarted(Run),
    Running(Queue),
    Ended,
}

/// The receiving end. To drop it fails the next send, which ends the run.
struct Queue {
    receiver: Option<Receiver<Message>>,
    /// The process that has the threads.
    process: u32,
}

impl Queue {
    fn start(py: Python<'_>, run: Run) -> PyResult<Queue> {
        let (sender, receiver) = mpsc::sync_channel(QUEUE);
        // The pool's threads end with this, its only job.
        pool::separate(py)?.spawn(move || {
            let mut send = |element| match sender.send(Message::Element(element)) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let end = task::contained(|| run(&mut send));
            sender.send(Message::End(Box::new(end))).ok();
        });
        Ok(Queue { receiver: Some(receiver), process: std::process::id() })
    }

    fn next(&mut self, py: Python<'_>, watcher: &mut Watcher) -> PyResult<Message> {
        let forked = || Error::new_err("a stream cannot go on after a fork; start another in this process");
        let receiver = self.receiver.as_mut().filter(|_| self.process == std::process::id()).ok_or_else(forked)?;
        match receiver.try_recv() {
            // `list(stream)` runs no bytecode, and so would look for no signal.
            Ok(message) => py.check_signals().map(|()| message),
            Err(_) => task::receive(py, receiver, || watcher.report(py))?.ok_or_else(errors::lost),
        }
    }
}

impl Drop for Queue {
    /// In the child of a fork, the queue may be locked by a thread that is not there.
    fn drop(&mut self) {
        if self.process != std::process::id() {
            std::mem::forget(self.receiver.take());
        }
    }
}

struct State {
    stage: Stage,
    watcher: Watcher,
    reported: Instant,
}

/// An iterator over elements, in the order of their STEP ids, from `Model.stream`.
///
/// Meshing keeps a little ahead of the loop, and waits for it. It stops at an error, and when the stream is closed,
/// dropped, or left by a `with` block.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Stream {
    state: Mutex<State>,
    progress: Progress,
    outcome: OnceLock<ifcmesh::Outcome>,
}

impl Stream {
    pub fn new(run: Run, watcher: Watcher) -> Stream {
        let progress = watcher.progress().clone();
        let state = State { stage: Stage::Unstarted(run), watcher, reported: Instant::now() };
        Stream { state: Mutex::new(state), progress, outcome: OnceLock::new() }
    }

    /// `None` while a thread is in `__next__`.
    fn state(&self) -> Option<MutexGuard<'_, State>> {
        match self.state.try_lock() {
            Ok(state) => Some(state),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    /// The stage stays `Ended` unless an element comes.
    fn advance(&self, py: Python<'_>, state: &mut State) -> PyResult<Option<Element>> {
        let mut queue = match std::mem::replace(&mut state.stage, Stage::Ended) {
            _ if self.progress.is_cancelled() => return Ok(None),
            Stage::Unstarted(run) => Queue::start(py, run)?,
            Stage::Running(queue) => queue,
            Stage::Ended => return Ok(None),
        };
        match queue.next(py, &mut state.watcher)? {
            Message::Element(element) => {
                if state.reported.elapsed() > REPORT_EVERY {
                    state.reported = Instant::now();
                    state.watcher.report(py)?;
                }
                state.stage = Stage::Running(queue);
                Ok(Some(Element::new(element)))
            }
            Message::End(_) if self.progress.is_cancelled() => Ok(None),
            Message::End(end) => {
                self.outcome.set((*end)?.or_raise()?).ok();
                state.watcher.report(py).map(|()| None)
            }
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[pymethods]
impl Stream {
    /// The sum of the run once the last element has passed, and None until then.
    #[getter]
    fn outcome(&self) -> Option<Outcome> {
        self.outcome.get().cloned().map(Outcome)
    }

    /// Stops the meshing. The iterator gives no more elements.
    fn close(&self) {
        self.progress.cancel();
        if let Some(mut state) = self.state() {
            state.stage = Stage::Ended;
        }
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Element>> {
        let mut state = self.state().ok_or_else(|| Error::new_err("the stream is being read already"))?;
        self.advance(py, &mut state).inspect_err(|_| self.progress.cancel())
    }

    fn __enter__(this: Py<Self>) -> Py<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, _exception: &Bound<'_, PyTuple>) {
        self.close();
    }

    fn __repr__(&self) -> String {
        let (done, total) = (self.progress.done(), self.progress.total());
        let closed = if self.progress.is_cancelled() { ", closed" } else { "" };
        format!("<ifcmesh.Stream, {done} of {total} shapes meshed{closed}>")
    }
}
