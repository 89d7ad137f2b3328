//! Why a whole job failed. A single element's failure is its status, not an error.

use std::io;
use std::path::Path;

use ifcmesh_ifc::ReadError;

/// Why a file could not be read, meshed or written. Its text names the cause in plain words.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    io_kind: Option<io::ErrorKind>,
}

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
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), io_kind: None }
    }

    /// Says which file a failure to write was about.
    pub(crate) fn writing(self, path: &Path) -> Error {
        match self.kind {
            ErrorKind::Io => Error { message: format!("cannot write {}: {}", path.display(), self.message), ..self },
            _ => self,
        }
    }

    /// The sort of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What the system said, for an [`ErrorKind::Io`].
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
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
        Error { kind: ErrorKind::Io, message: error.to_string(), io_kind: Some(error.kind()) }
    }
}
