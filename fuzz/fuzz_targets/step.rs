//! Unpacking, both ways of indexing, the summary and the schema's rules.
#![no_main]

use std::sync::LazyLock;

use ifcmesh::{Limits, Model};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().expect("a temporary file can be made"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::default().unzipped_size(1 << 20);
    std::fs::write(FILE.path(), bytes).expect("the temporary file can be written");
    // A file is read in one pass where it is sound, and bytes are indexed whole. The two must agree.
    let [from_file, from_bytes] = [Model::open_within(FILE.path(), limits), Model::from_bytes_within(bytes, limits)]
        .map(|model| model.ok().map(|model| format!("{:?}", (model.summary(), model.broken_rules()))));
    assert_eq!(from_file, from_bytes);
});
