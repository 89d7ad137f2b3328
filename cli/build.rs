//! Arguments for the linker.

include!("order.rs");

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = ["CARGO_CFG_TARGET_OS", "CARGO_CFG_TARGET_ENV"].map(|name| std::env::var(name).unwrap_or_default());
    // The main thread meshes too, so on Windows it gets the 8 MiB of stack that the others have, and not 1 or 2.
    let argument = match target.each_ref().map(String::as_str) {
        ["windows", "msvc"] => Some("/STACK:8388608".into()),
        ["windows", _] => Some("-Wl,--stack,8388608".into()),
        _ => ordering_argument("hot.ld"),
    };
    if let Some(argument) = argument {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}
