//! What `src/engine.ts` calls. Each opened model has an instance of this module to itself, so the state is global.
//!
//! Options and small results cross as JSON, and meshes as flat tables. Scenes are known by number rather than as
//! wasm-bindgen's classes, whose finalizers would call into an instance that has trapped.
#![cfg(target_family = "wasm")]

mod allocator;
mod columns;
mod host;
mod related;
mod request;
mod store;
mod tables;

use std::io::Cursor;
use std::ops::ControlFlow;

use ifcmesh::{Element, Format, Model, Progress};
use ifcmesh_common::{Group, json};
use ifcmesh_kernel::raw::replay;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use request::{Refusal, failing_steps, settings};
use store::Meshed;

/// A stream's batches have a quarter as many elements as came before, within these bounds. So the first ones come
/// soon, and a large model has few.
const BATCH_SIZES: (usize, usize) = (256, 16_384);

const MESHING: &[Group] = &[Group::Quality, Group::Mesh];

/// Prepares the instance. Returns the address of the number of the step in hand, which can be read after a trap.
#[wasm_bindgen]
pub fn start(memory_limit: f64) -> usize {
    allocator::set_limit(memory_limit as usize);
    std::panic::set_hook(Box::new(|panic| host::panicked(panic.payload_as_str().unwrap_or("unknown"))));
    replay::IN_HAND.as_ptr().addr()
}

/// Indexes a file, and returns its schema. It has a name if it is one of several; such a file may be unreadable.
#[wasm_bindgen]
pub fn open(name: Option<String>, bytes: Vec<u8>, options: &str) -> Result<Option<String>, Refusal> {
    let opened = Model::from_bytes_within(bytes, settings(&[Group::Limits], options)?.limits());
    let schema = opened.as_ref().ok().map(|model| model.schema().to_owned());
    store::add_file(name, opened)?;
    Ok(schema)
}

/// The names of the files that were read, where there are several. It is an error that none was.
#[wasm_bindgen]
pub fn files() -> Result<String, Refusal> {
    Ok(json!(store::names()?).to_string())
}

/// What a file says about itself.
#[wasm_bindgen]
pub fn info(file: Option<String>) -> Result<String, Refusal> {
    Ok(json::info(&store::file(file.as_deref())?.summary()).to_string())
}

/// One thing that a file says about an object; null where it has no such object.
#[wasm_bindgen]
pub fn about(file: Option<String>, id: f64, topic: &str, argument: &str) -> Result<String, Refusal> {
    let object = store::file(file.as_deref())?.object(id as u64);
    Ok(object.map_or(Value::Null, |object| related::about(&object, topic, argument)).to_string())
}

/// Meshes a scene, and returns its number.
#[wasm_bindgen]
pub fn mesh(options: &str, failing: &str) -> Result<u32, Refusal> {
    let options = settings(MESHING, options)?.options();
    let scene = replay::run(failing_steps(failing), || store::files().mesh(&options))?;
    Ok(store::keep(Meshed::Scene(Box::new(scene))))
}

/// Gives the host batch after batch of elements, from the `first` on, and returns the outcome.
#[wasm_bindgen]
pub fn stream(options: &str, first: usize, failing: &str) -> Result<String, Refusal> {
    let (progress, mut batch, mut count) = (Progress::default(), Vec::new(), 0);
    let options = settings(MESHING, options)?.options().progress(&progress);
    let mut receive = |element| {
        count += 1;
        if count > first {
            batch.push(element);
        }
        match batch.len() >= (count / 4).clamp(BATCH_SIZES.0, BATCH_SIZES.1) {
            true => hand_over(std::mem::take(&mut batch), &progress),
            false => ControlFlow::Continue(()),
        }
    };
    let outcome = replay::run(failing_steps(failing), || store::files().stream(&options, &mut receive))?;
    // The host knows whether it asked to stop, and nothing is left to stop here.
    let _ = hand_over(batch, &progress);
    Ok(json::outcome(&outcome).to_string())
}

fn hand_over(batch: Vec<Element>, progress: &Progress) -> ControlFlow<()> {
    let number = store::keep(Meshed::Batch(batch));
    // What the host asks in the meantime must not change the numbers of the stream's steps.
    let goes_on = replay::run(Vec::new(), || host::batch(number, progress.done(), progress.total()));
    store::release(number);
    if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// Gives the host the instances and shapes of a scene or batch.
#[wasm_bindgen]
pub fn geometry(number: u32, outlines: bool) {
    tables::deliver(store::get(number).elements(), outlines);
}

/// One result of each element of a scene or batch, as a list.
#[wasm_bindgen]
pub fn column(number: u32, name: &str) -> String {
    columns::column(store::get(number).elements(), name)
}

/// A scene's counts and warnings.
#[wasm_bindgen]
pub fn outcome(number: u32) -> String {
    json::outcome(store::get(number).scene().outcome()).to_string()
}

/// Gives the host a scene as a file's content, and returns the writer's warnings.
#[wasm_bindgen]
pub fn write(number: u32, options: &str) -> Result<String, Refusal> {
    let settings = settings(&[Group::Export], options)?;
    let format = settings.format().ok_or_else(|| Refusal::bad_option("a format is needed, such as \"glb\""))?;
    if format == Format::Png {
        return Err(Refusal::bad_option("this package writes no PNG; the ifcmesh command does"));
    }
    let mut out = Cursor::new(Vec::new());
    let warnings = store::get(number).scene().write(&mut out, format, &settings.export())?;
    host::written(out.get_ref());
    Ok(json!(warnings).to_string())
}

/// Frees a scene.
#[wasm_bindgen]
pub fn release(number: u32) {
    store::release(number);
}

/// Every option and plain result, for the test that holds the TypeScript types against them.
#[wasm_bindgen]
pub fn definitions() -> String {
    let mut definitions = request::definitions();
    definitions["columns"] = columns::names().collect();
    definitions.to_string()
}
