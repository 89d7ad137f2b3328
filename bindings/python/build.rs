//! Orders the code as the command's is.

include!("../../cli/order.rs");

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Some(argument) = ordering_argument("../../cli/hot.ld") {
        println!("cargo::rustc-link-arg-cdylib={argument}");
    }
}
