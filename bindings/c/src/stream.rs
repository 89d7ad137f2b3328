//! Elements as they finish. The caller pulls them, so none of its code runs on our threads or unwinds through ours.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::arguments::result;
use crate::call::call;
use crate::element::Element;
use crate::failure::{Failure, Result, Status, caught};
use crate::handles::{self, Object};
use crate::options::Chosen;
use crate::outcome::Outcome;
use crate::pool::Pool;

/// Finished elements that may wait for the caller before the meshing pauses.
const QUEUE_LENGTH: usize = 256;

enum Message {
    Element(ifcmesh::Element),
    End(Box<Result<ifcmesh::Outcome>>),
}

/// Elements that are being meshed in the background. It pauses while the caller is behind, so only a part of the model
/// is in memory at once.
pub struct Stream {
    /// Dropped before the pool, which frees a worker that waits to send.
    queue: Mutex<Receiver<Message>>,
    end: OnceLock<Result<ifcmesh::Outcome>>,
    progress: ifcmesh::Progress,
    /// Its own, since a worker that waits for the caller would hold up whatever else the caller asks of the shared one.
    _pool: Pool,
}

impl Object for Stream {
    const NOUN: &str = "stream";
}

type Receive<'a> = &'a mut (dyn FnMut(ifcmesh::Element) -> ControlFlow<()> + Send);

impl Stream {
    pub fn start<Run>(chosen: &Chosen, run: Run) -> Result<Stream>
    where
        Run: FnOnce(&ifcmesh::Options, Receive) -> std::result::Result<ifcmesh::Outcome, ifcmesh::Error>,
        Run: Send + 'static,
    {
        let (pool, progress) = (Pool::separate()?, chosen.progress());
        let options = chosen.settings.options().progress(&progress);
        let (sender, queue) = sync_channel(QUEUE_LENGTH);
        pool.rayon.spawn(move || {
            let mut send = |element| match sender.send(Message::Element(element)) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            let end = caught(|| Ok(run(&options, &mut send)?));
            sender.send(Message::End(Box::new(end))).ok();
        });
        Ok(Stream { queue: Mutex::new(queue), end: OnceLock::new(), progress, _pool: pool })
    }

    fn next(&self) -> Result<Option<ifcmesh::Element>> {
        let queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let end = match self.end.get() {
            Some(end) => end,
            None if self.progress.is_cancelled() => self.end_with(Err(Failure::new(Status::Cancelled, "cancelled"))),
            None => match queue.recv() {
                Ok(Message::Element(element)) => return Ok(Some(element)),
                Ok(Message::End(end)) => self.end_with(*end),
                Err(_) => self.end_with(Err(Failure::new(Status::Internal, "internal error: the stream broke off"))),
            },
        };
        end.as_ref().map(|_| None).map_err(Failure::clone)
    }

    fn end_with(&self, end: Result<ifcmesh::Outcome>) -> &Result<ifcmesh::Outcome> {
        self.end.get_or_init(|| end)
    }
}

/// Waits for the next element, in the order of STEP ids. After the last it gives NULL, with IFCMESH_OK. Once it has
/// ended or failed, each further call does the same.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_stream_next(stream: *mut Stream, element: Option<&mut MaybeUninit<*mut Element>>) -> Status {
    call(|| {
        let element = result(element, "element")?;
        *element = Element::handle_or_null(handles::get(stream)?.next()?);
        Ok(())
    })
}

/// How the meshing went. It is known once ifcmesh_stream_next has given NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_stream_outcome(
    stream: *const Stream,
    outcome: Option<&mut MaybeUninit<*mut Outcome>>,
) -> Status {
    call(|| {
        let (outcome, stream) = (result(outcome, "outcome")?, handles::get(stream)?);
        let end = stream.end.get().ok_or_else(|| Failure::argument("the stream has not been read to its end"))?;
        *outcome = handles::add(Outcome(end.clone()?));
        Ok(())
    })
}

/// Frees the stream. One that has not ended is cancelled first, with any ifcmesh_progress that it has, and the call
/// waits for the shapes in hand. The elements that it gave stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_stream_free(stream: *mut Stream) -> Status {
    call(|| {
        if let Some(stream) = handles::remove(stream)?
            && stream.end.get().is_none()
        {
            stream.progress.cancel();
        }
        Ok(())
    })
}
