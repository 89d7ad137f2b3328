//! The library's errors as the exceptions of `ifcmesh/_errors.py`.

use std::any::Any;
use std::error::Error as _;
use std::io;

use ifcmesh::ErrorKind;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(ifcmesh._errors, Error);
import_exception!(ifcmesh._errors, InternalError);
import_exception!(ifcmesh._errors, OptionError);
import_exception!(ifcmesh._errors, ShapeError);

fn class_of(error: &ifcmesh::Error) -> &'static str {
    match (error.kind(), error.io_kind()) {
        (ErrorKind::Io, Some(io::ErrorKind::NotFound)) => "MissingFileError",
        (ErrorKind::Io, Some(io::ErrorKind::PermissionDenied)) => "FilePermissionError",
        (ErrorKind::Io, _) => "FileError",
        (ErrorKind::NotIfc, _) => "NotIfcError",
        (ErrorKind::Damaged, _) => "DamagedError",
        (ErrorKind::Limit, _) => "LimitError",
        (ErrorKind::BadOption, _) => "OptionError",
        (ErrorKind::NoMatch, _) => "NoMatchError",
        (ErrorKind::NothingToWrite, _) => "NothingToWriteError",
        (ErrorKind::NoFrame, _) => "NoFrameError",
        _ => "Error",
    }
}

/// The exception for an error of the library.
pub fn exception(py: Python<'_>, error: &ifcmesh::Error) -> PyErr {
    let make = || {
        let path = error.path().map(|path| path.as_os_str());
        let exception = py.import("ifcmesh._errors")?.call_method1(class_of(error), (error.to_string(), path))?;
        let code = error.source().and_then(|source| source.downcast_ref::<io::Error>()?.raw_os_error());
        // Windows numbers its errors otherwise.
        if cfg!(unix) && code.is_some() {
            exception.setattr("errno", code)?;
        }
        Ok(PyErr::from_value(exception))
    };
    make().unwrap_or_else(|failure| failure)
}

/// Turns a result of the library into one of Python.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, ifcmesh::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| Python::attach(|py| exception(py, &error)))
    }
}

impl<T> OrRaise<T> for Result<T, ifcmesh::shape::ShapeError> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| ShapeError::new_err(error.to_string()))
    }
}

/// The exception is made only when it is raised, so this needs no GIL.
pub fn from_panic(payload: &(dyn Any + Send)) -> PyErr {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    InternalError::new_err(format!("internal error, please report it: {}", text.unwrap_or("unknown")))
}

pub fn lost() -> PyErr {
    InternalError::new_err("internal error, please report it: the work ended with no result")
}

/// A UserWarning, which points at the caller's line.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (message,)).map(drop)
}
