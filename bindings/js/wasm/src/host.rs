//! What this module calls in JavaScript: the `Host` of `src/instance.ts`. A slice is valid only during the call.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Comes just before the trap of a panic.
    pub fn panicked(message: &str);

    /// An allocation was refused. A trap follows, unless the caller can do without it.
    pub fn exhausted();

    /// A stream's next batch, with the shapes done and to do. Returns whether to go on.
    pub fn batch(number: u32, done: usize, total: usize) -> bool;

    /// See [`crate::tables`].
    pub fn tables(ends: &[u32], instances: &[u32], transforms: &[f64], shapes: &[u32], ranges: &[u32], tags: &str);

    pub fn written(bytes: &[u8]);
}
