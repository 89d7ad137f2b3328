//! Tells a callback or a progress bar how far the work is.

use ifcmesh::Progress;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyType;

/// A handle on some work, and whoever watches it.
#[derive(Default)]
pub struct Watcher {
    progress: Progress,
    audience: Option<Audience>,
}

enum Audience {
    Callback(Py<PyAny>),
    /// Anything with tqdm's `total` and `update`, and the steps that it has been told of.
    Bar(Py<PyAny>, usize),
}

impl Watcher {
    pub fn new(audience: Option<Bound<'_, PyAny>>) -> PyResult<Watcher> {
        let audience = match audience {
            None => None,
            // The class `tqdm` is callable too, and would open a bar at each call.
            Some(callback) if callback.is_callable() && !callback.is_instance_of::<PyType>() => {
                Some(Audience::Callback(callback.unbind()))
            }
            Some(bar) if bar.hasattr("update")? && bar.hasattr("total")? => Some(Audience::Bar(bar.unbind(), 0)),
            Some(_) => {
                return Err(PyTypeError::new_err(
                    "progress must be a function of (done, total), or a bar such as tqdm()",
                ));
            }
        };
        Ok(Watcher { progress: Progress::default(), audience })
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Says nothing until the work has been counted.
    pub fn report(&mut self, py: Python<'_>) -> PyResult<()> {
        let (done, total) = (self.progress.done(), self.progress.total());
        match &mut self.audience {
            Some(Audience::Callback(callback)) if total > 0 => callback.call1(py, (done, total)).map(drop),
            Some(Audience::Bar(bar, told)) if total > 0 => {
                bar.setattr(py, "total", total)?;
                bar.call_method1(py, "update", (done - std::mem::replace(told, done),)).map(drop)
            }
            _ => Ok(()),
        }
    }
}
