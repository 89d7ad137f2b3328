//! The `ifcmesh` command: arguments, progress, messages and exit status.
//!
//! It is a library so that the Python package can ship it too. The stable interface is the command line.

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod batch;
mod check;
mod convert;
#[cfg(target_os = "linux")]
mod depot;
mod exit;
mod hints;
#[cfg(target_os = "linux")]
mod huge_pages;
mod id_list;
mod info;
mod input;
#[cfg(unix)]
mod memory;
mod signals;
mod terminal;
mod threads;
mod values;
#[cfg(windows)]
mod wildcards;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

#[cfg(target_os = "linux")]
pub use allocator::Allocator;
use arguments::{Arguments, Command};
use exit::{Exit, INTERNAL_ERROR};
use input::{Needs, with_model};
pub use threads::start_pool;

/// Runs the command, and gives its exit status. `words` start with the program's name.
///
/// It takes over the process's signals and panic hook, and this thread joins its pool, so call it only once.
pub fn main(words: Vec<OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(&words).and_then(Arguments::validated) {
        Ok(arguments) => arguments,
        Err(error) => return refuse(&error, words.get(1..).unwrap_or_default()) as u8,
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
    exit as u8
}

/// Prints the help or the version, or says what is wrong with the arguments.
fn refuse(error: &clap::Error, words: &[OsString]) -> Exit {
    match error.use_stderr().then(|| hints::for_slip(words)).flatten() {
        Some(hint) => terminal::error(&hint),
        // A reader that has gone away is no error.
        None => drop(error.print()),
    }
    if error.use_stderr() { Exit::Usage } else { Exit::Done }
}

fn run(arguments: &Arguments) -> Exit {
    #[cfg(unix)]
    memory::catch_running_out();
    if let Err(error) = threads::start(arguments.threads().map(usize::from)) {
        terminal::error(&format!("cannot start the threads: {error}; try -j 1"));
        return Exit::Failed;
    }
    match &arguments.command {
        None => convert::run(&arguments.convert),
        Some(Command::Batch(batch)) => batch::run(batch),
        Some(Command::Info(inspect)) => {
            with_model(&inspect.input, Needs::Everything, |model| Ok(info::run(model, inspect.json)))
        }
        Some(Command::Check { inspect, deep }) => {
            with_model(&inspect.input, Needs::Everything, |model| check::run(model, inspect.json, *deep))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "ifcmesh", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    }
}
