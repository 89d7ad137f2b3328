//! The `ifcmesh` command, which the package installs.

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `ifcmesh` command, once in a process, and returns its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ifcmesh_cli::main(arguments))
}
