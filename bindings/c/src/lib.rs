//! The C interface. `include/ifcmesh.h` is generated from these files, so their doc comments are written for C.
//!
//! A handle is a number in a table, and is never dereferenced. A result is written through `Option<&mut _>`, which is
//! a pointer that may be null. What remains of C's pointers, strings and arrays, is read in `arguments.rs`.

#![allow(unsafe_code, reason = "to export a function by name counts as unsafe")]

mod arguments;
mod bytes;
mod call;
mod element;
mod failure;
mod handles;
mod library;
mod model;
mod options;
mod outcome;
mod pool;
mod progress;
mod scene;
mod shape;
mod stream;
mod topics;
