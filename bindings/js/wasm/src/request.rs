//! Reads a call's options, and words its refusal.

use ifcmesh::{Error, ErrorKind, Note, NoteKind, Status};
use ifcmesh_common::{FIELDS, Group, OPTIONS, OptionError, Settings, ValueType};
use ifcmesh_kernel::raw::note;
use serde_json::{Value, json};
use wasm_bindgen::JsValue;

/// An error. It is thrown as JSON text, which tells it from a trap.
pub struct Refusal {
    kind: ErrorKind,
    message: String,
}

impl Refusal {
    pub fn bad_option(message: impl Into<String>) -> Refusal {
        Refusal { kind: ErrorKind::BadOption, message: message.into() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal { kind: error.kind(), message: error.to_string() }
    }
}

impl From<OptionError> for Refusal {
    fn from(error: OptionError) -> Refusal {
        let respell = |message: String, name: &str| message.replace(name, &camel_case(name));
        Refusal::bad_option(OPTIONS.iter().map(|option| option.name).fold(error.to_string(), respell))
    }
}

impl From<Refusal> for JsValue {
    fn from(refusal: Refusal) -> JsValue {
        json!({"kind": format!("{:?}", refusal.kind), "message": refusal.message}).to_string().into()
    }
}

pub fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let mut joined = words.next().unwrap_or_default().to_owned();
    for word in words {
        joined.push_str(&word[..1].to_ascii_uppercase());
        joined.push_str(&word[1..]);
    }
    joined
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_default()
}

/// From an object of options of these groups.
pub fn settings(groups: &[Group], options: &str) -> Result<Settings, Refusal> {
    let Value::Object(options) = parse(options) else { return Err(Refusal::bad_option("options must be an object")) };
    let mut settings = Settings::default();
    for (name, value) in &options {
        let known = OPTIONS.iter().find(|option| camel_case(option.name) == *name);
        settings.set_within(groups, known.map_or(name, |option| option.name), value)?;
    }
    Ok(settings)
}

/// From a list of the steps that trapped before, each with `step`, `kind` and `message`.
pub fn failing_steps(list: &str) -> Vec<(u32, Note)> {
    let step = |entry: &Value| {
        let kind = if entry["kind"] == "Limit" { NoteKind::Limit } else { NoteKind::Internal };
        Some((entry["step"].as_u64()? as u32, note(kind, Status::Failed, None, entry["message"].as_str()?)))
    };
    parse(list).as_array().into_iter().flatten().filter_map(step).collect()
}

/// The shared tables, in JavaScript's spelling.
pub fn definitions() -> Value {
    let options = OPTIONS.iter().map(|option| {
        let (group, value) = (format!("{:?}", option.group), format!("{:?}", option.value));
        let words = match option.value {
            ValueType::Word(words) | ValueType::WordOrNumber(words) | ValueType::WordOrAngles(words) => words,
            _ => &[],
        };
        json!({"name": camel_case(option.name), "group": group, "type": value.split('(').next(), "words": words})
    });
    let fields =
        FIELDS.iter().map(|field| json!({"name": camel_case(field.name), "type": format!("{:?}", field.value)}));
    json!({"options": Value::from_iter(options), "fields": Value::from_iter(fields)})
}
