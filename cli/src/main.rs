//! The `ifcmesh` binary.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod few_libraries;

use std::process::ExitCode;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: ifcmesh_cli::Allocator<2048> = ifcmesh_cli::Allocator;

fn main() -> ExitCode {
    ExitCode::from(ifcmesh_cli::main(std::env::args_os().collect()))
}
