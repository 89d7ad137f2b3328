//! What was assumed, mended or left out.

use pyo3::prelude::*;

/// One thing that was assumed, mended or left out. `str(note)` gives its entity and message.
#[pyclass(frozen, eq, module = "ifcmesh")]
#[derive(PartialEq)]
pub struct Note(pub ifcmesh::Note);

#[pymethods]
impl Note {
    /// Its cause, such as "cut_left_out". Match on this: the words of a message may change.
    #[getter]
    fn kind(&self) -> &str {
        self.0.kind().name()
    }

    /// The best status that a mesh with this note can have.
    #[getter]
    fn status(&self) -> String {
        self.0.status().to_string()
    }

    /// The STEP id of the entity concerned, or None.
    #[getter]
    fn entity(&self) -> Option<u64> {
        self.0.entity()
    }

    /// A plain sentence, without the entity's id.
    #[getter]
    fn message(&self) -> &str {
        self.0.message()
    }

    fn __hash__(&self) -> u64 {
        self.0.entity().unwrap_or(0)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Note {} ({}): {}>", self.kind(), self.0.status(), self.0)
    }
}
