//! What concerns the library as a whole: its version, its threads, and the names that it knows.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use ifcmesh_common::{FIELDS, FieldType, Group, OPTIONS, OptionSpec, ValueType};
use serde_json::{Value, json};

use crate::arguments::result;
use crate::bytes::Bytes;
use crate::call::call;
use crate::failure::{Failure, Status};
use crate::pool;
use crate::topics::TOPICS;

/// As in the command.
const MOST_THREADS: usize = 1024;

/// The version of the library that is running, such as "0.1.0". The string lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// How many threads later calls work on, up to 1024. The default, 0, means one for each core. No result depends on it.
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_set_threads(count: usize) -> Status {
    call(|| {
        if count > MOST_THREADS {
            return Err(Failure::argument(format!("`count` must be at most {MOST_THREADS}, not {count}")));
        }
        pool::resize(count);
        Ok(())
    })
}

/// Every option, field and topic that this version knows, as JSON: the lists "options", "fields" and "topics". Each
/// member has its "name" and "doc". An option has its "group", "type" and "words" too, and a field its "type", and its
/// key in a report, "in_report".
#[unsafe(no_mangle)]
pub extern "C" fn ifcmesh_describe(json: Option<&mut MaybeUninit<*mut Bytes>>) -> Status {
    call(|| {
        let fields = FIELDS.iter().map(|field| {
            json!({"name": field.name, "doc": field.doc, "type": getter(field.value), "in_report": field.in_report})
        });
        let description = json!({
            "options": Value::from_iter(OPTIONS.iter().map(option)),
            "fields": Value::from_iter(fields),
            "topics": Value::from_iter(TOPICS.iter().map(|topic| json!({"name": topic.name, "doc": topic.doc}))),
        });
        let json = result(json, "json")?;
        *json = Bytes::of_json(&description);
        Ok(())
    })
}

fn option(option: &OptionSpec) -> Value {
    let group = match option.group {
        Group::Limits => "open",
        Group::Quality => "quality",
        Group::Mesh => "mesh",
        Group::Export => "write",
        Group::Files => "save",
    };
    let (value, words): (_, &[&str]) = match option.value {
        ValueType::Flag => ("flag", &[]),
        ValueType::Number | ValueType::Count => ("number", &[]),
        ValueType::Vector | ValueType::Size => ("numbers", &[]),
        ValueType::Text | ValueType::Path => ("text", &[]),
        ValueType::Texts | ValueType::Ids => ("texts", &[]),
        ValueType::RatioOrNumber => ("text or number", &[]),
        ValueType::Word(words) => ("text", words),
        ValueType::WordOrNumber(words) => ("text or number", words),
        ValueType::WordOrAngles(words) => ("text or numbers", words),
    };
    json!({"name": option.name, "doc": option.doc, "group": group, "type": value, "words": words})
}

/// The function that reads a field of this type is this after `ifcmesh_element_`.
pub fn getter(field: FieldType) -> &'static str {
    match field {
        FieldType::Flag => "flag",
        FieldType::Count => "integer",
        FieldType::Number | FieldType::OptionalNumber => "number",
        FieldType::Text | FieldType::OptionalText => "text",
    }
}
