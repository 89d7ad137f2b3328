// Included by the build scripts of the command and of the Python package.

/// The linker's argument that orders the code by this script, where the build is optimised and the linker takes it.
fn ordering_argument(script: &str) -> Option<String> {
    println!("cargo::rerun-if-changed={script}");
    // `mold -run` changes the linker by this alone.
    println!("cargo::rerun-if-env-changed=LD_PRELOAD");
    let variable = |name: &str| std::env::var(name).ok();
    let target = variable("TARGET").filter(|target| target.ends_with("-linux-gnu"))?;
    variable("PROFILE").filter(|profile| profile == "release")?;
    let argument = format!("-T{}", std::path::absolute(script).ok()?.display());
    // Some linkers, such as mold and gold, refuse the script. Only trying tells which one is in use.
    let folder = std::path::PathBuf::from(variable("OUT_DIR")?);
    std::fs::write(folder.join("trial.rs"), "fn main() {}").ok()?;
    let trial = std::process::Command::new(variable("RUSTC")?)
        .arg(folder.join("trial.rs"))
        .arg("--out-dir")
        .arg(&folder)
        .args(["--target", &target, &format!("-Clink-arg={argument}")])
        .args(variable("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")))
        .args(variable("CARGO_ENCODED_RUSTFLAGS")?.split('\x1f').filter(|flag| !flag.is_empty()))
        .output();
    trial.ok()?.status.success().then_some(argument)
}
