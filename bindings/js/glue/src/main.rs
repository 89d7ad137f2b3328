//! `ifcmesh-wasm-glue MODULE FOLDER` writes the module's JavaScript and types, as `wasm-bindgen` would, and the module
//! itself in two parts.

mod choice;
mod split;

use std::error::Error;
use std::fs;
use std::path::Path;

use rustc_demangle::demangle;
use walrus::Module;
use wasm_bindgen_cli_support::Bindgen;

/// A function's path, with no hashes. That of a method starts with its type.
fn path(symbol: &str) -> String {
    format!("{:#}", demangle(symbol)).trim_start_matches('<').into()
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("give a module and a folder".into()) };
    let mut output =
        Bindgen::new().input_path(module).demangle(false).no_modules(true)?.typescript(true).generate_output()?;
    output.wasm_mut().funcs.iter_mut().for_each(|function| function.name = function.name.as_deref().map(path));
    let whole = output.wasm_mut().emit_wasm();
    let (mut core, mut extras) = (Module::from_buffer(&whole)?, Module::from_buffer(&whole)?);
    let choice = choice::choose(&core);
    split::keep_core(&mut core, &choice);
    split::keep_extras(&mut extras, &choice);

    let folder = Path::new(folder);
    fs::create_dir_all(folder)?;
    fs::write(folder.join("glue.js"), output.js())?;
    fs::write(folder.join("glue.d.ts"), output.ts().unwrap_or_default())?;
    core.emit_wasm_file(folder.join("ifcmesh.wasm"))?;
    extras.emit_wasm_file(folder.join("ifcmesh-extras.wasm"))?;
    Ok(())
}
