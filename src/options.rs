//! What to mesh, how finely, and how to watch or stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::{Error, ErrorKind, Quality, Result};

/// What to mesh, and how finely.
///
/// By default: every product with a body, but for spaces and subtracting features such as openings.
/// An element must pass each sort of filter that is given, by any one of its values.
///
/// ```
/// use ifcmesh::{Model, Options, Quality};
///
/// let walls = Options::default().include("IfcWall").quality(Quality::default().tolerance(0.005));
/// let scene = Model::open("samples/house.ifc")?.mesh(&walls)?;
/// assert!(scene.elements().iter().all(|element| element.class() == "IfcWall"));
/// # Ok::<(), ifcmesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) quality: Quality,
    pub(crate) include: Vec<String>,
    pub(crate) exclude: Vec<String>,
    pub(crate) storeys: Vec<String>,
    pub(crate) elements: Vec<String>,
    pub(crate) connections: bool,
    pub(crate) progress: Option<Progress>,
}

impl Options {
    /// The tolerance, angle and limit on triangles.
    pub fn quality(self, quality: Quality) -> Options {
        Options { quality, ..self }
    }

    /// Selects an IFC class with its subtypes, in any letter case, even one that is hidden by default.
    pub fn include(mut self, class: impl Into<String>) -> Options {
        self.include.push(class.into());
        self
    }

    /// Hides an IFC class with its subtypes.
    pub fn exclude(mut self, class: impl Into<String>) -> Options {
        self.exclude.push(class.into());
        self
    }

    /// Selects what the storey of this name holds.
    pub fn storey(mut self, name: impl Into<String>) -> Options {
        self.storeys.push(name.into());
        self
    }

    /// Selects an element, with its parts if it is an aggregate, by GlobalId or STEP id.
    pub fn element(mut self, guid_or_id: impl Into<String>) -> Options {
        self.elements.push(guid_or_id.into());
        self
    }

    /// Gives connection geometry in place of bodies: one element for each relationship that has some.
    /// A relationship passes a filter where it or one of its ends does.
    pub fn connections(self, connections: bool) -> Options {
        Options { connections, ..self }
    }

    /// Reports to, and can be cancelled through, this handle.
    pub fn progress(self, progress: &Progress) -> Options {
        Options { progress: Some(progress.clone()), ..self }
    }
}

/// A handle to watch or cancel work from another thread. Its clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    counts: Arc<[AtomicUsize; 2]>,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// A handle that is cancelled by setting `flag`, as a signal handler can.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Progress {
        Progress { counts: Arc::default(), cancelled: flag }
    }

    /// The shapes meshed so far.
    pub fn done(&self) -> usize {
        self.counts[0].load(Ordering::Relaxed)
    }

    /// The shapes to mesh, in all the work begun so far with this handle.
    pub fn total(&self) -> usize {
        self.counts[1].load(Ordering::Relaxed)
    }

    /// Ends the work after the shapes in hand, with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn add(&self, done: usize, total: usize) {
        self.counts.iter().zip([done, total]).filter(|entry| entry.1 > 0).for_each(|(count, more)| {
            count.fetch_add(more, Ordering::Relaxed);
        });
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }
}
