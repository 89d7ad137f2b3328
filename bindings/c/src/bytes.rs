//! Results that are made for the caller: JSON, and files in memory.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use serde_json::Value;

use crate::arguments::{optional_result, result};
use crate::call::{call, free};
use crate::failure::Status;
use crate::handles::{self, Object};

/// JSON text, or the content of a file.
pub struct Bytes {
    with_final_zero: Vec<u8>,
}

impl Object for Bytes {
    const NOUN: &str = "bytes";
}

impl Bytes {
    pub fn of(mut content: Vec<u8>) -> *mut Bytes {
        content.push(0);
        handles::add(Bytes { with_final_zero: content })
    }

    pub fn of_json(json: &Value) -> *mut Bytes {
        Bytes::of(json.to_string().into_bytes())
    }
}

/// The content, borrowed until `bytes` is freed. A zero follows it, so JSON can be used as a string. `size` does not
/// count that zero, and may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_bytes_get(
    bytes: *const Bytes,
    data: Option<&mut MaybeUninit<*const c_char>>,
    size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    call(|| {
        let (size, data) = (optional_result(size), result(data, "data")?);
        let content = &handles::get(bytes)?.with_final_zero;
        *data = content.as_ptr().cast();
        if let Some(size) = size {
            *size = content.len() - 1;
        }
        Ok(())
    })
}

/// Frees the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_bytes_free(bytes: *mut Bytes) -> Status {
    free(bytes)
}
