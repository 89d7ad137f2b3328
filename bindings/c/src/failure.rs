//! Why a call failed: a status for the program, and a message for its user.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ifcmesh::ErrorKind;
use ifcmesh_common::OptionError;

/// How a call went. A later version may add codes, so take any other than IFCMESH_OK as a failure.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It worked. Single elements may still have failed: see their "status" and "notes".
    Ok = 0,
    /// A null pointer, a freed handle or one of another type, bad UTF-8, an unknown field, or an index out of range.
    BadArgument = 1,
    /// An option is unknown, or its value makes no sense.
    BadOption = 2,
    /// The system refused to read, to write, or to start a thread.
    Io = 3,
    /// The input is not IFC in STEP text.
    NotIfc = 4,
    /// The input is too broken to begin on.
    Damaged = 5,
    /// A limit, or the capacity of an output format, was passed.
    Limit = 6,
    /// The filters match nothing.
    NoMatch = 7,
    /// The file has no body, or every one of them failed.
    NothingToWrite = 8,
    /// The work was cancelled.
    Cancelled = 9,
    /// The file does not say where the frame that was asked for lies.
    NoFrame = 10,
    /// A fault in ifcmesh itself. Please report it.
    Internal = 11,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn new(status: Status, message: impl Into<String>) -> Failure {
        Failure { status, message: message.into() }
    }

    pub fn argument(message: impl Into<String>) -> Failure {
        Failure::new(Status::BadArgument, message)
    }
}

impl From<ifcmesh::Error> for Failure {
    fn from(error: ifcmesh::Error) -> Failure {
        let status = match error.kind() {
            ErrorKind::Io => Status::Io,
            ErrorKind::NotIfc => Status::NotIfc,
            ErrorKind::Damaged => Status::Damaged,
            ErrorKind::Limit => Status::Limit,
            ErrorKind::BadOption => Status::BadOption,
            ErrorKind::NoMatch => Status::NoMatch,
            ErrorKind::NothingToWrite => Status::NothingToWrite,
            ErrorKind::Cancelled => Status::Cancelled,
            ErrorKind::NoFrame => Status::NoFrame,
            _ => Status::Internal,
        };
        Failure::new(status, error.to_string())
    }
}

impl From<OptionError> for Failure {
    fn from(error: OptionError) -> Failure {
        Failure::new(Status::BadOption, error.to_string())
    }
}

/// Turns a panic into a failure.
pub fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::new(Status::Internal, format!("internal error: {}", cause.unwrap_or("no cause was given"))))
    })
}
