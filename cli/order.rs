// Included by the build scripts of the command and of the Python package.

/// The linker's argument that orders the code by this script, where the build is optimised and the linker is the
/// toolchain's own. Others, such as mold and gold, do not read the script.
fn ordering_argument(script: &str) -> Option<String> {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let has_own_linker = variable("RUSTC_LINKER").is_empty() && !flags.contains("link") && !flags.contains("fuse-ld");
    let path = std::path::absolute(script).ok().filter(|path| path.exists())?;
    println!("cargo::rerun-if-changed={script}");
    (variable("TARGET").ends_with("-linux-gnu") && variable("PROFILE") == "release" && has_own_linker)
        .then(|| format!("-T{}", path.display()))
}
