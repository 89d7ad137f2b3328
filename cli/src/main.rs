//! The `ifcmesh` command: arguments, progress, messages and exit status.

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod batch;
mod check;
mod convert;
mod info;
mod terminal;
mod threads;

use std::io::Read;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use ifcmesh::{Error, ErrorKind, Model};

use arguments::{Arguments, Command};

const INTERNAL_ERROR: &str = "internal error; please run again with RUST_BACKTRACE=1 and report it";

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

/// The exit statuses.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Done = 0,
    /// Nothing was written, or `check` found a fault.
    Failed = 1,
    Usage = 2,
    /// Written, but something was left out.
    Incomplete = 3,
    /// As a shell reports Ctrl-C.
    Interrupted = 130,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // A panic in one element becomes that element's message, so it is not printed twice.
    let default_hook = std::panic::take_hook();
    let verbose = std::env::var_os("RUST_BACKTRACE").is_some();
    std::panic::set_hook(Box::new(move |panic| {
        if verbose {
            default_hook(panic)
        }
    }));
    let exit = std::panic::catch_unwind(|| run(&arguments)).unwrap_or_else(|_| {
        terminal::error(INTERNAL_ERROR);
        Exit::Failed
    });
    ExitCode::from(exit as u8)
}

fn run(arguments: &Arguments) -> Exit {
    if let Err(error) = threads::start(arguments.threads().map(usize::from)) {
        terminal::error(&format!("cannot start the threads: {error}; try -j 1"));
        return Exit::Failed;
    }
    match &arguments.command {
        None => convert::run(&arguments.convert),
        Some(Command::Batch(batch)) => batch::run(batch),
        Some(Command::Info(inspect)) => with_model(&inspect.input, |model| Ok(info::run(model, inspect.json))),
        Some(Command::Check(inspect)) => with_model(&inspect.input, |model| check::run(model, inspect.json)),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "ifcmesh", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    }
}

/// Opens a path, or standard input for `-`, and reports any error of `work`.
fn with_model(input: &Path, work: impl FnOnce(&Model) -> Result<Exit, Error>) -> Exit {
    let from_stdin = input == Path::new("-");
    let model = if from_stdin {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map_err(Error::from).and_then(|_| Model::from_bytes(bytes))
    } else {
        Model::open(input)
    };
    let name = if from_stdin { "standard input".into() } else { input.to_string_lossy() };
    match model {
        // The system takes the memory back faster than freeing it would.
        Ok(model) => work(Box::leak(Box::new(model))).unwrap_or_else(|error| fail(&error, &format!("{name}: "))),
        Err(error) => fail(&error, &format!("cannot read {name}: ")),
    }
}

fn fail(error: &Error, context: &str) -> Exit {
    let (exit, context) = match error.kind() {
        ErrorKind::BadOption => (Exit::Usage, ""),
        ErrorKind::Cancelled => (Exit::Interrupted, ""),
        ErrorKind::Io if !context.starts_with("cannot read") => (Exit::Failed, ""),
        _ => (Exit::Failed, context),
    };
    terminal::error(&format!("{context}{error}"));
    exit
}
