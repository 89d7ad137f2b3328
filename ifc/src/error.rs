//! What can go wrong: with a whole file, or with one entity in it.

use std::fmt;

use ifcmesh_kernel::NoteKind;

/// Why a file cannot be read at all.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The bytes could not be loaded.
    #[error("{0}")]
    Io(#[from] std::io::Error),
    /// The content is something other than IFC in STEP text; the message says what.
    #[error("{0}")]
    NotIfc(String),
    /// The content is IFC, or an archive, but too broken to begin on.
    #[error("{0}")]
    Damaged(String),
    /// A limit was passed.
    #[error("{0}")]
    Limit(String),
}

/// Why one entity cannot be used. Boxed, so that results stay small on the hot path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: NoteKind,
    entity: u64,
    message: String,
}

impl Fault {
    /// `message` reads on from the entity's `#id`, and starts with its type where that is known.
    #[cold]
    pub(crate) fn new(kind: NoteKind, entity: u64, message: String) -> Fault {
        Fault(Box::new(Details { kind, entity, message }))
    }

    /// The cause, to match or group by.
    pub fn kind(&self) -> NoteKind {
        self.0.kind
    }

    /// The STEP id of the entity at fault.
    pub fn entity(&self) -> u64 {
        self.0.entity
    }

    /// The cause in words, without the id.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}", self.entity(), self.message())
    }
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;
