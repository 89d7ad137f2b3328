//! The `ifcmesh` command: arguments, progress, messages and exit status.

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod batch;
mod check;
mod convert;
mod hints;
mod info;
mod signals;
mod terminal;
mod threads;
mod values;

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
    let arguments = match Arguments::try_parse().and_then(Arguments::validated) {
        Ok(arguments) => arguments,
        Err(error) => return ExitCode::from(refuse(&error) as u8),
    };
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

/// Prints the help or the version, or says what is wrong with the arguments.
fn refuse(error: &clap::Error) -> Exit {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    match error.use_stderr().then(|| hints::for_slip(&words)).flatten() {
        Some(hint) => terminal::error(&hint),
        // A reader that has gone away is no error.
        None => drop(error.print()),
    }
    if error.use_stderr() { Exit::Usage } else { Exit::Done }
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
