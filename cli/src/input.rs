//! Opens the inputs, and turns errors into messages and exit statuses.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use ifcmesh::{Error, ErrorKind, Model, Models};

use crate::exit::Exit;
use crate::terminal;

/// What a command needs of its inputs.
#[derive(Clone, Copy)]
pub enum Needs {
    Everything,
    /// No properties, which spares time and memory.
    Shapes,
}

impl Needs {
    pub fn open(self, path: &Path) -> Result<Model, Error> {
        match self {
            Needs::Everything => Model::open(path),
            Needs::Shapes => Model::open_shapes(path),
        }
    }
}

/// Opens a path, or standard input for `-`.
fn open(input: &Path, needs: Needs) -> (Cow<'_, str>, Result<Model, Error>) {
    if input != Path::new("-") {
        return (input.to_string_lossy(), needs.open(input));
    }
    let mut bytes = Vec::new();
    let read = std::io::stdin().read_to_end(&mut bytes);
    ("standard input".into(), read.map_err(Error::from).and_then(|_| Model::from_bytes(bytes)))
}

/// Opens one input, and reports any error of `work`.
pub fn with_model(input: &Path, needs: Needs, work: impl FnOnce(&Model) -> Result<Exit, Error>) -> Exit {
    match open(input, needs) {
        // The system takes the memory back faster than freeing it would.
        (name, Ok(model)) => work(Box::leak(Box::new(model))).unwrap_or_else(|error| report(&error, Some(&name))),
        (name, Err(error)) => {
            terminal::error(&format!("cannot read {name}: {error}"));
            Exit::Failed
        }
    }
}

/// Opens several inputs, and reports any error of `work`. The library's messages name the file that they are about.
pub fn with_models(inputs: &[PathBuf], needs: Needs, work: impl FnOnce(&Models) -> Result<Exit, Error>) -> Exit {
    let models = Box::leak(Box::<Models>::default());
    for input in inputs {
        match open(input, needs) {
            (name, Ok(model)) => models.add(name, &model),
            (name, Err(error)) => models.add_unread(name, &error),
        }
    }
    work(models).unwrap_or_else(|error| report(&error, None))
}

fn report(error: &Error, input: Option<&str>) -> Exit {
    let (exit, is_about_input) = match error.kind() {
        ErrorKind::BadOption => (Exit::Usage, false),
        ErrorKind::Cancelled => (Exit::Interrupted, false),
        ErrorKind::Io => (Exit::Failed, false),
        _ => (Exit::Failed, true),
    };
    match input.filter(|_| is_about_input) {
        Some(name) => terminal::error(&format!("{name}: {error}")),
        None => terminal::error(&error.to_string()),
    }
    exit
}
