//! Opens the input, and turns errors into messages and exit statuses.

use std::io::Read;
use std::path::Path;

use ifcmesh::{Error, ErrorKind, Model};

use crate::exit::Exit;
use crate::terminal;

/// Opens a path, or standard input for `-`, and reports any error of `work`.
pub fn with_model(input: &Path, work: impl FnOnce(&Model) -> Result<Exit, Error>) -> Exit {
    let from_stdin = input == Path::new("-");
    let model = if from_stdin {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map_err(Error::from).and_then(|_| Model::from_bytes(bytes))
    } else {
        Model::open(input)
    };
    let name = if from_stdin { "standard input".into() } else { input.to_string_lossy() };
    // The system takes the memory back faster than freeing it would.
    let model = match model {
        Ok(model) => Box::leak(Box::new(model)),
        Err(error) => {
            terminal::error(&format!("cannot read {name}: {error}"));
            return Exit::Failed;
        }
    };
    work(model).unwrap_or_else(|error| {
        let (exit, is_about_input) = match error.kind() {
            ErrorKind::BadOption => (Exit::Usage, false),
            ErrorKind::Cancelled => (Exit::Interrupted, false),
            ErrorKind::Io => (Exit::Failed, false),
            _ => (Exit::Failed, true),
        };
        terminal::error(&if is_about_input { format!("{name}: {error}") } else { error.to_string() });
        exit
    })
}
