//! What a file says about one object.

use ifcmesh::Object;
use ifcmesh_common::json;
use serde_json::Value;

/// The topics are those of `Topics` in `src/object.ts`.
pub fn about(object: &Object, topic: &str, argument: &str) -> Value {
    let other = |other: Option<Object>| other.as_ref().map(json::object).into();
    match topic {
        "identity" => json::object(object),
        "isA" => object.is_a(argument).into(),
        "parent" => other(object.parent()),
        "aggregate" => other(object.aggregate()),
        "host" => other(object.host()),
        "typeObject" => other(object.type_object()),
        "materials" => object.materials().iter().map(json::material).collect(),
        "presentationLayers" => object.presentation_layers().into(),
        "properties" => json::property_values(&object.properties()),
        "propertySets" => json::properties(&object.properties()),
        _ => unreachable!("the host asks only about known topics"),
    }
}
