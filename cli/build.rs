//! The main thread meshes too, so on Windows it gets the 8 MiB of stack that the others have, and not 1 or 2.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = ["CARGO_CFG_TARGET_OS", "CARGO_CFG_TARGET_ENV"].map(|name| std::env::var(name).unwrap_or_default());
    match target.each_ref().map(String::as_str) {
        ["windows", "msvc"] => println!("cargo::rustc-link-arg-bins=/STACK:8388608"),
        ["windows", _] => println!("cargo::rustc-link-arg-bins=-Wl,--stack,8388608"),
        _ => {}
    }
}
