//! The sum of a run.

use std::ffi::OsStr;

use ifcmesh::Status;
use ifcmesh_common::json;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::values::{counted, to_python};

/// "40 elements (1 repaired), 5210 triangles".
pub fn summary(outcome: &ifcmesh::Outcome) -> String {
    let statuses = [Status::Repaired, Status::Degraded, Status::Failed].map(|status| (outcome.count(status), status));
    let faults = statuses.iter().filter(|entry| entry.0 > 0).map(|(count, status)| format!("{count} {status}"));
    let faults = Vec::from_iter(faults).join(", ");
    format!(
        "{}{}, {}{}",
        counted(outcome.element_count(), "element"),
        if faults.is_empty() { faults } else { format!(" ({faults})") },
        counted(outcome.triangle_count(), "triangle"),
        if outcome.damage().is_empty() { "" } else { ", from a damaged file" },
    )
}

/// The sum of a run: counts, warnings, damage, skipped products and the files that were written.
#[pyclass(frozen, module = "ifcmesh")]
pub struct Outcome(pub ifcmesh::Outcome);

impl Outcome {
    /// One member of the shared JSON form.
    fn member<'py>(&self, py: Python<'py>, key: &str) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &json::outcome(&self.0)[key])
    }
}

#[pymethods]
impl Outcome {
    /// Whether nothing was left out: no element is degraded or failed, and the file is not damaged.
    #[getter]
    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }

    /// How many elements there were.
    #[getter]
    fn element_count(&self) -> usize {
        self.0.element_count()
    }

    /// How many of them have only lines or points.
    #[getter]
    fn line_element_count(&self) -> usize {
        self.0.line_element_count()
    }

    /// How many distinct shapes were meshed.
    #[getter]
    fn shape_count(&self) -> usize {
        self.0.shape_count()
    }

    /// The triangles, counting each instance.
    #[getter]
    fn triangle_count(&self) -> u64 {
        self.0.triangle_count()
    }

    /// How many elements are exact, repaired, degraded and failed, by those words.
    #[getter]
    fn statuses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.member(py, "statuses")
    }

    /// The elements' notes by cause: the first `note`, its `element` and `file`, and the `count` of elements.
    #[getter]
    fn causes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let cause = |it: &ifcmesh::Cause| {
            let note = json::note(&it.note);
            json!({"note": note, "element": it.element, "file": it.file, "count": it.count})
        };
        to_python(py, &self.0.causes().iter().map(cause).collect::<Value>())
    }

    /// What was assumed about the file, the filters or the output as a whole.
    #[getter]
    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// The parts of the file that could not be read, and any of several files that could not be read at all.
    #[getter]
    fn damage(&self) -> &[String] {
        self.0.damage()
    }

    /// The selected products whose shape has nothing to mesh: `id`, `guid`, `type`, `name` and `reason`.
    #[getter]
    fn skipped<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.member(py, "skipped")
    }

    /// With `fuse="all"`, the `volume`, `area`, `triangles`, `pieces` and `voids` of the union, and the ids of the
    /// elements that are `open` or `not_united`. Otherwise None.
    #[getter]
    fn whole<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.member(py, "whole")
    }

    /// The paths of the files that were written.
    #[getter]
    fn files(&self) -> Vec<&OsStr> {
        self.0.files().iter().map(|path| path.as_os_str()).collect()
    }

    /// How far the model was moved in those files, in metres.
    #[getter]
    fn shift(&self) -> (f64, f64, f64) {
        self.0.shift().into()
    }

    /// The coordinates of the meshes: "project", "site", "building" or "map".
    #[getter]
    fn frame(&self) -> &str {
        self.0.frame().name()
    }

    /// In the frame "map", the name of the coordinate reference system, such as EPSG:25832.
    #[getter]
    fn crs(&self) -> Option<&str> {
        self.0.crs()
    }

    /// For each model that was read, its `file`, its `crs`, and the (4, 4) `transform` from its project to the frame.
    #[getter]
    fn inputs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let inputs = self.member(py, "inputs")?;
        for (entry, input) in inputs.try_iter()?.zip(self.0.inputs()) {
            entry?.set_item("transform", crate::arrays::matrix(py, input.transform)?)?;
        }
        Ok(inputs)
    }

    /// The seconds that each stage took. The names of the stages may change between releases.
    #[getter]
    fn timings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let timings = self.0.timings().iter().map(|timing| (timing.stage.trim(), timing.time.as_secs_f64()));
        to_python(py, &timings.collect())
    }

    fn __repr__(&self) -> String {
        format!("<ifcmesh.Outcome of {}>", summary(&self.0))
    }
}
