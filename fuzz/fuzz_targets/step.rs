//! Unpacking, indexing, the summary and the schema's rules.
#![no_main]

use std::hint::black_box;

use ifcmesh::{Limits, Model};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(model) = Model::from_bytes_within(bytes, Limits::default().unzipped_size(1 << 20)) {
        black_box((model.summary(), model.broken_rules()));
    }
});
