//! Why a whole job failed. A single element's failure is its status, not an error.

use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use ifcmesh_ifc::ReadError;

/// Why a file could not be read, meshed or written. Its text names the cause in plain words.
///
/// ```
/// let error = ifcmesh::Model::open("missing.ifc").unwrap_err();
/// assert_eq!(error.kind(), ifcmesh::ErrorKind::Io);
/// assert_eq!(error.path(), Some("missing.ifc".as_ref()));
/// assert!(std::error::Error::source(&error).is_some());
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    path: Option<PathBuf>,
    source: Option<io::Error>,
}

// An `io::Error` may box any other error, and so is not marked as these. Nothing here changes once it is made.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}

/// The sort of an [`Error`], to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system refused to read or write.
    Io,
    /// The input is not IFC in STEP text.
    NotIfc,
    /// The input is too broken to begin on.
    Damaged,
    /// A limit, or the capacity of an output format, was passed.
    Limit,
    /// An option makes no sense: an unknown class or extension, or an output that is the input.
    BadOption,
    /// The filters match nothing.
    NoMatch,
    /// The file has no body, or every one of them failed.
    NothingToWrite,
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    Cancelled,
    /// The file does not say where the [`Frame`](crate::Frame) that was asked for lies, or says it unreadably.
    NoFrame,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), path: None, source: None }
    }

    /// Says which file it is about, unless that is known already.
    pub(crate) fn about(mut self, path: &Path) -> Error {
        self.path.get_or_insert_with(|| path.into());
        self
    }

    /// Says which file could not be written.
    pub(crate) fn writing(mut self, path: &Path) -> Error {
        match self.kind {
            ErrorKind::Cancelled => return self,
            ErrorKind::Io => self.message = format!("cannot write {}: {}", path.display(), self.message),
            _ => {}
        }
        self.about(path)
    }

    /// The sort of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that it is about: the output that could not be written, or else the model. `None` where that has no
    /// path, and for a wrong option or a cancellation that concerns no file.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What the system said, for an [`ErrorKind::Io`]. The whole `io::Error` is this error's `source()`.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.source.as_ref().map(io::Error::kind)
    }

    pub(crate) fn reading(error: ReadError) -> Error {
        match error {
            ReadError::Io(error) => error.into(),
            ReadError::NotIfc(message) => Error::new(ErrorKind::NotIfc, message),
            ReadError::Damaged(message) => Error::new(ErrorKind::Damaged, message),
            ReadError::Limit(message) => Error::new(ErrorKind::Limit, message),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error { kind: ErrorKind::Io, message: error.to_string(), path: None, source: Some(error) }
    }
}
