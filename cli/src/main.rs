//! The `ifcmesh` binary.

#[cfg(target_os = "linux")]
mod allocator;

use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> ExitCode {
    ExitCode::from(ifcmesh_cli::main(std::env::args_os().collect()))
}
