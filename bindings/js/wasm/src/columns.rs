//! The results of elements, one kind at a time, so that a caller pays only for those that it reads.

use ifcmesh::{Container, Element, End};
use ifcmesh_common::{FIELDS, json};
use serde_json::{Value, json};

use crate::request::camel_case;

type Getter = fn(&Element) -> Value;

/// What an element has besides the plain fields.
const NESTED: [(&str, Getter); 6] = [
    ("notes", |element| element.notes().iter().map(json::note).collect()),
    ("layers", |element| element.layers().map(|layer| json::layer(&layer)).collect()),
    ("bounds", bounds),
    ("container_id", |element| element.container().map(Container::id).into()),
    ("storey_id", |element| element.storey().map(Container::id).into()),
    ("connects", connects),
];

fn bounds(element: &Element) -> Value {
    if element.instances().is_empty() {
        return Value::Null;
    }
    let bounds = element.bounds();
    json!({"min": bounds.min().to_array(), "max": bounds.max().to_array()})
}

fn connects(element: &Element) -> Value {
    match [End::Relating, End::Related].map(|end| element.connects(end)) {
        [None, None] => Value::Null,
        [relating, related] => json!({"relating": relating, "related": related}),
    }
}

fn all() -> impl Iterator<Item = (&'static str, Getter)> {
    FIELDS.iter().map(|field| (field.name, field.get)).chain(NESTED)
}

pub fn names() -> impl Iterator<Item = String> {
    all().map(|(name, _)| camel_case(name))
}

/// A JSON list. It is written value by value, since a tree of them all would be many times larger.
pub fn column<'a>(elements: impl Iterator<Item = &'a Element>, name: &str) -> String {
    let (_, get) = all().find(|column| camel_case(column.0) == name).expect("the host asks for known columns");
    let mut text = String::from("[");
    for (index, element) in elements.enumerate() {
        text += if index == 0 { "" } else { "," };
        text += &get(element).to_string();
    }
    text + "]"
}
