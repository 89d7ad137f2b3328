//! `ifcmesh._core`, the compiled part of the Python package. It turns the library's types into Python's.
//!
//! The doc comments of classes and methods are their docstrings. Their types are in `python/ifcmesh/*.pyi`.

mod arrays;
mod command;
mod element;
mod errors;
mod geometry;
mod instance;
mod mesh;
mod model;
mod notes;
mod options;
mod outcome;
mod parts;
mod pool;
mod progress;
mod related;
mod scene;
mod shape;
mod source;
mod stream;
mod task;
mod values;

use pyo3::prelude::*;

/// The pool holds a typical building. It is small, since a process keeps it for good.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: ifcmesh_cli::Allocator<128> = ifcmesh_cli::Allocator;

/// A panic becomes a note or an exception, so it is not printed too. The hook is this module's alone.
fn silence_panics() {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
}

/// Lets the tests see what becomes of a panic.
#[pyfunction]
fn panic_in_pool(py: Python<'_>) -> PyResult<()> {
    task::run(py, || panic!("a test"))
}

#[pymodule(name = "_core")]
mod extension {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arrays::bind_numpy,
        command::run_command,
        element::Element,
        instance::{ColourRange, Instance, Shape},
        mesh::Mesh,
        model::{Model, Models, open, open_shapes},
        notes::Note,
        outcome::Outcome,
        parts::{Item, Layer},
        pool::{get_threads, set_threads},
        related::{Container, Material, Object},
        scene::Scene,
        shape::{
            Curve, Flange, Guide, Knots, Mesher, Profile, Segment, Solid, Stationing, Surface, frame, rotation,
            translation,
        },
        stream::Stream,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::silence_panics();
        module.setattr("_panic", wrap_pyfunction!(crate::panic_in_pool, module)?)?;
        module.add("OPTIONS", crate::options::table(module.py())?)?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
