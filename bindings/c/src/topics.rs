//! What can be asked of an element as JSON.

use ifcmesh::{Element, End, Item, Object};
use ifcmesh_common::json;
use serde_json::{Value, json};

pub struct Topic {
    pub name: &'static str,
    pub doc: &'static str,
    pub get: fn(&Element) -> Value,
}

pub const TOPICS: &[Topic] = &[
    Topic { name: "fields", doc: "All its fields, as one object.", get: json::row },
    Topic {
        name: "notes",
        doc: "What was assumed, mended or left out, each with its kind, status, entity and message.",
        get: |element| element.notes().iter().map(json::note).collect(),
    },
    Topic {
        name: "properties",
        doc: "Its property sets and quantities, with their ids, types and units.",
        get: |element| json::properties(&element.properties()),
    },
    Topic {
        name: "property_values",
        doc: "Only their values, by the name of the set and then of the property.",
        get: |element| json::property_values(&element.properties()),
    },
    Topic {
        name: "materials",
        doc: "Its materials, in the order of their layers or constituents.",
        get: |element| element.materials().iter().map(json::material).collect(),
    },
    Topic {
        name: "layers",
        doc: "With the option layers, each slice with its material, thickness, volume and area.",
        get: |element| element.layers().map(|layer| json::layer(&layer)).collect(),
    },
    Topic {
        name: "items",
        doc: "The solids and surfaces of its body, each with its id, closedness, volume and area.",
        get: |element| element.items().map(item).collect(),
    },
    Topic {
        name: "presentation_layers",
        doc: "The names of its CAD layers.",
        get: |element| element.presentation_layers().into(),
    },
    Topic {
        name: "parents",
        doc: "What it hangs from in the model's tree, from the nearest up to the project.",
        get: |element| std::iter::successors(element.parent(), Object::parent).map(|it| json::object(&it)).collect(),
    },
    Topic {
        name: "aggregate",
        doc: "The element that it is a part of, or null.",
        get: |element| object(element.aggregate()),
    },
    Topic {
        name: "host",
        doc: "The element that it sits in, such as a door's wall, or null.",
        get: |element| object(element.host()),
    },
    Topic { name: "type", doc: "Its type, such as an IfcWallType, or null.", get: |it| object(it.type_object()) },
    Topic {
        name: "connects",
        doc: "With the option connections, the STEP ids of the relating and the related product.",
        get: |element| json!({"relating": element.connects(End::Relating), "related": element.connects(End::Related)}),
    },
];

fn object(object: Option<Object>) -> Value {
    object.as_ref().map(json::object).into()
}

fn item(item: Item) -> Value {
    json!({"id": item.id(), "closed": item.is_closed(), "volume": item.volume(), "area": item.area()})
}
